//! The distribution of exp(X).

use super::scores::vouch;
use super::symmetric::{Placed, Symmetric};
use super::{Density, Distribution, check};
use crate::kernel::Result;
use crate::kernel::special::{times, vector};

pub struct LogScale<D>(pub D);

/// A distribution whose exponential has a known CRPS.
pub trait Exponent: Density {
    /// The CRPS of exp(X), for y >= 0.
    fn crps_of_exp(&self, y: f64) -> Result<f64>;
}

impl<D: Exponent> Distribution for LogScale<D> {
    #[inline]
    fn crps(&self, y: f64) -> Result<f64> {
        Ok(self.0.crps_of_exp(y.max(0.0))? - y.min(0.0))
    }

    fn cdf(&self, x: f64) -> f64 {
        if x > 0.0 { self.0.cdf(x.ln()) } else { 0.0 }
    }

    fn icdf(&self, p: f64) -> f64 {
        self.0.icdf(p).exp()
    }
}

impl<D: Exponent> Density for LogScale<D> {
    fn ln_density(&self, x: f64) -> f64 {
        if x > 0.0 { self.0.ln_density(x.ln()) - x.ln() } else { f64::NEG_INFINITY }
    }
}

/// A symmetric distribution whose tail S falls as exp(-t), and its integrals against exp(s t) for |s| < 1.
/// They have no branch.
pub trait Tilted: Symmetric {
    const SCALE_NAME: &str;

    /// The integral of S(t) exp(s t) from 0 to x.
    fn tilted_tail(s: f64, x: f64) -> f64;

    /// The integral of S(|t|)^2 exp(s t) over the whole line.
    fn tilted_squares(s: f64) -> f64;
}

/// The CRPS less the distance from the median to y, in medians. `ln_ratio` is the logarithm of y over the median.
#[inline(always)]
fn beside_distance<B: Tilted>(s: f64, ln_ratio: f64) -> f64 {
    s * (B::tilted_squares(s) - 2.0 * B::tilted_tail(s.copysign(ln_ratio), ln_ratio.abs() / s))
}

/// Whether a quick formula can take the logarithm of y, or has no need to.
#[inline(always)]
pub(super) fn is_loggable(y: f64) -> bool {
    (y <= 0.0) | ((y > 1e-100) & (y < 1e100))
}

/// It loses a digit for each factor of ten in 1 / s.
#[inline(always)]
pub fn quick_crps<B: Tilted>(y: f64, [location, s]: [f64; 2]) -> f64 {
    let median = vector::exp(location);
    let ln_ratio = if y > 0.0 { vector::ln(y) - location } else { -1e3 };
    let score = (y - median).abs() + median * beside_distance::<B>(s, ln_ratio);
    vouch(is_loggable(y) & (location.abs() < 200.0) & (s > 0.01) & (s < 1.0), score)
}

impl<B: Tilted> Exponent for Placed<B> {
    /// The same three terms as the CRPS of X, taken from the median. None cancels as the scale shrinks.
    fn crps_of_exp(&self, y: f64) -> Result<f64> {
        let s = check::that(self.scale() < 1.0, B::SCALE_NAME, self.scale(), "below 1 for the CRPS")?;
        let (median, ln_ratio) = (self.location.exp(), y.ln() - self.location);
        let rest = beside_distance::<B>(s, ln_ratio);
        Ok(if ln_ratio < 1.0 { times(median, ln_ratio.exp_m1().abs() + rest) } else { y - median * (1.0 - rest) })
    }
}
