//! A CSV file as people save it.

use std::borrow::Cow;
use std::io::{Read, Take};

use csv::{Position, Reader, ReaderBuilder, StringRecord};

use super::plain_rows::{PlainRows, is_line_break};
use super::{Row, Wanted};
use crate::error::{Error, Line, Result};
use crate::limits::ROW_BYTES;

/// The header is looked for in so many lines that are not blank.
const MOST_TITLE_LINES: usize = 20;

pub struct CsvFile<'a> {
    file: &'a str,
    text: Cow<'a, str>,
    /// Whether some bytes were not text, and have been replaced.
    has_undecoded: bool,
    pub separator: u8,
    /// Where the rows start in `text`.
    start: usize,
    /// Where the header starts in `text`.
    header_start: usize,
    is_utf8: bool,
}

impl<'a> CsvFile<'a> {
    /// Gives the header too. If no line `is_header`, it is the first.
    pub fn open(file: &'a str, content: &'a [u8], is_header: fn(&[String]) -> bool) -> (Vec<String>, Self) {
        let (text, encoding, has_undecoded) = encoding_rs::UTF_8.decode(content);
        let lines = text.split_inclusive(['\n', '\r']).scan(0, |end, line| {
            *end += line.len();
            Some((*end - line.len(), line))
        });
        let mut headers = lines.filter(|(_, line)| !is_blank(line)).take(MOST_TITLE_LINES).map(|(start, line)| {
            let count = |separator: &u8| line.bytes().filter(|byte| byte == separator).count();
            let separator = b"|\t;,".iter().copied().max_by_key(count).unwrap_or(b',');
            let (cells, length) = first_row(&text[start..], separator);
            let names: Vec<String> = cells.iter().map(|name| name.trim().trim_matches('"').to_lowercase()).collect();
            (names, separator, start, start + length)
        });
        let first = headers.next().unwrap_or((Vec::new(), b',', 0, text.len()));
        let later = if is_header(&first.0) { None } else { headers.find(|(names, ..)| is_header(names)) };
        let (header, separator, header_start, start) = later.unwrap_or(first);
        (
            header,
            Self { file, text, has_undecoded, separator, start, header_start, is_utf8: encoding == encoding_rs::UTF_8 },
        )
    }

    /// How the file departs from the CSV that every reader takes, if it does.
    pub fn departure(&self) -> Option<String> {
        if !self.is_utf8 {
            Some("it is saved as UTF-16, but must be UTF-8".into())
        } else if !is_blank(&self.text[..self.header_start]) {
            Some("it has lines above its header, which must come first".into())
        } else {
            (self.separator != b',')
                .then(|| format!("its separator is {:?}, but must be a comma", char::from(self.separator)))
        }
    }

    pub fn header_as_written(&self) -> Vec<String> {
        first_row(&self.text[self.header_start..], self.separator).0
    }

    /// Gives `visit` each row, whatever its length, until it has a result.
    pub fn find_in_rows<T>(&self, mut visit: impl FnMut(&[&str]) -> Option<T>) -> Option<T> {
        let mut rows = PlainRows::new(&self.text[self.start..], self.separator);
        std::iter::from_fn(|| rows.advance().map(|_| visit(&rows.cells))).flatten().next().or_else(|| {
            let (mut reader, mut record) = (reader(rows.rest, self.separator), StringRecord::new());
            std::iter::from_fn(|| next_row(&mut reader, &mut record).then(|| visit(&record.iter().collect::<Vec<_>>())))
                .flatten()
                .next()
        })
    }

