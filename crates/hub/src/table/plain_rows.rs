//! A shortcut through the usual rows of a CSV file, whose cells are pieces of its text as they stand.
//!
//! A hub's row mostly starts as the one before did, and those cells are neither split nor compared again.

use crate::limits::ROW_BYTES;

pub struct PlainRows<'a> {
    /// What follows the last row.
    pub rest: &'a str,
    separator: u8,
    /// The text from the start of the last row on, its cells, and where each but the first starts.
    last: &'a str,
    cells: Vec<&'a str>,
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

/// The place of the first separator or line break, found eight bytes at a time.
#[inline]
fn cell_length(bytes: &[u8], separator: u8) -> usize {
    const ONES: u64 = u64::MAX / 255;
    let (words, rest) = bytes.as_chunks::<8>();
    for (index, word) in words.iter().enumerate() {
        // The lowest bit that this sets is in the first byte that is 0.
        let zeros = |word: u64| word.wrapping_sub(ONES) & !word & (ONES << 7);
        let equal_to = |byte: u8| zeros(u64::from_le_bytes(*word) ^ (ONES * u64::from(byte)));
        let found = equal_to(separator) | equal_to(b'\n') | equal_to(b'\r');
        if found != 0 {
            return 8 * index + found.trailing_zeros() as usize / 8;
        }
    }
    8 * words.len() + rest.iter().take_while(|&&byte| byte != separator && !is_line_break(byte)).count()
}

impl<'a> PlainRows<'a> {
    pub fn new(text: &'a str, separator: u8) -> Self {
        Self { rest: text, separator, last: "", cells: Vec::new(), starts: Vec::new() }
    }

    /// The next row, and how many of its first cells are known to be those of the last. `None` at the end, at too long a row,
    /// or at a quoted cell that holds a quote, is not closed or is followed by more text.
    #[inline]
    pub fn next(&mut self) -> Option<(&[&'a str], usize)> {
        let line = &self.rest[self.rest.bytes().position(|byte| !is_line_break(byte))?..];
        let bytes = line.as_bytes();
        let common = common_start(self.last.as_bytes(), bytes, self.starts.last().copied().unwrap_or(0));
        let kept = self.starts.iter().rposition(|&start| start <= common).map_or(0, |cell| cell + 1);
        self.starts.truncate(kept);
        self.cells.truncate(kept);
        let mut start = self.starts.last().copied().unwrap_or(0);
        loop {
            let (cell, end) = if bytes.get(start) == Some(&b'"') {
                let len = bytes[start + 1..].iter().position(|&byte| byte == b'"')?;
                (&line[start + 1..][..len], start + len + 2)
            } else {
                let end = start + cell_length(&bytes[start..], self.separator);
                (&line[start..end], end)
            };
            self.cells.push(cell);
            match bytes.get(end) {
                _ if end as u64 > ROW_BYTES.most => return None,
                Some(&byte) if byte == self.separator => start = end + 1,
                Some(&byte) if !is_line_break(byte) => return None,
                _ => {
                    (self.last, self.rest) = (line, &line[end..]);
                    return Some((&self.cells, kept));
                }
            }
            self.starts.push(start);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::PlainRows;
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
        ) {
            let text: String = lines.into_iter().flat_map(<[String; 3]>::from).collect();
            let (mut plain, mut rows) = (PlainRows::new(&text, b','), Vec::<Vec<String>>::new());
            while let Some((cells, same)) = plain.next() {
                prop_assert!(same == 0 || rows[rows.len() - 1][..same] == cells[..same]);
                rows.push(cells.iter().map(|&cell| cell.to_owned()).collect());
            }
            prop_assert!(plain.rest.trim().is_empty() || plain.rest.contains('"'));
            rows.extend(by_library(plain.rest));
            prop_assert_eq!(rows, by_library(&text));
        }
    }
}
