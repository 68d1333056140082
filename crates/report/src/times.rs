//! Placing a report's times on an axis.

use chrono::{NaiveDate, NaiveDateTime, NaiveTime};

use crate::plot::axis::Units;

/// Where a cell lies on an axis, if it holds a number, a date or a timestamp. A time keeps the zone that it is written in.
pub fn on_axis(text: &str) -> Option<(f64, Units)> {
    if let Ok(number) = text.parse::<f64>() {
        return number.is_finite().then_some((number, Units::Number));
    }
    let time = match NaiveDate::parse_and_remainder(text, "%Y-%m-%d").ok()? {
        (date, "") => date.and_time(NaiveTime::MIN),
        (date, rest) => NaiveDateTime::new(date, NaiveTime::parse_and_remainder(rest.get(1..)?, "%H:%M:%S").ok()?.0),
    };
    Some((time.and_utc().timestamp() as f64, Units::Time))
}

/// The longest step between ascending times that a line may cross. A longer one is a break, such as a summer between two
/// seasons.
pub fn longest_step(times: impl Iterator<Item = f64> + Clone) -> f64 {
    let mut steps: Vec<f64> = times.clone().zip(times.skip(1)).map(|(earlier, later)| later - earlier).collect();
    steps.sort_by(f64::total_cmp);
    4.0 * steps.get(steps.len() / 2).unwrap_or(&0.0)
}
