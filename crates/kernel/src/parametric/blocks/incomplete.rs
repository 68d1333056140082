//! The CRPS of the families that need an incomplete gamma or beta function. Each family's own file has its formula.
//!
//! These formulas need a distribution function only to a small absolute error. So one series of positive terms serves on
//! both sides of the mode, with no continued fraction.

use std::f64::consts::LN_2;

use super::{Block, Formula, MOST_TERMS, ROWS, each};
use crate::parametric::normal::HALF_SPREAD;
use crate::parametric::scores::nan_unless;
use crate::special::dispatch::inlined;
use crate::special::gamma::half_gamma_ratio;
use crate::special::stirling::{self, beta_kernel, gamma_kernel};
use crate::special::vector::{self, at_least, at_most, within};

/// So many terms are summed over one denominator, which spares a division for each.
const STEPS: usize = 8;

/// Below the first the score cancels, and above the second the kernel has an error of over 3e-14.
const SHAPES: [f64; 2] = [0.2, 100.0];

/// Where a kernel is below this, the tail beyond it adds nothing.
const NEGLIGIBLE: f64 = 1e-18;

/// Stands in for 0 in a logarithm.
const LEAST_X: f64 = 1e-280;

/// The sum over n >= 0 of the product of `above(row, j)` / (a + j) for j from 1 to n, times `term`.
#[inline(always)]
fn series(mut term: Block, a: &Block, above: impl Fn(usize, f64) -> f64) -> Block {
    let mut sum = term;
    for round in 0..2 * MOST_TERMS as usize / STEPS {
        let (counts, mut bits_left): ([f64; STEPS], _) =
            (std::array::from_fn(|step| (round * STEPS + step + 1) as f64), 0);
        for row in 0..ROWS {
            let (mut top, mut bottom, mut tops) = (term[row], 1.0, 0.0);
            for &j in &counts {
                top *= above(row, j);
                (bottom, tops) = (bottom * (a[row] + j), tops * (a[row] + j) + top);
            }
            let per_bottom = 1.0 / bottom;
            sum[row] += tops * per_bottom;
            let is_left = top * per_bottom > 3e-17 * sum[row];
            term[row] = if is_left { top * per_bottom } else { 0.0 };
            bits_left |= term[row].to_bits();
        }
        if bits_left == 0 {
            break;
        }
    }
    each(inlined!(|row| nan_unless(term[row] == 0.0, sum[row])))
}

/// The distribution function of a gamma with rate 1, and x times its density.
#[inline(always)]
fn gamma_at(shape: &Block, x: &Block) -> (Block, Block) {
    let kernel = each(inlined!(|row| gamma_kernel(shape[row], at_least(x[row], LEAST_X)).value()));
    let first = each(inlined!(|row| if kernel[row] > NEGLIGIBLE { kernel[row] / shape[row] } else { 0.0 }));
    let below = series(first, shape, inlined!(|row, _| x[row]));
    (each(inlined!(|row| if (first[row] == 0.0) & (x[row] > shape[row]) { 1.0 } else { below[row] })), kernel)
}

#[inline(always)]
fn gamma_terms(shape: f64, x: f64) -> f64 {
    let (x, beyond) = (at_least(x, 0.0), at_least(x - shape, 0.0));
    if beyond > 45.0 + 10.0 * shape.sqrt() {
        0.0
    } else {
        beyond + at_most(9.0 * x.sqrt() + 8.0, 12.0 + 90.0 * x / (shape + 1.0))
    }
}

/// E |X - X'| / 2 for a gamma with rate 1.
#[inline(always)]
fn half_spread(shape: f64) -> f64 {
    HALF_SPREAD * shape.sqrt() * half_gamma_ratio(shape)
}

#[inline(always)]
fn is_usual_gamma(y: f64, shape: f64, rate: f64) -> bool {
    within(shape, SHAPES[0], SHAPES[1]) & within(rate, 1e-100, 1e100) & (y.abs() < 1e100)
}

pub struct Gamma;

impl Formula<2> for Gamma {
    #[inline(always)]
    fn terms(y: f64, [shape, rate]: [f64; 2]) -> f64 {
        nan_unless(is_usual_gamma(y, shape, rate), gamma_terms(shape, y * rate))
    }

    #[inline(always)]
    fn scores(y: &Block, [shape, rate]: &[Block; 2]) -> Block {
        let x = each(inlined!(|row| y[row] * rate[row]));
        let (below, kernel) = gamma_at(shape, &x);
        each(inlined!(|row| ((x[row] - shape[row]) * (2.0 * below[row] - 1.0) + 2.0 * kernel[row]
            - half_spread(shape[row]))
            / rate[row]))
    }
}

pub struct CensoredShifted;

impl Formula<3> for CensoredShifted {
    #[inline(always)]
    fn terms(y: f64, [shape, rate, shift]: [f64; 3]) -> f64 {
        let is_usual = is_usual_gamma(y, shape, rate) & (2.0 * shape <= SHAPES[1]) & within(shift, 0.0, 1e100);
        nan_unless(
            is_usual,
            gamma_terms(shape, (at_least(y, 0.0) + shift) * rate) + gamma_terms(2.0 * shape, 2.0 * shift * rate),
        )
    }

