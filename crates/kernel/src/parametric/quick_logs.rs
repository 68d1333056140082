//! The log scores as vector formulas, for usual parameters and an observation inside the support. Each gives NaN for any
//! other row, which the family's [`Density`](super::Density) then scores.

use std::f64::consts::LN_2;

use super::bounded::closed::ClosedForm;
use super::scores::nan_unless;
use super::student::Student;
use crate::special::normal::LN_SQRT_2PI;
use crate::special::stirling::{beta_kernel, gamma_kernel};
use crate::special::vector::{self, at_least, at_most, is_whole, ln, ln_1p, within};

/// Up to this shape or count, a kernel's error is below 1e-13.
const LARGEST_SHAPE: f64 = 300.0;

#[inline(always)]
fn is_usual(positive: f64) -> bool {
    within(positive, 1e-100, 1e100)
}

#[inline(always)]
fn is_shape(shape: f64) -> bool {
    within(shape, 0.01, LARGEST_SHAPE)
}

#[inline(always)]
fn is_count(count: f64) -> bool {
    within(count, 0.0, LARGEST_SHAPE) & is_whole(count)
}

/// For a family that has no such formula.
#[inline(always)]
pub fn none<const N: usize>(_: f64, _: [f64; N]) -> f64 {
    f64::NAN
}

#[inline(always)]
pub fn normal(y: f64, [mu, sigma]: [f64; 2]) -> f64 {
    nan_unless(is_usual(sigma), 0.5 * ((y - mu) / sigma).powi(2) + ln(sigma) + LN_SQRT_2PI)
}

#[inline(always)]
pub fn logistic(y: f64, [mu, sigma]: [f64; 2]) -> f64 {
    let z = (y - mu).abs() / sigma;
    nan_unless(is_usual(sigma), z + ln(sigma * (1.0 + vector::exp(-z)).powi(2)))
}

#[inline(always)]
pub fn laplace(y: f64, [location, scale]: [f64; 2]) -> f64 {
    nan_unless(is_usual(scale), (y - location).abs() / scale + ln(2.0 * scale))
}

#[inline(always)]
pub fn t(y: f64, [df, location, scale]: [f64; 3]) -> f64 {
    let z = (y - location) / scale;
    let score = 0.5 * (df + 1.0) * ln_1p(z * z / df) + ln(scale / Student::with_df(df).peak());
    nan_unless(within(df, 0.01, 1e100) & is_usual(scale) & (z.abs() < 1e100), score)
}

/// `of_standard` is the score of one half of the symmetric distribution, with the scale 1.
#[inline(always)]
fn two_piece(y: f64, [scale1, scale2, location]: [f64; 3], of_standard: impl Fn(f64) -> f64) -> f64 {
    let z = (y - location).abs() / if y < location { scale1 } else { scale2 };
    nan_unless(is_usual(scale1) & is_usual(scale2), of_standard(z) + ln(scale1 + scale2))
}

#[inline(always)]
pub fn two_piece_exponential(y: f64, params: [f64; 3]) -> f64 {
    two_piece(y, params, |z| z)
}

#[inline(always)]
pub fn two_piece_normal(y: f64, params: [f64; 3]) -> f64 {
    two_piece(y, params, |z| 0.5 * z * z + (LN_SQRT_2PI - LN_2))
}

/// `untruncated` is the base's formula. The mass between the bounds is a difference, and so must not be small.
#[inline(always)]
pub fn truncated(
    base: impl ClosedForm,
    y: f64,
    [location, scale, lower, upper]: [f64; 4],
    untruncated: impl Fn(f64, [f64; 2]) -> f64,
) -> f64 {
    #[inline(always)]
    fn beyond(base: impl ClosedForm, z: f64) -> f64 {
        let tail = base.quick_tail(at_most(z.abs(), 1e20));
        if z < 0.0 { 1.0 - tail } else { tail }
    }
    let per_scale = 1.0 / scale;
    let mass = 1.0 - beyond(base, (location - lower) * per_scale) - beyond(base, (upper - location) * per_scale);
    // Shrinking the whole line by the mass divides the density by it, which spares a second logarithm.
    nan_unless(within(y, lower, upper) & (mass > 0.05), untruncated((y - location) * mass, [0.0, scale * mass]))
}

