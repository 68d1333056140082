//! Comparing models by their scores.

mod benchmark;
mod filling;
mod intervals;
mod mean_difference;
mod pairs;
mod pairwise;
mod panel;
mod series;
mod skill;
mod standings;
mod two_series;
mod wilcoxon;

pub use benchmark::{Benchmark, BenchmarkRow};
pub use filling::{CountedRows, Missing};
pub use intervals::{Confidence, PairInterval, PairTester};
pub use mean_difference::{Dependence, ROUNDING, TestResult};
pub(super) use pairs::Pairs;
pub use pairwise::{Comparison, compare_series};
pub use panel::{Panel, TimedSeries};
pub use series::{Series, SeriesByModel};
pub use skill::{SharedSums, Skill};
pub use standings::{Standing, Standings};
pub use two_series::TwoSeries;

/// The number by which a query refers to a model.
pub type ModelId = i64;

#[cfg(test)]
mod tests;

/// Two models compared, as each of them sees it.
pub struct BothWays<T> {
    /// The p-value, if the pair counts as a test.
    pub pval: Option<f64>,
    pub forth: T,
    pub back: T,
}
