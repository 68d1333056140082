//! Two models' scores over time, for `diebold_mariano`.

use smallvec::SmallVec;

use super::rules::Dependence;
use super::two_means::{TestResult, Total, Totals, TwoMeans};
use crate::{Error, Result, check};

/// Each takes up to 200 bytes, with the test at the end.
const MOST_TIMES: usize = 10_000_000;

/// Some tasks of one time: their number, and the sum of the differences in score.
#[derive(Clone, Copy)]
struct Part {
    tasks: f64,
    difference: f64,
}

#[derive(Clone, Default)]
pub struct TwoSeries {
    /// Each time and a total of it. A time may have several, until they are gathered.
    totals: SmallVec<[(f64, Part); 80]>,
    sums: [f64; 2],
}

impl TwoSeries {
    /// A task with a NaN score is missing.
    pub fn add(&mut self, score_a: f64, score_b: f64, time: Option<f64>) -> Result<()> {
        if score_a.is_nan() || score_b.is_nan() {
            return Ok(());
        }
        let time = time.ok_or(Error::NoTime { column: "time".into(), holds: "score" })?;
        check::that(!time.is_nan(), "time", time, "a number, date or timestamp")?;
        self.sums = [self.sums[0] + score_a, self.sums[1] + score_b];
        self.add_total(time, Part { tasks: 1.0, difference: score_a - score_b })
    }

    fn add_total(&mut self, time: f64, total: Part) -> Result<()> {
        if self.totals.len() == self.totals.capacity() {
            self.gather()?;
            // Room for as many again keeps gathering rare.
            self.totals.reserve_exact(self.totals.len());
        }
        self.totals.push((time, total));
        Ok(())
    }

    /// Leaves one total for each time, in order.
    fn gather(&mut self) -> Result<()> {
        self.totals.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.totals.dedup_by(|(time, more), (kept_time, kept)| {
            if time == kept_time {
                *kept = Part { tasks: kept.tasks + more.tasks, difference: kept.difference + more.difference };
            }
            time == kept_time
        });
        Error::limit("the number of times", self.totals.len(), MOST_TIMES)
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.sums = [0, 1].map(|model| self.sums[model] + other.sums[model]);
        other.totals.iter().try_for_each(|&(time, total)| self.add_total(time, total))
    }

    /// `None` if no task has both scores.
    pub fn test(&self, lags: Option<f64>) -> Result<Option<TestResult>> {
        let dependence = Dependence::new(lags)?;
        let mut gathered = self.clone();
        gathered.gather()?;
        let (weights, differences): (Vec<f64>, Vec<f64>) =
            gathered.totals.into_iter().map(|(_, part)| (part.tasks, part.difference)).unzip();
        let totals = Totals { weights, differences, ..Totals::default() };
        let all = Total { scores: self.sums, ..totals.total() };
        let means = TwoMeans::new(all, totals.weights.len());
        Ok((means.observations > 0).then(|| means.tested(&totals, dependence, false).result(all.weight as usize)))
    }
}
