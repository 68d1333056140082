//! Cells and a forecast's rows as single strings of bytes, which a database copies, hashes and joins several times
//! faster than lists. They are never stored, so the form may change.
//!
//! A cell is its text and then a mark. A row is its value in 8 bytes, and then its id: either a text and a mark, or a
//! mark and a quantile level. The marks are bytes that UTF-8 never has.

use std::sync::LazyLock;

use crate::quantile::level::{self, Step};

/// Ends the text of a cell that is present, or the id of a row that has a value.
const PRESENT: u8 = 0xff;
/// Ends the text of a cell that is absent, or the id of a row that has no value.
const ABSENT: u8 = 0xfe;
/// Comes before a level in 8 bytes.
const LEVEL: u8 = 0xfd;
/// Comes before a level that is a [`Step`], in 1 byte.
const STEP: u8 = 0xfc;
/// Starts an ensemble that came in a list, and so needs no ids. Its members follow in 8 bytes each.
const LISTED: [u8; 9] = [0xfb; 9];

#[inline]
fn push_text(bytes: &mut Vec<u8>, text: &str, is_present: bool) {
    bytes.extend_from_slice(text.as_bytes());
    bytes.push(if is_present { PRESENT } else { ABSENT });
}

#[inline]
fn take_text<'a>(bytes: &mut &'a [u8]) -> Option<(&'a str, bool)> {
    let (text, rest) = bytes.split_at(bytes.iter().position(|&byte| byte >= ABSENT)?);
    *bytes = &rest[1..];
    Some((std::str::from_utf8(text).ok()?, rest[0] == PRESENT))
}

pub fn push_cell(bytes: &mut Vec<u8>, cell: Option<&str>) {
    push_text(bytes, cell.unwrap_or_default(), cell.is_some());
}

pub fn cells(mut bytes: &[u8]) -> impl Iterator<Item = Option<&str>> {
    std::iter::from_fn(move || take_text(&mut bytes).map(|(text, is_present)| is_present.then_some(text)))
}

/// Adds a row. Its id is empty if it has none. Two sets of rows join end to end.
#[inline]
pub fn push_row(bytes: &mut Vec<u8>, id: &str, value: Option<f64>) {
    bytes.extend_from_slice(&value.unwrap_or_default().to_ne_bytes());
    push_text(bytes, id, value.is_some());
}

/// Adds a row if its id is a usual level, written as in 0.025, and says whether it did. The level loses its spelling.
#[inline]
pub fn push_if_usual_level(bytes: &mut Vec<u8>, id: &str, value: f64) -> bool {
    let thousandths = id.as_bytes().strip_prefix(b"0.").and_then(thousandths).filter(|number| number % 5 == 0);
    let [a, b, c, d, e, f, g, h] = value.to_ne_bytes();
    thousandths.map(|number| bytes.extend_from_slice(&[a, b, c, d, e, f, g, h, STEP, (number / 5) as u8])).is_some()
}

/// From one to three decimals.
#[inline]
fn thousandths(decimals: &[u8]) -> Option<u32> {
    let digits = match *decimals {
        [a] => [a, b'0', b'0'],
        [a, b] => [a, b, b'0'],
        [a, b, c] => [a, b, c],
        _ => return None,
    };
    digits.iter().try_fold(0, |number, &digit| Some(10 * number + char::from(digit).to_digit(10)?))
}

static STEPS_AS_TEXT: LazyLock<Vec<String>> =
    LazyLock::new(|| (0..=u8::MAX).map(|step| Step(step).level().to_string()).collect());

/// Adds a row whose id is a level. Only [`quantiles`] can read it.
#[inline]
pub fn push_quantile(bytes: &mut Vec<u8>, level: f64, value: f64) {
    let [a, b, c, d, e, f, g, h] = value.to_ne_bytes();
    match Step::of(level) {
        Some(step) => bytes.extend_from_slice(&[a, b, c, d, e, f, g, h, STEP, step.0]),
        None => bytes.extend([a, b, c, d, e, f, g, h, LEVEL].into_iter().chain(level.to_ne_bytes())),
    }
}

/// A whole ensemble that came in a list. [`rows`] gives empty text as each member's id.
#[inline]
pub fn of_listed_members(members: &[f64]) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(LISTED.len() + 8 * members.len());
    bytes.extend_from_slice(&LISTED);
    bytes.extend_from_slice(pulp::bytemuck::cast_slice(members));
    bytes
}

