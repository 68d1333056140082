//! The CRPS of an ensemble, plain and weighted.

use serde::{Deserialize, Serialize};

use super::Members;
use super::all_pairs::Distances;
use crate::check;
use crate::special::{minus, times};
use crate::{Error, Result};

/// How the mean distance between members is taken.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Estimator {
    /// The mean is over all m^2 pairs, which scores the ensemble as it stands.
    Empirical,
    /// The mean is over the m (m - 1) distinct pairs, which is unbiased for the distribution that the members were
    /// drawn from (Ferro, 2014).
    Fair,
}

impl Estimator {
    #[inline]
    pub fn named(name: &str) -> Result<Self> {
        Error::choose("estimator", name, &[("empirical", Self::Empirical), ("fair", Self::Fair)])
    }

    /// How many of `count` members each one is paired with.
    #[inline]
    pub(super) fn partners(self, count: usize) -> f64 {
        match self {
            Self::Empirical => count as f64,
            Self::Fair => count.saturating_sub(1) as f64,
        }
    }

    /// The mean distance to the observation less half that between members, from their sums.
    /// The fair score of a single member is undefined.
    #[inline]
    pub(super) fn score(self, count: usize, sums: Distances) -> Option<f64> {
        let score = (sums.to_observed - sums.between / self.partners(count)) / count as f64;
        (self.partners(count) > 0.0).then_some(if score < 0.0 { 0.0 } else { score })
    }
}

/// For up to this many members, summing over all pairs with vector instructions is quicker than sorting.
const MOST_FOR_ALL_PAIRS: usize = 128;

/// E |X - y| - E |X - X'| / 2.
///
/// ```
/// # use scorecast_kernel::ensemble::{Estimator, crps};
/// assert!((crps(3.0, &[1.0, 4.0, 6.0], Estimator::Empirical).unwrap() - 8.0 / 9.0).abs() < 1e-12);
/// assert!((crps(3.0, &[1.0, 4.0, 6.0], Estimator::Fair).unwrap() - 1.0 / 3.0).abs() < 1e-12);
/// ```
#[inline]
pub fn crps(observed: f64, members: &[f64], estimator: Estimator) -> Option<f64> {
    if members.len() <= MOST_FOR_ALL_PAIRS {
        let sums = Distances::of_numbers(observed, members);
        if sums.is_finite() {
            return estimator.score(members.len(), sums);
        }
    }
    let mut sorted = Members::from_slice(members);
    sorted.sort_unstable_by(f64::total_cmp);
    sorted_crps(observed, &sorted, estimator)
}

pub(super) fn sorted_crps(observed: f64, sorted: &[f64], estimator: Estimator) -> Option<f64> {
    let all_pairs = sorted.len() as f64 * estimator.partners(sorted.len());
    let share = |count: f64| count * estimator.partners(count as usize) / all_pairs;
    (all_pairs > 0.0).then(|| match weighted_distances(observed, sorted, estimator) {
        sum if sum.is_finite() => sum / all_pairs,
        _ => integral(observed, sorted, |&member| (member, 1.0), share),
    })
}

/// The CRPS times the number of pairs, if all is finite. The module `column` has the same sum for many ensembles at once,
/// and explains it.
fn weighted_distances(observed: f64, sorted: &[f64], estimator: Estimator) -> f64 {
    let own = f64::from(estimator == Estimator::Empirical);
    let (mut sum, mut if_below, span) = (0.0, -own, 2.0 * (own + sorted.len() as f64 - 1.0));
    for member in sorted {
        let gap = member - observed;
        sum += gap * if gap < 0.0 { if_below } else { if_below + span };
        if_below -= 2.0;
    }
    sum
}

