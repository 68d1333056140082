//! The weighted interval score as a running sum.

use smallvec::SmallVec;

use super::level::{self, MEDIAN, Step};
use super::score::term;
use crate::kernel::Result;

/// Over paired levels, the WIS is the mean quantile score (Bracher, Ray, Gneiting and Reich, 2021).
/// So only a sum is kept, and which levels have been seen.
///
/// For y = 10 and the quantiles 1, 4, 6, 9, 15 at levels 0.05, 0.25, 0.5, 0.75, 0.95 it is 1.98.
#[derive(Default)]
pub struct WisSum {
    sum: f64,
    /// One bit for each [`Step`].
    steps: [u64; 4],
    /// The levels that have no bit: those between steps, and repeats.
    others: SmallVec<[f64; 1]>,
}

impl WisSum {
    #[inline]
    pub fn push(&mut self, observed: f64, predicted: f64, level: f64, weigh: bool, count_median_twice: bool) {
        let step = Step::of(level);
        let level = step.map_or(level, Step::level);
        match step {
            Some(Step(bit)) => self.add_steps(usize::from(bit / 64), 1 << (bit % 64)),
            None => self.add_other(level),
        }
        let times = if count_median_twice && level == MEDIAN { 2.0 } else { 1.0 };
        self.sum += times * term(observed, predicted, level, weigh);
    }

    pub fn merge(&mut self, other: &Self) {
        self.sum += other.sum;
        for (word, &bits) in other.steps.iter().enumerate() {
            self.add_steps(word, bits);
        }
        other.others.iter().for_each(|&level| self.add_other(level));
    }

    /// The score. `count_median_twice` is as it was for each [`Self::push`].
    pub fn finish(&self, count_median_twice: bool) -> Result<f64> {
        let mut levels: SmallVec<[f64; 32]> = SmallVec::new();
        for (word, &bits) in self.steps.iter().enumerate() {
            levels.extend(levels_in(word, bits));
        }
        if !self.others.is_empty() {
            levels.extend_from_slice(&self.others);
            levels.sort_unstable_by(f64::total_cmp);
        }
        level::check_set(levels.iter().copied())?;
        if self.others.iter().any(|level| level.is_nan()) {
            return Ok(f64::NAN);
        }
        level::check_paired(&levels, |&level| level)?;
        // Paired levels are odd in number exactly when the median is among them.
        let extra = if count_median_twice { levels.len() % 2 } else { 0 };
        Ok(self.sum / (levels.len() + extra) as f64)
    }

    #[inline]
    fn add_steps(&mut self, word: usize, bits: u64) {
        let repeats = self.steps[word] & bits;
        self.steps[word] |= bits;
        if repeats != 0 {
            self.add_repeats(word, repeats);
        }
    }

    /// One repeat is enough to fail on, and one fits inline.
    #[cold]
    fn add_repeats(&mut self, word: usize, repeats: u64) {
        levels_in(word, repeats).take(1).for_each(|level| self.add_other(level));
    }

    /// Keeps a level, unless the one before already spells failure: a failing query must not allocate.
    fn add_other(&mut self, level: f64) {
        let fatal = |&last: &f64| Step::of(last).is_some() || level::check_range(last).is_err();
        if !self.others.last().is_some_and(fatal) {
            self.others.push(level);
        }
    }
}

/// The levels whose bits are set in one word of a mask, ascending.
fn levels_in(word: usize, mut bits: u64) -> impl Iterator<Item = f64> {
    (0..bits.count_ones()).map(move |_| {
        let bit = bits.trailing_zeros() as usize;
        bits &= bits - 1;
        Step((word * 64 + bit) as u8).level()
    })
}
