//! How well many quantile forecasts are calibrated: their coverage, and the histogram of their PITs.

use std::collections::BTreeMap;

use super::forecast::SortedQuantiles;
use super::level::millionths;
use crate::histogram::Bin;
use crate::pit::Interval;

/// How often something held.
#[derive(Clone, Copy, Default)]
pub struct Frequency {
    held: f64,
    total: f64,
}

impl Frequency {
    #[inline]
    pub fn add(&mut self, holds: bool, weight: f64) {
        self.merge(Self { held: if holds { weight } else { 0.0 }, total: weight });
    }

    #[inline]
    pub fn merge(&mut self, other: Self) {
        (self.held, self.total) = (self.held + other.held, self.total + other.total);
    }

    pub fn total(self) -> f64 {
        self.total
    }

    /// `None` if it was never tried.
    pub fn share(self) -> Option<f64> {
        (self.total > 0.0).then(|| self.held / self.total)
    }
}

#[derive(Clone, Copy)]
struct AtLevel {
    level: f64,
    at_or_below: Frequency,
    in_interval: Frequency,
}

/// For each level, how often the observation was at or below its quantile, and how often in the central interval that
/// the level is an end of (Bosse and others, 2022).
///
/// ```
/// # use scorecast_kernel::quantile::{Coverage, Quantiles};
/// let (mut coverage, forecast) = (Coverage::default(), Quantiles::from_iter([(1.0, 0.25), (3.0, 0.75)]).sorted()?);
/// [0.0, 2.0, 3.0, 9.0].into_iter().for_each(|observed| coverage.add(&forecast, observed, 1.0));
/// let upper = &coverage.rows()[1];
/// assert_eq!((upper.quantile_coverage, upper.interval_coverage), (Some(0.75), Some(0.5)));
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[derive(Default)]
pub struct Coverage(BTreeMap<u32, AtLevel>);

pub struct CoverageRow {
    pub quantile_level: f64,
    /// In percent.
    pub interval_range: f64,
    /// `None` if no forecast has both ends of the interval.
    pub interval_coverage: Option<f64>,
    pub interval_coverage_deviation: Option<f64>,
    pub quantile_coverage: Option<f64>,
    pub quantile_coverage_deviation: Option<f64>,
}

/// The range in percent of the central interval that has an end at this level.
fn range_of(level: f64) -> f64 {
    (1.0 - 2.0 * level).abs() * 100.0
}

impl Coverage {
    /// Neither the forecast nor the observation may have a NaN.
    pub fn add(&mut self, forecast: &SortedQuantiles, observed: f64, weight: f64) {
        for quantile in &forecast.0 {
            let at = self.at(quantile.level);
            at.at_or_below.add(observed <= quantile.value, weight);
            if let Some(is_covered) = forecast.covers(observed, range_of(quantile.level)) {
                at.in_interval.add(is_covered, weight);
            }
        }
    }

    /// Levels that agree to six decimals are one level, for which the lowest of them stands.
    fn at(&mut self, level: f64) -> &mut AtLevel {
        let new = AtLevel { level, at_or_below: Frequency::default(), in_interval: Frequency::default() };
        let at = self.0.entry(millionths(level)).or_insert(new);
        at.level = at.level.min(level);
        at
    }

    pub fn merge(&mut self, other: &Self) {
        for theirs in other.0.values() {
            let ours = self.at(theirs.level);
            ours.at_or_below.merge(theirs.at_or_below);
            ours.in_interval.merge(theirs.in_interval);
        }
    }

    /// In order of level.
    pub fn rows(&self) -> Vec<CoverageRow> {
        let row = |&AtLevel { level, at_or_below, in_interval }: &AtLevel| {
            // Without rounding, the level 0.45 would have the range 9.999999999999998.
            let range = (range_of(level) * 1e10).round() / 1e10;
            CoverageRow {
                quantile_level: level,
                interval_range: range,
                interval_coverage: in_interval.share(),
                interval_coverage_deviation: in_interval.share().map(|share| share - range / 100.0),
                quantile_coverage: at_or_below.share(),
                quantile_coverage_deviation: at_or_below.share().map(|share| share - level),
            }
        };
        self.0.values().map(row).collect()
    }
}

