//! The distribution of exp(X).

use super::scores::nan_unless;
use super::symmetric::{LocationScale, Symmetric};
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::{times, vector};

pub struct LogScale<D>(pub D);

/// The distribution of an X for which the CRPS of exp(X) is known.
pub trait CrpsOfExp: Density {
    /// The CRPS of exp(X), for y >= 0.
    fn crps_of_exp(&self, y: f64) -> Result<f64>;
}

impl<D: CrpsOfExp> Distribution for LogScale<D> {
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

impl<D: CrpsOfExp> Density for LogScale<D> {
    fn ln_density(&self, x: f64) -> f64 {
        if x > 0.0 { self.0.ln_density(x.ln()) - x.ln() } else { f64::NEG_INFINITY }
    }
}

/// A symmetric distribution whose tail S falls as exp(-t), with the integrals of that tail times exp(s t), for |s| < 1.
/// The methods have no branch.
pub trait Tilted: Symmetric {
    const SCALE_NAME: &str;

    /// The integral of S(t) exp(s t) from 0 to x.
    fn tilted_tail(s: f64, x: f64) -> f64;

    /// The integral of S(|t|)^2 exp(s t) over the whole line.
    fn tilted_squares(s: f64) -> f64;
}

/// The CRPS minus the distance from the median to y, divided by the median. `ln_ratio` is ln(y / median).
#[inline(always)]
fn crps_minus_distance<B: Tilted>(s: f64, ln_ratio: f64) -> f64 {
    s * (B::tilted_squares(s) - 2.0 * B::tilted_tail(s.copysign(ln_ratio), ln_ratio.abs() / s))
}

/// Whether a quick formula can handle y: either y is in the range of the vector logarithm, or y <= 0 and no logarithm
/// is needed.
#[inline(always)]
pub(super) fn is_loggable(y: f64) -> bool {
    (y <= 0.0) | ((y > 1e-100) & (y < 1e100))
}

/// The vector formula for the CRPS of exp(X). It loses a digit for each factor of ten in 1 / s, so it gives NaN for s
/// up to 0.01.
#[inline(always)]
pub fn quick_crps<B: Tilted>(y: f64, [location, s]: [f64; 2]) -> f64 {
    let median = vector::exp(location);
    let ln_ratio = if y > 0.0 { vector::ln(y) - location } else { -1e3 };
    let score = (y - median).abs() + median * crps_minus_distance::<B>(s, ln_ratio);
    nan_unless(is_loggable(y) & (location.abs() < 200.0) & (s > 0.01) & (s < 1.0), score)
}

impl<B: Tilted> CrpsOfExp for LocationScale<B> {
    /// This has the same three terms as the CRPS of X, measured from the median. They do not cancel as the scale
    /// shrinks.
    fn crps_of_exp(&self, y: f64) -> Result<f64> {
        let s = check::that(self.scale() < 1.0, B::SCALE_NAME, self.scale(), "below 1 for the CRPS")?;
        let (median, ln_ratio) = (self.location.exp(), y.ln() - self.location);
        let rest = crps_minus_distance::<B>(s, ln_ratio);
        Ok(if ln_ratio < 1.0 { times(median, ln_ratio.exp_m1().abs() + rest) } else { y - median * (1.0 - rest) })
    }
}