/// The members, if the bytes are from [`of_listed_members`].
#[inline]
pub fn listed_members(bytes: &[u8]) -> Option<impl Iterator<Item = f64>> {
    Some(bytes.strip_prefix(&LISTED)?.as_chunks().0.iter().map(|member| f64::from_ne_bytes(*member)))
}

/// Each row's id and value.
#[inline]
pub fn rows(mut bytes: &[u8]) -> impl Iterator<Item = (Option<&str>, Option<f64>)> {
    let mut listed = listed_members(bytes);
    std::iter::from_fn(move || {
        if let Some(members) = &mut listed {
            return Some((Some(""), Some(members.next()?)));
        }
        let value;
        (value, bytes) = bytes.split_first_chunk()?;
        let (id, has_value) = match *bytes {
            [STEP, step, ref rest @ ..] => {
                bytes = rest;
                (STEPS_AS_TEXT[usize::from(step)].as_str(), true)
            }
            _ => take_text(&mut bytes)?,
        };
        Some(((!id.is_empty()).then_some(id), has_value.then_some(f64::from_ne_bytes(*value))))
    })
}

/// The same with each id read as a quantile level, which is `None` if it is not one.
#[inline]
pub fn quantiles(mut bytes: &[u8]) -> impl Iterator<Item = (Option<f64>, Option<f64>)> {
    std::iter::from_fn(move || {
        let value;
        (value, bytes) = bytes.split_first_chunk()?;
        let (level, has_value) = match take_level(&mut bytes) {
            Some(level) => (Some(level), true),
            None => take_text(&mut bytes).map(|(id, has_value)| (level::read(id), has_value))?,
        };
        Some((level, has_value.then_some(f64::from_ne_bytes(*value))))
    })
}

/// Each row's step and value, if all rows have both, as nearly all forecasts' do.
#[inline]
pub fn steps(bytes: &[u8]) -> Option<impl ExactSizeIterator<Item = (Step, f64)>> {
    let (rows, rest) = bytes.as_chunks::<10>();
    let read = |&[value @ .., _, step]: &[u8; 10]| (Step(step), f64::from_ne_bytes(value));
    (rest.is_empty() && rows.iter().all(|row| row[8] == STEP)).then(|| rows.iter().map(read))
}

/// The level of a row, if it is packed as a number.
#[inline]
fn take_level(bytes: &mut &[u8]) -> Option<f64> {
    match **bytes {
        [STEP, step, ref rest @ ..] => {
            *bytes = rest;
            Some(Step(step).level())
        }
        [LEVEL, ref rest @ ..] => {
            let level;
            (level, *bytes) = rest.split_first_chunk()?;
            Some(f64::from_ne_bytes(*level))
        }
        _ => None,
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn levels_as_numbers_and_as_text_may_stand_in_one_forecast() {
        let mut bytes = Vec::new();
        super::push_quantile(&mut bytes, 0.025, 1.0);
        super::push_row(&mut bytes, "", None);
        super::push_quantile(&mut bytes, 1.0 / 3.0, 2.0);
        super::push_row(&mut bytes, "50%", Some(3.0));
        let expected = [(Some(0.025), Some(1.0)), (None, None), (Some(1.0 / 3.0), Some(2.0)), (Some(0.5), Some(3.0))];
        assert!(super::quantiles(&bytes).eq(expected));
    }

    #[test]
    fn a_usual_level_is_read_as_any_other() {
        let texts =
            (0..1000).flat_map(|n| [format!("0.{n}"), format!("0.{n:03}"), format!("0.{n}%"), format!("0.{n:04}")]);
        let rows: Vec<_> =
            texts.chain(["".into(), "0.".into()]).zip([Some(1.5), Some(2.0), None].into_iter().cycle()).collect();
        let mut bytes = Vec::new();
        for (id, value) in &rows {
            if !value.is_some_and(|value| super::push_if_usual_level(&mut bytes, id, value)) {
                super::push_row(&mut bytes, id, *value);
            }
        }
        assert!(
            super::rows(&bytes)
                .map(|(id, value)| (id.and_then(super::level::read), value))
                .eq(super::quantiles(&bytes))
        );
        assert!(super::quantiles(&bytes).eq(rows.iter().map(|(id, value)| (super::level::read(id), *value))));
    }
}
