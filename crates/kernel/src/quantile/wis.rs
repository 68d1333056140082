//! The weighted interval score as a running sum.

use smallvec::SmallVec;

use super::code::Code;
use super::level::{self, MEDIAN, Step};
use super::score::{finite_term, term};
use super::step_set::StepSet;
use crate::Result;

/// Over paired levels, the WIS is the mean quantile score (Bracher, Ray, Gneiting and Reich, 2021).
/// So only a sum is kept, and which levels have been seen.
///
/// ```
/// # use scorecast_kernel::quantile::WisSum;
/// let mut sum = WisSum::default();
/// for (predicted, level) in [(1.0, 0.05), (4.0, 0.25), (6.0, 0.5), (9.0, 0.75), (15.0, 0.95)] {
///     sum.push(10.0, predicted, level, true, false);
/// }
/// assert!((sum.finish(false)? - 1.98).abs() < 1e-12);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[derive(Default)]
pub struct WisSum {
    sum: f64,
    steps: StepSet,
    others: OtherLevels,
}

/// The levels that are not in the set of steps.
#[derive(Default)]
enum OtherLevels {
    #[default]
    None,
    /// Levels that are not multiples of 0.005. The box keeps the state small, which is what makes it fast.
    Between(Box<Between>),
    /// A repeated step, or a level out of range. One such level is enough to report the error, so only one is kept,
    /// which needs no allocation.
    Invalid(f64),
}

#[derive(Default)]
struct Between {
    coded: SmallVec<[Code; 24]>,
    without_code: Vec<f64>,
}

impl OtherLevels {
    fn levels(&self) -> impl Iterator<Item = f64> {
        let (coded, in_full): (&[Code], &[f64]) = match self {
            Self::None => (&[], &[]),
            Self::Between(levels) => (&levels.coded, &levels.without_code),
            Self::Invalid(level) => (&[], std::slice::from_ref(level)),
        };
        coded.iter().map(|code| code.level()).chain(in_full.iter().copied())
    }

    #[cold]
    fn push(&mut self, level: f64) {
        match self {
            Self::Invalid(_) => {}
            _ if Step::of(level).is_some() || level::check_range(level).is_err() => *self = Self::Invalid(level),
            Self::None => {
                *self = Self::Between(Box::default());
                self.push(level);
            }
            Self::Between(levels) => match Code::of(level) {
                Some(code) => levels.coded.push(code),
                None => levels.without_code.push(level),
            },
        }
    }
}

impl WisSum {
    #[inline]
    pub fn push(&mut self, observed: f64, predicted: f64, level: f64, weigh: bool, count_median_twice: bool) {
        match Step::of(level) {
            Some(step)
                if weigh && !count_median_twice && (predicted - observed).is_finite() && self.steps.insert(step) =>
            {
                self.sum += term(observed, predicted, step.level(), true);
            }
            _ => self.push_unusual(observed, predicted, level, weigh, count_median_twice),
        }
    }

    /// Handles the general case. It is a separate function so that the usual case is a short path with no calls.
    #[cold]
    fn push_unusual(&mut self, observed: f64, predicted: f64, level: f64, weigh: bool, count_median_twice: bool) {
        let step = Step::of(level);
        let level = step.map_or(level, Step::level);
        if !step.is_some_and(|step| self.steps.insert(step)) {
            self.others.push(level);
        }
        let score = term(observed, predicted, level, weigh);
        self.sum += if count_median_twice && level == MEDIAN { 2.0 * score } else { score };
    }

    pub fn merge(&mut self, other: &Self) {
        self.sum += other.sum;
        let repeat = self.steps.add(other.steps).and_then(|repeats| repeats.levels().next());
        if repeat.is_some() || !matches!(other.others, OtherLevels::None) {
            repeat.into_iter().chain(other.others.levels()).for_each(|level| self.others.push(level));
        }
    }

    /// Gives the score. `count_median_twice` must have the value that was passed to each [`Self::push`].
    pub fn finish(&self, count_median_twice: bool) -> Result<f64> {
        if !(matches!(self.others, OtherLevels::None) && self.steps.is_paired()) {
            self.check_levels()?;
        }
        let count = self.steps.len() + self.others.levels().count();
        // Paired levels are odd in number exactly when the median is among them.
        let extra = if count_median_twice { count % 2 } else { 0 };
        Ok(self.sum / (count + extra) as f64)
    }

    fn check_levels(&self) -> Result<()> {
        let mut levels: Vec<f64> = self.steps.levels().chain(self.others.levels()).collect();
        levels.sort_unstable_by(f64::total_cmp);
        level::check_set(levels.iter().copied())?;
        // A NaN level has already made the sum NaN, and may stand for the missing partner, so pairing is not checked.
        if levels.iter().any(|level| level.is_nan()) { Ok(()) } else { level::check_paired(&levels, |&level| level) }
    }
}

/// Levels that are known to suit the WIS. The rows of a table mostly have the same, which then need no more checks.
#[derive(Default)]
pub struct KnownLevels<'a> {
    given: &'a [f64],
    snapped: Vec<f64>,
}

impl<'a> KnownLevels<'a> {
    /// Takes the levels of a forecast that a [`WisSum`] has scored.
    pub fn remember(&mut self, levels: &'a [f64]) {
        self.given = levels;
        self.snapped.clear();
        self.snapped.extend(levels.iter().copied().map(level::snap));
    }

    /// The WIS with its default options. `None` for other levels, or for values that are not finite.
    #[inline]
    pub fn wis(&self, observed: f64, values: &[f64], levels: &[f64]) -> Option<f64> {
        let terms = values.iter().zip(&self.snapped).map(|(value, &level)| finite_term(value - observed, level));
        let score = terms.fold(0.0, |sum, term| sum + term) / values.len() as f64;
        (score.is_finite() && levels == self.given && values.len() == levels.len()).then_some(score)
    }
}
