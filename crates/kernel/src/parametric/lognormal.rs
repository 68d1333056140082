//! The log-normal distribution.

use std::f64::consts::FRAC_1_SQRT_2;

use super::log_scale::{CrpsOfExp, LogScale, is_loggable};
use super::normal::{HALF_SPREAD, Normal};
use super::scores::nan_unless;
use super::symmetric::LocationScale;
use crate::Result;
use crate::special::block::{Block, each};
use crate::special::dispatch::inlined;
use crate::special::normal::{self, PEAK};
use crate::special::quadrature::integrate;
use crate::special::vector;

/// With z = (ln y - mulog) / s and the mean m, the CRPS is y (2 Phi(z) - 1) + 2 m (Phi(-s / sqrt 2) - Phi(z - s))
/// (Baran and Lerch, 2015).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, lognormal::lognormal};
/// assert!((lognormal([0.0, 1.0])?.crps(1.0)? - 0.267405).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[inline]
pub fn lognormal(params: [f64; 2]) -> Result<LogScale<LocationScale<Normal>>> {
    LocationScale::new(Normal, ["mulog", "sigmalog"], params).map(LogScale)
}

#[inline(always)]
fn standardised(y: f64, mu: f64, s: f64) -> f64 {
    if y > 0.0 { (vector::ln(y) - mu) / s } else { -1e3 }
}

/// It is NaN if y or mu is outside the range of the vector functions.
#[inline(always)]
fn quick_mean(y: f64, mu: f64, s: f64) -> f64 {
    nan_unless(is_loggable(y) & (mu.abs() < 200.0), vector::exp(mu + 0.5 * s * s))
}

/// Evaluates the formula given at [`lognormal`] directly, for 0.04 < s < 3.5. Outside that range the mean is over a
/// hundred times the score, and digits are lost.
#[inline(always)]
pub fn quick_crps(y: &Block, [mu, s]: [&Block; 2]) -> Block {
    let z = each(inlined!(|row| standardised(y[row], mu[row], s[row])));
    let mean = each(inlined!(|row| quick_mean(y[row], mu[row], s[row])));
    let tail = each(inlined!(|row| vector::normal_tail(z[row].abs())));
    let shifted_tail = each(inlined!(|row| vector::normal_tail((z[row] - s[row]).abs())));
    let spread_tail = each(inlined!(|row| vector::normal_tail(s[row] * FRAC_1_SQRT_2)));
    each(inlined!(|row| {
        let shifted_cdf = if z[row] < s[row] { shifted_tail[row] } else { 1.0 - shifted_tail[row] };
        let score =
            y[row] * (1.0 - 2.0 * tail[row]).copysign(z[row]) + 2.0 * mean[row] * (spread_tail[row] - shifted_cdf);
        nan_unless((s[row] > 0.04) & (s[row] < 3.5), score)
    }))
}

/// For 0.002 < s <= 0.04, this evaluates the CRPS as (y - m)(2 Phi(z) - 1) + m (2 (Phi(z) - Phi(z - s)) - erf(s / 2)),
/// with the last factor as a series in s.
#[inline(always)]
pub fn quick_narrow_crps(y: f64, [mu, s]: [f64; 2]) -> f64 {
    let (z, mean) = (standardised(y, mu, s), quick_mean(y, mu, s));
    let side = (1.0 - 2.0 * vector::normal_tail(z.abs())).copysign(z);
    let square = vector::at_most((z - 0.5 * s).powi(2), 100.0);
    // The coefficients are the Hermite polynomials of even order k, each divided by 2^k (k + 1)!.
    let hermite = [
        1.0,
        (square - 1.0) * (1.0 / 24.0),
        (square * (square - 6.0) + 3.0) * (1.0 / 1920.0),
        (square * (square * (square - 15.0) + 45.0) - 15.0) * (1.0 / 322560.0),
    ];
    let between = PEAK * vector::exp(-0.5 * square) * vector::polynomial(s * s, &hermite);
    let erf = HALF_SPREAD * vector::polynomial(s * s, &[1.0, -1.0 / 12.0, 1.0 / 160.0, -1.0 / 2688.0]);
    nan_unless((s > 0.002) & (s <= 0.04), (y - mean) * side + mean * s * (2.0 * between - erf))
}

impl CrpsOfExp for LocationScale<Normal> {
    fn crps_of_exp(&self, y: f64) -> Result<f64> {
        let only = Component { mu: self.location, s: self.scale() };
        Ok(mixture_crps(y, std::iter::once((only, 1.0))))
    }
}

/// A log-normal distribution. With s = 0 it is a point mass at exp(mu).
#[derive(Clone, Copy)]
pub(super) struct Component {
    pub mu: f64,
    pub s: f64,
}

impl Component {
    fn mean(self) -> f64 {
        (self.mu + 0.5 * self.s * self.s).exp()
    }

    /// E[X; X < other], for an independent other. The tail case works in logarithms, since the mean alone may overflow.
    fn mean_where_lesser(self, other: Self) -> f64 {
        let d = (self.mu - other.mu + self.s * self.s) / self.s.hypot(other.s);
        if d > 0.0 {
            let ln_tail = (PEAK * normal::mills(d)).ln() - 0.5 * d * d;
            (self.mu + 0.5 * self.s * self.s + ln_tail).exp()
        } else {
            self.mean() * normal::cdf(-d)
        }
    }

    /// E min(X, other).
    fn mean_min(self, other: Self) -> f64 {
        self.mean_where_lesser(other) + other.mean_where_lesser(self)
    }

    /// E |X - other|, with a small relative error even when both are narrow and close.
    fn mean_distance(self, other: Self) -> f64 {
        let (s, ln_ratio) = (self.s.hypot(other.s), self.mu - other.mu + 0.5 * (self.s - other.s) * (self.s + other.s));
        if s > 0.1 || ln_ratio.abs() > 1.0 {
            return self.mean() + other.mean() - 2.0 * self.mean_min(other);
        }
        let d = ln_ratio / s + 0.5 * s;
        other.mean() * (ln_ratio.exp_m1() * libm::erf(d * FRAC_1_SQRT_2) + 2.0 * integrate(d - s, s, normal::pdf))
    }
}

/// The CRPS at y >= 0 of a mixture of components whose weights sum to 1.
///
/// It is y - 2 E min(X, y) + E min(X, X'), which suits wide components, whose means dwarf the score.
/// Where that cancels, it is E |X - y| - E |X - X'| / 2, which suits narrow ones.
pub(super) fn mixture_crps(y: f64, components: impl Iterator<Item = (Component, f64)> + Clone) -> f64 {
    let point = Component { mu: y.ln(), s: 0.0 };
    let to_point =
        |f: fn(Component, Component) -> f64| components.clone().map(|(a, weight)| weight * f(a, point)).sum::<f64>();
    let half_over_pairs = |f: fn(Component, Component) -> f64| {
        let row = |(index, (a, weight)): (usize, (Component, f64))| {
            let earlier: f64 = components.clone().take(index).map(|(b, weight)| weight * f(a, b)).sum();
            weight * (earlier + 0.5 * weight * f(a, a))
        };
        components.clone().enumerate().map(row).sum::<f64>()
    };
    let mean_of_min = if y > 0.0 { to_point(Component::mean_min) } else { 0.0 };
    let wide = (y - mean_of_min) - mean_of_min + 2.0 * half_over_pairs(Component::mean_min);
    if wide >= 1e-3 * y {
        return wide;
    }
    let distance = to_point(Component::mean_distance);
    if distance < y { distance - half_over_pairs(Component::mean_distance) } else { wide }
}
