//! One cell of a hub's file. An empty string stands for a missing value.

use std::borrow::Cow;

use chrono::{DateTime, Datelike, NaiveDate, NaiveTime, Timelike};
use foldhash::HashMap;
use serde::{Deserialize, Serialize};

/// Text that is pasted from a web page has these for spaces.
const NO_BREAK_SPACE: char = '\u{a0}';

/// Without the spaces around it.
#[inline]
pub fn trimmed(raw: &str) -> &str {
    let is_bare = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    if is_bare(raw.as_bytes().first()) && is_bare(raw.as_bytes().last()) { raw } else { raw.trim() }
}

/// Without the spaces around it, and empty for NA.
#[inline]
pub fn text(raw: &str) -> &str {
    match trimmed(raw) {
        "NA" => "",
        text => text,
    }
}

/// Whether text that should be a number or a date says that there is none.
pub fn is_missing(text: &str) -> bool {
    ["", "NA", "N/A", "#N/A", "NULL"].iter().any(|marker| marker.eq_ignore_ascii_case(text))
}

/// A date. Only spellings with one meaning are read, so not 01/04/2025.
pub fn read_date(text: &str) -> Option<NaiveDate> {
    const SPELLINGS: [&str; 7] = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d %B %Y", "%d-%b-%Y", "%B %d, %Y"];
    let with_time = |spelling: &&str| {
        let (day, rest) = NaiveDate::parse_and_remainder(text, spelling).ok()?;
        let time = rest.strip_prefix([' ', 'T']).map(|time| NaiveTime::parse_and_remainder(time, "%H:%M"));
        // A year of two digits would be read as one in the first century.
        ((rest.is_empty() || matches!(time, Some(Ok(_)))) && (1000..=9999).contains(&day.year())).then_some(day)
    };
    if let Some(day) = read_iso_date(text) {
        return Some(day);
    }
    // A date stored as midnight UTC is shown in the session's time zone.
    let in_utc = moment(text).map(|moment| moment.naive_utc());
    let midnight = in_utc.filter(|moment| moment.time() == NaiveTime::MIN).map(|moment| moment.date());
    midnight.or_else(|| SPELLINGS.iter().find_map(with_time))
}

/// A date that is written exactly YYYY-MM-DD, as nearly all are. This is many times faster than reading any spelling.
#[inline]
pub fn read_iso_date(text: &str) -> Option<NaiveDate> {
    let digits = |from: usize, to: usize| {
        let digit = |number: u32, byte: &u8| Some(10 * number + char::from(*byte).to_digit(10)?);
        text.as_bytes()[from..to].iter().try_fold(0, digit)
    };
    let [_, _, _, _, b'-', _, _, b'-', _, _] = text.as_bytes() else { return None };
    NaiveDate::from_ymd_opt(digits(0, 4)? as i32, digits(5, 7)?, digits(8, 10)?)
}

fn moment(text: &str) -> Option<DateTime<chrono::FixedOffset>> {
    DateTime::parse_from_str(text, "%Y-%m-%d %H:%M:%S%#z").ok().filter(|moment| (1000..9999).contains(&moment.year()))
}

/// The same for a typed column, in which a date may have been stored as the instant of midnight in some time zone.
///
/// If the zone is lost, a time in UTC that is midnight somewhere to the east stands for the next day. But noon is too
/// common a stamp for that. 11:00 is midnight on both sides of the date line, and 18:00 is an hour of weather reports as
/// well as midnight in Dhaka, so those two have no date.
pub fn read_stored_date(text: &str) -> Option<NaiveDate> {
    let Some(moment) = moment(text).filter(|moment| moment.offset().local_minus_utc() == 0) else {
        return read_date(text);
    };
    match (moment.hour(), moment.minute(), moment.second()) {
        (11 | 18, 0, 0) => None,
        (13.., 0, 0) | (13 | 14 | 17..=20, 30, 0) | (18, 15, 0) => moment.date_naive().succ_opt(),
        _ => Some(moment.date_naive()),
    }
}

/// Where a category, a threshold or an observation lies, if it is a date or a number.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub enum Position {
    Number(f64),
    Date(NaiveDate),
}

impl Position {
    pub fn of(text: &str) -> Option<Self> {
        let number = text.parse().ok().filter(|number: &f64| !number.is_nan());
        number.map(Self::Number).or_else(|| read_date(text).map(Self::Date))
    }

    /// What all spellings of it have in common.
    pub fn key(self) -> String {
        match self {
            Self::Number(number) => (number + 0.0).to_string(),
            Self::Date(date) => date.to_string(),
        }
    }

    /// `None` if one is a date and the other a number.
    pub fn is_at_most(self, other: Self) -> Option<bool> {
        (std::mem::discriminant(&self) == std::mem::discriminant(&other)).then_some(self <= other)
    }
}

/// The form in which ids are compared: in lower case, and without leading zeros or a final `.0`. Spreadsheets turn
/// 01 into 1, and data frames 5 into 5.0.
pub fn key(text: &str) -> Cow<'_, str> {
    let digits = text.strip_suffix(".0").unwrap_or(text);
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        digits[digits.bytes().take(digits.len() - 1).take_while(|&byte| byte == b'0').count()..].into()
    } else if text.chars().any(|letter| letter.is_uppercase() || letter == NO_BREAK_SPACE) {
        text.to_lowercase().replace(NO_BREAK_SPACE, " ").into()
    } else {
        text.into()
    }
}

/// The same form, except for values that one of a hub's lists has side by side, such as 1 and 01. Those stay apart.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Keys {
    kept_apart: Vec<String>,
}

impl Keys {
    pub fn add_list<'a>(&mut self, list: impl Iterator<Item = &'a str>) {
        let mut first_by_key = HashMap::default();
        for text in list {
            let first = *first_by_key.entry(key(text)).or_insert(text);
            if first != text {
                self.kept_apart.extend([first, text].map(String::from));
            }
        }
        self.kept_apart.sort_unstable();
        self.kept_apart.dedup();
    }

    pub fn keeps_any_apart(&self) -> bool {
        !self.kept_apart.is_empty()
    }

    pub fn key<'a>(&self, text: &'a str) -> Cow<'a, str> {
        if self.kept_apart.binary_search_by(|known| known.as_str().cmp(text)).is_ok() { text.into() } else { key(text) }
    }
}
