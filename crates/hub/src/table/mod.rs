//! A file of any format as a header and rows of text.

mod batch_rows;
mod column_text;
mod column_types;
mod columnar;
mod csv_file;
mod declared_sizes;
mod numbers;
mod page_sizes;
mod plain_rows;
mod row;
mod thrift;

use bytes::Bytes;
use columnar::Columnar;
use csv_file::CsvFile;
pub use numbers::NumberReader;
pub use row::{Repeat, Row, Skipped, Wanted};

use super::error::{Error, Result};
use super::format::Format;
use super::limits::COLUMNS;

pub struct Table<'a> {
    pub file: &'a str,
    /// In lower case. An empty CSV file has no columns.
    pub header: Vec<String>,
    rows: Rows<'a>,
}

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
                let columnar = Columnar::open(file, format, content.clone())?;
                (columnar.header(), Rows::Columnar(columnar))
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
            Rows::Columnar(columnar) => columnar.header_as_written(),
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

    /// `value` is the column of values. A cell in one of the `used` columns that cannot be read as text is an error.
    #[inline]
    pub fn each_row(&self, used: &[usize], value: usize, visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        self.each_wanted_row(Wanted { used, value, skipped: None, repeats_but_for: None }, visit)
    }

    #[inline]
    pub fn each_wanted_row(&self, wanted: Wanted<'_>, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        let (mut is_skipped, mut same_as_visited) = (false, 0);
        let visit = |row: Row<'_>| {
            if let Some((column, test)) = wanted.skipped.filter(|(column, _)| row.same <= *column) {
                is_skipped = test(row.cells[column]);
            }
            let same = row.same.min(same_as_visited);
            same_as_visited = if is_skipped { same } else { usize::MAX };
            if is_skipped { Ok(()) } else { visit(Row { same, ..row }) }
        };
        match &self.rows {
            Rows::Csv(csv) => csv.each_row(self.header.len(), wanted, visit),
            Rows::Columnar(columnar) => columnar.each_row(self.file, wanted, visit),
        }
    }
}
