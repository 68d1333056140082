//! The error of the seasonal naive forecast on a series' own history.

use super::held_rows::{HeldRows, MOST_ROWS};
use super::problem::Fault;
use super::special::minus;
use super::{Error, Result, check};

/// Values that differ by less than this share differ only by rounding.
const ROUNDING: f64 = 4.0 * f64::EPSILON;

/// Times and their values, in any order.
#[derive(Default)]
pub struct History(HeldRows<(f64, Option<f64>), 64>);

impl History {
    /// A row without a value, or with NaN, keeps its place in time.
    pub fn add(&mut self, value: Option<f64>, time: Option<f64>) -> Result<()> {
        let value = value.filter(|value| !value.is_nan());
        let Some(time) = time else {
            return value.map_or(Ok(()), |_| Err(Error::NoTime { column: "time".into(), holds: "value" }));
        };
        check::that(!time.is_nan(), "time", time, "a number, date or timestamp")?;
        self.0.push((time, value))
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.0.merge(&other.0)
    }

    /// The mean of |a value - the value `season` rows earlier|: the divisor of the MASE (Hyndman and Koehler, 2006).
    /// `None` if there is no such pair of values.
    ///
    /// ```
    /// # use scorecast_kernel::seasonal::History;
    /// let mut history = History::default();
    /// (0..).zip([1.0, 4.0, 2.0, 8.0]).try_for_each(|(time, value)| history.add(Some(value), Some(f64::from(time))))?;
    /// assert_eq!([history.seasonal_error(1.0)?, history.seasonal_error(2.0)?], [Some(11.0 / 3.0), Some(2.5)]);
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn seasonal_error(&self, season: f64) -> Result<Option<f64>> {
        let mut last = None;
        self.each_time(season, |_, errors| last = errors.map(|errors| errors.absolute))?;
        Ok(last)
    }

    /// Gives `visit` each time in order, and the errors on the history up to and including it.
    fn each_time(&self, season: f64, mut visit: impl FnMut(f64, Option<SeasonalErrors>)) -> Result<()> {
        let season = checked_season(season)?;
        let mut rows = self.0.rows();
        rows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        if rows.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::RepeatedTime);
        }
        let (mut absolute, mut squared, mut count) = (0.0, 0.0, 0.0);
        for (place, &(time, value)) in rows.iter().enumerate() {
            if let Some((later, earlier)) = value.zip(place.checked_sub(season).and_then(|earlier| rows[earlier].1)) {
                // 0.1 + 0.2 is no change from 0.3.
                let error =
                    Some(minus(later, earlier).abs()).filter(|&error| error >= ROUNDING * later.abs()).unwrap_or(0.0);
                (absolute, squared, count) = (absolute + error, squared + error * error, count + 1.0);
            }
            visit(time, (count > 0.0).then(|| SeasonalErrors { absolute: absolute / count, squared: squared / count }));
        }
        Ok(())
    }

    /// The errors up to each time that has any, as bytes for [`SeasonalErrors::up_to`], and the first time that a gap has spoilt.
    pub fn packed_errors(&self, season: f64) -> Result<(Vec<u8>, Option<f64>)> {
        let rows = self.0.rows().len();
        let (mut packed, mut times) = (Vec::with_capacity(PACKED_BYTES * rows), Vec::with_capacity(rows));
        self.each_time(season, |time, errors| {
            times.push(time);
            if let Some(SeasonalErrors { absolute, squared }) = errors {
                packed.extend_from_slice([time, absolute, squared].map(f64::to_ne_bytes).as_flattened());
            }
        })?;
        Ok((packed, first_time_after_a_gap(&times, season as usize)))
    }
}

/// Of times in order, the first that lies further than the others do from the one `season` before it, by over half a step. With a
/// season of 1 there is none, since a gap then puts no later row out of step.
fn first_time_after_a_gap(times: &[f64], season: usize) -> Option<f64> {
    let pairs = times.iter().zip(times.get(season..).filter(|_| season > 1)?);
    let shortest = pairs.clone().map(|(earlier, later)| later - earlier).reduce(f64::min)?;
    let longest_without_gap = shortest * (1.0 + 0.5 / season as f64);
    pairs.clone().find(|&(earlier, later)| later - earlier > longest_without_gap).map(|pair| *pair.1)
}

pub fn checked_season(season: f64) -> Result<usize> {
    check::whole("season", season, MOST_ROWS)
}

/// A time and its two errors.
const PACKED_BYTES: usize = 24;

/// The mean absolute and the mean squared error of repeating the value from one season before.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SeasonalErrors {
    pub absolute: f64,
    pub squared: f64,
}

impl SeasonalErrors {
    /// Those on the times that `is_known`, which must be the earliest ones. They are finite and above 0.
    pub fn up_to(packed: &[u8], is_known: impl Fn(f64) -> bool) -> std::result::Result<Self, Fault> {
        let number = |row: &[u8; PACKED_BYTES], place: usize| f64::from_ne_bytes(row.as_chunks().0[place]);
        let rows = packed.as_chunks().0;
        let last = rows[..rows.partition_point(|row| is_known(number(row, 0)))].last().ok_or(Fault::ShortHistory)?;
        let errors = Self { absolute: number(last, 1), squared: number(last, 2) };
        match errors.squared {
            0.0 => Err(Fault::ConstantHistory),
            squared if squared.is_finite() => Ok(errors),
            _ => Err(Fault::InfiniteHistory),
        }
    }
}