    #[inline]
    pub fn each_row(
        &self,
        columns: usize,
        wanted: Wanted<'_>,
        mut visit: impl FnMut(Row<'_>) -> Result<()>,
    ) -> Result<()> {
        let mut start = self.start;
        if !self.has_undecoded {
            let mut rows = PlainRows::new(&self.text[start..], self.separator);
            let is_usual = |cells: &[&str]| cells.len() == columns && cells.iter().any(|cell| !is_blank(cell));
            let (id, mut repeats) = (wanted.repeats_but_for.filter(|id| id + 1 == wanted.value), Vec::new());
            while let Some(same) = rows.advance().filter(|_| is_usual(&rows.cells)) {
                id.into_iter().for_each(|id| rows.take_repeats(id, &mut repeats));
                visit(Row { repeats: &repeats, ..Row::of_text(&rows.cells, same) })?;
                start = self.text.len() - rows.rest.len();
            }
        }
        if is_blank(&self.text[start..]) {
            return Ok(());
        }
        // The library takes over from the first row that is not plain.
        let (mut reader, mut record) = (reader(&self.text[start..], self.separator), StringRecord::new());
        while next_row(&mut reader, &mut record) {
            let cells: Vec<&str> = record.iter().collect();
            if cells.len() < columns || !cells[columns..].iter().all(|cell| is_blank(cell)) {
                return Err(Error::RowLength {
                    line: self.line(start, record.position()),
                    cells: cells.len(),
                    columns,
                });
            }
            if self.has_undecoded
                && wanted.used.iter().any(|&column| cells[column].contains(char::REPLACEMENT_CHARACTER))
            {
                return Err(Error::NotUtf8(self.line(start, record.position())));
            }
            visit(Row::of_text(&cells, 0))?;
        }
        if is_cut_short(&reader) { Err(ROW_BYTES.passed_by(self.file)) } else { Ok(()) }
    }

    /// The line of the row that [`Self::each_row`] visits after so many others.
    pub fn line_of_row(&self, row: usize) -> usize {
        let (mut reader, mut record) = (reader(&self.text[self.start..], self.separator), StringRecord::new());
        (0..=row).all(|_| next_row(&mut reader, &mut record));
        self.line(self.start, record.position()).number
    }

    /// The line of the row that follows a position, for a reader that began at `start`.
    fn line(&self, start: usize, position: Option<&Position>) -> Line {
        let (content, from) = (self.text.as_bytes(), start + position.map_or(0, |position| position.byte() as usize));
        let row = from + content[from..].iter().take_while(|&&byte| is_line_break(byte)).count();
        let ends_line =
            |&at: &usize| content[at] == b'\n' || (content[at] == b'\r' && content.get(at + 1) != Some(&b'\n'));
        Line { file: self.file.into(), number: 1 + (0..row).filter(ends_line).count() }
    }
}

/// The cells of the first row that is not blank, and where it ends.
fn first_row(text: &str, separator: u8) -> (Vec<String>, usize) {
    let mut plain = PlainRows::new(text, separator);
    if plain.advance().is_some() && plain.cells.iter().any(|cell| !is_blank(cell)) {
        return (plain.cells.iter().map(|&cell| cell.into()).collect(), text.len() - plain.rest.len());
    }
    let (mut reader, mut record) = (reader(text, separator), StringRecord::new());
    next_row(&mut reader, &mut record);
    (record.iter().map(String::from).collect(), reader.position().byte() as usize)
}

/// Making one takes as long as reading hundreds of plain rows.
fn reader(text: &str, separator: u8) -> Reader<Take<&[u8]>> {
    ReaderBuilder::new().has_headers(false).flexible(true).delimiter(separator).from_reader(text.as_bytes().take(0))
}

/// Whether the last row was longer than the reader was allowed to take for it.
fn is_cut_short(reader: &Reader<Take<&[u8]>>) -> bool {
    reader.get_ref().limit() == 0
}

/// Says whether there was one. It passes over blank rows, which spreadsheets save as bare separators.
fn next_row(reader: &mut Reader<Take<&[u8]>>, record: &mut StringRecord) -> bool {
    loop {
        reader.get_mut().set_limit(ROW_BYTES.most);
        // Valid text in memory can fail only where it is cut short.
        if !reader.read_record(record).unwrap_or(false) || is_cut_short(reader) {
            return false;
        } else if !is_blank(record.as_slice()) {
            return true;
        }
    }
}

#[inline]
fn is_blank(text: &str) -> bool {
    text.chars().all(char::is_whitespace)
}
