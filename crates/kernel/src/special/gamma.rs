//! The gamma distribution, and the Poisson mass, which has the same formula as the gamma density.

use cdflib::special::internal::{dstrem, gamma_ln1, rlog1};

use super::normal::LN_SQRT_2PI;
use super::{TINY, Tails, vector};

/// The regularised incomplete gamma functions.
pub fn tails(shape: f64, x: f64) -> Tails {
    if x <= 0.0 {
        Tails::NONE_BELOW
    } else if x * shape < TINY && shape < 1.0 {
        Tails::from_ln_below(shape * x.ln() - gamma_ln1(shape))
    } else if x > 1e30 {
        Tails::ALL_BELOW
    } else {
        Tails::from_library(cdflib::special::try_gamma_inc(shape, x))
    }
}

/// ln(mean^k exp(-mean) / k!), for real k >= 0.
///
/// The plain formula subtracts terms of size k ln k. This is the saddle-point form (Loader, 2000), which does not.
pub fn ln_poisson(k: f64, mean: f64) -> f64 {
    if k == 0.0 { -mean } else { -ln_factorial_rest(k) - deviance(k, mean) }
}

/// ln k! - (k ln k - k), for k > 0.
pub(super) fn ln_factorial_rest(k: f64) -> f64 {
    LN_SQRT_2PI + 0.5 * k.ln() + dstrem(k)
}

/// k ln(k / mean) + mean - k, for k > 0.
pub(super) fn deviance(k: f64, mean: f64) -> f64 {
    if (mean - k).abs() < 0.5 * k {
        k * rlog1((mean - k) / k)
    } else if mean.is_infinite() {
        mean
    } else {
        k * (k.ln() - mean.ln() - 1.0) + mean
    }
}

/// Gamma(a + 1/2) / (Gamma(a) sqrt(a)), which tends to 1. A difference of logarithms would lose digits for large a.
#[inline(always)]
pub fn half_gamma_ratio(a: f64) -> f64 {
    // From this value on, Stirling's series is good to 1e-16. A smaller a is first raised by this much, by a
    // recurrence.
    const LARGE: f64 = 12.0;
    const SERIES: [f64; 6] = [-1.0 / 8.0, 1.0 / 192.0, -1.0 / 640.0, 17.0 / 14336.0, -31.0 / 18432.0, 691.0 / 180224.0];
    let (mut top, mut bottom) = (1.0, a + 0.5);
    for step in 1..LARGE as u8 {
        (top, bottom) = (top * (a + f64::from(step)), bottom * (a + (f64::from(step) + 0.5)));
    }
    let (large, factor) = if a < LARGE { (a + LARGE, top / bottom * (a * (a + LARGE)).sqrt()) } else { (a, 1.0) };
    let inverse = 1.0 / large;
    factor * vector::exp(inverse * vector::polynomial(inverse * inverse, &SERIES))
}

/// ln(Gamma(a + 1/2) / (Gamma(a + 1) sqrt(pi))) for a < 1/2, with a small relative error as it tends to 0.
pub fn ln_central_binomial(a: f64) -> f64 {
    gamma_ln1(2.0 * a) - 2.0 * gamma_ln1(a) - 2.0 * a * std::f64::consts::LN_2
}