/// The score of exp(X), from the formula for that of X.
#[inline(always)]
pub fn of_exp(y: f64, params: [f64; 2], of_log: impl Fn(f64, [f64; 2]) -> f64) -> f64 {
    // The logarithm's rounding error is divided by the scale.
    nan_unless(is_usual(y) & (params[1] > 0.01), of_log(ln(y), params) + ln(y))
}

#[inline(always)]
pub fn exponential(y: f64, [rate]: [f64; 1]) -> f64 {
    nan_unless(is_usual(rate) & (y >= 0.0), rate * y - ln(rate))
}

#[inline(always)]
pub fn exponential2(y: f64, [location, scale]: [f64; 2]) -> f64 {
    nan_unless(is_usual(scale) & (y >= location), (y - location) / scale + ln(scale))
}

/// The logarithm of (1 + shape z)^(1 / shape), or NaN outside the support.
#[inline(always)]
fn ln_stretch(y: f64, [shape, location, scale]: [f64; 3]) -> f64 {
    let z = (y - location) / scale;
    let stretch = if (shape * z).abs() < 1e-17 { z } else { ln_1p(shape * z) / shape };
    nan_unless(is_usual(scale) & (shape.abs() < 100.0) & (shape * z > -1.0) & (z.abs() < 1e100), stretch)
}

#[inline(always)]
pub fn gpd(y: f64, [shape, location, scale, _]: [f64; 4]) -> f64 {
    nan_unless(y >= location, (1.0 + shape) * ln_stretch(y, [shape, location, scale]) + ln(scale))
}

#[inline(always)]
pub fn gev(y: f64, params @ [shape, _, scale]: [f64; 3]) -> f64 {
    let stretch = ln_stretch(y, params);
    nan_unless(stretch > -50.0, (1.0 + shape) * stretch + ln(scale) + vector::exp(at_most(-stretch, 50.0)))
}

#[inline(always)]
pub fn uniform(y: f64, [min, max, _, _]: [f64; 4]) -> f64 {
    nan_unless(within(y, min, max) & is_usual(max - min), ln(max - min))
}

#[inline(always)]
pub fn gamma(y: f64, [shape, rate]: [f64; 2]) -> f64 {
    nan_unless(is_shape(shape) & is_usual(rate) & is_usual(y), -gamma_kernel(shape, y * rate).ln_over(y))
}

#[inline(always)]
pub fn beta(y: f64, [a, b, lower, upper]: [f64; 4]) -> f64 {
    let width = upper - lower;
    let (x, rest) = ((y - lower) / width, (upper - y) / width);
    let is_inside = is_usual(x) & is_usual(rest) & is_usual(width);
    nan_unless(is_shape(a) & is_shape(b) & is_inside, -beta_kernel(a, b, x, rest).ln_over(x * rest * width))
}

#[inline(always)]
pub fn poisson(y: f64, [mean]: [f64; 1]) -> f64 {
    nan_unless(is_count(y) & within(mean, 0.01, 1e15), -gamma_kernel(y + 1.0, mean).ln_over(mean))
}

#[inline(always)]
pub fn negbinom(y: f64, [n, p]: [f64; 2]) -> f64 {
    let is_possible = is_count(y) & is_shape(n) & within(p, 1e-6, 0.99);
    nan_unless(is_possible, -beta_kernel(n, y + 1.0, p, 1.0 - p).ln_over((1.0 - p) * (n + y)))
}

#[inline(always)]
pub fn binomial(y: f64, [n, p]: [f64; 2]) -> f64 {
    let is_possible = is_count(y) & is_count(n) & (y <= n) & within(p, 1e-3, 0.999);
    nan_unless(is_possible, -beta_kernel(y + 1.0, n - y + 1.0, p, 1.0 - p).ln_over(p * (1.0 - p) * (n + 1.0)))
}

/// A ratio of binomial masses, in which their probability cancels. It is chosen to put each near its mode.
#[inline(always)]
pub fn hypergeometric(y: f64, [m, n, k]: [f64; 3]) -> f64 {
    let p = at_most(at_least(k / (m + n), 0.01), 0.99);
    binomial(y, [m, p]) + binomial(k - y, [n, p]) - binomial(k, [m + n, p])
}