/// How many forecasts have each PIT interval.
///
/// ```
/// # use scorecast_kernel::{pit::Interval, quantile::PitCounts};
/// let mut counts = PitCounts::default();
/// counts.add(Interval { lower: 0.25, upper: 0.75 }, 1.0);
/// let densities: Vec<f64> = counts.bins(&[0.0, 0.25, 0.5, 1.0]).iter().map(|bin| bin.density).collect();
/// assert_eq!(densities, [0.0, 2.0, 1.0]);
/// ```
#[derive(Clone, Default)]
pub struct PitCounts(BTreeMap<[u64; 2], f64>);

impl PitCounts {
    pub fn add(&mut self, pit: Interval, weight: f64) {
        *self.0.entry([pit.lower, pit.upper].map(f64::to_bits)).or_default() += weight;
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(&ends, weight)| *self.0.entry(ends).or_default() += weight);
    }

    /// The ends of the intervals in order, with 0 and 1. For quantiles, they are levels.
    pub fn ends(&self) -> Vec<f64> {
        let mut ends: Vec<f64> = self.0.keys().flatten().map(|&end| f64::from_bits(end)).chain([0.0, 1.0]).collect();
        ends.sort_by(f64::total_cmp);
        ends.dedup_by_key(|end| millionths(*end));
        ends
    }

    /// Whether the share of observations below this level has been seen, and is not just that of an even spread.
    pub fn is_known_at(&self, level: f64) -> bool {
        let (level, intervals) =
            (millionths(level), self.0.keys().map(|ends| ends.map(f64::from_bits).map(millionths)));
        intervals.clone().any(|ends| ends.contains(&level))
            || !intervals.clone().any(|[from, to]| from < level && level < to)
    }

    /// The histogram whose bins lie between these edges, which ascend from 0 to 1. Each forecast's weight is spread evenly
    /// over its interval (Czado, Gneiting and Held, 2009). There are no bins if there is no forecast.
    pub fn bins(&self, edges: &[f64]) -> Vec<Bin> {
        let total: f64 = self.0.values().sum();
        let bin = |ends: &[f64]| Bin { lower: ends[0], upper: ends[1], density: 0.0 };
        let mut bins: Vec<Bin> = edges.windows(2).filter(|_| total > 0.0).map(bin).collect();
        for (ends, weight) in &self.0 {
            let ([from, to], share) = (ends.map(f64::from_bits), weight / total);
            if from == to {
                // The observation lies beyond a quantile at the level 0 or 1.
                let bin = bins.iter_mut().find(|bin| bin.upper >= to);
                bin.into_iter().for_each(|bin| bin.density += share / (bin.upper - bin.lower));
                continue;
            }
            let first = bins.partition_point(|bin| bin.upper <= from);
            for bin in bins[first..].iter_mut().take_while(|bin| bin.lower < to) {
                let share_of_bin = (to.min(bin.upper) - from.max(bin.lower)) / (bin.upper - bin.lower);
                bin.density += share / (to - from) * share_of_bin;
            }
        }
        bins
    }
}

/// The PIT histogram of quantile forecasts, whose edges are 0, 1 and every level that any of them has.
#[derive(Default)]
pub struct QuantilePits {
    counts: PitCounts,
    /// The lowest of the levels that agree to six decimals.
    levels: BTreeMap<u32, f64>,
}

impl QuantilePits {
    /// Neither the forecast nor the observation may have a NaN.
    pub fn add(&mut self, forecast: &SortedQuantiles, observed: f64, weight: f64) {
        self.counts.add(forecast.pit(observed), weight);
        forecast.0.iter().for_each(|quantile| self.add_level(quantile.level));
    }

    fn add_level(&mut self, level: f64) {
        let lowest = self.levels.entry(millionths(level)).or_insert(level);
        *lowest = lowest.min(level);
    }

    pub fn merge(&mut self, other: &Self) {
        self.counts.merge(&other.counts);
        other.levels.values().for_each(|&level| self.add_level(level));
    }

    pub fn bins(&self) -> Vec<Bin> {
        let inner = self.levels.range(millionths(0.0) + 1..millionths(1.0)).map(|(_, &level)| level);
        // An interval's ends must be edges too, or a sliver of its weight would fall into the next bin.
        let as_edge = |end: u64| self.levels.get(&millionths(f64::from_bits(end))).map_or(end, |level| level.to_bits());
        let mut counts = PitCounts::default();
        self.counts.0.iter().for_each(|(ends, weight)| *counts.0.entry(ends.map(as_edge)).or_default() += weight);
        counts.bins(&[0.0].into_iter().chain(inner).chain([1.0]).collect::<Vec<_>>())
    }
}
