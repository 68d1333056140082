//! The generalised extreme value distribution.

use std::f64::consts::LN_2;

use cdflib::special::internal::gamma_ln1;

use super::gpd::PowerLaw;
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::{Tails, gamma};

/// The distribution function is F = exp(-t), where t is the value of the [`PowerLaw`].
pub struct Gev(PowerLaw);

/// With the lower incomplete gamma function g, the CRPS is
/// (y - location + scale / shape)(2F - 1) - scale (2^shape Gamma(1 - shape) - 2 g(1 - shape, t)) / shape
/// (Friederichs and Thorarinsdottir, 2012).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, gev::gev};
/// assert!((gev([0.0, 0.0, 1.0])?.crps(0.0)? - 0.322836).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn gev(params: [f64; 3]) -> Result<Gev> {
    PowerLaw::new(params).map(Gev)
}

impl Gev {
    /// Computes the CRPS for a shape near 0, where the formula given at [`gev`] fails because it divides by the shape.
    /// The CRPS is instead E min(X, X') - y plus twice the integral of F up to y. That integral is the upper incomplete
    /// gamma function at (-shape, t), which no library has.
    fn crps_near_gumbel(&self, y: f64, t: f64) -> f64 {
        let PowerLaw { shape, location, scale } = self.0;
        let shape = if shape.abs() < 1e-100 { 1e-100 } else { shape };
        let ln_gamma = gamma_ln1(-shape);
        let mean_of_min = (ln_gamma + (-(shape * LN_2).exp_m1()).ln_1p()).exp_m1() / shape;
        if t < 4.0 {
            let (mut power, mut series) = (t.powf(1.0 - shape), 0.0);
            for k in (1..32).map(f64::from) {
                series += power / (k - shape);
                power *= -t / (k + 1.0);
            }
            (y - location) + scale * (mean_of_min + 2.0 * (series - ln_gamma.exp_m1() / shape))
        } else {
            // Legendre's continued fraction, to a depth that is ample from t = 4 on.
            let t = t.min(1e3);
            let fraction = (1..32).rev().map(f64::from).fold(0.0, |rest, k| (k + shape) / (1.0 + k / (t + rest)));
            (location - y) + scale * (mean_of_min + 2.0 * (-t - shape * t.ln()).exp() / (t + fraction))
        }
    }
}

impl Distribution for Gev {
    fn crps(&self, y: f64) -> Result<f64> {
        let (shape, t) = (check::tail_shape(self.0.shape)?, self.0.ln_at(y).exp());
        if shape.abs() < 0.01 {
            return Ok(self.crps_near_gumbel(y, t));
        }
        let (side, Tails { below, above }) = (2.0 * (-t).exp() - 1.0, gamma::tails(1.0 - shape, t));
        // This is 2^shape - 2 `below`, in a form that does not cancel as the shape nears 1.
        let share =
            if shape > 0.5 { 2.0 * (((shape - 1.0) * LN_2).exp_m1() + above) } else { shape.exp2() - 2.0 * below };
        Ok((y - self.0.location) * side + self.0.scale * ((side - libm::tgamma(1.0 - shape) * share) / shape))
    }

    fn cdf(&self, x: f64) -> f64 {
        (-self.0.ln_at(x).exp()).exp()
    }

    fn icdf(&self, p: f64) -> f64 {
        self.0.inverse((-p.ln()).abs().ln())
    }
}

impl Density for Gev {
    fn ln_density(&self, x: f64) -> f64 {
        let t = self.0.ln_at(x).exp();
        if t.is_finite() { self.0.ln_slope(x) - t } else { f64::NEG_INFINITY }
    }
}
