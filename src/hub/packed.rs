//! Task ids and rows as single strings of bytes. DuckDB copies, hashes and joins those several times faster than lists.
//!
//! They live only within a query. Each text ends in a byte that UTF-8 never has, which also says whether a value is there.

use super::cell::read_level;

const PRESENT: u8 = 0xff;
const ABSENT: u8 = 0xfe;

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

/// Adds an `output_type_id`, which is empty if there is none, and its value. Two sets of rows join end to end.
#[inline]
pub fn push_row(bytes: &mut Vec<u8>, id: &str, value: Option<f64>) {
    bytes.extend_from_slice(&value.unwrap_or_default().to_ne_bytes());
    push_text(bytes, id, value.is_some());
}

#[inline]
pub fn rows(mut bytes: &[u8]) -> impl Iterator<Item = (Option<&str>, Option<f64>)> {
    std::iter::from_fn(move || {
        let value;
        (value, bytes) = bytes.split_first_chunk()?;
        let (id, has_value) = take_text(&mut bytes)?;
        Some(((!id.is_empty()).then_some(id), has_value.then_some(f64::from_ne_bytes(*value))))
    })
}

/// The same with each id read as a quantile level, which is `None` if it is not one.
#[inline]
pub fn quantiles(mut bytes: &[u8]) -> impl Iterator<Item = (Option<f64>, Option<f64>)> {
    std::iter::from_fn(move || {
        let value;
        (value, bytes) = bytes.split_first_chunk()?;
        let (level, has_value) = match take_usual_level(&mut bytes) {
            Some(level) => (Some(level), true),
            None => take_text(&mut bytes).map(|(id, has_value)| (read_level(id), has_value))?,
        };
        Some((level, has_value.then_some(f64::from_ne_bytes(*value))))
    })
}

/// A level with one to three decimals, in a row that has a value. One division rounds it as parsing would.
#[inline]
fn take_usual_level(bytes: &mut &[u8]) -> Option<f64> {
    let (digits, rest) = match **bytes {
        [b'0', b'.', a, PRESENT, ref rest @ ..] => ([a, b'0', b'0'], rest),
        [b'0', b'.', a, b, PRESENT, ref rest @ ..] => ([a, b, b'0'], rest),
        [b'0', b'.', a, b, c, PRESENT, ref rest @ ..] => ([a, b, c], rest),
        _ => return None,
    };
    digits.iter().all(u8::is_ascii_digit).then(|| {
        *bytes = rest;
        f64::from(digits.iter().fold(0, |number, digit| 10 * number + u32::from(digit - b'0'))) / 1000.0
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_usual_level_is_read_as_any_other() {
        let texts =
            (0..1000).flat_map(|n| [format!("0.{n}"), format!("0.{n:03}"), format!("0.{n}%"), format!("0.{n:04}")]);
        let rows: Vec<_> =
            texts.chain(["".into(), "0.".into()]).zip([Some(1.5), Some(2.0), None].into_iter().cycle()).collect();
        let mut bytes = Vec::new();
        rows.iter().for_each(|(id, value)| super::push_row(&mut bytes, id, *value));
        assert!(super::quantiles(&bytes).eq(rows.iter().map(|(id, value)| (super::read_level(id), *value))));
    }
}
