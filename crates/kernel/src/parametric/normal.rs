//! The normal distribution.

use std::f64::consts::{FRAC_2_SQRT_PI, SQRT_2};

use super::bounded::Truncatable;
use super::bounded::closed::{ClosedForm, ScaledTail};
use super::point::PointOr;
use super::scores::nan_unless;
use super::symmetric::{LocationScale, Symmetric};
use crate::special::normal::{self, LN_SQRT_2PI, PEAK};
use crate::special::vector;
use crate::{Result, check};

/// Half the mean distance between two standard normal draws, 1 / sqrt(pi).
pub(super) const HALF_SPREAD: f64 = 0.5 * FRAC_2_SQRT_PI;

#[derive(Clone, Copy)]
pub struct Normal;

/// With z = (y - mu) / sigma, the CRPS is sigma (z (2 Phi(z) - 1) + 2 phi(z) - 1 / sqrt(pi))
/// (Gneiting, Raftery, Westveld and Goldman, 2005).
///
/// A sigma of 0 is a point mass, whose density is infinite at mu.
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, normal::normal};
/// assert!((normal([5.0, 1.0])?.crps(5.0)? - 0.233695).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[inline]
pub fn normal([mu, sigma]: [f64; 2]) -> Result<PointOr<LocationScale<Normal>>> {
    if check::not_negative("sigma", sigma)? == 0.0 {
        return Ok(PointOr::Point { at: check::finite("mu", mu)?, ln_density: f64::INFINITY });
    }
    LocationScale::new(Normal, ["mu", "sigma"], [mu, sigma]).map(PointOr::Spread)
}

#[inline(always)]
pub fn quick_crps(y: f64, [mu, sigma]: [f64; 2]) -> f64 {
    let distance = (y - mu).abs();
    let score = distance + sigma * (2.0 * vector::normal_excess(distance / sigma) - HALF_SPREAD);
    nan_unless((sigma > 0.0) & (sigma < f64::INFINITY), score)
}

impl Symmetric for Normal {
    fn ln_pdf(self, x: f64) -> f64 {
        -0.5 * x * x - LN_SQRT_2PI
    }

    fn tail(self, x: f64) -> f64 {
        normal::cdf(-x)
    }

    fn inverse_tail(self, p: f64) -> f64 {
        -normal::icdf(p)
    }

    #[inline(always)]
    fn tail_integral(self, x: f64) -> f64 {
        PEAK - vector::normal_excess(x)
    }

    fn squared_tail_integral(self) -> f64 {
        PEAK - 0.5 * HALF_SPREAD
    }
}

impl Truncatable for Normal {
    #[inline(always)]
    fn ln_pdf_ratio(self, x: f64, further: f64) -> f64 {
        -further * (x + 0.5 * further)
    }

    fn mills(self, x: f64) -> f64 {
        normal::mills(x)
    }

    fn panel_width(self, x: f64) -> f64 {
        3.0 / (x + 3.0)
    }
}

impl ClosedForm for Normal {
    #[inline(always)]
    fn peak(self) -> f64 {
        PEAK
    }

    #[inline(always)]
    fn quick_pdf(self, x: f64) -> f64 {
        PEAK * vector::exp(-0.5 * x * x)
    }

    #[inline(always)]
    fn quick_tail(self, x: f64) -> f64 {
        vector::normal_tail(x)
    }

    #[inline(always)]
    fn tail_beyond(self, x: f64, further: f64) -> ScaledTail {
        self.scaled_tail(x + further).times(vector::exp(self.ln_pdf_ratio(x, further)))
    }

    #[inline(always)]
    fn scaled_tail(self, x: f64) -> ScaledTail {
        ScaledTail::by_parts(x, vector::mills(x), 1.0, vector::mills(SQRT_2 * x) * (1.0 / SQRT_2))
    }
}
