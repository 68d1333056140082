//! One quantile forecast: collected in any order, then sorted and checked.

use smallvec::SmallVec;

use super::code::Code;
use super::level::{self, Step};
use super::score::term;
use crate::pit::Interval;
use crate::{Error, Result};

/// The hubs' 23 levels, and one more for which the layout has room.
const INLINE: usize = 24;

#[derive(Clone, Copy)]
pub struct Quantile {
    pub level: f64,
    pub value: f64,
}

/// Quantiles as they arrive. Up to 24 need no allocation.
/// Each row reads the fields before `values`, which this order keeps in one cache line.
#[derive(Default)]
#[repr(C)]
pub struct Quantiles {
    rest: Option<Box<Rest>>,
    /// Whether there is a `rest`, or a level that is no step.
    is_unusual: bool,
    len: u8,
    /// The low byte of each level's [`Code`], which is a step if its high byte is 0.
    steps: [Step; INLINE],
    values: [f64; INLINE],
    high_bytes: [u8; INLINE],
}

/// What is not held inline.
#[derive(Default)]
struct Rest {
    /// Each value is bytes, so that a quantile takes 10 of them and not 16.
    coded: Vec<(Code, [u8; 8])>,
    without_code: Vec<Quantile>,
}

impl Quantiles {
    /// The same as pushing each, but quicker. `None` if there are too many.
    #[inline]
    pub fn of_steps(rows: impl ExactSizeIterator<Item = (Step, f64)>) -> Option<Self> {
        let mut all = Self { len: Some(rows.len()).filter(|&len| len <= INLINE)? as u8, ..Self::default() };
        all.steps.iter_mut().zip(&mut all.values).zip(rows).for_each(|((step, value), row)| (*step, *value) = row);
        Some(all)
    }

    #[inline]
    pub fn push(&mut self, value: f64, level: f64) {
        let len = usize::from(self.len);
        match Step::of(level) {
            Some(step) if len < INLINE => {
                (self.steps[len], self.values[len]) = (step, value);
                self.len += 1;
            }
            _ => self.push_unusual(value, level),
        }
    }

