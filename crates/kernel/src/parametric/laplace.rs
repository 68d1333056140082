//! The Laplace and log-Laplace distributions.

use std::f64::consts::LN_2;

use super::log_scale::{LogScale, Tilted};
use super::scores::nan_unless;
use super::symmetric::{LocationScale, Symmetric};
use crate::Result;
use crate::special::vector;

#[derive(Clone, Copy)]
pub struct Laplace;

/// With z = |y - location| / scale, the CRPS is scale (z + exp(-z) - 3/4).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, laplace::laplace};
/// assert!((laplace([0.0, 1.0])?.crps(0.0)? - 0.25).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[inline]
pub fn laplace(params: [f64; 2]) -> Result<LocationScale<Laplace>> {
    LocationScale::new(Laplace, ["location", "scale"], params)
}

#[inline]
pub fn loglaplace(params: [f64; 2]) -> Result<LogScale<LocationScale<Laplace>>> {
    LocationScale::new(Laplace, ["locationlog", Laplace::SCALE_NAME], params).map(LogScale)
}

#[inline(always)]
pub fn quick_crps(y: f64, [location, scale]: [f64; 2]) -> f64 {
    let distance = (y - location).abs();
    nan_unless((scale > 0.0) & (scale < f64::INFINITY), distance + scale * (vector::exp(-distance / scale) - 0.75))
}

impl Symmetric for Laplace {
    fn ln_pdf(self, x: f64) -> f64 {
        -x - LN_2
    }

    fn tail(self, x: f64) -> f64 {
        0.5 * (-x).exp()
    }

    fn inverse_tail(self, p: f64) -> f64 {
        -(2.0 * p).ln()
    }

    #[inline(always)]
    fn tail_integral(self, x: f64) -> f64 {
        -0.5 * vector::exp_m1(-x)
    }

    fn squared_tail_integral(self) -> f64 {
        0.125
    }
}

impl Tilted for Laplace {
    const SCALE_NAME: &str = "scalelog";

    #[inline(always)]
    fn tilted_tail(s: f64, x: f64) -> f64 {
        0.5 * vector::exp_m1((s - 1.0) * x) / (s - 1.0)
    }

    #[inline(always)]
    fn tilted_squares(s: f64) -> f64 {
        1.0 / (4.0 - s * s)
    }
}
