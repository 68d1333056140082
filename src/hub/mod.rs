//! The hubverse file formats: bytes and text in, forecasts and their observations out.
//!
//! DuckDB finds and reads the files, and nothing here knows of it. CSV is parsed here because that is several
//! times faster than binding files whose columns differ, and because each fault can then name its file and line.

mod cell;
mod config;
mod csv_file;
mod error;
pub mod files;
mod layout;
mod output_type;
pub mod packed;
mod plain_rows;
mod submission;
mod tasks;
mod truth;

pub use cell::{IdType, key};
pub use config::Config;
pub use error::{Error, Result};
pub use layout::task_names;
pub use output_type::OutputType;
pub use submission::{Submitted, check_table, from_csv, from_table};
pub use tasks::{Observation, Tasks};
pub use truth::{Request, Truth, read_as_of};
