//! Comparing models by their scores. Start at [`Contest`].

mod balance;
mod benchmark;
mod chance;
mod cosines;
mod lineup;
mod pair_test;
mod pairs;
mod pairwise;
mod panel;
mod ranking;
mod rules;
mod series;
mod shared_sums;
mod shared_tasks;
mod skill;
mod standings;
mod two_means;
mod two_series;
mod variance;
mod wilcoxon;

pub use benchmark::{Benchmark, BenchmarkRow};
pub use chance::Chance;
pub use lineup::{CountedRow, Entrant, Lineup, Turnout};
pub use pair_test::{PairInterval, PairTester, Tally, Verdict};
pub(super) use pairs::Pairs;
pub use pairwise::{Comparison, compare_series};
pub use panel::TimedSeries;
pub use ranking::{Contest, Task, Tests};
pub use rules::{Confidence, Dependence, Missing, Rules};
pub use series::{Series, SeriesByModel};
pub use shared_sums::SharedSums;
pub use skill::Skill;
pub use standings::Standing;
pub use two_means::{ROUNDING, TestResult};
pub use two_series::TwoSeries;

/// The number that stands for a model. Ties go to the lower one.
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
