//! The Cramér distances that need no approximation: between two normal distributions, and between two ensembles.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_2_SQRT_PI, SQRT_2};

use super::steps;
use crate::Result;
use crate::check;
use crate::special::normal::PEAK;

/// E |X - Y| - (sigma_f + sigma_g) / sqrt(pi), arranged so that close distributions keep their digits.
///
/// ```
/// # use scorecast_kernel::cramer::between_normals;
/// assert!((between_normals([9.0, 1.8, 10.0, 1.0])? - 0.253238).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn between_normals(params: [f64; 4]) -> Result<f64> {
    if params.iter().any(|param| param.is_nan()) {
        return Ok(f64::NAN);
    }
    let gap = check::finite("mu_f", params[0])? - check::finite("mu_g", params[2])?;
    let (f, g) = (check::not_negative("sigma_f", params[1])?, check::not_negative("sigma_g", params[3])?);
    if f == 0.0 && g == 0.0 {
        return Ok(gap.abs());
    }
    // The standard deviations are halved so that no sum of them overflows.
    let (f, g) = (0.5 * f, 0.5 * g);
    let (half_sd, z) = (f.hypot(g), 0.5 * gap / f.hypot(g));
    let from_means = gap * libm::erf(z * FRAC_1_SQRT_2) + half_sd * (4.0 * PEAK * (-0.5 * z * z).exp_m1());
    Ok(from_means + (f - g) * ((f - g) / (SQRT_2 * half_sd + f + g)) * FRAC_2_SQRT_PI)
}

/// The distance between the empirical distributions of two ensembles. Gives `None` if either has no members.
pub fn between_ensembles(mut f: Vec<f64>, mut g: Vec<f64>) -> Option<f64> {
    if f.is_empty() || g.is_empty() {
        return None;
    } else if f.iter().chain(&g).any(|member| member.is_nan()) {
        return Some(f64::NAN);
    }
    f.sort_unstable_by(f64::total_cmp);
    g.sort_unstable_by(f64::total_cmp);
    let height = |i, j| (i as f64 / f.len() as f64 - j as f64 / g.len() as f64).powi(2);
    Some(steps::sum(&f, &g, |&member| member, height, |before, _| before))
}
