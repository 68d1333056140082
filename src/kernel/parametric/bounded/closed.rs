//! The closed form of a bounded distribution's CRPS. It has no branch, so that it runs on vectors.
//!
//! With W the probability of lying further out than a point, the CRPS is the distance from the anchor to y,
//! less twice the integral of W over that stretch, plus the integral of W^2 along both arms. On each arm,
//! W is a constant plus a multiple of the base's tail.
//!
//! It gives NaN where that cancels: between close bounds, very far in a tail, or with df near 1.

use crate::kernel::parametric::scores::vouch;
use crate::kernel::special::vector::{at_least, at_most};

/// The closed form is given up where its terms are this many times its value.
const MOST_CANCELLATION: f64 = 2e4;

/// An infinite arm is cut off at this length, beyond which no tail adds to the score.
const FAR: f64 = 1e20;

/// A base distribution with density f and tail S. Each method takes x in [0, 2e20], and has no branch.
pub trait ClosedForm: Copy {
    /// f(0), or NaN if the parameters are impossible.
    fn peak(self) -> f64;

    /// f(x + further) / f(x), down to about 1e-300.
    fn pdf_ratio(self, x: f64, further: f64) -> f64;

    fn scaled_tail(self, x: f64) -> ScaledTail;
}

/// The tail at x and its integrals from x on, over f(x) or its square.
#[derive(Clone, Copy)]
pub struct ScaledTail {
    pub mills: f64,
    /// The integral of S.
    pub integral: f64,
    /// The integral of S^2.
    pub squares: f64,
    /// The largest term that went into `integral`, which sets its rounding error.
    pub gross: f64,
}

impl ScaledTail {
    /// Integrates by parts. `moment` is E[X; X > x] over f(x), and `weighted` the integral of that mean times f, over f(x)^2.
    #[inline(always)]
    pub fn by_parts(x: f64, mills: f64, moment: f64, weighted: f64) -> Self {
        let integral = moment - x * mills;
        Self { mills, integral, squares: mills * (moment + integral) - 2.0 * weighted, gross: moment }
    }

    /// The same, relative to a density that is 1 / `ratio` times f(x).
    #[inline(always)]
    fn times(self, ratio: f64) -> Self {
        // Less than this adds nothing, and would be slow as a subnormal number.
        let ratio = if ratio < 1e-100 { 0.0 } else { ratio };
        let Self { mills, integral, squares, gross } = self;
        Self {
            mills: ratio * mills,
            integral: ratio * integral,
            squares: ratio * ratio * squares,
            gross: ratio * gross,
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
    vouch((lmass >= 0.0) & (umass >= 0.0) & (lmass + umass < 1.0), crps(base, y, params, Some([lmass, umass])))
}

#[inline(always)]
fn crps(base: impl ClosedForm, y: f64, [location, scale, lower, upper]: [f64; 4], masses: Option<[f64; 2]>) -> f64 {
    let (anchor, inside) = (at_most(at_least(location, lower), upper), at_most(at_least(y, lower), upper));
    let per_scale = 1.0 / scale;
    let (start, out) = ((anchor - location).abs() * per_scale, (inside - anchor).abs() * per_scale);
    let lens = [at_most((anchor - lower) * per_scale, FAR), at_most((upper - anchor) * per_scale, FAR)];

    let first = base.scaled_tail(start);
    let at_y = base.scaled_tail(start + out).times(base.pdf_ratio(start, out));
    let low = base.scaled_tail(start + lens[0]).times(base.pdf_ratio(start, lens[0]));
    let high = base.scaled_tail(start + lens[1]).times(base.pdf_ratio(start, lens[1]));
    let (height, levels) = match masses {
        // The mass on a bound is then exactly the tail beyond it.
        None => (base.peak() * base.pdf_ratio(0.0, start), [0.0; 2]),
        Some([lmass, umass]) => {
            let height = (1.0 - lmass - umass) / ((first.mills - low.mills) + (first.mills - high.mills));
            (height, [lmass - height * low.mills, umass - height * high.mills])
        }
    };

    let (low_sum, low_gross) = squares(height, levels[0], lens[0], first, low);
    let (high_sum, high_gross) = squares(height, levels[1], lens[1], first, high);
    let level = if inside < anchor { levels[0] } else { levels[1] };
    let sum = low_sum + high_sum - 2.0 * (level * out + height * (first.integral - at_y.integral));
    let gross = low_gross
        + high_gross
        + if out > 0.0 { 2.0 * (level.abs() * out + height * (first.gross + at_y.gross)) } else { 0.0 };

    let is_possible = (base.peak() > 0.0) & (scale > 0.0) & (per_scale > 0.0) & (lower < upper);
    let in_range = (start < 1e4) & (out < 1e10) & (height > 1e-100) & (height < 1e100);
    let is_exact = gross <= MOST_CANCELLATION * (out + sum);
    vouch(is_possible & in_range & is_exact, (y - anchor).abs() + sum * scale)
}

/// The integral along one arm of W^2, where W is `level` plus `height` times the tail, and the size of its terms.
#[inline(always)]
fn squares(height: f64, level: f64, len: f64, first: ScaledTail, end: ScaledTail) -> (f64, f64) {
    let flat = level * level * len;
    let sum = flat + height * (2.0 * level * (first.integral - end.integral) + height * (first.squares - end.squares));
    let gross = flat + 2.0 * height * (first.gross + end.gross) * (level.abs() + height * first.mills);
    // A mass on an arm that was cut off is either impossible or mismeasured.
    (
        sum,
        if (len == FAR) & (level > 0.0) {
            f64::INFINITY
        } else if len > 0.0 {
            gross
        } else {
            0.0
        },
    )
}