    /// A NaN level is made positive, so that it sorts last.
    #[cold]
    fn push_unusual(&mut self, value: f64, level: f64) {
        let (len, level) = (usize::from(self.len), if level.is_nan() { f64::NAN } else { level });
        self.is_unusual = true;
        match Code::of(level) {
            Some(code) if len < INLINE => {
                [self.steps[len].0, self.high_bytes[len]] = code.0.to_le_bytes();
                (self.values[len], self.len) = (value, self.len + 1);
            }
            Some(code) => {
                let coded = &mut self.rest.get_or_insert_default().coded;
                // Millions of forecasts may be held at once, so this grows by less than the usual doubling.
                if coded.len() == coded.capacity() {
                    coded.reserve_exact((coded.len() / 4).max(26));
                }
                coded.push((code, value.to_ne_bytes()));
            }
            None => self.rest.get_or_insert_default().without_code.push(Quantile { level, value }),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        let (len, added) = (usize::from(self.len), usize::from(other.len));
        if len + added <= INLINE && !other.is_unusual {
            self.steps[len..len + added].copy_from_slice(&other.steps[..added]);
            self.values[len..len + added].copy_from_slice(&other.values[..added]);
            self.len += other.len;
        } else {
            other.iter().for_each(|quantile| self.push(quantile.value, quantile.level));
        }
    }

    /// The mean quantile score, over any set of levels.
    pub fn mean_score(&self, observed: f64, weigh: bool) -> Result<f64> {
        Ok(self.sorted()?.mean_score(observed, weigh))
    }

    /// Whether the central interval of `range` percent holds the observation, ends included.
    /// `None` without both of its levels, or with NaN. A `range` below 1 whose levels are missing was meant as a
    /// fraction, and is an error.
    pub fn covers(&self, observed: f64, range: f64) -> Result<Option<bool>> {
        Error::refuse(
            !range.is_nan() && !(0.0..=100.0).contains(&range),
            "range",
            range,
            "a percentage between 0 and 100",
        )?;
        let forecast = self.sorted()?;
        if 0.0 < range && range < 1.0 && forecast.interval(range).is_none() {
            return Err(Error::FractionForPercent { argument: "range", value: range });
        }
        Ok(forecast.covers(observed, range))
    }

    pub fn sorted(&self) -> Result<SortedQuantiles> {
        let of_steps = |steps: &[Step], values: &[f64]| {
            let mut quantiles = [Quantile { level: 0.0, value: 0.0 }; INLINE];
            for ((quantile, step), &value) in quantiles.iter_mut().zip(steps).zip(values) {
                *quantile = Quantile { level: step.level(), value };
            }
            Some(SortedQuantiles(SmallVec::from_buf_and_len(quantiles, steps.len())))
        };
        if let Some(forecast) = self.with_sorted_steps(of_steps) {
            return Ok(forecast);
        }
        let mut quantiles: SmallVec<[Quantile; INLINE]> = self.iter().collect();
        quantiles.sort_unstable_by(|a, b| a.level.total_cmp(&b.level));
        level::check_set(quantiles.iter().map(|quantile| quantile.level))?;
        Ok(SortedQuantiles(quantiles))
    }

    /// In the usual case, distinct steps only, applies `then` to them and their values in order.
    ///
    /// A quantile's place is the number of lower steps. Counting them has no branch to mispredict, unlike a sort.
    #[inline]
    pub(super) fn with_sorted_steps<T>(&self, then: impl FnOnce(&[Step], &[f64]) -> Option<T>) -> Option<T> {
        if self.is_unusual {
            return None;
        }
        let len = usize::from(self.len);
        let (mut steps, mut values) = (self.steps, self.values);
        if !self.steps[..len].is_sorted_by(|a, b| a.0 < b.0) {
            let (mut bytes, mut filled) = ([u8::MAX; 32], 0u32);
            bytes.iter_mut().zip(&self.steps[..len]).for_each(|(byte, step)| *byte = step.0);
            for (&step, &value) in self.steps[..len].iter().zip(&self.values) {
                let place: u8 = bytes.iter().map(|&other| u8::from(other < step.0)).sum();
                (steps[usize::from(place)], values[usize::from(place)]) = (step, value);
                filled |= 1 << place;
            }
            if filled.count_ones() as usize != len {
                return None;
            }
        }
        then(&steps[..len], &values[..len])
    }

    pub fn len(&self) -> usize {
        usize::from(self.len) + self.rest.as_ref().map_or(0, |rest| rest.coded.len() + rest.without_code.len())
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The quantiles in no particular order.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Quantile> {
        let inline = (0..usize::from(self.len)).map(|index| Quantile {
            level: Code(u16::from_le_bytes([self.steps[index].0, self.high_bytes[index]])).level(),
            value: self.values[index],
        });
        let (coded, without_code) =
            self.rest.as_ref().map_or((&[][..], &[][..]), |rest| (&rest.coded, &rest.without_code));
        let coded =
            coded.iter().map(|&(code, value)| Quantile { level: code.level(), value: f64::from_ne_bytes(value) });
        inline.chain(coded).chain(without_code.iter().copied())
    }
}

impl FromIterator<(f64, f64)> for Quantiles {
    /// From each quantile's value and level.
    fn from_iter<I: IntoIterator<Item = (f64, f64)>>(rows: I) -> Self {
        let mut quantiles = Self::default();
        rows.into_iter().for_each(|(value, level)| quantiles.push(value, level));
        quantiles
    }
}

/// Quantiles at distinct, ascending levels in [0, 1]. Their values may cross, and anything may be NaN.
#[derive(Clone)]
pub struct SortedQuantiles(pub SmallVec<[Quantile; INLINE]>);

impl SortedQuantiles {
    pub fn at(&self, level: f64) -> Option<f64> {
        let place = self.0.partition_point(|quantile| level::below(quantile.level, level));
        self.0.get(place).filter(|quantile| level::same(quantile.level, level)).map(|quantile| quantile.value)
    }

    pub fn mean_score(&self, observed: f64, weigh: bool) -> f64 {
        let sum: f64 = self.0.iter().map(|quantile| term(observed, quantile.value, quantile.level, weigh)).sum();
        sum / self.0.len() as f64
    }

    /// The ends of the central interval of `range` percent.
    #[inline]
    pub fn interval(&self, range: f64) -> Option<(f64, f64)> {
        let tail = (100.0 - range) / 200.0;
        self.at(tail).zip(self.at(1.0 - tail))
    }

    #[inline]
    pub fn covers(&self, observed: f64, range: f64) -> Option<bool> {
        let (lower, upper) = self.interval(range)?;
        let known = !(lower.is_nan() || upper.is_nan() || observed.is_nan());
        known.then_some(lower <= observed && observed <= upper)
    }

    /// The range of each central interval that the forecast has, in percent, from the widest on.
    pub fn ranges(&self) -> impl Iterator<Item = f64> {
        let lower_ends = self.0.iter().take_while(|quantile| level::below(quantile.level, level::MEDIAN));
        lower_ends.map(|lower| 100.0 - 200.0 * lower.level).filter(|&range| self.interval(range).is_some())
    }

    pub fn has_nan(&self) -> bool {
        self.0.iter().any(|quantile| quantile.value.is_nan() || quantile.level.is_nan())
    }

    /// The PIT, which is known only to lie between the level of the next quantile below the observation and that of the
    /// next above it. Quantiles that equal the observation are therefore inside the interval.
    ///
    /// ```
    /// # use scorecast_kernel::{pit::Interval, quantile::Quantiles};
    /// let forecast = Quantiles::from_iter([(0.0, 0.1), (0.0, 0.5), (2.0, 0.9)]).sorted()?;
    /// assert_eq!(forecast.pit(1.0), Interval { lower: 0.5, upper: 0.9 });
    /// assert_eq!(forecast.pit(0.0), Interval { lower: 0.0, upper: 0.9 });
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn pit(&self, observed: f64) -> Interval {
        let below = self.0.iter().filter(|quantile| quantile.value < observed).count();
        let reached = self.0.iter().filter(|quantile| quantile.value <= observed).count();
        Interval {
            lower: below.checked_sub(1).map_or(0.0, |last| self.0[last].level),
            upper: self.0.get(reached).map_or(1.0, |quantile| quantile.level),
        }
    }
}
