//! Placing a report's times on an axis.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use crate::plot::durations::read_duration;
use crate::plot::units::Units;

/// Where a cell lies on an axis, if it holds a number, an interval, a date or a timestamp. A time keeps the zone that it is written in.
pub fn on_axis(text: &str) -> Option<(f64, Units)> {
    if let Ok(number) = text.parse::<f64>() {
        return number.is_finite().then_some((number, Units::Number));
    }
    if let Some(seconds) = read_duration(text) {
        return Some((seconds, Units::Duration));
    }
    let time = match NaiveDate::parse_and_remainder(text, "%Y-%m-%d").ok()? {
        (date, "") => date.and_time(NaiveTime::MIN),
        (date, rest) => NaiveDateTime::new(date, NaiveTime::parse_and_remainder(rest.get(1..)?, "%H:%M:%S").ok()?.0),
    };
    Some((time.and_utc().timestamp() as f64, Units::Time))
}
