//! DuckDB's vectors and callbacks as safe, typed Rust. The only place with FFI.
//!
//! A [`Function`] is declared from typed [`params`] and a closure. The bridge derives its SQL
//! overloads, and handles NULLs, errors and panics for it.

mod aggregate;
mod callbacks;
mod catalog;
mod columnar;
mod declaration;
mod entry;
mod files;
mod fixed;
mod grid;
mod group;
mod guard;
mod headroom;
mod input;
mod list;
mod load;
mod output;
mod overload;
pub mod params;
mod record;
mod register;
mod scalar;
mod sql_type;
mod stand_in;
mod text;
mod throwing;
mod twin;

pub use aggregate::Aggregate;
pub use columnar::columnar;
pub use declaration::{Entry, Extension, Function, Host, Meanings, TableMacro};
pub use entry::Documented;
pub use files::Files;
pub use fixed::Fixed;
pub use grid::Grid;
pub use input::{Cells, Date, Input, Nullable, Timestamp, TimestampWithZone};
pub use list::{Elements, List};
pub(crate) use load::entry_point;
pub use load::load;
pub(crate) use output::sql_struct;
pub use output::{Expanded, Outcome, Output, Target};
pub use overload::Overload;
pub use record::{RawVector, field_column};
pub(crate) use record::{number_struct, struct_input};
pub use scalar::{batch, reading_files, row_by_row};
pub use sql_type::SqlType;
pub use text::{Bytes, Text};
pub use twin::Rows;
