//! The mathematics: numbers in, numbers or an [`Error`] out. Nothing here knows of DuckDB.

pub mod category;
pub mod cdf;
mod check;
pub mod contest;
pub mod copula;
pub mod cramer;
pub mod crps_cdf;
pub mod diagnostics;
pub mod ensemble;
mod error;
pub mod forecast;
mod held_rows;
pub mod histogram;
pub mod parametric;
pub mod pit;
pub mod problem;
pub mod quantile;
pub mod seasonal;
mod special;
pub mod transform;

pub use error::{Error, Number, Result, shortened};
pub use special::block::Block;
pub use special::dispatch::vector_path;
