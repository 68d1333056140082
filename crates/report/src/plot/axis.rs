//! One axis: its range, and the marks along it.

use super::durations::SECONDS_A_DAY;
use super::is_drawable;
use super::ticks::{self, Ticks};
pub use super::units::Units;

/// A value this many times further out than all the others is an outlier.
const OUTLIER_JUMP: f64 = 10.0;

/// A value this many times as large as all the others is absurd, and even a log scale makes no room for it.
const ABSURD_JUMP: f64 = 1e6;

/// If the values reach this many times as far as most of them do, a linear scale would flatten those.
const WIDE_REACH: f64 = 30.0;

#[derive(Clone)]
pub struct Axis {
    pub name: String,
    pub units: Units,
    /// Positions, of which the first is the lower.
    ends: [f64; 2],
    /// Where all values are whole numbers or whole days, the marks are too.
    least_step: f64,
}

/// The last of these positions, which lead away from `start`, before a jump to the outliers. The first `kept` are none.
fn last_before_outliers(units: Units, start: f64, positions: impl Iterator<Item = f64>, kept: usize) -> f64 {
    // Ratios that happen to be nearly equal do not make an outlier of one that is twice as large.
    let (least_extent, mut last) = (if units == Units::Ratio { 0.3 } else { 0.0 }, start);
    for (index, position) in positions.enumerate() {
        let extent = (last - start).abs().max(least_extent);
        if index >= kept && extent > 0.0 && (position - start).abs() > OUTLIER_JUMP * extent {
            break;
        }
        last = position;
    }
    last
}

impl Axis {
    pub fn new(name: &str, units: Units, ends: [f64; 2]) -> Self {
        Self::between(name, units, ends.map(|end| units.position(end)))
    }

    /// A range of no width is given some.
    fn between(name: &str, units: Units, [low, high]: [f64; 2]) -> Self {
        let room = match units {
            _ if high - low > (1e-9 * low.abs()).max(1e-150) => 0.0,
            Units::Time | Units::Duration => SECONDS_A_DAY,
            Units::Ratio | Units::SignedLog(_) => 0.05,
            Units::Number => (0.1 * low.abs()).max(0.5),
        };
        Self { name: name.into(), units, ends: [low - room, high + room], least_step: 0.0 }
    }

    /// An axis that reaches all the values.
    pub fn spanning(name: &str, units: Units, values: impl IntoIterator<Item = f64>) -> Self {
        let mut least_step = if matches!(units, Units::Time | Units::Duration) { SECONDS_A_DAY } else { 1.0 };
        let mut ends = None;
        for value in values.into_iter().filter(|&value| units.can_draw(value)) {
            let at = units.position(value);
            ends = Some(ends.map_or([at; 2], |[low, high]: [f64; 2]| [low.min(at), high.max(at)]));
            least_step = if value % least_step == 0.0 { least_step } else { 0.0 };
        }
        Self { least_step, ..Self::between(name, units, ends.unwrap_or([0.0; 2])) }
    }

    /// An axis that reaches all the numbers but absurd ones. It has a log scale if a few of them would flatten the rest.
    pub fn of_numbers(name: &str, values: impl IntoIterator<Item = f64>) -> Self {
        let mut values: Vec<f64> = values.into_iter().filter(|&value| is_drawable(value)).collect();
        let mut sizes: Vec<f64> = values.iter().map(|value| value.abs()).filter(|&size| size > 0.0).collect();
        sizes.sort_by(f64::total_cmp);
        let top_half = &sizes[sizes.len().saturating_sub(1) / 2..];
        let largest = top_half.windows(2).find(|pair| pair[1] > ABSURD_JUMP * pair[0]).map_or(f64::MAX, |pair| pair[0]);
        values.retain(|value| value.abs() <= largest);
        sizes.retain(|&size| size <= largest);
        let size_at = |share: f64| sizes.get((share * (sizes.len() as f64 - 1.0)) as usize).copied().unwrap_or(1.0);
        if size_at(1.0) <= WIDE_REACH * size_at(0.75) {
            return Self::spanning(name, Units::Number, values);
        }
        let is_positive = values.iter().all(|&value| value >= size_at(0.25) / 100.0);
        Self::spanning(name, if is_positive { Units::Ratio } else { Units::SignedLog(size_at(0.1)) }, values)
            .named_as_log()
    }

    pub fn named_as_log(self) -> Self {
        Self {
            name: if self.name.is_empty() { "log scale".into() } else { format!("{}, log scale", self.name) },
            ..self
        }
    }

    /// An axis that reaches the values but for outliers, which are at most a quarter of them on each side. It also
    /// reaches the `anchor`, such as the 0 from which bars start. It is for a chart that writes out the values that it cuts.
    pub fn without_outliers(
        name: &str,
        units: Units,
        values: impl IntoIterator<Item = f64>,
        anchor: Option<f64>,
    ) -> Self {
        let drawable = values.into_iter().chain(anchor).filter(|&value| units.can_draw(value));
        let mut sorted: Vec<f64> = drawable.map(|value| units.position(value)).collect();
        sorted.sort_by(f64::total_cmp);
        let (Some(&lowest), quarter) = (sorted.first(), sorted.len() / 4) else {
            return Self::between(name, units, [0.0; 2]);
        };
        let kept = sorted.len() - quarter;
        let high =
            last_before_outliers(units, lowest.max(sorted[quarter.saturating_sub(1)]), sorted.iter().copied(), kept);
        let below = sorted.iter().rev().copied().filter(|&position| position <= high);
        let low = last_before_outliers(units, high, below.clone(), below.count() - quarter.min(kept - 1));
        let anchor = anchor.map_or(low, |anchor| units.position(anchor));
        Self::between(name, units, [low.min(anchor), high.max(anchor)])
    }

