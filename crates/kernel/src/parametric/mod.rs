//! Forecasts given as a family of distributions and its parameters.
//!
//! A family is a constructor that checks the parameters, and gives a [`Distribution`]. Many families also have a
//! `quick_` formula for the CRPS, which has no branch and so runs on vector instructions. It gives NaN for a row that
//! it cannot score accurately, and the [`Distribution`] then scores that row. [`blocks`] has such formulas for
//! the families that sum a series, and [`quick_logs`] for the log scores.

pub mod beta;
pub mod blocks;
pub mod bounded;
pub mod count;
pub mod gamma;
pub mod gev;
pub mod gpd;
pub mod laplace;
pub mod log_scale;
pub mod logistic;
pub mod lognormal;
pub mod mixture;
pub mod mixture_columns;
pub mod normal;
mod point;
pub mod quick_logs;
pub mod scores;
pub mod student;
pub mod symmetric;
#[cfg(test)]
mod tests;
pub mod uniform;

use super::{Result, check};

/// A forecast's distribution. The methods take only finite arguments, because [`scores`] deals with NaN and the
/// infinities.
pub trait Distribution {
    /// The integral of (F(x) - [y <= x])^2. It is an error where the parameters give no finite mean.
    fn crps(&self, y: f64) -> Result<f64>;

    fn cdf(&self, x: f64) -> f64;

    /// Gives P(X < x) if there may be a point mass at x, and `None` where it is sure to equal `cdf(x)`.
    fn cdf_before_mass(&self, _x: f64) -> Option<f64> {
        None
    }

    /// The smallest x with cdf(x) >= p, for p in [0, 1]. For p = 0 it is the lower end of the support.
    fn icdf(&self, p: f64) -> f64;
}

/// A distribution with a density, or with masses on the integers.
pub trait Density: Distribution {
    /// On the edge of the support, a density is its limit from inside.
    fn ln_density(&self, x: f64) -> f64;
}
