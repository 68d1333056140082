//! A CSV file as people save it.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use csv::{Position, Reader, ReaderBuilder, StringRecord};

use super::error::{Error, Line, Result};
use super::plain_rows::{PlainRows, is_line_break};

/// The most that a compressed file may grow to. DuckDB reads no larger plain file.
const MOST_BYTES: u64 = u32::MAX as u64;

pub struct CsvFile<'a> {
    pub file: &'a str,
    /// In lower case.
    pub header: Vec<String>,
    /// Files that are separated by semicolons may write 1,5 for 1.5.
    pub decimal_comma: bool,
    separator: u8,
    reader: Reader<Cursor<Cow<'a, [u8]>>>,
}

impl<'a> CsvFile<'a> {
    /// An empty file has no columns and no rows.
    pub fn open(file: &'a str, content: &'a [u8]) -> Result<Self> {
        let content = unzipped(content).map_err(|cause| Error::Decompressing { file: file.into(), cause })?;
        if content.starts_with(&[0xff, 0xfe]) || content.starts_with(&[0xfe, 0xff]) {
            return Err(Error::Utf16 { file: file.into() });
        }
        let first_line = content.trim_ascii_start().split(|&byte| is_line_break(byte)).next().unwrap_or_default();
        let count = |separator: &u8| first_line.iter().filter(|&byte| byte == separator).count();
        let separator = b"|\t;,".iter().copied().max_by_key(count).unwrap_or(b',');
        let reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(Cursor::new(content));
        let (mut csv, mut record) = (
            Self { file, header: Vec::new(), decimal_comma: separator == b';', separator, reader },
            StringRecord::new(),
        );
        if csv.read(&mut record)? {
            csv.header = record.iter().map(|name| name.trim().trim_matches('"').to_lowercase()).collect();
        }
        let is_repeated = |(index, name): &(usize, &String)| !name.is_empty() && csv.header[..*index].contains(name);
        match csv.header.iter().enumerate().take(1_000).find(is_repeated) {
            Some((_, name)) => Err(Error::RepeatedColumn { file: file.into(), column: name.clone() }),
            None => Ok(csv),
        }
    }

    /// Calls `visit` for each row. It gets a cell for each column, and the number of cells at the start of the row
    /// that are known to be the same as in the row before.
    #[inline]
    pub fn each_row(mut self, mut visit: impl FnMut(&[&str], usize) -> Result<()>) -> Result<()> {
        let (columns, mut position) = (self.header.len(), self.reader.position().clone());
        if let Ok(text) = std::str::from_utf8(&self.content()[position.byte() as usize..]) {
            let mut rows = PlainRows::new(text, self.separator);
            let is_usual = |cells: &[&str]| cells.len() == columns && cells.iter().any(|cell| !is_blank(cell));
            while let Some((cells, same)) = rows.next().filter(|(cells, _)| is_usual(cells)) {
                visit(cells, same)?;
                position.set_byte((self.content().len() - rows.rest.len()) as u64);
            }
        }
        // The library takes over from the first row that is not plain.
        self.reader.seek(position).map_err(|cause| Error::Csv { file: self.file.into(), cause })?;
        let mut record = StringRecord::new();
        while self.read(&mut record)? {
            let cells: Vec<&str> = record.iter().collect();
            if cells.len() < columns || !cells[columns..].iter().all(|cell| is_blank(cell)) {
                return Err(Error::RowLength { line: self.line(record.position()), cells: cells.len(), columns });
            }
            visit(&cells, 0)?;
        }
        Ok(())
    }

    /// Passes over blank rows, which spreadsheets save as bare separators.
    fn read(&mut self, record: &mut StringRecord) -> Result<bool> {
        loop {
            let more = self.reader.read_record(record);
            let more = more.map_err(|error| Error::NotUtf8(self.line(error.position())))?;
            if !more || !is_blank(record.as_slice()) {
                return Ok(more);
            }
        }
    }

    fn content(&self) -> &[u8] {
        self.reader.get_ref().get_ref()
    }

    /// The line of the row that follows a position.
    fn line(&self, position: Option<&Position>) -> Line {
        let (content, from) = (self.content(), position.map_or(0, |position| position.byte() as usize));
        let start = from + content[from..].iter().take_while(|&&byte| is_line_break(byte)).count();
        let ends_line =
            |&at: &usize| content[at] == b'\n' || (content[at] == b'\r' && content.get(at + 1) != Some(&b'\n'));
        Line { file: self.file.into(), number: 1 + (0..start).filter(ends_line).count() }
    }
}

#[inline]
fn is_blank(text: &str) -> bool {
    text.chars().all(char::is_whitespace)
}

fn unzipped(content: &[u8]) -> std::io::Result<Cow<'_, [u8]>> {
    if !content.starts_with(&[0x1f, 0x8b]) {
        return Ok(content.into());
    }
    let mut plain = Vec::new();
    match flate2::read::MultiGzDecoder::new(content).take(MOST_BYTES).read_to_end(&mut plain)? as u64 {
        MOST_BYTES => Err(std::io::Error::other("it holds more than 4 GB")),
        _ => Ok(plain.into()),
    }
}
