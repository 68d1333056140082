//! Task ids and rows as single strings of bytes. DuckDB copies, hashes and joins those several times faster than lists.
//!
//! They live only within a query. Each text ends in a byte that UTF-8 never has, which also says whether a value is there.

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
