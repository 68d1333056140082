//! What one row of the truth says.

use smol_str::SmolStr;

use super::columns::Columns;
use super::request::Request;
use super::thresholds::threshold_key;
use super::versions::{Series, Value};
use crate::cell::{self, Position};
use crate::error::{Error, Result};
use crate::output_type::OutputType;
use crate::table::{NumberReader, Row};
use crate::task_id::TaskId;

pub struct RowReader<'a> {
    pub columns: &'a Columns,
    pub numbers: NumberReader<'a>,
    as_of: TaskId,
}

impl<'a> RowReader<'a> {
    pub fn new(columns: &'a Columns, numbers: NumberReader<'a>) -> Self {
        Self { columns, numbers, as_of: TaskId::plain("as_of") }
    }

    /// The row as a series of its own, and how far its output type is from the one being scored. `None` if it is of
    /// no use for that type, or is newer than `as_of`.
    pub fn read(&self, given: Row<'_>, request: &Request) -> Result<Option<(u8, Series)>> {
        let (row, columns, wanted) = (given.cells, self.columns, request.output_type);
        let raw = |column: Option<usize>| column.map_or("", |column| columns.raw(row, column));
        let own_type = cell::text(raw(columns.output_type));
        let takes_a_number = wanted != OutputType::Pmf;
        let distance = match OutputType::named(own_type) {
            _ if own_type.is_empty() => 0,
            Some(own) if own == wanted => 0,
            Some(OutputType::Quantile) if takes_a_number => 1,
            Some(own) if own.observes_a_number() && takes_a_number => 2,
            _ => return Ok(None),
        };
        let version = self.as_of.read(raw(columns.as_of), columns.is_typed, &columns.file)?;
        match &request.as_of {
            Some(_) if version.is_empty() => return Err(Error::RowWithoutVersion { file: columns.file.to_string() }),
            Some(as_of) if *version > **as_of => return Ok(None),
            _ => {}
        }

        let value = columns.raw(row, columns.value);
        let number = || if given.number.is_some() { Ok(given.number) } else { self.numbers.read(columns.value, value) };
        let text = match given.number {
            Some(number) if wanted == OutputType::Pmf => number.to_string().into(),
            _ => self.numbers.with_point(value),
        };
        let id = match raw(columns.id) {
            "NA" if columns.has_category_na && OutputType::named(own_type) == Some(OutputType::Pmf) => "NA".into(),
            id => self.numbers.with_point(id),
        };
        let mut threshold = SmolStr::default();
        let value = match wanted {
            OutputType::Pmf if !id.is_empty() => (number()? == Some(1.0)).then(|| Value::Text(id.into())),
            OutputType::Pmf => (!text.is_empty()).then(|| Value::Text(text.into())),
            OutputType::Cdf if distance == 0 && !id.is_empty() => {
                threshold = threshold_key(&id).into();
                number()?.map(Value::Number)
            }
            OutputType::Cdf if matches!(Position::of(&text), Some(Position::Date(_))) => {
                Some(Value::Text(threshold_key(&text).into()))
            }
            _ => number()?.map(Value::Number),
        };
        let values = value.into_iter().map(|value| (value, columns.file.clone())).collect();
        Ok(Some((distance, Series { threshold, name: self.series_name(row), version: version.into(), values })))
    }

    /// Unless the columns are known to be keys, a number there, such as a rate, is taken to be a measurement that
    /// changes with the version. So is a missing one, or a spreadsheet's error such as #DIV/0!.
    fn series_name(&self, row: &[&str]) -> SmolStr {
        let mut name = String::new();
        for &column in &self.columns.unmatched {
            let text = self.numbers.with_point(self.columns.raw(row, column));
            let is_error =
                text.starts_with('#') && !text.contains(char::is_lowercase) && !text.ends_with(char::is_numeric);
            let is_number = text == "-" || text.replace([',', '.', '%', '<', '>'], "").parse::<f64>().is_ok();
            let is_measurement = !self.columns.unmatched_are_keys && (is_number || is_error || cell::is_missing(&text));
            name.extend([&*cell::key(if is_measurement { "" } else { &text }), "\0"]);
        }
        name.into()
    }
}
