//! The approximations of the Cramér distance that treat each forecast as a step function. Each takes one merge of the
//! two sorted lists.

use crate::quantile::Quantile;
use crate::special::times;

/// Visits each distinct pooled value in order, with the gap since the last one and how many of each list are at or below it.
#[inline]
fn merge<T>(f: &[T], g: &[T], value: impl Fn(&T) -> f64, mut visit: impl FnMut(f64, usize, usize)) {
    // NaN stands for the end of a list, since no value equals it and `min` passes over it.
    let next = |list: &[T], index: usize| list.get(index).map_or(f64::NAN, &value);
    let (mut i, mut j, mut last) = (0, 0, None);
    while i < f.len() || j < g.len() {
        let at = next(f, i).min(next(g, j));
        loop {
            (i, j) = (i + usize::from(next(f, i) == at), j + usize::from(next(g, j) == at));
            if next(f, i) != at && next(g, j) != at {
                break;
            }
        }
        visit(last.map_or(0.0, |last| at - last), i, j);
        last = Some(at);
    }
}

/// Sums each gap's width times a weight, over the gaps between the pooled values. `height` takes how many values of
/// each list are at or below a point, and `weight` takes the heights at the two ends of a gap.
#[inline]
pub fn sum<T>(
    f: &[T],
    g: &[T],
    value: impl Fn(&T) -> f64,
    height: impl Fn(usize, usize) -> f64,
    weight: impl Fn(f64, f64) -> f64,
) -> f64 {
    let (mut sum, mut before) = (0.0, 0.0);
    merge(f, g, value, |gap, i, j| {
        let after = height(i, j);
        (sum, before) = (sum + times(gap, weight(before, after)), after);
    });
    sum
}

/// Returns a function that gives (F - G)^2 once i quantiles of f and j of g have been passed. F and G are each the
/// level of the last quantile passed, or 0 before the first.
#[inline]
fn squared_gap(f: &[Quantile], g: &[Quantile]) -> impl Fn(usize, usize) -> f64 {
    let reached =
        |points: &[Quantile], count: usize| points.get(count.wrapping_sub(1)).map_or(0.0, |point| point.level);
    move |i, j| (reached(f, i) - reached(g, j)).powi(2)
}

pub fn left(f: &[Quantile], g: &[Quantile]) -> f64 {
    sum(f, g, |point| point.value, squared_gap(f, g), |before, _| before)
}

pub fn trapezoid(f: &[Quantile], g: &[Quantile]) -> f64 {
    0.5 * sum(f, g, |point| point.value, squared_gap(f, g), |before, after| before + after)
}

/// The integral of b (b + extra), where b is the difference between the counts of quantiles passed.
pub fn by_counts(f: &[Quantile], g: &[Quantile], extra: f64) -> f64 {
    sum(f, g, |point| point.value, |i, j| i.abs_diff(j) as f64, |before, _| before * (before + extra))
}
