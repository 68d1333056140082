//! A file of any format as a header and rows of text.

mod column_text;
mod columnar;
mod csv_file;
mod declared_sizes;
mod numbers;
mod page_sizes;
mod plain_rows;
mod thrift;

use bytes::Bytes;
use columnar::Columnar;
use csv_file::CsvFile;
pub use numbers::NumberReader;

use super::error::{Error, Result};
use super::format::Format;
use super::limits::COLUMNS;

pub struct Table<'a> {
    pub file: &'a str,
    /// In lower case. An empty CSV file has no columns.
    pub header: Vec<String>,
    rows: Rows<'a>,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub cells: &'a [&'a str],
    /// How many cells at its start are known to be the same as in the row before.
    pub same: usize,
    /// What the column of values holds, if that has a type of numbers. Its cell is then empty.
    pub number: Option<f64>,
}

impl<'a> Row<'a> {
    pub fn of_text(cells: &'a [&'a str], same: usize) -> Self {
        Self { cells, same, number: None }
    }
}

/// A column, and a test of its cell that holds in the rows that are not wanted.
pub type Skipped<'a> = (usize, &'a dyn Fn(&str) -> bool);

enum Rows<'a> {
    Csv(CsvFile<'a>),
    Columnar(Columnar),
}

impl<'a> Table<'a> {
    /// In a CSV file, the header is the first line that `is_header`, so that a title may stand above it.
    pub fn open(file: &'a str, format: Format, content: &'a Bytes, is_header: fn(&[String]) -> bool) -> Result<Self> {
        let (header, rows) = match format {
            Format::Csv => {
                let (header, csv) = CsvFile::open(file, content, is_header);
                (header, Rows::Csv(csv))
            }
            Format::Parquet | Format::Arrow => {
                let columnar = Columnar { format, content: content.clone() };
                columnar.check_sizes(file)?;
                (columnar.header(file)?, Rows::Columnar(columnar))
            }
        };
        COLUMNS.check(file, header.iter().rposition(|name| !name.is_empty()).map_or(0, |last| last as u64 + 1))?;
        let is_repeated = |(index, name): &(usize, &String)| !name.is_empty() && header[..*index].contains(name);
        match header.iter().enumerate().find(is_repeated) {
            Some((_, name)) => Err(Error::RepeatedColumn { file: file.into(), column: name.clone() }),
            None => Ok(Self { file, header, rows }),
        }
    }

    /// Whether its columns have types, and so real nulls.
    pub fn is_typed(&self) -> bool {
        matches!(self.rows, Rows::Columnar(_))
    }

    /// How a CSV file departs from the form that every reader takes, if it does.
    pub fn departure(&self) -> Option<String> {
        if let Rows::Csv(csv) = &self.rows { csv.departure() } else { None }
    }

    /// The columns' names in their own case, and with any spaces around them.
    pub fn header_as_written(&self) -> Vec<String> {
        match &self.rows {
            Rows::Csv(csv) => csv.header_as_written(),
            Rows::Columnar(columnar) => columnar.header_as_written(self.file).unwrap_or_default(),
        }
    }

    /// Where to find the row that has so many before it, as in `line 12`.
    pub fn place_of_row(&self, row: usize) -> String {
        match &self.rows {
            Rows::Csv(csv) => format!("line {}", csv.line_of_row(row)),
            Rows::Columnar(_) => format!("row {}", row + 1),
        }
    }

    pub fn numbers(&self) -> NumberReader<'_> {
        NumberReader::new(self.file, &self.header, if let Rows::Csv(csv) = &self.rows { Some(csv) } else { None })
    }

    /// `value` is the column of values. A cell in one of the `used` columns that did not decode is an error.
    #[inline]
    pub fn each_row(&self, used: &[usize], value: usize, visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        self.each_row_but(None, used, value, visit)
    }

    /// The same without the rows that are to be `skipped`.
    #[inline]
    pub fn each_row_but(
        &self,
        skipped: Option<Skipped<'_>>,
        used: &[usize],
        value: usize,
        mut visit: impl FnMut(Row<'_>) -> Result<()>,
    ) -> Result<()> {
        let (mut is_skipped, mut same_as_visited) = (false, 0);
        let visit = |row: Row<'_>| {
            if let Some((column, test)) = skipped.filter(|(column, _)| row.same <= *column) {
                is_skipped = test(row.cells[column]);
            }
            let same = row.same.min(same_as_visited);
            same_as_visited = if is_skipped { same } else { usize::MAX };
            if is_skipped { Ok(()) } else { visit(Row { same, ..row }) }
        };
        match &self.rows {
            Rows::Csv(csv) => csv.each_row(self.header.len(), used, visit),
            Rows::Columnar(columnar) => columnar.each_row(self.file, skipped, value, visit),
        }
    }
}
