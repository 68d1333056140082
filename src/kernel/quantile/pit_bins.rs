//! The PIT histogram of quantile forecasts, whose levels are its edges.

use std::collections::BTreeMap;

use crate::kernel::histogram::Bin;

/// Each item has a set of ascending levels inside (0, 1), how many of their quantiles are below the observation, and
/// the number of forecasts that are like that. The edges are 0, 1 and every level of every set.
///
/// A forecast's share is spread evenly between the two of its own levels that its observation falls between. So one
/// forecast with the levels 0.1 and 0.5 and one quantile below the observation has the densities 0, 2.5 and 0.
pub fn pit_bins<'a>(forecasts: impl Iterator<Item = (&'a [f64], usize, u64)>) -> Vec<Bin> {
    // The bits of numbers that are not negative sort as the numbers do.
    let (mut edges, mut counts) = (vec![0.0, 1.0], BTreeMap::<[u64; 2], u64>::new());
    for (levels, below, count) in forecasts {
        edges.extend_from_slice(levels);
        let from = below.checked_sub(1).and_then(|last| levels.get(last)).unwrap_or(&0.0);
        *counts.entry([from, levels.get(below).unwrap_or(&1.0)].map(|level| level.to_bits())).or_default() += count;
    }
    edges.sort_unstable_by(f64::total_cmp);
    edges.dedup_by_key(|edge| (*edge * 1e6).round());

    let mut bins: Vec<Bin> =
        edges.windows(2).map(|ends| Bin { lower: ends[0], upper: ends[1], density: 0.0 }).collect();
    let (total, middle) = (counts.values().sum::<u64>() as f64, |bin: &Bin| (bin.lower + bin.upper) / 2.0);
    for (ends, count) in counts {
        let [from, to] = ends.map(f64::from_bits);
        let first = bins.partition_point(|bin| middle(bin) < from);
        for bin in bins[first..].iter_mut().take_while(|bin| middle(bin) <= to) {
            bin.density += count as f64 / total / (to - from);
        }
    }
    bins
}
