//! The parts of the mean quantile score (Gneiting, Wolffram and others, 2023).

use super::ScoreParts;
use crate::Result;
use crate::held_rows::{HeldRows, check_count};
use crate::quantile::{ByLevel, term};

#[derive(Clone, Copy)]
struct Row {
    predicted: f64,
    observed: f64,
}

#[derive(Default)]
pub struct QuantileRows {
    by_level: ByLevel<HeldRows<Row, 1>>,
    count: usize,
}

impl QuantileRows {
    #[inline]
    pub fn add(&mut self, observed: f64, predicted: f64, level: f64) -> Result<()> {
        if observed.is_nan() || predicted.is_nan() || level.is_nan() {
            return Ok(());
        }
        self.count += 1;
        check_count(self.count)?;
        // Adding 0 turns -0 into 0, so that the two sort as one prediction.
        self.by_level.at(level)?.push(Row { predicted: predicted + 0.0, observed })
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.count += other.count;
        check_count(self.count)?;
        other.by_level.iter().try_for_each(|(level, rows)| self.by_level.at(level)?.merge(rows))
    }

    /// The mean over the levels.
    ///
    /// ```
    /// # use scorecast_kernel::diagnostics::QuantileRows;
    /// let mut rows = QuantileRows::default();
    /// [(1.0, 2.0), (3.0, 3.0), (2.0, 4.0)].into_iter().try_for_each(|(y, median)| rows.add(y, median, 0.5))?;
    /// assert!((rows.parts().unwrap().miscalibration - 2.0 / 3.0).abs() < 1e-12);
    /// assert!((rows.parts().unwrap().discrimination - 1.0 / 3.0).abs() < 1e-12);
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn parts(&self) -> Option<ScoreParts> {
        let mut sums = [0.0; 3];
        for (level, rows) in self.by_level.iter() {
            sums.iter_mut().zip(mean_scores(&mut rows.rows(), level)).for_each(|(sum, mean)| *sum += mean);
        }
        (self.count > 0).then(|| ScoreParts::new(sums.map(|sum| sum / self.by_level.iter().len() as f64)))
    }
}

/// The mean scores of the predictions, of their isotonic regression, and of the observations' own quantile.
fn mean_scores(rows: &mut [Row], level: f64) -> [f64; 3] {
    // An isotonic regression gives one value to a run of falling observations, so this order pools equal predictions.
    rows.sort_unstable_by(|a, b| a.predicted.total_cmp(&b.predicted).then_with(|| b.observed.total_cmp(&a.observed)));
    let mut values: Vec<f64> = rows.iter().map(|row| row.observed).collect();
    values.sort_unstable_by(f64::total_cmp);
    let quantile = values[((level * rows.len() as f64).ceil() as usize).clamp(1, rows.len()) - 1];
    values.dedup();
    let own = rows.iter().map(|row| term(row.observed, row.predicted, level, true)).sum();
    [own, isotonic_total(rows, &values, level), total_at(rows, quantile, level)].map(|total| total / rows.len() as f64)
}

fn total_at(rows: &[Row], value: f64, level: f64) -> f64 {
    rows.iter().map(|row| term(row.observed, value, level, true)).sum()
}

/// The least total score of a fit that never falls along the rows, and takes only these ascending `values`.
///
/// Where the best fit passes from the lower half of the values to the upper half does not depend on which values it
/// takes in each (Stout, 2013). So one scan splits the problem in two, and the whole takes n log n steps.
fn isotonic_total(rows: &[Row], values: &[f64], level: f64) -> f64 {
    if rows.is_empty() || values.len() == 1 {
        return total_at(rows, values[0], level);
    }
    let (lower, upper) = values.split_at(values.len() / 2);
    let (mut split, mut least, mut below) = (0, 0.0, 0u32);
    for (index, row) in rows.iter().enumerate() {
        below += u32::from(row.observed < upper[0]);
        // Moving a row's fit down across the gap costs `level` if its observation is above, and else saves 1 - `level`.
        let cost = level * (index + 1) as f64 - f64::from(below);
        if cost < least {
            (split, least) = (index + 1, cost);
        }
    }
    isotonic_total(&rows[..split], lower, level) + isotonic_total(&rows[split..], upper, level)
}
