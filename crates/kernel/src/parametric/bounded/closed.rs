//! The closed form of a bounded distribution's CRPS. It has no branch, so that it runs on vectors.
//!
//! Let W(x) be the probability of lying further from the anchor than x, on the same side. The CRPS is the distance from
//! the anchor to y, minus twice the integral of W over that stretch, plus the integral of W^2 along both arms. On each
//! arm, W is a constant plus a multiple of the base's tail. The parent module defines the anchor and the arms.
//!
//! The result is NaN where those terms cancel: between close bounds, very far in a tail, or with df near 1.

use crate::parametric::scores::nan_unless;
use crate::special::vector::{at_least, at_most};

/// The closed form gives NaN where its terms are more than this many times its value.
const MOST_CANCELLATION: f64 = 2e4;

/// An infinite arm is cut off at this length, beyond which no tail adds to the score.
const FAR: f64 = 1e20;

/// A base distribution with density f and tail S. Each method takes x in [0, 2e20], and has no branch.
pub trait ClosedForm: Copy {
    /// f(0), or NaN if the parameters are impossible.
    fn peak(self) -> f64;

    /// f(x), down to about 1e-300.
    fn quick_pdf(self, x: f64) -> f64;

    /// S(x), with an absolute error near 1e-15.
    fn quick_tail(self, x: f64) -> f64;

    fn scaled_tail(self, x: f64) -> ScaledTail;

    /// The tail at x + further, but divided by the density at x.
    fn tail_beyond(self, x: f64, further: f64) -> ScaledTail;
}

/// The tail S at x and its integrals from x to infinity, each divided by f(x), or by f(x)^2 for `squares`.
#[derive(Clone, Copy)]
pub struct ScaledTail {
    /// Mills' ratio, S(x) / f(x).
    pub mills: f64,
    /// The integral of S.
    pub integral: f64,
    /// The integral of S^2.
    pub squares: f64,
    /// The largest term that went into `integral`, which sets its rounding error.
    pub term_size: f64,
}

impl ScaledTail {
    /// Gets both integrals by parts. `moment` is E[X; X > x] / f(x), and `weighted` is the integral of E[X; X > t] f(t)
    /// over t > x, divided by f(x)^2.
    #[inline(always)]
    pub fn by_parts(x: f64, mills: f64, moment: f64, weighted: f64) -> Self {
        let integral = moment - x * mills;
        Self { mills, integral, squares: mills * (moment + integral) - 2.0 * weighted, term_size: moment }
    }

    /// Rescales the fields so that they are divided by f(x) / `ratio` instead of by f(x).
    #[inline(always)]
    pub fn times(self, ratio: f64) -> Self {
        // A smaller ratio adds nothing to the score, and could lead to subnormal numbers, which are slow.
        let ratio = if ratio < 1e-100 { 0.0 } else { ratio };
        let Self { mills, integral, squares, term_size } = self;
        Self {
            mills: ratio * mills,
            integral: ratio * integral,
            squares: ratio * ratio * squares,
            term_size: ratio * term_size,
        }
    }
}

#[inline(always)]
pub fn censored(base: impl ClosedForm, y: f64, params: [f64; 4]) -> f64 {
    crps(base, y, params, None)
}

#[inline(always)]
pub fn truncated(base: impl ClosedForm, y: f64, params: [f64; 4]) -> f64 {
    crps(base, y, params, Some([0.0; 2]))
}

#[inline(always)]
pub fn with_masses(base: impl ClosedForm, y: f64, [params @ .., lmass, umass]: [f64; 6]) -> f64 {
    nan_unless((lmass >= 0.0) & (umass >= 0.0) & (lmass + umass < 1.0), crps(base, y, params, Some([lmass, umass])))
}

#[inline(always)]
fn crps(base: impl ClosedForm, y: f64, [location, scale, lower, upper]: [f64; 4], masses: Option<[f64; 2]>) -> f64 {
    let (anchor, inside) = (at_most(at_least(location, lower), upper), at_most(at_least(y, lower), upper));
    let per_scale = 1.0 / scale;
    let (start, out) = ((anchor - location).abs() * per_scale, (inside - anchor).abs() * per_scale);
    let lens = [at_most((anchor - lower) * per_scale, FAR), at_most((upper - anchor) * per_scale, FAR)];

    let (first, at_y) = (base.scaled_tail(start), base.tail_beyond(start, out));
    let (low, high) = (base.tail_beyond(start, lens[0]), base.tail_beyond(start, lens[1]));
    let (height, levels) = match masses {
        // For a censored distribution the mass on a bound is exactly the tail beyond it, so W has no constant part.
        None => (base.quick_pdf(start), [0.0; 2]),
        Some([lmass, umass]) => {
            let height = (1.0 - lmass - umass) / ((first.mills - low.mills) + (first.mills - high.mills));
            (height, [lmass - height * low.mills, umass - height * high.mills])
        }
    };

    let (low_sum, low_size) = squares(height, levels[0], lens[0], first, low);
    let (high_sum, high_size) = squares(height, levels[1], lens[1], first, high);
    let level = if inside < anchor { levels[0] } else { levels[1] };
    let sum = low_sum + high_sum - 2.0 * (level * out + height * (first.integral - at_y.integral));
    let term_size = low_size
        + high_size
        + if out > 0.0 { 2.0 * (level.abs() * out + height * (first.term_size + at_y.term_size)) } else { 0.0 };

    let is_possible = (base.peak() > 0.0) & (scale > 0.0) & (per_scale > 0.0) & (lower < upper);
    let in_range = (start < 1e4) & (out < 1e10) & (height > 1e-100) & (height < 1e100);
    let is_exact = term_size <= MOST_CANCELLATION * (out + sum);
    nan_unless(is_possible & in_range & is_exact, (y - anchor).abs() + sum * scale)
}

/// Gives the integral of W^2 along one arm, where W is `level` plus `height` times the tail. The second result is the
/// size of the terms that were summed, by which the caller measures cancellation.
#[inline(always)]
fn squares(height: f64, level: f64, len: f64, first: ScaledTail, end: ScaledTail) -> (f64, f64) {
    let flat = level * level * len;
    let sum = flat + height * (2.0 * level * (first.integral - end.integral) + height * (first.squares - end.squares));
    let term_size = flat + 2.0 * height * (first.term_size + end.term_size) * (level.abs() + height * first.mills);
    // If the arm was cut off at `FAR` and has a mass on its bound, that mass is either impossible or at the wrong
    // distance. An infinite size makes the caller give NaN.
    (
        sum,
        if (len == FAR) & (level > 0.0) {
            f64::INFINITY
        } else if len > 0.0 {
            term_size
        } else {
            0.0
        },
    )
}
