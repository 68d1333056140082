//! Quantile levels: when two are the same, and what a set of them must satisfy.

use crate::{Error, Result};

/// Levels this close are one level, which absorbs FLOAT columns and sums such as `3 * 0.05`.
const TOLERANCE: f64 = 1e-6;

pub const MEDIAN: f64 = 0.5;

/// A level stored as a whole number of steps of 0.005, as every usual level can be. It fits in a byte, or one bit of a
/// mask.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Step(pub u8);

impl Step {
    const LAST: usize = 200;
    pub const MEDIAN: Self = Self(100);

    /// The level of each step. It is a table because dividing on every row is slow, and multiplying by 0.005 rounds
    /// wrongly.
    const LEVELS: [f64; 256] = {
        let mut levels = [f64::NAN; 256];
        let mut step = 0;
        while step <= Self::LAST {
            levels[step] = step as f64 / Self::LAST as f64;
            step += 1;
        }
        levels
    };

    /// Gives the step that equals this level within the tolerance, if there is one.
    #[inline]
    pub fn of(level: f64) -> Option<Self> {
        // Adding 2^52 rounds to a whole number in the lowest bits, faster than a cast does.
        let nearest = Self((level * Self::LAST as f64 + (1u64 << 52) as f64).to_bits() as u8);
        same(level, nearest.level()).then_some(nearest)
    }

    /// The step of 1 - t.
    #[inline]
    pub fn partner(self) -> Self {
        Self(Self::LAST as u8 - self.0)
    }

    #[inline]
    pub fn level(self) -> f64 {
        Self::LEVELS[usize::from(self.0)]
    }
}

#[inline]
pub fn same(a: f64, b: f64) -> bool {
    (a - b).abs() <= TOLERANCE
}

#[inline]
pub fn below(a: f64, b: f64) -> bool {
    b - a > TOLERANCE
}

/// Rounds a level to its step, if it has one, so that a FLOAT 0.15 scores as 0.15. Any other level is unchanged.
#[inline]
pub fn snap(level: f64) -> f64 {
    Step::of(level).map_or(level, Step::level)
}

/// Applies [`snap`] to a level, and fails if the result is outside [0, 1].
#[inline]
pub fn checked(level: f64) -> Result<f64> {
    check_range(snap(level)).map(|()| snap(level))
}

/// A level from its text, which may be a percentage. Digits may have underscores between them.
#[inline]
pub fn read(text: &str) -> Option<f64> {
    text.parse().ok().or_else(|| match text.strip_suffix('%') {
        Some(percent) => format!("{}e-2", percent.trim_end().replace(',', ".")).parse().ok(),
        None => text.replace('_', "").parse().ok(),
    })
}

/// A level or another share as a whole number of millionths, so that equal ones can be counted together.
#[inline]
pub fn millionths(share: f64) -> u32 {
    (share * 1e6).round() as u32
}

/// Refuses a snapped level outside [0, 1]. NaN passes.
#[inline]
pub fn check_range(level: f64) -> Result<()> {
    Error::refuse(!level.is_nan() && !(0.0..=1.0).contains(&level), "level", level, "between 0 and 1")
}

/// Fails if a level is out of range or repeated. The levels must be in ascending order.
pub fn check_set(levels: impl Iterator<Item = f64>) -> Result<()> {
    let mut previous = f64::NAN;
    for level in levels {
        check_range(level)?;
        if same(previous, level) {
            return Err(Error::RepeatedLevel(previous));
        }
        previous = level;
    }
    Ok(())
}

/// Fails unless each level t has its partner 1 - t. The levels must be distinct and in ascending order.
pub fn check_paired<T>(mut items: &[T], level: impl Fn(&T) -> f64) -> Result<()> {
    if items.iter().zip(items.iter().rev()).all(|(low, high)| same(level(low), 1.0 - level(high))) {
        return Ok(());
    }
    let mut unpaired = Vec::new();
    while let (Some(low), Some(high)) = (items.first().map(&level), items.last().map(&level)) {
        let last = items.len() - 1;
        items = if last == 0 && same(low, MEDIAN) {
            &[]
        } else if last > 0 && same(low, 1.0 - high) {
            &items[1..last]
        } else if low < 1.0 - high {
            unpaired.push(low);
            &items[1..]
        } else {
            unpaired.push(high);
            &items[..last]
        };
    }
    unpaired.sort_by(f64::total_cmp);
    if unpaired.is_empty() { Ok(()) } else { Err(Error::UnpairedLevels(unpaired)) }
}
