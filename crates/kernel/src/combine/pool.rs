//! The linear pool: the mixture of the members' smooth distributions.

use super::ROUNDING;
use crate::cramer::Curve;
use crate::cramer::smooth::{self, Prepared};
use crate::quantile::{Quantile, level};
use crate::special::roots::increasing_root;

struct Component<'a> {
    weight: f64,
    points: &'a [Quantile],
    distribution: Prepared<'a>,
}

impl Component<'_> {
    fn quantile(&self, p: f64) -> f64 {
        let given = self.points.get(self.points.partition_point(|point| level::below(point.level, p)));
        given
            .filter(|point| point.level == p && point.value.is_finite())
            .map_or_else(|| smooth::icdf(self.points, p), |point| point.value)
    }
}

/// A member that has a NaN is `None`.
pub struct Pool<'a>(Vec<Option<Component<'a>>>);

impl<'a> Pool<'a> {
    pub fn new(curves: &'a [Option<Curve>], weights: &[f64]) -> Self {
        let component = |(curve, &weight): (&'a Option<Curve>, &f64)| {
            let points = &curve.as_ref().filter(|curve| !curve.has_nan)?.points;
            Some(Component { weight, points, distribution: Prepared::new(points) })
        };
        Self(curves.iter().zip(weights).map(component).collect())
    }

    /// The levels ascend.
    pub fn quantiles(&self, levels: &[f64], absent: Option<usize>) -> Vec<f64> {
        let present = self.0.iter().enumerate().filter(|(place, _)| Some(*place) != absent);
        let Some(components) = present.map(|(_, own)| own.as_ref()).collect::<Option<Vec<_>>>() else {
            return vec![f64::NAN; levels.len()];
        };
        let mut jumps: Vec<f64> = components.iter().flat_map(|own| own.distribution.jumps()).collect();
        jumps.sort_unstable_by(f64::total_cmp);
        jumps.dedup();
        let mut last = f64::NEG_INFINITY;
        let next = |&p: &f64| {
            last = quantile(&components, &jumps, p, last).max(last);
            last
        };
        levels.iter().map(next).collect()
    }
}

/// A number with the sign of F(x) - p, and its slope. It is the log of what adds to that difference over what takes from it. So it keeps
/// its digits between members that lie far apart, where F is p but for their tails.
fn excess(components: &[&Component<'_>], p: f64, x: f64) -> (f64, f64) {
    let (mut whole, mut total, mut sides, mut densities) = (0.0, 0.0, [0.0; 2], [0.0; 2]);
    for own in components {
        let reached = own.distribution.at(x);
        (whole, total) = (whole + own.weight * (reached.whole - p), total + own.weight);
        sides[usize::from(reached.tail < 0.0)] += own.weight * reached.tail.abs();
        densities[usize::from(reached.tail < 0.0)] += own.weight * reached.density;
    }
    if whole.abs() > ROUNDING * total * p.min(1.0 - p) {
        sides[usize::from(whole < 0.0)] += whole.abs();
    }
    match sides {
        [_, 0.0] => (f64::INFINITY, 0.0),
        [adds, takes] => ((adds / takes).ln(), densities[0] / adds + densities[1] / takes),
    }
}

/// The smallest x at which the mixture reaches p. It is known to be at least `last`.
fn quantile(components: &[&Component<'_>], jumps: &[f64], p: f64, last: f64) -> f64 {
    let mut own: Vec<f64> = components.iter().map(|own| own.quantile(p)).collect();
    let (mut low, mut high) =
        own.iter().fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), &x| (low.min(x), high.max(x)));
    if p == 0.0 || p == 1.0 || low >= high {
        return if p == 0.0 { low } else { high };
    }
    low = low.max(last);
    let reaches = |x: f64| excess(components, p, x).0 >= 0.0;
    let jumps = &jumps[jumps.partition_point(|&x| x < low)..];
    let jumps = &jumps[..jumps.partition_point(|&x| x <= high)];
    let (before, after) = jumps.split_at(jumps.partition_point(|&x| !reaches(x)));
    match after.first() {
        Some(&jump) if jump == low || !reaches(jump.next_down()) => return jump,
        Some(&jump) => high = jump,
        None => {}
    }
    low = before.last().copied().unwrap_or(low);
    let middle = own.len() / 2;
    let guess = Some(*own.select_nth_unstable_by(middle, f64::total_cmp).1).filter(|&x| low < x && x < high);
    let value_and_slope = |x: f64| excess(components, p, x);
    increasing_root(low, high, guess.unwrap_or(low.midpoint(high)), value_and_slope)
}
