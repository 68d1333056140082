//! One model's file of forecasts.

use std::collections::BTreeSet;
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use foldhash::quality::FixedState;
use indexmap::IndexMap;
use smol_str::{SmolStr, StrExt};

use super::cell;
use super::error::{Error, Result};
use super::format::ReadFile;
use super::layout::{Layout, is_forecast_header, is_task_id};
use super::limits::UNPACKED_BYTES;
use super::output_type::OutputType;
use super::table::{NumberReader, Repeat, Row, Table, Wanted};
use super::task_id::{ROUND_ID, TaskId};
use scorecast_kernel::forecast::packed;

/// The rows of a file that have one task, spelt alike, and one output type.
pub struct Submitted {
    /// The task ids, [`packed`]: empty for NA, and absent where the file lacks the column.
    pub task: Vec<u8>,
    pub output_type: SmolStr,
    /// Each id and value, [`packed`].
    pub rows: Vec<u8>,
    /// In the file's first forecast alone, [`packed`]: its path, and then for each task id an absent cell and, if the id makes a
    /// target, its distinct cells.
    pub file: Option<Vec<u8>>,
    /// Numbers that stand for the file, and for the round in its name.
    pub file_key: u64,
    pub round_key: u64,
}

/// A column that identifies a forecast, and its cell in the last row.
struct Identifier<'a> {
    id: &'a TaskId,
    place: Option<usize>,
    raw: String,
    /// `None` if the file lacks the column.
    standard: Option<String>,
    /// Each distinct one so far, if the id makes a target.
    targets: BTreeSet<String>,
}

impl<'a> Identifier<'a> {
    /// The round is in the file's name, unless the file has a column for it.
    fn new(id: &'a TaskId, header: &[String], round: Option<&str>) -> Self {
        let place = header.iter().position(|column| *column == id.name);
        let standard = place.map(|_| "").or(round.filter(|_| id.name == ROUND_ID)).map(String::from);
        Self { id, place, raw: String::new(), standard, targets: BTreeSet::new() }
    }

    /// Takes its cell from a row, and says whether that has changed.
    fn update(&mut self, row: &[&str], table: &Table<'_>, respells: bool) -> Result<bool> {
        let Some(raw) = self.place.map(|place| row[place]).filter(|&raw| raw != self.raw) else { return Ok(false) };
        raw.clone_into(&mut self.raw);
        let text = self.id.read(raw, table.is_typed(), table.file)?;
        if respells { self.id.as_configured(&text) } else { &text }.clone_into(self.standard.get_or_insert_default());
        if let Some(target) =
            self.standard.as_ref().filter(|&target| self.id.is_target && !self.targets.contains(target))
        {
            self.targets.insert(target.clone());
        }
        Ok(true)
    }
}

/// The forecasts in a file of the output folder. A file that is not chosen has none, and is not opened.
///
/// If one output type is `wanted`, the rows of the others are passed over, and an unknown type is an error. If none is, no truth
/// will be matched and choose the ids' spellings, so they are given as `tasks.json` has them.
pub fn read_submission(
    file: &str,
    layout: &Layout,
    wanted: Option<OutputType>,
    read: ReadFile<'_>,
) -> Result<Vec<Submitted>> {
    let Some(chosen) = layout.submissions.choose(file)? else { return Ok(Vec::new()) };
    let content = chosen.format.read(file, read)?;
    let table = Table::open(file, chosen.format, &content, is_forecast_header)?;
    if table.header.is_empty() {
        return Err(Error::EmptySubmission { file: file.into() });
    }
    // The key of a file is the same wherever the hub lies.
    let file_key = FixedState::default().hash_one(file.rsplit(['/', '\\']).take(3).collect::<Vec<_>>());
    let round_key = FixedState::default().hash_one(chosen.round);
    let (round, mut of_file) = (layout.has_named_rounds().then_some(chosen.round), Vec::new());
    packed::push_cell(&mut of_file, Some(file));
    let forecasts = forecasts(&table, layout, round, wanted, &mut of_file)?;
    let mut of_file = Some(of_file);
    let submitted = |(mut task, Forecast { output_type, rows, task_length }): (Vec<u8>, Forecast)| {
        task.truncate(task_length);
        Submitted { task, output_type, rows, file: of_file.take(), file_key, round_key }
    };
    Ok(forecasts.into_iter().map(submitted).collect())
}

/// Its key is its task, followed by its output type.
struct Forecast {
    task_length: usize,
    output_type: SmolStr,
    rows: Vec<u8>,
}

