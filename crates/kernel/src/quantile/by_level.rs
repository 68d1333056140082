//! Something kept for each quantile level, over many forecasts.

use smallvec::SmallVec;

use super::level;
use crate::{Error, Result};

const MOST_LEVELS: usize = 10_000;

/// In order of level. The hubs' 23 levels need no allocation.
#[derive(Default)]
pub struct ByLevel<T>(SmallVec<[(f64, T); 24]>);

impl<T: Default> ByLevel<T> {
    /// What is kept for this level, which must not be NaN.
    #[inline]
    pub fn at(&mut self, level: f64) -> Result<&mut T> {
        let level = level::checked(level)?;
        let place = self.0.partition_point(|(known, _)| level::below(*known, level));
        if !self.0.get(place).is_some_and(|(known, _)| level::same(*known, level)) {
            Error::limit("the number of different levels", self.0.len() + 1, MOST_LEVELS)?;
            self.0.insert(place, (level, T::default()));
        }
        Ok(&mut self.0[place].1)
    }

    pub fn iter(&self) -> impl ExactSizeIterator<Item = (f64, &T)> {
        self.0.iter().map(|(level, kept)| (*level, kept))
    }
}
