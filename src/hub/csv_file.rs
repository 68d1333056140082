//! A CSV file as people save it.

use std::borrow::Cow;
use std::io::{Cursor, Read};

use csv::{Reader, ReaderBuilder, StringRecord};

use super::Result;

/// The most that a compressed file may grow to. DuckDB reads no larger plain file.
const MOST_BYTES: u64 = u32::MAX as u64;

pub struct CsvFile<'a> {
    pub file: &'a str,
    /// In lower case.
    pub header: Vec<String>,
    /// Files that are separated by semicolons may write 1,5 for 1.5.
    pub decimal_comma: bool,
    reader: Reader<Cursor<Cow<'a, [u8]>>>,
}

impl<'a> CsvFile<'a> {
    /// An empty file has no columns and no rows.
    pub fn open(file: &'a str, content: &'a [u8]) -> Result<Self> {
        let content = unzipped(content).map_err(|error| format!("cannot decompress {file}: {error}"))?;
        if content.starts_with(&[0xff, 0xfe]) || content.starts_with(&[0xfe, 0xff]) {
            return Err(format!("{file} is in UTF-16; save it as UTF-8"));
        }
        let first_line =
            content.trim_ascii_start().split(|&byte| byte == b'\n' || byte == b'\r').next().unwrap_or_default();
        let count = |separator: &u8| first_line.iter().filter(|&byte| byte == separator).count();
        let separator = b"|\t;,".iter().copied().max_by_key(count).unwrap_or(b',');
        let reader = ReaderBuilder::new()
            .has_headers(false)
            .flexible(true)
            .delimiter(separator)
            .from_reader(Cursor::new(content));
        let (mut csv, mut record) =
            (Self { file, header: Vec::new(), decimal_comma: separator == b';', reader }, StringRecord::new());
        if csv.read(&mut record)? {
            csv.header = record.iter().map(|name| name.trim().trim_matches('"').to_lowercase()).collect();
        }
        let is_repeated = |(index, name): &(usize, &String)| !name.is_empty() && csv.header[..*index].contains(name);
        match csv.header.iter().enumerate().take(1_000).find(is_repeated) {
            Some((_, name)) => Err(format!("{file} has the column {name} twice; remove one")),
            None => Ok(csv),
        }
    }

    /// Reads the next row, and says whether there was one. It has a cell for each column.
    #[inline]
    pub fn next(&mut self, record: &mut StringRecord) -> Result<bool> {
        let more = self.read(record)?;
        let (cells, columns) = (record.len(), self.header.len());
        if more
            && cells != columns
            && (cells < columns || record.iter().skip(columns).any(|cell| !cell.trim().is_empty()))
        {
            return Err(format!(
                "line {} of {} has {cells} cells, but the header has {columns}; complete it, and quote any cell that holds the separator",
                record.position().map_or(0, csv::Position::line),
                self.file
            ));
        }
        Ok(more)
    }

    /// Passes over blank rows, which spreadsheets save as bare separators.
    #[inline]
    fn read(&mut self, record: &mut StringRecord) -> Result<bool> {
        loop {
            let more = self.reader.read_record(record).map_err(|error| {
                format!(
                    "line {} of {} is not UTF-8; save the file as UTF-8",
                    error.position().map_or(0, csv::Position::line),
                    self.file
                )
            })?;
            if !more || !record.as_slice().trim_start().is_empty() {
                return Ok(more);
            }
        }
    }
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
