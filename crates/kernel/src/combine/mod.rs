//! One quantile forecast from those of several models.

mod pool;
#[cfg(test)]
mod tests;

use serde::{Deserialize, Serialize};

use crate::cramer::Curve;
use crate::quantile::SortedQuantiles;
use crate::{Error, Result};
use pool::Pool;

/// Sums of weights that differ by less than this share of the total are equal, as 0.1 + 0.2 and 0.3 should be.
const ROUNDING: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Combination {
    Median,
    Mean,
    LinearPool,
}

impl Combination {
    pub fn named(name: &str) -> Result<Self> {
        Error::choose(
            "method",
            name,
            &[("median", Self::Median), ("mean", Self::Mean), ("linear_pool", Self::LinearPool)],
        )
    }
}

pub struct Member {
    /// Above 0, and finite.
    pub weight: f64,
    pub forecast: SortedQuantiles,
}

/// The values at some levels for all the members, and then without each of those whose places are `left_out`. A level at which
/// a member is absent or NaN gets NaN.
///
/// ```
/// # use scorecast_kernel::{combine::{Combination, Member, combine}, quantile::Quantiles};
/// let members = [1.0, 2.0, 9.0].map(|value| Member { weight: 1.0, forecast: Quantiles::from_iter([(value, 0.5)]).sorted().unwrap() });
/// assert_eq!(combine(Combination::Median, &members, &[0.5], &[0]), [[2.0], [5.5]]);
/// assert_eq!(combine(Combination::Mean, &members, &[0.5], &[]), [[4.0]]);
/// ```
pub fn combine(method: Combination, members: &[Member], levels: &[f64], left_out: &[usize]) -> Vec<Vec<f64>> {
    // Dividing by a power of two loses no digit, and keeps the sums of huge or tiny weights in range.
    let scale =
        members.iter().map(|member| member.weight).fold(f64::MIN_POSITIVE, f64::max).log2().floor().min(1023.0).exp2();
    let weights: Vec<f64> = members.iter().map(|member| member.weight / scale).collect();
    let absent: Vec<Option<usize>> = [None].into_iter().chain(left_out.iter().copied().map(Some)).collect();
    if method == Combination::LinearPool {
        let curves: Vec<Option<Curve>> =
            members.iter().map(|member| Curve::of_sorted(member.forecast.clone())).collect();
        let pool = Pool::new(&curves, &weights);
        return absent.iter().map(|&absent| pool.quantiles(levels, absent)).collect();
    }
    let is_plain = left_out.is_empty() && !weights.is_empty() && weights.iter().all(|&weight| weight == weights[0]);
    let by_value = |a: &(usize, f64), b: &(usize, f64)| a.1.total_cmp(&b.1);
    let (mut combined, mut values) = (vec![Vec::with_capacity(levels.len()); absent.len()], Vec::new());
    for (place, &level) in levels.iter().enumerate() {
        values.clear();
        // Most members have just these levels, which spares a search.
        let value = |Member { forecast, .. }: &Member| match forecast.0.get(place) {
            Some(own) if own.level == level => own.value,
            _ => forecast.at(level).unwrap_or(f64::NAN),
        };
        values.extend(members.iter().map(value).enumerate());
        if method == Combination::Median && is_plain {
            // Only the middle two need be in their places.
            let (lower, ..) = values.select_nth_unstable_by(members.len() / 2, by_value);
            lower.len().checked_sub(1).map(|last| lower.select_nth_unstable_by(last, by_value));
        } else if method == Combination::Median {
            values.sort_unstable_by(by_value);
        }
        for (own, &absent) in combined.iter_mut().zip(&absent) {
            let present = values
                .iter()
                .filter(|(place, _)| Some(*place) != absent)
                .map(|&(place, value)| (weights[place], value));
            let total: f64 = present.clone().map(|(weight, _)| weight).sum();
            own.push(match method {
                Combination::Mean => present.map(|(weight, value)| weight * value).sum::<f64>() / total,
                _ if present.clone().any(|(_, value)| value.is_nan()) => f64::NAN,
                _ => median(present, total),
            });
        }
    }
    combined
}

/// The lowest value at which the weight reaches half, or midway to the next if it is exactly half.
fn median(mut ascending: impl Iterator<Item = (f64, f64)>, total: f64) -> f64 {
    let mut excess = -0.5 * total;
    while let Some((weight, value)) = ascending.next() {
        excess += weight;
        if excess > ROUNDING * total {
            return value;
        } else if excess >= -ROUNDING * total {
            return ascending.next().map_or(value, |(_, next)| value.midpoint(next));
        }
    }
    f64::NAN
}