    /// The gamma's score, less its integral below the shift. That cancels for a forecast that is mostly dry.
    #[inline(always)]
    fn scores(y: &Block, [shape, rate, shift]: &[Block; 3]) -> Block {
        let start = each(inlined!(|row| shift[row] * rate[row]));
        let x = each(inlined!(|row| at_least(y[row], 0.0) * rate[row] + start[row]));
        let ((below, kernel), (dry, dry_kernel)) = (gamma_at(shape, &x), gamma_at(shape, &start));
        let (doubled, _) = gamma_at(&each(inlined!(|row| 2.0 * shape[row])), &each(inlined!(|row| 2.0 * start[row])));
        each(inlined!(|row| {
            let (spread, [from_mean, start_from_mean]) =
                (half_spread(shape[row]), [x[row] - shape[row], start[row] - shape[row]]);
            let whole = from_mean * (2.0 * below[row] - 1.0) + 2.0 * kernel[row] - spread;
            let score =
                whole - (dry[row] * (start_from_mean * dry[row] + 2.0 * dry_kernel[row]) - spread * doubled[row]);
            nan_unless(20.0 * score > from_mean.abs() + spread, score / rate[row] + at_least(-y[row], 0.0))
        }))
    }
}

pub struct Beta;

/// The shapes and the shares of the range below and above y, mirrored so that the first share is at most 1/2.
#[inline(always)]
fn mirrored(y: f64, [a, b, lower, upper]: [f64; 4]) -> [f64; 4] {
    let (inside, per_width) = (at_most(at_least(y, lower), upper), 1.0 / (upper - lower));
    let (x, rest) = ((inside - lower) * per_width, (upper - inside) * per_width);
    let is_mirrored = x > rest;
    [if is_mirrored { b } else { a }, if is_mirrored { a } else { b }, at_most(x, rest), at_least(x, rest)]
}

impl Formula<4> for Beta {
    #[inline(always)]
    fn terms(y: f64, params @ [_, _, lower, upper]: [f64; 4]) -> f64 {
        let [a, b, x, rest] = mirrored(y, params);
        let has_usual_shapes = within(a, SHAPES[0], SHAPES[1]) & within(b, SHAPES[0], SHAPES[1]);
        let terms = (at_least((a + b) * x - a, 0.0) + 4.0 * ((a + b) * x).sqrt()) / rest + 8.0 + 100.0 * x;
        nan_unless(has_usual_shapes & within(upper - lower, 1e-100, 1e100) & (y.abs() < 1e100), terms)
    }

    #[inline(always)]
    fn scores(y: &Block, [given_a, given_b, lower, upper]: &[Block; 4]) -> Block {
        let [mut a, mut b, mut x, mut rest] = [[0.0; ROWS]; 4];
        for row in 0..ROWS {
            [a[row], b[row], x[row], rest[row]] =
                mirrored(y[row], [given_a[row], given_b[row], lower[row], upper[row]]);
        }
        let kernel = each(inlined!(|row| beta_kernel(a[row], b[row], at_least(x[row], LEAST_X), rest[row]).value()));
        let first = each(inlined!(|row| if kernel[row] > NEGLIGIBLE { kernel[row] / a[row] } else { 0.0 }));
        let sum = series(first, &a, inlined!(|row, j| (a[row] + b[row] - 1.0 + j) * x[row]));
        each(inlined!(|row| {
            let (a, b, x) = (a[row], b[row], x[row]);
            let (mean, ratios) = (a / (a + b), half_gamma_ratio(a) * half_gamma_ratio(b) / half_gamma_ratio(a + b));
            let below = if (first[row] == 0.0) & (x > mean) { 1.0 } else { sum[row] };
            let standard = (x - mean) * (2.0 * below - 1.0)
                + (2.0 * kernel[row] - HALF_SPREAD * (mean * b).sqrt() * ratios) / (a + b);
            (y[row] - at_most(at_least(y[row], lower[row]), upper[row])).abs() + (upper[row] - lower[row]) * standard
        }))
    }
}

pub struct Gev;

/// Minus the logarithm of the distribution function, but no more than e^5, where that function is 0 in any case.
#[inline(always)]
fn power_law(y: f64, [shape, location, scale]: [f64; 3]) -> f64 {
    let bend = shape * (y - location) / scale;
    vector::exp(at_most(if bend > -1.0 { -vector::ln_1p(bend) / shape } else { 1e3f64.copysign(shape) }, 5.0))
}

impl Formula<3> for Gev {
    /// The formula divides by the shape, and so loses a digit for each factor of ten in its inverse.
    #[inline(always)]
    fn terms(y: f64, params @ [shape, location, scale]: [f64; 3]) -> f64 {
        let is_usual = within(shape, -1.0, 0.5)
            & (shape.abs() >= 0.02)
            & within(scale, 1e-100, 1e100)
            & ((y - location).abs() < 1e100);
        nan_unless(is_usual, gamma_terms(1.0 - shape, power_law(y, params)))
    }

    #[inline(always)]
    fn scores(y: &Block, [shape, location, scale]: &[Block; 3]) -> Block {
        let t = each(inlined!(|row| power_law(y[row], [shape[row], location[row], scale[row]])));
        let (below, _) = gamma_at(&each(inlined!(|row| 1.0 - shape[row])), &t);
        each(inlined!(|row| {
            let (side, share) = (2.0 * vector::exp(-t[row]) - 1.0, vector::exp(shape[row] * LN_2) - 2.0 * below[row]);
            (y[row] - location[row]) * side
                + scale[row] * ((side - stirling::gamma(1.0 - shape[row]) * share) / shape[row])
        }))
    }
}
