//! One model's file of forecasts.

use std::collections::HashMap;

use csv::StringRecord;
use smol_str::SmolStr;

use super::csv_file::CsvFile;
use super::{Result, cell, layout};

/// The rows of a file that have one task, spelt alike, and one output type.
pub struct Submitted {
    /// The task ids: empty for NA, and `None` where the file lacks the column.
    pub cells: Vec<Option<SmolStr>>,
    pub output_type: SmolStr,
    pub ids: Vec<Option<SmolStr>>,
    pub numbers: Vec<Option<f64>>,
}

impl Submitted {
    /// `cell` gives a column's text by its name.
    fn new<'a>(file: &str, names: &[&str], cell: impl Fn(&str) -> Option<&'a str>) -> Result<Self> {
        let output_type = cell::text(cell("output_type").unwrap_or_default()).to_lowercase();
        if output_type.is_empty() {
            return Err(format!("a row of {file} has no output_type; fill it in, or remove the row"));
        }
        let cells = names
            .iter()
            .map(|name| cell(name).map(|raw| cell::task_id(name, raw, file).map(SmolStr::from)).transpose());
        Ok(Self {
            cells: cells.collect::<Result<_>>()?,
            output_type: output_type.into(),
            ids: Vec::new(),
            numbers: Vec::new(),
        })
    }

    #[inline]
    fn push(&mut self, id: &str, value: Option<f64>) {
        self.ids.push((!id.is_empty()).then(|| id.into()));
        self.numbers.push(value);
    }
}

/// `names` are the hub's task ids.
pub fn from_csv(file: &str, content: &[u8], names: &[&str]) -> Result<Vec<Submitted>> {
    let mut csv = CsvFile::open(file, content)?;
    let header = csv.header.clone();
    if header.is_empty() {
        return Ok(Vec::new());
    }
    let place = |name: &str| header.iter().position(|column| column == name);
    let required = |name: &str| {
        place(name).ok_or_else(|| format!("{file} has no column {name}; its first line must be a header with it"))
    };
    let (output_type, id, value) = (required("output_type")?, required("output_type_id")?, required("value")?);
    if let Some(name) = header.iter().find(|name| layout::is_task_id(name) && !names.contains(&name.as_str())) {
        return Err(format!(
            "the header of {file}, with its column {name}, is not all on its first line; move it there"
        ));
    }
    let identifying: Vec<usize> = names.iter().filter_map(|name| place(name)).chain([output_type]).collect();

    let (mut forecasts, mut places, mut current) = (Vec::<Submitted>::new(), HashMap::new(), 0);
    let (mut row, mut previous) = (StringRecord::new(), StringRecord::new());
    while csv.next(&mut row)? {
        let (bytes, before) = (row.as_byte_record(), previous.as_byte_record());
        // Most rows belong with the one before, which spares a look-up.
        if forecasts.is_empty() || identifying.iter().any(|&column| bytes[column] != before[column]) {
            let key = identifying.iter().map(|&column| &row[column]).collect::<Vec<_>>().join("\0");
            current = *places.entry(key).or_insert(forecasts.len());
            if current == forecasts.len() {
                forecasts.push(Submitted::new(file, names, |name| row.get(place(name)?))?);
            }
        }
        let numeral = |column: usize| cell::with_point(cell::text(&row[column]), csv.decimal_comma);
        forecasts[current].push(&numeral(id), cell::number("value", &numeral(value), file)?);
        std::mem::swap(&mut row, &mut previous);
    }
    Ok(forecasts)
}

/// The same for rows that DuckDB has gathered from a parquet file: their `columns` and its text, and each id and value.
pub fn from_table<'a>(
    file: &str,
    columns: &[(&str, &str)],
    rows: impl Iterator<Item = (&'a str, Option<f64>)>,
    names: &[&str],
) -> Result<Submitted> {
    let cell =
        |name: &str| columns.iter().find(|(column, _)| column.trim().to_lowercase() == name).map(|(_, text)| *text);
    let mut forecast = Submitted::new(file, names, cell)?;
    rows.for_each(|(id, value)| forecast.push(cell::text(id), value));
    Ok(forecast)
}
