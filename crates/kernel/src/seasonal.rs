//! The error of the seasonal naive forecast on a series' own history.

use super::held_rows::{HeldRows, MOST_ROWS};
use super::special::minus;
use super::{Error, Result, check};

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
        let season = check::whole("season", season, MOST_ROWS)?;
        let mut rows = self.0.rows();
        rows.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
        if rows.windows(2).any(|pair| pair[0].0 == pair[1].0) {
            return Err(Error::RepeatedTime);
        }
        let pairs = rows.iter().zip(rows.iter().skip(season)).filter_map(|(earlier, later)| earlier.1.zip(later.1));
        let (sum, count) =
            pairs.fold((0.0, 0.0), |(sum, count), (earlier, later)| (sum + minus(later, earlier).abs(), count + 1.0));
        Ok((count > 0.0).then_some(sum / count))
    }
}
