//! One model's file of forecasts.

use foldhash::HashMap;
use smol_str::{SmolStr, StrExt};

use super::cell;
use super::error::{Error, Result};
use super::format::ReadFile;
use super::layout::{Layout, is_forecast_header, is_task_id};
use super::limits::UNPACKED_BYTES;
use super::output_type::OutputType;
use super::table::{Row, Table};
use super::task_id::{ROUND_ID, TaskId};
use scorecast_kernel::forecast::packed;

/// The rows of a file that have one task, spelt alike, and one output type.
pub struct Submitted {
    /// The task ids, [`packed`]: empty for NA, and absent where the file lacks the column.
    pub task: Vec<u8>,
    pub output_type: SmolStr,
    /// Each id and value, [`packed`].
    pub rows: Vec<u8>,
}

/// A column that identifies a forecast, and its cell in the last row.
struct Identifier<'a> {
    id: &'a TaskId,
    place: Option<usize>,
    raw: String,
    /// `None` if the file lacks the column.
    standard: Option<String>,
}

impl<'a> Identifier<'a> {
    /// The round is in the file's name, unless the file has a column for it.
    fn new(id: &'a TaskId, header: &[String], round: Option<&str>) -> Self {
        let place = header.iter().position(|column| *column == id.name);
        let standard = place.map(|_| "").or(round.filter(|_| id.name == ROUND_ID)).map(String::from);
        Self { id, place, raw: String::new(), standard }
    }

    /// Takes its cell from a row, and says whether that has changed.
    fn update(&mut self, row: &[&str], table: &Table<'_>) -> Result<bool> {
        let Some(raw) = self.place.map(|place| row[place]).filter(|&raw| raw != self.raw) else { return Ok(false) };
        raw.clone_into(&mut self.raw);
        self.id.read(raw, table.is_typed(), table.file)?.as_ref().clone_into(self.standard.get_or_insert_default());
        Ok(true)
    }
}

/// The forecasts in a file of the output folder. A file that is not chosen has none, and is not opened.
pub fn read_submission(file: &str, layout: &Layout, read: ReadFile<'_>) -> Result<Vec<Submitted>> {
    let Some(chosen) = layout.submissions.choose(file)? else { return Ok(Vec::new()) };
    let content = chosen.format.read(file, read)?;
    let table = Table::open(file, chosen.format, &content, is_forecast_header)?;
    if table.header.is_empty() {
        return Err(Error::EmptySubmission { file: file.into() });
    }
    forecasts(&table, layout, layout.has_named_rounds().then_some(chosen.round))
}

fn forecasts(table: &Table<'_>, layout: &Layout, round: Option<&str>) -> Result<Vec<Submitted>> {
    let (ids, has_category_na) = (&layout.ids, table.is_typed() || layout.lists_category_na);
    let Table { file, header, .. } = table;
    let place = |name: &str| header.iter().position(|column| column == name);
    let missing = |column| Error::MissingColumn { file: (*file).into(), column };
    let output_type = place("output_type").ok_or_else(|| missing("output_type"))?;
    let (id, value) = (place("output_type_id"), place("value").ok_or_else(|| missing("value"))?);
    let is_unknown = |name: &&String| is_task_id(name) && *name != ROUND_ID && ids.iter().all(|id| id.name != **name);
    if let Some(name) = header.iter().find(is_unknown) {
        return Err(Error::UnknownColumn { file: (*file).into(), column: name.clone() });
    }
    let type_as_id = TaskId::plain("output_type");
    let mut identifiers: Vec<_> =
        ids.iter().chain([&type_as_id]).map(|id| Identifier::new(id, header, round)).collect();
    let mut used: Vec<usize> = identifiers.iter().filter_map(|identifier| identifier.place).collect();
    let identifying = used.iter().max().map_or(0, |last| last + 1);
    used.extend(id.into_iter().chain([value]));

    let (mut forecasts, mut places, mut current) = (Vec::<Submitted>::new(), HashMap::default(), 0);
    let (numbers, mut key) = (table.numbers(), Vec::new());
    // A typed file can give every row the same long text at no cost.
    let mut text_bytes = 0;
    table.each_row(&used, value, |Row { cells: row, same, number }| {
        // Most rows belong with the one before, which spares a look-up.
        let mut has_changed = forecasts.is_empty();
        for identifier in identifiers.iter_mut().take_while(|_| same < identifying) {
            has_changed |= identifier.place >= Some(same) && identifier.update(row, table)?;
        }
        if has_changed {
            key.clear();
            identifiers.iter().for_each(|identifier| packed::push_cell(&mut key, identifier.standard.as_deref()));
            current = places.get(&key).copied().unwrap_or(forecasts.len());
        }
        if current == forecasts.len() {
            let name = cell::text(row[output_type]).to_lowercase_smolstr();
            if name.is_empty() {
                return Err(Error::NoOutputType { file: (*file).into() });
            }
            if id.is_none() && OutputType::named(&name).is_none_or(OutputType::has_ids) {
                return Err(missing("output_type_id"));
            }
            // The key is the task, followed by the output type and one byte that ends it.
            let type_length = identifiers[ids.len()].standard.as_ref().map_or(0, String::len) + 1;
            let rows = Vec::with_capacity(forecasts.last().map_or(0, |last| last.rows.len()));
            forecasts.push(Submitted { task: key[..key.len() - type_length].to_vec(), output_type: name, rows });
            places.insert(key.clone(), current);
            text_bytes += 2 * key.len() as u64;
        }
        let forecast = &mut forecasts[current];
        let row_id = match id.map_or("", |id| row[id]) {
            "NA" if has_category_na && forecast.output_type == OutputType::Pmf.name() => "NA".into(),
            raw => numbers.with_point(raw),
        };
        let number = if number.is_some() { number } else { numbers.read(value, row[value])? };
        packed::push_row(&mut forecast.rows, &row_id, number);
        text_bytes += row_id.len() as u64;
        if table.is_typed() { UNPACKED_BYTES.check(file, text_bytes) } else { Ok(()) }
    })?;
    Ok(forecasts)
}
