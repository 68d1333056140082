//! The distribution of exp(X).

use super::symmetric::{Placed, Symmetric};
use super::{Density, Distribution, check};
use crate::kernel::Result;
use crate::kernel::special::times;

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
pub trait Tilted: Symmetric {
    const SCALE_NAME: &str;

    /// The integral of S(t) exp(s t) from 0 to x.
    fn tilted_tail(s: f64, x: f64) -> f64;

    /// The integral of S(|t|)^2 exp(s t) over the whole line.
    fn tilted_squares(s: f64) -> f64;
}

impl<B: Tilted> Exponent for Placed<B> {
    /// The same three terms as the CRPS of X, taken from the median. None cancels as the scale shrinks.
    fn crps_of_exp(&self, y: f64) -> Result<f64> {
        let s = check::that(self.scale() < 1.0, B::SCALE_NAME, self.scale(), "below 1 for the CRPS")?;
        let (median, ln_ratio) = (self.location.exp(), y.ln() - self.location);
        let rest = s * (B::tilted_squares(s) - 2.0 * B::tilted_tail(s.copysign(ln_ratio), ln_ratio.abs() / s));
        Ok(if ln_ratio < 1.0 { times(median, ln_ratio.exp_m1().abs() + rest) } else { y - median * (1.0 - rest) })
    }
}
