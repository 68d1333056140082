//! Scoring a task's forecasts on the same levels.
//!
//! Levels further from the median give lower scores, however good the forecast. So scores on different levels cannot be
//! compared.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use serde::{Deserialize, Serialize};

use super::forecast::{Quantiles, SortedQuantiles};
use super::level;
use super::metrics::QuantileMetrics;
use crate::problem::{Fault, Metrics};
use crate::{Error, Number, Result, check, is_common, shortened};

/// The same for forecasts that have the same levels, in any order. `None` if there are none.
#[inline]
pub fn key_of_levels(levels: impl Iterator<Item = f64>) -> Option<u64> {
    levels.map(|level| FixedState::default().hash_one(level.to_bits())).reduce(u64::wrapping_add)
}

/// The levels on which the WIS, its parts and the quantile score are taken.
///
/// ```
/// # use scorecast_kernel::quantile::{CommonLevels, Quantiles};
/// let three = Quantiles::from_iter([(8.0, 0.25), (10.0, 0.5), (13.0, 0.75)]);
/// let five = Quantiles::from_iter(three.iter().map(|own| (own.value, own.level)).chain([(0.0, 0.01), (20.0, 0.99)]));
/// let common = CommonLevels::of_task([(three.sorted()?, 1), (five.sorted()?, 1)].into_iter());
/// assert_eq!([common.metrics(&three, 12.0).wis, common.metrics(&five, 12.0).wis], [Some(1.5); 2]);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[derive(Clone, Serialize, Deserialize)]
pub struct CommonLevels {
    /// In ascending order.
    levels: Vec<f64>,
    /// Whether the user chose them, in which case a forecast's other levels are no fault.
    are_named: bool,
}

fn in_words(levels: impl Iterator<Item = f64>) -> String {
    shortened(levels.map(Number))
}

impl CommonLevels {
    pub fn named(mut levels: Vec<f64>) -> Result<Self> {
        for level in &mut levels {
            *level = level::snap(check::probability("one of levels", *level)?);
        }
        levels.sort_by(f64::total_cmp);
        match levels.windows(2).find(|pair| level::same(pair[0], pair[1])) {
            Some(pair) => Err(Error::Repeated { what: "in levels, the level", value: Number(pair[0]).to_string() }),
            None if levels.is_empty() => Err(Error::Empty("levels")),
            None => Ok(Self { levels, are_named: true }),
        }
    }

    /// Those that more than half of a task's forecasts have. Each forecast comes with the number that have its levels.
    pub fn of_task(forecasts: impl Iterator<Item = (SortedQuantiles, usize)>) -> Self {
        let (mut votes, mut all) = (Vec::new(), 0);
        for (forecast, count) in forecasts {
            votes.extend(forecast.0.iter().map(|quantile| (quantile.level, count)));
            all += count;
        }
        votes.sort_by(|a, b| a.0.total_cmp(&b.0));
        let by_level = votes.chunk_by(|a, b| level::same(a.0, b.0));
        let common = by_level.filter(|votes| is_common(votes.iter().map(|vote| vote.1).sum(), all));
        Self { levels: common.map(|votes| votes[0].0).filter(|level| !level.is_nan()).collect(), are_named: false }
    }

    /// In ascending order.
    pub fn levels(&self) -> &[f64] {
        &self.levels
    }

    /// As in `0.25, 0.5, 0.75`.
    pub fn in_words(&self) -> String {
        in_words(self.levels.iter().copied())
    }

    pub fn has(&self, wanted: f64) -> bool {
        let place = self.levels.partition_point(|&level| level::below(level, wanted));
        self.levels.get(place).is_some_and(|&level| level::same(level, wanted))
    }

    /// Whether a forecast with these ascending levels can be scored on them. If it can, there may still be a fault to note.
    pub fn fit(&self, own: impl Iterator<Item = f64> + Clone) -> std::result::Result<Option<Fault>, Fault> {
        let own_levels = Self { levels: own.clone().collect(), are_named: false };
        let lacking = in_words(self.levels.iter().copied().filter(|&level| !own_levels.has(level)));
        let extra = in_words(own.filter(|&level| !self.has(level)));
        match lacking.is_empty() {
            true if self.levels.is_empty() => Err(Fault::NoCommonLevels),
            true => Ok((!self.are_named && !extra.is_empty()).then_some(Fault::ExtraLevels(extra))),
            false if self.are_named => Err(Fault::LacksNamedLevels(lacking)),
            false => Err(Fault::LacksCommonLevels(lacking)),
        }
    }

    /// The coverage, the bias and the median's error are still those of the forecast's own levels.
    pub fn metrics(&self, quantiles: &Quantiles, observed: f64) -> QuantileMetrics {
        let mut own = QuantileMetrics::new(quantiles, observed);
        let Ok(forecast) = quantiles.sorted() else { return own };
        if forecast.0.len() == self.levels.len() && forecast.0.iter().all(|own| self.has(own.level)) {
            return own;
        }
        let (on_common, fault) = match self.fit(forecast.0.iter().map(|own| own.level)) {
            Ok(fault) => {
                let kept = forecast.0.iter().filter(|own| self.has(own.level)).map(|own| (own.value, own.level));
                (QuantileMetrics::new(&kept.collect(), observed), fault)
            }
            Err(fault) => (QuantileMetrics::default(), Some(fault)),
        };
        let is_unpaired = |fault: &Fault| matches!(fault, Fault::Impossible(Error::UnpairedLevels(_)));
        own.problem.0.retain(|fault| !is_unpaired(fault));
        let QuantileMetrics { wis, overprediction, underprediction, dispersion, quantile_score, problem, .. } =
            on_common;
        QuantileMetrics { wis, overprediction, underprediction, dispersion, quantile_score, ..own }
            .with_faults(fault.into_iter().chain(problem.0.into_iter().filter(is_unpaired)))
    }
}
