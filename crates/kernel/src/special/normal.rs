//! The standard normal distribution.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

pub use statrs::consts::{LN_SQRT_2PI, SQRT_2PI};

/// The density at 0.
pub const PEAK: f64 = 1.0 / SQRT_2PI;

pub fn pdf(z: f64) -> f64 {
    PEAK * (-0.5 * z * z).exp()
}

pub fn cdf(z: f64) -> f64 {
    0.5 * libm::erfc(-z * FRAC_1_SQRT_2)
}

pub fn icdf(p: f64) -> f64 {
    0.0 - SQRT_2 * statrs::function::erf::erfc_inv(2.0 * p)
}

/// Mills' ratio, P(Z > x) over the density at x, for x >= 0. It stays accurate where both of those underflow.
pub fn mills(x: f64) -> f64 {
    0.5 * SQRT_2PI * cdflib::special::error_fc_scaled(x * FRAC_1_SQRT_2)
}
