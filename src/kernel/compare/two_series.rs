//! Two models' scores over time, for `diebold_mariano`.

use foldhash::HashMap;

use super::mean_difference::{Dependence, TestResult, Tester, Total};
use crate::kernel::{Error, Result, check};

/// Each takes about 100 bytes at the end.
const MOST_TIMES: usize = 10_000_000;

#[derive(Default)]
pub struct TwoSeries {
    /// By the bits of the time.
    totals: HashMap<u64, Total>,
}

impl TwoSeries {
    /// A task with a NaN score is missing.
    pub fn add(&mut self, score_a: f64, score_b: f64, time: Option<f64>) -> Result<()> {
        if score_a.is_nan() || score_b.is_nan() {
            return Ok(());
        }
        let time = time.ok_or(Error::NoTime { column: "time".into() })?;
        check::that(!time.is_nan(), "time", time, "a number, date or timestamp")?;
        // Adding 0 makes -0 and 0 one time.
        self.add_total((time + 0.0).to_bits(), Total { tasks: 1.0, difference: score_a - score_b })
    }

    fn add_total(&mut self, time: u64, more: Total) -> Result<()> {
        let total = self.totals.entry(time).or_default();
        *total = Total { tasks: total.tasks + more.tasks, difference: total.difference + more.difference };
        Error::limit("the number of times", self.totals.len(), MOST_TIMES)
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        other.totals.iter().try_for_each(|(&time, &total)| self.add_total(time, total))
    }

    /// `None` if no task has both scores.
    pub fn test(&self, lags: Option<f64>) -> Result<Option<TestResult>> {
        let dependence = Dependence::new(lags)?;
        let mut timed: Vec<_> = self.totals.iter().map(|(&time, &total)| (f64::from_bits(time), total)).collect();
        timed.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        let totals: Vec<Total> = timed.into_iter().map(|(_, total)| total).collect();
        Ok((!totals.is_empty()).then(|| Tester::default().test(&totals, dependence).result()))
    }
}
