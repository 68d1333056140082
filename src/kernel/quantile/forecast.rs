//! One quantile forecast: collected in any order, then sorted and checked.

use smallvec::SmallVec;

use super::level::{self, Step};
use super::score::term;
use crate::kernel::{Error, Result};

/// The hubs' 23 levels, and one more for which the layout has room.
const INLINE: usize = 24;

#[derive(Clone, Copy)]
pub(super) struct Quantile {
    pub level: f64,
    pub value: f64,
}

/// Quantiles as they arrive. Up to 24 at the usual levels need no allocation.
#[derive(Default)]
pub struct Quantiles {
    len: u8,
    steps: [Step; INLINE],
    values: [f64; INLINE],
    rest: Vec<Quantile>,
}

impl Quantiles {
    #[inline]
    pub fn push(&mut self, value: f64, level: f64) {
        let len = usize::from(self.len);
        match Step::of(level) {
            Some(step) if len < INLINE => {
                (self.steps[len], self.values[len]) = (step, value);
                self.len += 1;
            }
            _ => self.rest.push(Quantile { level: level::snap(level), value }),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.iter().for_each(|quantile| self.push(quantile.value, quantile.level));
    }

    /// The mean quantile score, over any set of levels.
    pub fn mean_score(&self, observed: f64, weigh: bool) -> Result<f64> {
        Ok(self.sorted()?.mean_score(observed, weigh))
    }

    /// Whether the central interval of `range` percent holds the observation, ends included.
    /// `None` without both of its levels, or with NaN.
    pub fn covers(&self, observed: f64, range: f64) -> Result<Option<bool>> {
        Error::refuse(
            !range.is_nan() && !(0.0..=100.0).contains(&range),
            "range",
            range,
            "a percentage between 0 and 100",
        )?;
        Ok(self.sorted()?.covers(observed, range))
    }

    pub(super) fn sorted(&self) -> Result<Forecast> {
        let mut quantiles: SmallVec<[Quantile; INLINE]> = self.iter().collect();
        quantiles.sort_unstable_by(|a, b| a.level.total_cmp(&b.level));
        level::check_set(quantiles.iter().map(|quantile| quantile.level))?;
        Ok(Forecast(quantiles))
    }

    fn iter(&self) -> impl Iterator<Item = Quantile> {
        let inline = self.steps.iter().zip(&self.values).take(usize::from(self.len));
        inline.map(|(step, &value)| Quantile { level: step.level(), value }).chain(self.rest.iter().copied())
    }
}

/// Quantiles at distinct, ascending levels in [0, 1]. Their values may cross, and anything may be NaN.
pub(super) struct Forecast(pub SmallVec<[Quantile; INLINE]>);

impl Forecast {
    pub fn at(&self, level: f64) -> Option<f64> {
        self.0.iter().find(|quantile| level::same(quantile.level, level)).map(|quantile| quantile.value)
    }

    pub fn mean_score(&self, observed: f64, weigh: bool) -> f64 {
        let sum: f64 = self.0.iter().map(|quantile| term(observed, quantile.value, quantile.level, weigh)).sum();
        sum / self.0.len() as f64
    }

    pub fn covers(&self, observed: f64, range: f64) -> Option<bool> {
        let tail = (100.0 - range) / 200.0;
        let (lower, upper) = (self.at(tail)?, self.at(1.0 - tail)?);
        let known = !(lower.is_nan() || upper.is_nan() || observed.is_nan());
        known.then_some(lower <= observed && observed <= upper)
    }
}
