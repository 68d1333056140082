//! Labels and numbers in charts.

use std::hash::{DefaultHasher, Hash, Hasher};

use unicode_width::UnicodeWidthChar;

use super::Result;
use super::durations::read_duration;

/// A chart with more labels than this would not be legible.
const MOST_LABELS: usize = 500;
const LONGEST_LABEL: usize = 100;

/// Puts a user's text on one line, and replaces the characters that XML cannot hold with spaces.
pub fn one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}'), " ")
}

/// The same, with the middle of a very long text replaced by a short code, which keeps different texts apart.
pub fn label(text: &str) -> String {
    let chars: Vec<char> = one_line(text).chars().collect();
    if chars.len() <= LONGEST_LABEL {
        return chars.into_iter().collect();
    }
    let (mut hasher, kept) = (DefaultHasher::new(), LONGEST_LABEL / 2 - 4);
    text.hash(&mut hasher);
    let [start, end] = [&chars[..kept], &chars[chars.len() - kept..]].map(String::from_iter);
    format!("{start}…{:06x}…{end}", hasher.finish() >> 40)
}

/// A width in pixels that is enough for a character in the usual sans-serif fonts. It is an estimate, because the
/// program that displays the SVG chooses the font.
fn char_width(c: char) -> i32 {
    match c {
        'W' | 'M' | 'm' | 'w' | '@' | '%' => 12,
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | '.' | ',' | '-' => 4,
        '_' => 7,
        _ if c.is_ascii_uppercase() || c.is_ascii_punctuation() => 9,
        _ if c.is_ascii() => 8,
        _ => 7 + 3 * c.width().unwrap_or(1) as i32,
    }
}

/// The estimated width of the widest text, in pixels.
pub fn widest(texts: impl IntoIterator<Item: AsRef<str>>) -> f64 {
    texts.into_iter().map(|text| label(text.as_ref()).chars().map(char_width).sum()).max().unwrap_or(0).into()
}

/// Breaks text into lines of at most `width` pixels, after a space, a hyphen or an underscore where there is one.
pub fn wrap(text: &str, width: f64) -> Vec<String> {
    let mut lines = vec![String::new()];
    for c in label(text).chars() {
        let last = lines.len() - 1;
        lines[last].push(c);
        if widest([lines[last].as_str()]) > width {
            let end = lines[last].len() - c.len_utf8();
            let cut = lines[last][..end].rfind([' ', '-', '_']).map_or(end, |at| at + 1);
            let rest = lines[last].split_off(cut);
            lines.push(rest);
        }
    }
    lines.retain(|line| !line.is_empty());
    lines
}

/// Labels that are numbers or intervals come first in numerical order, and then the others in text order, but with M2 before M10.
pub fn natural_order(a: &str, b: &str) -> std::cmp::Ordering {
    let number = |text: &str| text.parse().ok().or_else(|| read_duration(text)).unwrap_or(f64::INFINITY);
    let [own_stem, other_stem] = [a, b].map(|text| text.trim_end_matches(|letter: char| letter.is_ascii_digit()));
    number(a).total_cmp(&number(b)).then((own_stem, a.len(), a).cmp(&(other_stem, b.len(), b)))
}

/// Gives the distinct labels, in their natural order.
pub fn distinct<'a>(labels: impl Iterator<Item = &'a str>) -> Result<Vec<&'a str>> {
    let mut labels: Vec<&str> = labels.collect::<std::collections::HashSet<_>>().into_iter().collect();
    labels.sort_by(|a, b| natural_order(a, b));
    match labels.len() {
        count if count > MOST_LABELS => {
            Err(format!("the number of labels is {count}, but the limit is {MOST_LABELS}").into())
        }
        _ => Ok(labels),
    }
}

/// As in 12,345.
pub fn count(number: i64) -> String {
    let digits = number.unsigned_abs().to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    format!("{}{}", if number < 0 { "-" } else { "" }, groups.join(","))
}

/// Three significant digits, or a whole number from 100 up. A very small or very large one gets an exponent.
pub fn number(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    match rounded.abs() {
        0.0 => "0".into(),
        f64::INFINITY => if value > 0.0 { "∞" } else { "-∞" }.into(),
        100.0..1e9 => count(value.round() as i64),
        1e-3..100.0 => format!("{rounded:.*}", (2.0 - rounded.abs().log10().floor()) as usize),
        size if size.is_nan() => "–".into(),
        _ => format!("{value:.1e}"),
    }
}

/// The same, but with two decimals from 100 to 10,000 unless it is whole, as a temperature in kelvin needs.
pub fn precise_number(value: f64) -> String {
    if (100.0..1e4).contains(&value.abs()) && value.fract() != 0.0 { format!("{value:.2}") } else { number(value) }
}

/// As [`number`], but without zeros after the last digit that counts, as for the marks on an axis.
pub fn short_number(value: f64) -> String {
    match number(value) {
        text if text.contains('e') => text.replace(".0e", "e"),
        text if text.contains('.') => text.trim_end_matches('0').trim_end_matches('.').into(),
        text => text,
    }
}

pub fn percent(share: f64) -> String {
    format!("{:.0}%", 100.0 * share)
}

#[cfg(test)]
mod tests {
    use super::number;

    #[test]
    fn numbers_are_short() {
        let numbers = [-0.0, 0.001_234_5, 1.5, -9.996, 99.96, 1_234_567.8, 2e-5, 9.004e84, f64::INFINITY];
        assert_eq!(numbers.map(number), ["0", "0.00123", "1.50", "-10.0", "100", "1,234,568", "2.0e-5", "9.0e84", "∞"]);
    }
}