/// Integrates the definition of the CRPS over the gaps between sorted members. `parts` gives a member's value and
/// weight. `square` takes the total weight of the members beyond a gap, seen from y, and gives (F - [y <= x])^2 in that
/// gap. Every term is positive, so a large common offset costs no digits.
fn integral<T>(observed: f64, sorted: &[T], parts: impl Fn(&T) -> (f64, f64), square: impl Fn(f64) -> f64) -> f64 {
    if observed.is_nan() || sorted.iter().any(|member| parts(member).0.is_nan()) {
        return f64::NAN;
    }
    let sweep = |members: &mut dyn Iterator<Item = &T>| {
        let (mut weight, mut last, mut sum) = (0.0, observed, 0.0);
        for (value, own) in members.map(&parts).chain([(observed, 0.0)]) {
            sum += times(minus(value, last).abs(), square(weight));
            (weight, last) = (weight + own, value);
        }
        sum
    };
    let (below, above) = sorted.split_at(sorted.partition_point(|member| parts(member).0 < observed));
    sweep(&mut below.iter()) + sweep(&mut above.iter().rev())
}

/// The CRPS of members that each have a weight. The weights are normalised to sum to 1.
///
/// ```
/// # use scorecast_kernel::ensemble::weighted;
/// assert_eq!(weighted(1.0, &[(0.0, 2.0), (2.0, 1.0), (5.0, 1.0)])?, 0.6875);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn weighted(observed: f64, members: &[(f64, f64)]) -> Result<f64> {
    if members.iter().any(|(_, weight)| weight.is_nan()) {
        return Ok(f64::NAN);
    }
    let total = members.iter().map(|&(_, weight)| check::not_negative("weight", weight)).sum::<Result<f64>>()?;
    check::positive("the sum of weight", total)?;
    let mut sorted = Members::from_slice(members);
    sorted.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    Ok(integral(observed, &sorted, |&member| member, |weight| (weight / total).powi(2)))
}

/// Checks the region of interest, and gives NaN instead of the `score` if any input is NaN.
fn in_region(
    observed: f64,
    members: &[f64],
    region: [f64; 2],
    score: impl FnOnce() -> Option<f64>,
) -> Result<Option<f64>> {
    if members.iter().chain(&region).chain([&observed]).any(|value| value.is_nan()) {
        return Ok(Some(f64::NAN));
    }
    check::ascending(["lower", "upper"], region).map(|_| score())
}

/// The CRPS integrated over [lower, upper] alone (Gneiting and Ranjan, 2011), which is that of the clamped values.
pub fn threshold_weighted(
    observed: f64,
    members: &[f64],
    [lower, upper]: [f64; 2],
    estimator: Estimator,
) -> Result<Option<f64>> {
    in_region(observed, members, [lower, upper], || {
        let clamped: Members = members.iter().map(|member| member.clamp(lower, upper)).collect();
        crps(observed.clamp(lower, upper), &clamped, estimator)
    })
}

/// The CRPS of the members in [lower, upper] if the observation is there too, and else 0 (Holzmann and Klar, 2017). It
/// is undefined if the observation is in that region and no member is.
pub fn outcome_weighted(observed: f64, members: &[f64], [lower, upper]: [f64; 2]) -> Result<Option<f64>> {
    in_region(observed, members, [lower, upper], || {
        let inside: Members = members.iter().copied().filter(|member| (lower..=upper).contains(member)).collect();
        if (lower..=upper).contains(&observed) { crps(observed, &inside, Estimator::Empirical) } else { Some(0.0) }
    })
}

/// The vertically rescaled CRPS, centred on 0 (Allen, Ginsbourger and Ziegel, 2023). With weights of 0 and 1,
/// its kernel is the distance after every value outside [lower, upper] is moved to 0.
pub fn rescaled(observed: f64, members: &[f64], [lower, upper]: [f64; 2]) -> Result<Option<f64>> {
    let moved = |value: f64| if (lower..=upper).contains(&value) { value } else { 0.0 };
    in_region(observed, members, [lower, upper], || {
        crps(moved(observed), &members.iter().copied().map(moved).collect::<Members>(), Estimator::Empirical)
    })
}