/// Packs the ids and values of a file's rows.
struct RowWriter<'a> {
    table: &'a Table<'a>,
    numbers: NumberReader<'a>,
    /// The column of values.
    value: usize,
    has_category_na: bool,
    has_levels: bool,
}

impl RowWriter<'_> {
    /// It counts the ids' text in `text_bytes`.
    #[inline]
    fn add(&self, forecast: &mut Forecast, rows: &[Repeat<'_>], text_bytes: &mut u64) -> Result<()> {
        for &Repeat { id, value, number } in rows {
            let number = if number.is_some() { number } else { self.numbers.read(self.value, value)? };
            if self.has_levels
                && number.is_some_and(|number| packed::push_if_usual_level(&mut forecast.rows, id, number))
            {
                continue;
            }
            let id = match id {
                "NA" if self.has_category_na && forecast.output_type == OutputType::Pmf.name() => "NA".into(),
                raw => self.numbers.with_point(raw),
            };
            packed::push_row(&mut forecast.rows, &id, number);
            *text_bytes += id.len() as u64;
            if self.table.is_typed() {
                UNPACKED_BYTES.check(self.table.file, *text_bytes)?;
            }
        }
        Ok(())
    }
}

/// It adds the file's `targets`, as [`Submitted::file`] has them.
fn forecasts(
    table: &Table<'_>,
    layout: &Layout,
    round: Option<&str>,
    wanted: Option<OutputType>,
    targets: &mut Vec<u8>,
) -> Result<IndexMap<Vec<u8>, Forecast, RandomState>> {
    let ids = &layout.ids;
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

    let (mut forecasts, mut current) = (IndexMap::<Vec<u8>, Forecast, RandomState>::default(), 0);
    let has_category_na = table.is_typed() || layout.lists_category_na;
    let row_writer = RowWriter {
        table,
        numbers: table.numbers(),
        value,
        has_category_na,
        has_levels: wanted == Some(OutputType::Quantile),
    };
    let mut key = Vec::new();
    // A typed file can give every row the same long text at no cost.
    let mut text_bytes = 0;
    let is_of_another_type = |raw: &str| OutputType::named(cell::text(raw)).is_some_and(|own| Some(own) != wanted);
    let skipped = wanted.map(|_| (output_type, &is_of_another_type as _));
    table.each_wanted_row(
        Wanted { used: &used, value, skipped, repeats_but_for: id },
        |Row { cells: row, same, number, repeats }| {
            // Most rows belong with the one before, which spares a look-up.
            let mut has_changed = forecasts.is_empty();
            for identifier in identifiers.iter_mut().take_while(|_| same < identifying) {
                has_changed |= identifier.place >= Some(same) && identifier.update(row, table, wanted.is_none())?;
            }
            if has_changed {
                identifiers[ids.len()].standard.iter_mut().for_each(|output_type| output_type.make_ascii_lowercase());
                key.clear();
                identifiers.iter().for_each(|identifier| packed::push_cell(&mut key, identifier.standard.as_deref()));
                current = forecasts.get_index_of(&key).unwrap_or(forecasts.len());
            }
            if current == forecasts.len() {
                let name = cell::text(row[output_type]);
                let name = wanted
                    .map(OutputType::name)
                    .filter(|wanted| *wanted == name)
                    .map_or_else(|| name.to_lowercase_smolstr(), SmolStr::new_static);
                if name.is_empty() {
                    return Err(Error::NoOutputType { file: (*file).into() });
                }
                if wanted.is_some() {
                    OutputType::in_file(&name, file)?;
                }
                if id.is_none() && OutputType::named(&name).is_none_or(OutputType::has_ids) {
                    return Err(missing("output_type_id"));
                }
                // One byte ends the output type.
                let type_length = identifiers[ids.len()].standard.as_ref().map_or(0, String::len) + 1;
                let rows = Vec::with_capacity(forecasts.last().map_or(0, |(_, last)| last.rows.len()));
                forecasts
                    .insert(key.clone(), Forecast { task_length: key.len() - type_length, output_type: name, rows });
                text_bytes += 2 * key.len() as u64;
            }
            let forecast = &mut forecasts[current];
            let first = Repeat { id: id.map_or("", |id| row[id]), value: row[value], number };
            for rows in [&[first], repeats] {
                row_writer.add(forecast, rows, &mut text_bytes)?;
            }
            if table.is_typed() { UNPACKED_BYTES.check(file, text_bytes) } else { Ok(()) }
        },
    )?;
    for identifier in &identifiers[..ids.len()] {
        [None]
            .into_iter()
            .chain(identifier.targets.iter().map(|own| Some(&**own)))
            .for_each(|cell| packed::push_cell(targets, cell));
    }
    Ok(forecasts)
}
