//! The mathematics: numbers in, numbers or an [`Error`] out. Nothing here knows of DuckDB.

pub mod category;
pub mod cdf;
mod check;
pub mod compare;
pub mod copula;
pub mod cramer;
pub mod crps_cdf;
pub mod diagnostics;
pub mod ensemble;
mod error;
mod held_rows;
pub mod histogram;
pub mod parametric;
pub mod pit;
pub mod quantile;
pub mod screening;
pub mod seasonal;
mod special;
#[cfg(test)]
pub mod testing;
pub mod transform;
pub mod unit;

pub use error::{Error, Number, Result, shortened};
pub use special::block::Block;
pub(crate) use special::dispatch::inlined;
pub use special::dispatch::vector_path;