    /// Stretches it towards these values, by at most a share of its length at each end or, for ratios, a factor of 1.5.
    pub fn stretched(self, values: impl IntoIterator<Item = f64>, most: f64) -> Self {
        let least_room = if self.units == Units::Ratio { 1.5f64.ln() } else { 0.0 };
        let (room, mut ends) = ((most * (self.ends[1] - self.ends[0])).max(least_room), self.ends);
        for position in values.into_iter().map(|value| self.units.position(value)).filter(|at| !at.is_nan()) {
            ends = [ends[0].min(position.max(self.ends[0] - room)), ends[1].max(position.min(self.ends[1] + room))];
        }
        Self { ends, ..self }
    }

    /// Adds a little room at each end that is not 0, so that no mark lies on the frame.
    pub fn padded(self) -> Self {
        let room = |end: f64| {
            if end == 0.0 && matches!(self.units, Units::Number | Units::SignedLog(_)) {
                0.0
            } else {
                0.03 * (self.ends[1] - self.ends[0])
            }
        };
        Self { ends: [self.ends[0] - room(self.ends[0]), self.ends[1] + room(self.ends[1])], ..self }
    }

    pub fn ends(&self) -> [f64; 2] {
        self.ends.map(|end| self.units.value(end))
    }

    /// How far along it a value lies, from 0 to 1. One beyond an end is put there.
    pub fn share(&self, value: f64) -> f64 {
        self.unclamped_share(value).clamp(0.0, 1.0)
    }

    fn unclamped_share(&self, value: f64) -> f64 {
        (self.units.position(value) - self.ends[0]) / (self.ends[1] - self.ends[0])
    }

    /// -1 for a value below the axis, 1 for one above it, and else 0.
    pub fn side(&self, value: f64) -> f64 {
        let share = self.unclamped_share(value);
        f64::from(share > 1.0 + 1e-9) - f64::from(share < -1e-9)
    }

    /// At most about `most` round values, and their labels.
    pub fn ticks(&self, most: f64) -> Ticks {
        let (ends @ [low, high], most) = (self.ends(), most.max(2.0));
        let mut ticks = match self.units {
            Units::Time => ticks::of_times(ends, most, self.least_step),
            Units::Duration => ticks::of_durations(ends, most, self.least_step),
            Units::Ratio if high > 3.0 * low => ticks::of_powers(ends, most),
            Units::SignedLog(unit) => ticks::of_signed_powers(ends, most, unit),
            _ => ticks::of_numbers(ends, most, self.least_step),
        };
        ticks.retain(|(value, _)| self.side(*value) == 0.0);
        ticks
    }
}

#[cfg(test)]
mod tests {
    use super::{Axis, SECONDS_A_DAY, Units};

    #[test]
    fn an_outlier_gets_no_room_but_a_peak_does() {
        let ends =
            |values: &[f64], anchor| Axis::without_outliers("", Units::Number, values.iter().copied(), anchor).ends();
        assert_eq!(ends(&[3.0, 4.0, 9e84], Some(0.0)), [0.0, 4.0]);
        assert_eq!(ends(&[-1e9, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 1e9], None), [3.0, 8.0]);
        assert_eq!(ends(&[1.0, 1.0, 2.0, 2.0, 3.0, 5.0, 15.0, 50.0, 120.0], None), [1.0, 120.0]);
    }

    #[test]
    fn only_an_absurd_number_is_left_off_and_a_large_one_gets_a_log_scale() {
        let axis = |more: &[f64]| Axis::of_numbers("", [6.0, 7.0, 9.0, 12.0, 24.0].iter().chain(more).copied());
        assert_eq!((axis(&[9e84]).units, axis(&[9e84]).ends()), (Units::Number, [6.0, 24.0]));
        assert_eq!((axis(&[0.0; 90]).units, axis(&[0.0; 90]).ends()), (Units::Number, [0.0, 24.0]));
        assert_eq!((axis(&[1e4]).units, axis(&[1e4]).side(1e4)), (Units::Ratio, 0.0));
        assert_eq!([-3.0, 1e4].map(|value| axis(&[-3.0, 1e4]).side(value)), [0.0; 2]);
    }

    #[test]
    fn whole_years_and_whole_days_get_whole_marks() {
        let labels = |units, values: [f64; 3]| {
            Axis::spanning("", units, values).ticks(10.0).into_iter().map(|tick| tick.1).collect::<Vec<_>>()
        };
        assert_eq!(labels(Units::Number, [2020.0, 2021.0, 2022.0]), ["2020", "2021", "2022"]);
        assert_eq!(
            labels(Units::Time, [0.0, 1.0, 2.0].map(|days| days * SECONDS_A_DAY)),
            ["1970-01-01", "1970-01-02", "1970-01-03"]
        );
    }

    #[test]
    fn marks_are_round_and_distinct() {
        let labels =
            |units, ends| Axis::new("", units, ends).ticks(4.0).into_iter().map(|tick| tick.1).collect::<Vec<_>>();
        assert_eq!(labels(Units::Number, [0.0, 0.6]), ["0", "0.2", "0.4", "0.6"]);
        assert_eq!(labels(Units::Number, [273.05, 273.55]), ["273.2", "273.4"]);
        assert_eq!(labels(Units::Ratio, [0.4, 3.0]), ["0.5", "1", "2"]);
        assert_eq!(
            labels(Units::Time, [-20.0, 70.0].map(|days| days * SECONDS_A_DAY)),
            ["Jan 1970", "Feb 1970", "Mar 1970"]
        );
    }
}
