//! The mathematics: numbers in, numbers or an [`Error`] out. Nothing here knows of DuckDB.

pub mod compare;
mod error;
pub mod parametric;
pub mod pit;
pub mod quantile;
mod special;
#[cfg(test)]
mod testing;
pub mod transform;

pub use error::{Error, Result};
