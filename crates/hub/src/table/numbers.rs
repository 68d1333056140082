//! Reading a file's numbers, whose decimal mark may be a point or a comma.

use std::borrow::Cow;
use std::cell::OnceCell;

use super::csv_file::CsvFile;
use crate::cell;
use crate::error::{Error, Result};

pub struct NumberReader<'a> {
    file: &'a str,
    header: &'a [String],
    csv: Option<&'a CsvFile<'a>>,
    /// Files that are separated by semicolons or tabs may write 1,5 for 1.5.
    allows_comma: bool,
    /// For each column, found when it first has a number that could be read in two ways.
    marks: Vec<OnceCell<Marks>>,
}

/// Which decimal marks are seen in numbers that can be read in only one way.
#[derive(Clone, Copy, Default)]
struct Marks {
    point: bool,
    comma: bool,
}

impl Marks {
    fn of(text: &str) -> Self {
        if let Some((_, mark)) = ungrouped(text) {
            return Self { point: mark == Some('.'), comma: mark == Some(',') };
        }
        let is_clear = unclear_mark(text).is_none() && text.replace(',', ".").parse::<f64>().is_ok();
        Self { point: is_clear && text.contains('.'), comma: is_clear && text.contains(',') }
    }
}

/// The mark in a number such as 1.400 or 12,345, where it may set off either decimals or thousands.
#[inline]
fn unclear_mark(text: &str) -> Option<u8> {
    let (whole, [mark @ (b'.' | b','), decimals @ ..]) = text.as_bytes().split_last_chunk::<4>()? else { return None };
    let whole = whole.strip_prefix(b"-").unwrap_or(whole);
    let is_unclear =
        matches!(whole, [b'1'..=b'9', ..] if whole.len() <= 3) && whole.iter().chain(decimals).all(u8::is_ascii_digit);
    is_unclear.then_some(*mark)
}

/// Up to 15 digits with at most one point. Both the digits and the power of ten are exact, so one division rounds as parsing would.
#[inline]
fn short_decimal(text: &[u8]) -> Option<f64> {
    const POWERS: [f64; 16] = [1e0, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15];
    if text.len() > 15 || !text.first()?.is_ascii_digit() {
        return None;
    }
    let (mut digits, mut point) = (0i64, None);
    for (place, &byte) in text.iter().enumerate() {
        match byte {
            b'0'..=b'9' => digits = 10 * digits + i64::from(byte - b'0'),
            b'.' if point.is_none() => point = Some(place),
            _ => return None,
        }
    }
    Some(digits as f64 / POWERS[point.map_or(0, |point| text.len() - 1 - point)])
}

/// A number whose thousands are set off in a way that has one meaning, as in 1,210.5, 1.210,5, 1 210 or 1,210,500, and
/// its decimal mark if it has one.
#[cold]
fn ungrouped(text: &str) -> Option<(f64, Option<char>)> {
    let (sign, digits) = text.strip_prefix('-').map_or((1.0, text), |digits| (-1.0, digits));
    let separator = digits.chars().find(|letter| !letter.is_ascii_digit())?;
    let mark = digits.chars().rfind(|&letter| ['.', ','].contains(&letter) && letter != separator);
    let (whole, decimals) = mark.map_or(Some((digits, "0")), |mark| digits.rsplit_once(mark))?;
    let groups: Vec<&str> = whole.split(separator).collect();
    let are_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let has_one_meaning = match separator {
        '.' | ',' => mark.is_some() || groups.len() > 2,
        _ => separator.is_whitespace() || ['\'', '’'].contains(&separator),
    };
    let is_grouped =
        groups[0].len() <= 3 && !groups[0].starts_with('0') && groups[1..].iter().all(|group| group.len() == 3);
    let is_number = has_one_meaning && is_grouped && groups.iter().chain([&decimals]).all(|part| are_digits(part));
    let number: f64 = is_number.then(|| format!("{}.{decimals}", groups.concat()))?.parse().ok()?;
    Some((sign * number, mark))
}

