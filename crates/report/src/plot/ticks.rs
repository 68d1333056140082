//! Round values to mark on an axis, and their labels.

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime};

use super::durations::SECONDS_A_DAY;
use super::text::short_number;
use super::units::{duration_in_words, time_in_words};

/// At most about `most` values, each with its label.
pub type Ticks = Vec<(f64, String)>;

/// The round steps of less than a day.
const SECONDS: [f64; 10] = [1.0, 5.0, 15.0, 60.0, 300.0, 900.0, 3600.0, 10_800.0, 21_600.0, 43_200.0];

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

pub fn of_numbers(ends @ [low, high]: [f64; 2], most: f64, least_step: f64) -> Ticks {
    let (step, size) = (round_step(((high - low) / most).max(least_step)), low.abs().max(high.abs()));
    // Three digits would not tell apart the marks of a short range far from 0, such as that of a few years.
    let label = |value: f64| match size > 50.0 * step {
        true if (1e-4..1e12).contains(&size) => format!("{value:.*}", (-step.log10().floor()).max(0.0) as usize),
        true => format!("{value:.*e}", (size / step).log10().ceil() as usize),
        false => short_number(value),
    };
    multiples(ends, step).map(|value| (value, label(value))).collect()
}

pub fn of_times(ends @ [low, high]: [f64; 2], most: f64, least_step: f64) -> Ticks {
    let (least, days) = (((high - low) / most).max(least_step), [1.0, 2.0, 7.0, 14.0].map(|days| days * SECONDS_A_DAY));
    if let Some(step) = SECONDS.into_iter().chain(days).find(|&step| step >= least) {
        let format = if step < 60.0 {
            "%H:%M:%S"
        } else if step < SECONDS_A_DAY {
            "%-d %b %H:%M"
        } else {
            "%Y-%m-%d"
        };
        return multiples(ends, step).map(|value| (value, time_in_words(value, format))).collect();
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
        Some((value, time_in_words(value, if step < 12.0 { "%b %Y" } else { "%Y" })))
    };
    multiples(ends.map(month_of), step).filter_map(tick).collect()
}

pub fn of_durations(ends @ [low, high]: [f64; 2], most: f64, least_step: f64) -> Ticks {
    let least = ((high - low) / most).max(least_step);
    let in_days = || SECONDS_A_DAY * round_step(least / SECONDS_A_DAY).max(1.0);
    multiples(ends, SECONDS.into_iter().find(|&step| step >= least).unwrap_or_else(in_days))
        .map(|value| (value, duration_in_words(value)))
        .collect()
}

/// Powers of 2 or of 10, for positive ends.
pub fn of_powers(ends @ [low, high]: [f64; 2], most: f64) -> Ticks {
    let base: f64 = if high > 100.0 * low { 10.0 } else { 2.0 };
    let powers = ends.map(|end| end.log(base));
    let each = multiples(powers, ((powers[1] - powers[0]) / most).ceil());
    each.map(|power| base.powf(power)).map(|value| (value, short_number(value))).collect()
}

/// 0, and on each side of it the powers of 10 from twice the `unit` on.
pub fn of_signed_powers([low, high]: [f64; 2], most: f64, unit: f64) -> Ticks {
    let [first, below, above] = [2.0 * unit, -low, high].map(|size| size.max(2.0 * unit).log10());
    let step = ((below + above - 2.0 * first + 1.0) / most).ceil();
    let sizes =
        multiples([first, below.max(above)], step).filter(|&power| power >= first).map(|power| 10f64.powf(power));
    sizes.flat_map(|size| [-size, size]).chain([0.0]).map(|value| (value, short_number(value))).collect()
}
