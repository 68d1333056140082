//! Proper scores of probabilistic forecasts, their calibration, and tests between models. Numbers go in, and numbers or
//! an [`Error`] come out. This is the mathematics of scorecast, and needs no database.
//!
//! | to | see |
//! |---|---|
//! | score quantiles, ensembles, distributions or categories | [`quantile`], [`ensemble`], [`parametric`], [`category`] |
//! | score untidy forecasts, with a reason for each that cannot be | [`forecast`] |
//! | build an ensemble of several models | [`combine`] |
//! | rank models, and test their differences | [`contest`] |
//! | see why they score as they do | [`diagnostics`], [`histogram`], [`copula`], [`cramer`] |
//!
//! The observation comes first, and lower scores are better.
//!
//! ```
//! use scorecast_kernel::quantile::{QuantileMetrics, Quantiles};
//!
//! let quartiles = Quantiles::from_iter([(8.0, 0.25), (10.0, 0.5), (13.0, 0.75)]);
//! let metrics = QuantileMetrics::new(&quartiles, 12.0);
//! assert_eq!((metrics.wis, metrics.interval_coverage_50), (Some(1.5), Some(true)));
//! ```

pub mod category;
pub mod cdf;
mod check;
pub mod combine;
mod common;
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
pub mod series;
mod special;
pub mod transform;

pub use common::is_common;
pub use error::{Error, Number, Result, shortened};
pub use special::block::Block;
pub use special::dispatch::vector_path;
