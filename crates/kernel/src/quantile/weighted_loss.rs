//! The weighted quantile loss of many forecasts.

use super::{ByLevel, quantile_score};
use crate::Result;

#[derive(Default)]
struct Sums {
    score: f64,
    /// Of the observations' absolute values.
    size: f64,
}

/// The mean over the levels of (the sum of the quantile scores) / (the sum of |observed|), as GluonTS and AutoGluon
/// define it.
///
/// ```
/// # use scorecast_kernel::quantile::WeightedLoss;
/// let mut loss = WeightedLoss::default();
/// loss.add(10.0, 9.0, 0.5)?;
/// loss.add(30.0, 35.0, 0.5)?;
/// assert_eq!(loss.mean(), Some(0.15));
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[derive(Default)]
pub struct WeightedLoss {
    sums: ByLevel<Sums>,
}

impl WeightedLoss {
    /// A row that has a NaN is missing.
    #[inline]
    pub fn add(&mut self, observed: f64, predicted: f64, level: f64) -> Result<()> {
        if observed.is_nan() || predicted.is_nan() || level.is_nan() {
            return Ok(());
        }
        self.add_sums(level, &Sums { score: quantile_score(observed, predicted, level, true)?, size: observed.abs() })
    }

    #[inline]
    fn add_sums(&mut self, level: f64, more: &Sums) -> Result<()> {
        let sums = self.sums.at(level)?;
        *sums = Sums { score: sums.score + more.score, size: sums.size + more.size };
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        other.sums.iter().try_for_each(|(level, sums)| self.add_sums(level, sums))
    }

    /// `None` if there is no row, or all the observations at some level are 0.
    pub fn mean(&self) -> Option<f64> {
        let ratios = self.sums.iter().map(|(_, sums)| (sums.size != 0.0).then_some(sums.score / sums.size));
        let levels = Some(self.sums.iter().len()).filter(|&levels| levels > 0)?;
        Some(ratios.sum::<Option<f64>>()? / levels as f64)
    }
}
