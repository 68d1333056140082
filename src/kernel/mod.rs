//! The mathematics: numbers in, numbers or an [`Error`] out. Nothing here knows of DuckDB.

pub mod compare;
mod error;
pub mod quantile;
pub mod transform;

pub use error::{Error, Result};
