//! One model's file of forecasts.

use std::collections::HashMap;

use smol_str::{SmolStr, StrExt};

use super::csv_file::CsvFile;
use super::error::{Error, Result};
use super::output_type::OutputType;
use super::{cell, layout, packed};

/// The rows of a file that have one task, spelt alike, and one output type.
pub struct Submitted {
    /// The task ids, [`packed`]: empty for NA, and absent where the file lacks the column.
    pub task: Vec<u8>,
    pub output_type: SmolStr,
    /// Each id and value, [`packed`].
    pub rows: Vec<u8>,
}

impl Submitted {
    /// `cells` has each task id in its standard spelling.
    fn new<'a>(file: &str, output_type: &str, cells: impl Iterator<Item = Option<&'a str>>) -> Result<Self> {
        let output_type = cell::text(output_type).to_lowercase_smolstr();
        if output_type.is_empty() {
            return Err(Error::NoOutputType { file: file.into() });
        }
        let mut task = Vec::with_capacity(64);
        cells.for_each(|cell| packed::push_cell(&mut task, cell));
        Ok(Self { task, output_type, rows: Vec::new() })
    }
}

/// A column that identifies a forecast, and its cell in the last row.
struct Identifier<'a> {
    name: &'a str,
    place: Option<usize>,
    raw: String,
    standard: String,
}

impl Identifier<'_> {
    /// Takes its cell from a row, and says whether that has changed.
    fn update(&mut self, row: &[&str], file: &str) -> Result<bool> {
        let Some(raw) = self.place.map(|place| row[place]).filter(|&raw| raw != self.raw) else { return Ok(false) };
        raw.clone_into(&mut self.raw);
        cell::task_id(self.name, raw, file)?.as_ref().clone_into(&mut self.standard);
        Ok(true)
    }

    fn cell(&self) -> Option<&str> {
        self.place.map(|_| self.standard.as_str())
    }
}

/// `names` are the hub's task ids.
pub fn from_csv(file: &str, content: &[u8], names: &[&str]) -> Result<Vec<Submitted>> {
    let csv = CsvFile::open(file, content)?;
    let header = csv.header.clone();
    if header.is_empty() {
        return Ok(Vec::new());
    }
    let place = |name: &str| header.iter().position(|column| column == name);
    let required = |column| place(column).ok_or_else(|| Error::MissingColumn { file: file.into(), column });
    let (output_type, id, value) = (required("output_type")?, required("output_type_id")?, required("value")?);
    if let Some(name) = header.iter().find(|name| layout::is_task_id(name) && !names.contains(&name.as_str())) {
        return Err(Error::HeaderNotFirst { file: file.into(), column: name.clone() });
    }
    let identifier = |name| Identifier { name, place: place(name), raw: String::new(), standard: String::new() };
    let mut identifiers: Vec<_> = names.iter().copied().chain(["output_type"]).map(identifier).collect();
    let identifying = identifiers.iter().filter_map(|identifier| identifier.place).max().unwrap_or(0) + 1;

    let (mut forecasts, mut places, mut current) = (Vec::<Submitted>::new(), HashMap::new(), 0);
    let (decimal_comma, mut key) = (csv.decimal_comma, Vec::new());
    csv.each_row(|row, same| {
        // Most rows belong with the one before, which spares a look-up.
        let mut has_changed = forecasts.is_empty();
        for identifier in identifiers.iter_mut().take_while(|_| same < identifying) {
            has_changed |= identifier.place >= Some(same) && identifier.update(row, file)?;
        }
        if has_changed {
            key.clear();
            identifiers.iter().for_each(|identifier| packed::push_cell(&mut key, identifier.cell()));
            current = places.get(&key).copied().unwrap_or(forecasts.len());
        }
        if current == forecasts.len() {
            let cells = identifiers[..names.len()].iter().map(Identifier::cell);
            let mut forecast = Submitted::new(file, row[output_type], cells)?;
            forecast.rows.reserve(forecasts.last().map_or(0, |last| last.rows.len()));
            forecasts.push(forecast);
            places.insert(key.clone(), current);
        }
        let numeral = |column: usize| cell::with_point(cell::text(row[column]), decimal_comma);
        packed::push_row(&mut forecasts[current].rows, &numeral(id), cell::number("value", &numeral(value), file)?);
        Ok(())
    })?;
    Ok(forecasts)
}

/// One forecast that DuckDB has gathered from a parquet file. `columns` has the name and the text of each column that
/// identifies it, and `rows` each id and value.
pub fn from_table<'a>(
    file: &str,
    columns: &[(&str, &str)],
    rows: impl Iterator<Item = (&'a str, Option<f64>)>,
    names: &[&str],
) -> Result<Submitted> {
    let cell =
        |name: &str| columns.iter().find(|(column, _)| column.trim().to_lowercase() == name).map(|(_, text)| *text);
    let cells = names.iter().map(|name| cell(name).map(|raw| cell::task_id(name, raw, file)).transpose());
    let cells = cells.collect::<Result<Vec<_>>>()?;
    let mut forecast =
        Submitted::new(file, cell("output_type").unwrap_or_default(), cells.iter().map(Option::as_deref))?;
    rows.for_each(|(id, value)| packed::push_row(&mut forecast.rows, cell::text(id), value));
    Ok(forecast)
}

/// Fails if a parquet file lacks its values or its ids. DuckDB reads a missing column as one of NULLs, so the two
/// cannot be told apart.
pub fn check_table<'a>(
    file: &str,
    mut output_types: impl Iterator<Item = &'a str>,
    has_ids: bool,
    has_values: bool,
) -> Result<()> {
    let empty = |column| Err(Error::EmptyColumn { file: file.into(), column });
    if !has_values {
        empty("value")
    } else if !has_ids && output_types.any(|name| OutputType::named(name).is_none_or(OutputType::has_ids)) {
        empty("output_type_id")
    } else {
        Ok(())
    }
}
