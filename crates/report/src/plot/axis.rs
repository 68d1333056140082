//! One axis: its range, and the marks along it.

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime};

use super::is_drawable;
use super::text::{number, short_number};

const SECONDS_A_DAY: f64 = 86_400.0;

/// A value this many times further out than all the others is an outlier, for which an axis makes no room.
const OUTLIER_JUMP: f64 = 5.0;

#[derive(Clone, Copy, PartialEq)]
pub enum Units {
    Number,
    /// Positive numbers on a log scale.
    Ratio,
    /// Seconds since 1970.
    Time,
}

impl Units {
    /// Where a value lies along the axis, before that is scaled.
    fn position(self, value: f64) -> f64 {
        if self == Self::Ratio { value.max(0.0).ln() } else { value }
    }

    fn value(self, position: f64) -> f64 {
        if self == Self::Ratio { position.exp() } else { position }
    }

    pub fn can_draw(self, value: f64) -> bool {
        is_drawable(self.position(value)) && (self != Self::Time || DateTime::from_timestamp(value as i64, 0).is_some())
    }

    /// A value in words, for a tooltip.
    pub fn show(self, value: f64) -> String {
        match self {
            Self::Time => time(value, if value % SECONDS_A_DAY == 0.0 { "%Y-%m-%d" } else { "%Y-%m-%d %H:%M:%S" }),
            _ if value.fract() == 0.0 && value.abs() < 1e12 => format!("{}", value + 0.0),
            _ => number(value),
        }
    }
}

fn time(seconds: f64, format: &str) -> String {
    DateTime::from_timestamp(seconds.floor() as i64, 0)
        .map_or_else(|| number(seconds), |time| time.format(format).to_string())
}

#[derive(Clone)]
pub struct Axis {
    pub name: String,
    pub units: Units,
    /// Positions, of which the first is the lower.
    ends: [f64; 2],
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
            Units::Time => SECONDS_A_DAY,
            Units::Ratio => 0.05,
            Units::Number => (0.1 * low.abs()).max(0.5),
        };
        Self { name: name.into(), units, ends: [low - room, high + room] }
    }

    /// An axis that reaches all the values.
    pub fn spanning(name: &str, units: Units, values: impl IntoIterator<Item = f64>) -> Self {
        let positions = values.into_iter().filter(|&value| units.can_draw(value)).map(|value| units.position(value));
        let ends = positions.map(|at| [at, at]).reduce(|a, b| [a[0].min(b[0]), a[1].max(b[1])]);
        Self::between(name, units, ends.unwrap_or([0.0; 2]))
    }

    /// An axis that reaches the values but for outliers, which are at most a quarter of them on each side. It also
    /// reaches the `anchor`, such as the 0 from which bars start.
    pub fn fitted(name: &str, units: Units, values: impl IntoIterator<Item = f64>, anchor: Option<f64>) -> Self {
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
            if end == 0.0 && self.units == Units::Number { 0.0 } else { 0.03 * (self.ends[1] - self.ends[0]) }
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
    pub fn ticks(&self, most: f64) -> Vec<(f64, String)> {
        let (ends @ [low, high], most) = (self.ends(), most.max(2.0));
        let mut ticks = match self.units {
            Units::Time => time_ticks(ends, most),
            Units::Ratio if high > 3.0 * low => {
                let base: f64 = if high > 300.0 * low { 10.0 } else { 2.0 };
                let powers = ends.map(|end| end.log(base));
                let each = multiples(powers, ((powers[1] - powers[0]) / most).ceil());
                each.map(|power| base.powf(power)).map(|value| (value, short_number(value))).collect()
            }
            _ => number_ticks(ends, most),
        };
        ticks.retain(|(value, _)| self.side(*value) == 0.0);
        ticks
    }
}

/// The whole multiples of a step in a range, or just outside it.
fn multiples([low, high]: [f64; 2], step: f64) -> impl Iterator<Item = f64> {
    (0..100)
        .map(move |index| ((low / step).floor() + f64::from(index)) * step)
        .take_while(move |&value| value < high + step)
}

/// The first of 1, 2, 5, 10 and so on, or of their fractions, that is at least this.
fn round_step(least: f64) -> f64 {
    let power = 10f64.powf(least.log10().floor());
    [1.0, 2.0, 5.0].into_iter().map(|digit| digit * power).find(|&step| step >= least).unwrap_or(10.0 * power)
}

fn number_ticks(ends @ [low, high]: [f64; 2], most: f64) -> Vec<(f64, String)> {
    let (step, size) = (round_step((high - low) / most), low.abs().max(high.abs()));
    // Three digits would not tell apart the marks of a short range far from 0, such as that of a few years.
    let label = |value: f64| match size > 50.0 * step {
        true if (1e-4..1e12).contains(&size) => format!("{value:.*}", (-step.log10().floor()).max(0.0) as usize),
        true => format!("{value:.*e}", (size / step).log10().ceil() as usize),
        false => short_number(value),
    };
    multiples(ends, step).map(|value| (value, label(value))).collect()
}

fn time_ticks(ends @ [low, high]: [f64; 2], most: f64) -> Vec<(f64, String)> {
    const SECONDS: [f64; 9] = [1.0, 5.0, 15.0, 60.0, 300.0, 900.0, 3600.0, 10_800.0, 43_200.0];
    let (least, days) = ((high - low) / most, [1.0, 2.0, 7.0, 14.0].map(|days| days * SECONDS_A_DAY));
    if let Some(step) = SECONDS.into_iter().chain(days).find(|&step| step >= least) {
        let format = if step < 60.0 {
            "%H:%M:%S"
        } else if step < SECONDS_A_DAY {
            "%-d %b %H:%M"
        } else {
            "%Y-%m-%d"
        };
        return multiples(ends, step).map(|value| (value, time(value, format))).collect();
    }
    let least = least / (30.44 * SECONDS_A_DAY);
    let step = [1.0, 2.0, 3.0, 6.0]
        .into_iter()
        .find(|&step| step >= least)
        .unwrap_or(12.0 * round_step(least / 12.0).max(1.0));
    let month_of = |end: f64| {
        DateTime::from_timestamp(end as i64, 0).map_or(0.0, |at| f64::from(at.year() * 12 + at.month0() as i32))
    };
    let tick = |month: f64| {
        let start = NaiveDate::from_ymd_opt((month / 12.0).floor() as i32, month.rem_euclid(12.0) as u32 + 1, 1)?;
        let value = start.and_time(NaiveTime::MIN).and_utc().timestamp() as f64;
        Some((value, time(value, if step < 12.0 { "%b %Y" } else { "%Y" })))
    };
    multiples(ends.map(month_of), step).filter_map(tick).collect()
}

#[cfg(test)]
mod tests {
    use super::{Axis, SECONDS_A_DAY, Units};

    #[test]
    fn an_outlier_gets_no_room_but_a_peak_does() {
        let ends = |values: &[f64], anchor| Axis::fitted("", Units::Number, values.iter().copied(), anchor).ends();
        assert_eq!(ends(&[3.0, 4.0, 9e84], Some(0.0)), [0.0, 4.0]);
        assert_eq!(ends(&[-1e9, 3.0, 4.0, 5.0, 6.0, 7.0, 8.0, 1e9], None), [3.0, 8.0]);
        assert_eq!(ends(&[1.0, 1.0, 2.0, 2.0, 3.0, 5.0, 15.0, 50.0, 120.0], None), [1.0, 120.0]);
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