impl<'a> NumberReader<'a> {
    /// Without a `csv`, the numbers were written by a program, and have decimal points.
    pub(super) fn new(file: &'a str, header: &'a [String], csv: Option<&'a CsvFile<'a>>) -> Self {
        let allows_comma = csv.is_some_and(|csv| matches!(csv.separator, b';' | b'\t'));
        Self { file, header, csv, allows_comma, marks: vec![OnceCell::new(); header.len()] }
    }

    pub fn of_typed(file: &'a str, header: &'a [String]) -> Self {
        Self::new(file, header, None)
    }

    /// A cell that may be a number, with a point for its decimal comma.
    #[inline(always)]
    pub fn with_point<'t>(&self, raw: &'t str) -> Cow<'t, str> {
        #[cold]
        fn pointed(text: &str) -> Cow<'_, str> {
            Some(text.replace(',', "."))
                .filter(|pointed| pointed.parse::<f64>().is_ok())
                .map_or(text.into(), Cow::Owned)
        }
        if self.allows_comma { pointed(cell::text(raw)) } else { cell::text(raw).into() }
    }

    /// A cell that must be a number, or missing.
    #[inline(always)]
    pub fn read(&self, column: usize, raw: &str) -> Result<Option<f64>> {
        let has_points =
            || self.csv.is_none_or(|csv| unclear_mark(raw).is_none() || self.marks_decimals(csv, column, b'.'));
        match short_decimal(raw.as_bytes()).or_else(|| raw.parse().ok()) {
            Some(number) if has_points() => Ok(Some(number)),
            _ => self.read_any(column, raw),
        }
    }

    #[cold]
    fn read_any(&self, column: usize, raw: &str) -> Result<Option<f64>> {
        let text = cell::trimmed(raw);
        let (file, name) = (|| self.file.into(), || self.header.get(column).cloned().unwrap_or_default());
        let number = match self.with_point(text).parse() {
            Ok(number) => number,
            Err(_) if cell::is_missing(text) => return Ok(None),
            Err(_) => {
                let wanted = "a number such as 1234.5";
                let unreadable = || Error::UnreadableCell { file: file(), column: name(), text: text.into(), wanted };
                return ungrouped(text).map(|(number, _)| Some(number)).ok_or_else(unreadable);
            }
        };
        match self.csv.zip(unclear_mark(text)) {
            Some((csv, mark)) if !self.marks_decimals(csv, column, mark) => {
                Err(Error::AmbiguousNumber { file: file(), column: name(), text: text.into(), mark: mark.into() })
            }
            _ => Ok(Some(number)),
        }
    }

    /// A mark sets off decimals if the other numbers show that. Where they show nothing, a point is taken to, except
    /// between semicolons or tabs, which countries that write decimal commas use.
    #[inline(always)]
    fn marks_decimals(&self, csv: &CsvFile<'_>, column: usize, mark: u8) -> bool {
        let Some(marks) = self.marks.get(column) else { return true };
        let Marks { point, comma } = *marks.get_or_init(|| self.find_marks(csv, column));
        match mark {
            b',' => comma && !point,
            _ if self.allows_comma => point && !comma,
            _ => point || !comma,
        }
    }

    /// The mark of the column's first clear number or, if it has none, those of the whole file.
    fn find_marks(&self, csv: &CsvFile<'_>, column: usize) -> Marks {
        let mut of_file = Marks::default();
        let of_column = csv.find_in_rows(|cells| {
            for (place, marks) in cells.iter().map(|raw| Marks::of(cell::trimmed(raw))).enumerate() {
                if (place == column && (marks.point || marks.comma)) || (marks.point && !self.allows_comma) {
                    return Some(marks);
                }
                of_file = Marks { point: of_file.point || marks.point, comma: of_file.comma || marks.comma };
            }
            None
        });
        of_column.unwrap_or(of_file)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use scorecast_testing::seeded;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn a_short_decimal_is_what_the_library_reads(text in "[0-9]{1,8}[.]?[0-9]{0,6}[.x]?") {
            prop_assert_eq!(super::short_decimal(text.as_bytes()), text.parse().ok());
        }
    }
}
