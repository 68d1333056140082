//! What the numbers on an axis stand for.

use chrono::DateTime;

use super::durations::SECONDS_A_DAY;
use super::is_drawable;
use super::text::{number, precise_number, short_number};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Units {
    Number,
    /// Positive numbers on a log scale.
    Ratio,
    /// Any numbers, on a log scale beyond this size and a linear one within it.
    SignedLog(f64),
    /// Seconds since 1970.
    Time,
    /// Seconds.
    Duration,
}

impl Units {
    /// Where a value lies along the axis, before that is scaled.
    pub(super) fn position(self, value: f64) -> f64 {
        match self {
            Self::Ratio => value.max(0.0).ln(),
            Self::SignedLog(unit) => (value / unit).asinh(),
            _ => value,
        }
    }

    pub(super) fn value(self, position: f64) -> f64 {
        match self {
            Self::Ratio => position.exp(),
            Self::SignedLog(unit) => unit * position.sinh(),
            _ => position,
        }
    }

    pub fn can_draw(self, value: f64) -> bool {
        is_drawable(self.position(value)) && (self != Self::Time || DateTime::from_timestamp(value as i64, 0).is_some())
    }

    /// A value in words, for a tooltip.
    pub fn show(self, value: f64) -> String {
        match self {
            Self::Time => {
                time_in_words(value, if value % SECONDS_A_DAY == 0.0 { "%Y-%m-%d" } else { "%Y-%m-%d %H:%M:%S" })
            }
            Self::Duration => duration_in_words(value),
            _ if value.fract() == 0.0 && value.abs() < 1e12 => format!("{}", value + 0.0),
            _ => precise_number(value),
        }
    }
}

pub(super) fn time_in_words(seconds: f64, format: &str) -> String {
    DateTime::from_timestamp(seconds.floor() as i64, 0)
        .map_or_else(|| number(seconds), |time| time.format(format).to_string())
}

/// In the largest unit of which it is a whole number.
pub(super) fn duration_in_words(seconds: f64) -> String {
    let units = [(SECONDS_A_DAY, "d"), (3600.0, "h"), (60.0, "min")];
    let (length, name) = units.into_iter().find(|(length, _)| seconds % length == 0.0).unwrap_or((1.0, "s"));
    format!("{} {name}", short_number(seconds / length))
}
