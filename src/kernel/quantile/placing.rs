//! Where the observation falls among one forecast's quantiles, level by level.

use super::{Quantiles, level};
use crate::kernel::Error;
use crate::kernel::unit::Outline;

#[derive(Default)]
pub struct Placing {
    /// Ascending.
    pub levels: Vec<f64>,
    /// Whether the observation is at or below each quantile.
    pub holds: Vec<bool>,
    /// Whether it is in the central interval that each level ends, if the forecast has the other end.
    pub covered: Vec<Option<bool>>,
    /// Whether a row was left out for having a NaN.
    pub has_nan: bool,
    /// What is wrong with the forecast, in words that follow "has". The lists are then empty.
    pub fault: Option<String>,
    pub observed: Option<f64>,
    pub outline: Option<Outline>,
}

/// One forecast's rows, each of which repeats the observation.
#[derive(Default)]
pub struct ObservedQuantiles {
    observed: Option<f64>,
    has_two_observations: bool,
    has_nan: bool,
    quantiles: Quantiles,
}

impl ObservedQuantiles {
    /// Quantiles at the levels 0 and 1 count only `with_ends`.
    #[inline]
    pub fn push(&mut self, observed: f64, value: f64, level: f64, with_ends: bool) {
        if observed.is_nan() || value.is_nan() || level.is_nan() {
            self.has_nan = true;
            return;
        }
        self.observe(observed);
        if with_ends || !(level::same(level, 0.0) || level::same(level, 1.0)) {
            self.quantiles.push(value, level);
        }
    }

    #[inline]
    fn observe(&mut self, observed: f64) {
        self.has_two_observations |= *self.observed.get_or_insert(observed) != observed;
    }

    pub fn merge(&mut self, other: &Self) {
        other.observed.into_iter().for_each(|observed| self.observe(observed));
        self.has_two_observations |= other.has_two_observations;
        self.has_nan |= other.has_nan;
        self.quantiles.merge(&other.quantiles);
    }

    pub fn placing(&self) -> Placing {
        let faulty = |fault: String| Placing { fault: Some(fault), has_nan: self.has_nan, ..Placing::default() };
        let forecast = match self.quantiles.sorted() {
            _ if self.has_two_observations => return faulty("two observations".into()),
            Ok(forecast) => forecast,
            Err(Error::RepeatedLevel(_)) => return faulty("a level twice".into()),
            Err(error) => return faulty(format!("an impossible row: {error}")),
        };
        let (observed, each) = (self.observed.unwrap_or(f64::NAN), || forecast.0.iter());
        Placing {
            levels: each().map(|quantile| quantile.level).collect(),
            holds: each().map(|quantile| observed <= quantile.value).collect(),
            covered: each()
                .map(|quantile| forecast.covers(observed, 100.0 * (1.0 - 2.0 * quantile.level).abs()))
                .collect(),
            has_nan: self.has_nan,
            fault: None,
            observed: self.observed,
            outline: self.quantiles.outline(),
        }
    }
}
