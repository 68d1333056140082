//! A shortcut through the usual rows of a CSV file, whose cells are pieces of its text as they stand.
//!
//! A hub's row mostly starts as the one before did, and those cells are neither split nor compared again.

use super::row::{MOST_REPEATS, Repeat};
use crate::limits::ROW_BYTES;

pub struct PlainRows<'a> {
    /// What follows the last row.
    pub rest: &'a str,
    separator: u8,
    /// The last row's cells.
    pub cells: Vec<&'a str>,
    /// The text from the start of that row on, and where each of its cells but the first starts.
    last: &'a str,
    starts: Vec<usize>,
}

pub fn is_line_break(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// How many bytes the two start with in common, up to `most` or a little more.
#[inline]
fn common_start(a: &[u8], b: &[u8], most: usize) -> usize {
    let mut common = 0;
    for (a, b) in a.as_chunks().0.iter().zip(b.as_chunks().0) {
        let same = (u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b)).trailing_zeros() as usize / 8;
        if same < 8 || common >= most {
            return common + same;
        }
        common += 8;
    }
    common
}

/// The place of the first of the `ends`, found eight bytes at a time. A cell is too short to repay a library call.
#[inline(always)]
fn length_before<const N: usize>(bytes: &[u8], ends: [u8; N]) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        // The lowest bit that this sets is in the first byte that is 0.
        let zeros = |word: u64| word.wrapping_sub(ONES) & !word & (ONES << 7);
        let equal_to = |byte: u8| zeros(u64::from_le_bytes(*word) ^ (ONES * u64::from(byte)));
        let found = ends.iter().fold(0, |found, &end| found | equal_to(end));
        if found != 0 {
            return 8 * index + found.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|byte| !ends.contains(byte)).count()
}

/// The cell at the start of a text, and what follows it. `None` if it opens a quote that is not closed.
#[inline(always)]
fn split_cell(text: &str, separator: u8) -> Option<(&str, &str)> {
    match text.as_bytes() {
        [b'"', quoted @ ..] => {
            let (cell, rest) = text[1..].split_at(length_before(quoted, [b'"']));
            Some((cell, rest.get(1..)?))
        }
        bytes => Some(text.split_at(length_before(bytes, [separator, b'\n', b'\r']))),
    }
}

/// `None` if there is nothing else.
#[inline(always)]
fn after_line_breaks(text: &str) -> Option<&str> {
    Some(&text[text.bytes().position(|byte| !is_line_break(byte))?..])
}

impl<'a> PlainRows<'a> {
    pub fn new(text: &'a str, separator: u8) -> Self {
        Self { rest: text, separator, last: "", cells: Vec::new(), starts: Vec::new() }
    }

    /// Moves to the next row, and says how many of its first cells are known to be those of the last. `None` at the end, at
    /// too long a row, or at a quoted cell that holds a quote, is not closed or is followed by more text.
    #[inline]
    pub fn advance(&mut self) -> Option<usize> {
        let line = after_line_breaks(self.rest)?;
        let common = common_start(self.last.as_bytes(), line.as_bytes(), self.starts.last().copied().unwrap_or(0));
        let kept = self.starts.iter().rposition(|&start| start <= common).map_or(0, |cell| cell + 1);
        self.starts.truncate(kept);
        self.cells.truncate(kept);
        let mut start = self.starts.last().copied().unwrap_or(0);
        loop {
            let (cell, rest) = split_cell(&line[start..], self.separator)?;
            let end = line.len() - rest.len();
            self.cells.push(cell);
            match rest.bytes().next() {
                _ if end as u64 > ROW_BYTES.most => return None,
                Some(byte) if byte == self.separator => start = end + 1,
                Some(byte) if !is_line_break(byte) => return None,
                _ => {
                    (self.last, self.rest) = (line, rest);
                    return Some(kept);
                }
            }
            self.starts.push(start);
        }
    }

    /// Replaces `repeats` by the rows that follow and are like the last, but for the cell `id` and the one after it.
    #[inline]
    pub fn take_repeats(&mut self, id: usize, repeats: &mut Vec<Repeat<'a>>) {
        let (row, separator) = (&self.last[..self.last.len() - self.rest.len()], self.separator);
        let before = &row[..id.checked_sub(1).map_or(0, |cell| self.starts[cell])];
        let after = self.starts.get(id + 1).map_or("", |start| &row[start - 1..]);
        let repeat = |text: &'a str| {
            let line = after_line_breaks(text)?;
            let (id, rest) = split_cell(line.strip_prefix(before)?, separator)?;
            let rest = rest.get(1..).filter(|_| rest.as_bytes()[0] == separator)?;
            let (value, rest) = split_cell(rest, separator)?;
            let rest = if after.is_empty() { rest } else { rest.strip_prefix(after)? };
            let is_whole = rest.bytes().next().is_none_or(is_line_break);
            (is_whole && (line.len() - rest.len()) as u64 <= ROW_BYTES.most)
                .then_some((Repeat { id, value, number: None }, rest))
        };
        repeats.clear();
        while let Some((repeat, rest)) = repeat(self.rest).filter(|_| repeats.len() < MOST_REPEATS) {
            repeats.push(repeat);
            self.rest = rest;
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::{PlainRows, Repeat};
    use scorecast_testing::seeded;

    fn by_library(text: &str) -> Vec<Vec<String>> {
        let reader = csv::ReaderBuilder::new().has_headers(false).flexible(true).from_reader(text.as_bytes());
        reader.into_records().map(|record| record.unwrap().iter().map(str::to_owned).collect()).collect()
    }

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn it_reads_as_the_library_does_and_leaves_it_the_rest(
            lines in prop::collection::vec(("(2025-01-04,|\"a, é\",){0,3}", "([a1 é,]|\"b\n\",){0,6}(\"{0,3}|a\")", "\n|\r|\r\n|\n\n|,\n|"), 0..20),
            id in 0..4usize,
        ) {
            let text: String = lines.into_iter().flat_map(<[String; 3]>::from).collect();
            let (mut plain, mut rows) = (PlainRows::new(&text, b','), Vec::<Vec<String>>::new());
            let (mut last, mut repeats) = (Vec::new(), Vec::new());
            while let Some(same) = plain.advance() {
                prop_assert_eq!(&last[..same], &plain.cells[..same]);
                last = plain.cells.iter().map(|&cell| cell.to_owned()).collect::<Vec<_>>();
                rows.push(last.clone());
                if id + 1 < last.len() {
                    plain.take_repeats(id, &mut repeats);
                    let whole = |repeat: &Repeat<'_>| [&last[..id], &[repeat.id.into(), repeat.value.into()], &last[id + 2..]].concat();
                    rows.extend(repeats.iter().map(whole));
                }
            }
            prop_assert!(plain.rest.trim().is_empty() || plain.rest.contains('"'));
            rows.extend(by_library(plain.rest));
            prop_assert_eq!(rows, by_library(&text));
        }
    }
}
