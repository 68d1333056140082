//! One cell of a hub's file. An empty string stands for a missing value.

use std::borrow::Cow;

use chrono::{DateTime, NaiveDate, NaiveTime};

use super::error::{Error, Result};

/// Without the spaces around it, and empty for NA.
#[inline]
pub fn text(raw: &str) -> &str {
    let is_bare = |end: Option<&u8>| end.is_some_and(u8::is_ascii_graphic);
    match if is_bare(raw.as_bytes().first()) && is_bare(raw.as_bytes().last()) { raw } else { raw.trim() } {
        "NA" => "",
        text => text,
    }
}

/// The type of a task id's column in a result.
#[derive(Clone, Copy, PartialEq)]
pub enum IdType {
    Date,
    Integer,
    Text,
}

impl IdType {
    /// The type of the column with this name, in lower case.
    pub fn of(name: &str) -> Self {
        match name {
            "date" | "as_of" => Self::Date,
            _ if name.ends_with("_date") => Self::Date,
            "horizon" => Self::Integer,
            _ => Self::Text,
        }
    }
}

fn unreadable(column: &str, text: &str, file: &str, wanted: &'static str) -> Error {
    Error::UnreadableCell { file: file.into(), column: column.into(), text: text.into(), wanted }
}

/// A task id in its standard spelling, which depends on the column's name.
pub fn task_id<'a>(name: &str, raw: &'a str, file: &str) -> Result<Cow<'a, str>> {
    let text = text(raw);
    match IdType::of(name) {
        _ if text.is_empty() => Ok(text.into()),
        IdType::Date => date(text).ok_or_else(|| unreadable(name, text, file, "a date written YYYY-MM-DD")),
        IdType::Integer => {
            let whole = text.parse::<f64>().ok().filter(|&number| f64::from(number as i32) == number);
            let whole = whole.ok_or_else(|| unreadable(name, text, file, "a whole number"))?;
            Ok((whole as i32).to_string().into())
        }
        IdType::Text => Ok(text.into()),
    }
}

/// A date as YYYY-MM-DD. Only spellings with one meaning are read, so not 01/04/2025.
pub fn date(text: &str) -> Option<Cow<'_, str>> {
    const SPELLINGS: [&str; 7] = ["%Y-%m-%d", "%Y/%m/%d", "%Y%m%d", "%d.%m.%Y", "%d %B %Y", "%d-%b-%Y", "%B %d, %Y"];
    let with_time = |spelling: &&str| {
        let (day, rest) = NaiveDate::parse_and_remainder(text, spelling).ok()?;
        let time = rest.strip_prefix([' ', 'T']).map(|time| NaiveTime::parse_and_remainder(time, "%H:%M"));
        // A year of two digits would be read as one in the first century.
        ((rest.is_empty() || matches!(time, Some(Ok(_)))) && day.to_epoch_days() > -350_000).then_some(day)
    };
    if text.len() == 10 && text.as_bytes()[4] == b'-' && text.parse::<NaiveDate>().is_ok() {
        return Some(text.into());
    }
    // A date stored as midnight UTC is shown in the session's time zone.
    let in_utc = DateTime::parse_from_str(text, "%Y-%m-%d %H:%M:%S%#z").ok().map(|moment| moment.naive_utc());
    let midnight = in_utc.filter(|moment| moment.time() == NaiveTime::MIN).map(|moment| moment.date());
    midnight.or_else(|| SPELLINGS.iter().find_map(with_time)).map(|day| day.to_string().into())
}

/// Text that may be a number with a decimal comma, with a point instead.
#[inline]
pub fn with_point(text: &str, decimal_comma: bool) -> Cow<'_, str> {
    let pointed = decimal_comma.then(|| text.replace(',', ".")).filter(|pointed| pointed.parse::<f64>().is_ok());
    pointed.map_or(text.into(), Cow::Owned)
}

#[inline]
pub fn number(name: &str, text: &str, file: &str) -> Result<Option<f64>> {
    match text.parse() {
        Ok(number) => Ok(Some(number)),
        Err(_) if text.is_empty() => Ok(None),
        Err(_) => Err(unreadable(name, text, file, "a number such as 1234.5")),
    }
}

/// The form in which ids are compared: in lower case, and without leading zeros or a final `.0`. Spreadsheets turn
/// 01 into 1, and data frames 5 into 5.0.
pub fn key(text: &str) -> Cow<'_, str> {
    let digits = text.strip_suffix(".0").unwrap_or(text);
    if !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit()) {
        digits[digits.bytes().take(digits.len() - 1).take_while(|&byte| byte == b'0').count()..].into()
    } else if text.chars().any(char::is_uppercase) {
        text.to_lowercase().into()
    } else {
        text.into()
    }
}

/// Adds a cell to a key of several.
pub fn extend_key(key: &mut String, text: &str) {
    key.push_str(&self::key(text));
    key.push('\0');
}
