//! Reading a file's rows into forecasts, and the rules that one row can break.

use foldhash::fast::RandomState;
use indexmap::{IndexMap, IndexSet};
use scorecast_kernel::{Number, shortened};
use smol_str::SmolStr;

use super::findings::{Findings, Rule, quoted};
use super::round::{Cells, EMPTY, OutputRules, RoundRules};
use crate::cell;
use crate::config::schema::Bounds;
use crate::error::Result;
use crate::limits::UNPACKED_BYTES;
use crate::output_type::OutputType;
use crate::table::{Row, Table};

const OWN_COLUMNS: [&str; 3] = ["output_type", "output_type_id", "value"];

/// The place in the file of each task id, and then of each of [`OWN_COLUMNS`]. `None` if any is missing.
pub fn find_columns(table: &Table<'_>, rules: &RoundRules<'_>, findings: &mut Findings) -> Option<Vec<usize>> {
    let wanted: Vec<&str> = rules.ids.iter().map(|id| id.id.name.as_str()).chain(OWN_COLUMNS).collect();
    let place = |name: &&str| table.header.iter().position(|column| column == name);
    for name in wanted.iter().filter(|name| place(name).is_none()) {
        findings.of_file(Rule::Columns, || format!("it lacks the column {name}"));
    }
    for name in table.header.iter().filter(|name| !wanted.contains(&name.as_str())) {
        findings.of_file(Rule::Columns, || {
            format!("it has a column {}, but must have only [{}]", quoted(name), wanted.join(", "))
        });
    }
    let configured =
        || rules.model_tasks.iter().flat_map(|own| own.config.task_ids.keys()).map(String::as_str).chain(OWN_COLUMNS);
    for (written, name) in table.header_as_written().iter().zip(&table.header) {
        if let Some(name) = configured().find(|own| own.to_lowercase() == *name).filter(|name| name != written) {
            findings.of_file(Rule::Columns, || format!("its column {} must be spelt {name}", quoted(written)));
        }
    }
    wanted.iter().map(place).collect()
}

/// A row that has an allowed task, output type and id.
#[derive(Clone, Copy)]
pub struct Entry {
    /// The id's place among those of its output type, or among the file's sample ids.
    pub id: u32,
    pub row: u32,
    /// NaN if it is missing.
    pub value: f64,
}

/// The rows that have the same cells in all the task ids.
pub struct Task {
    pub first_row: usize,
    pub rows: usize,
    /// The model task that allows the most of its ids.
    pub nearest: Option<usize>,
    is_allowed: bool,
}

/// The places of a model task and of one of its output types, and the identifying cells of a task.
pub type ForecastKey = (usize, usize, Cells);

#[derive(Default)]
pub struct Submission {
    pub tasks: IndexMap<Cells, Task, RandomState>,
    pub forecasts: IndexMap<ForecastKey, Vec<Entry>, RandomState>,
    pub sample_ids: IndexSet<SmolStr, RandomState>,
}

/// What the last row was found to be. Most rows have the same task and output type as the one before.
#[derive(Default)]
struct Last {
    texts: Vec<String>,
    cells: Cells,
    task: usize,
    /// The forecasts that the row can be of, each with its place once it has a row. Model tasks can overlap.
    candidates: Vec<(ForecastKey, Option<usize>)>,
}

impl Last {
    /// Takes the ids and the output type from a row, and says whether any has changed.
    fn update(&mut self, row: &[&str], columns: &[usize], table: &Table<'_>, rules: &mut RoundRules<'_>) -> bool {
        let mut has_changed = false;
        for (place, (last, &column)) in
            self.texts.iter_mut().zip(columns).enumerate().filter(|(_, (last, column))| *last != row[**column])
        {
            row[column].clone_into(last);
            has_changed = true;
            if let Some(id) = rules.ids.get_mut(place) {
                // A typed column has no spelling of its own.
                let standard = table.is_typed().then(|| id.id.read(last, true, "").ok()).flatten();
                self.cells[place] = id.number(standard.as_deref().unwrap_or(last));
            }
        }
        has_changed
    }
}

pub fn read(
    table: &Table<'_>,
    columns: &[usize],
    rules: &mut RoundRules<'_>,
    round: Option<&str>,
    findings: &mut Findings,
) -> Result<Submission> {
    let ids = rules.ids.len();
    let (id_column, value_column) = (columns[ids + 1], columns[ids + 2]);
    let identifying = columns[..=ids].iter().max().map_or(0, |last| last + 1);
    let mut last = Last { texts: vec![String::new(); ids + 1], cells: Cells::from_elem(EMPTY, ids), ..Last::default() };
    let (mut submission, numbers, mut row, mut text_bytes) = (Submission::default(), table.numbers(), 0, 0);
    table.each_row(columns, value_column, |Row { cells, same, number, .. }| {
        if (same < identifying && last.update(cells, columns, table, rules)) || row == 0 {
            submission.start_task(&mut last, rules, row);
            text_bytes += 4 * ids as u64;
        }
        let task = &mut submission.tasks[last.task];
        task.rows += 1;
        let value = number.or_else(|| numbers.with_point(cells[value_column]).parse().ok()).unwrap_or(f64::NAN);
        if value.is_nan() {
            let shown = if number.is_some() { "NaN" } else { cells[value_column] };
            findings
                .of_row(Rule::Cell, row, || format!("value is {}, but must be a number such as 1234.5", quoted(shown)));
        }
        if task.is_allowed {
            let id = numbers.with_point(cells[id_column]);
            submission.add(&mut last, rules, (&id, cells[id_column]), (row, value), findings);
        }
        row += 1;
        UNPACKED_BYTES.check(table.file, text_bytes)
    })?;
    check_tasks(&submission, rules, round, findings);
    Ok(submission)
}

impl Submission {
    fn start_task(&mut self, last: &mut Last, rules: &RoundRules<'_>, row: usize) {
        let (output_type, mut nearest) = (&last.texts[rules.ids.len()], None);
        last.candidates.clear();
        for (place, model_task) in rules.model_tasks.iter().enumerate() {
            let refused = rules.refused(model_task, &last.cells).count();
            let output = model_task.outputs.iter().position(|output| output.name == output_type);
            last.candidates.extend(
                output.filter(|_| refused == 0).map(|output| ((place, output, rules.identifying(&last.cells)), None)),
            );
            nearest = nearest.into_iter().chain([(refused, output.is_none(), place)]).min();
        }
        let task = self.tasks.entry(last.cells.clone());
        last.task = task.index();
        task.or_insert(Task {
            first_row: row,
            rows: 0,
            nearest: nearest.map(|own| own.2),
            is_allowed: nearest.is_some_and(|own| own.0 == 0),
        });
    }

    /// `id` is the output type id as it is read, and as it is written.
    fn add(
        &mut self,
        last: &mut Last,
        rules: &mut RoundRules<'_>,
        (id, written): (&str, &str),
        (row, value): (usize, f64),
        findings: &mut Findings,
    ) {
        for (key, forecast) in &mut last.candidates {
            let output = &mut rules.model_tasks[key.0].outputs[key.1];
            let place = match output.output_type {
                Some(OutputType::Mean | OutputType::Median) => id.is_empty().then_some(0),
                Some(OutputType::Sample) if output.ids.is_empty() => (!id.is_empty()).then(|| {
                    self.sample_ids.get_index_of(id).unwrap_or_else(|| self.sample_ids.insert_full(id.into()).0) as u32
                }),
                _ => output.place_of(if id.is_empty() { cell::trimmed(written) } else { id }),
            };
            let Some(id) = place else { continue };
            if let Some(wanted) = output.config.value.as_ref().and_then(|bounds| broken_bound(bounds, value)) {
                findings.of_row(Rule::Bounds, row, || format!("value is {}, but must be {wanted}", Number(value)));
            }
            let forecast = *forecast.get_or_insert_with(|| {
                let entry = self.forecasts.entry(key.clone());
                let place = entry.index();
                entry.or_default();
                place
            });
            return self.forecasts[forecast].push(Entry { id, row: row as u32, value });
        }
        findings.of_row(Rule::Output, row, || match last.candidates.first() {
            Some((key, _)) => format!(
                "output_type_id is {}, but must be {}",
                quoted(written),
                allowed_ids(&rules.model_tasks[key.0].outputs[key.1])
            ),
            None => {
                let of_task = rules.model_tasks.iter().filter(|own| rules.refused(own, &last.cells).next().is_none());
                let allowed: IndexSet<&str> = of_task.flat_map(|own| &own.outputs).map(|output| output.name).collect();
                let (given, task) = (quoted(&last.texts[rules.ids.len()]), rules.describe(&last.cells));
                format!("output_type is {given} for {task}, but must be one of [{}]", shortened(allowed.iter()))
            }
        });
    }
}

fn allowed_ids(output: &OutputRules<'_>) -> String {
    match output.output_type {
        Some(OutputType::Mean | OutputType::Median) => format!("NA for a {}", output.name),
        Some(OutputType::Sample) if output.ids.is_empty() => "the sample's name or number".into(),
        _ => format!("one of [{}]", shortened(output.ids.iter().map(|id| &id.0))),
    }
}

/// What a value should be, if it is not. The hubverse reads an integer into 32 bits.
#[inline]
fn broken_bound(bounds: &Bounds, value: f64) -> Option<String> {
    match (bounds.minimum.as_f64(), bounds.maximum.as_f64()) {
        (Some(minimum), _) if value < minimum => Some(format!("at least {}", Number(minimum))),
        (_, Some(maximum)) if value > maximum => Some(format!("at most {}", Number(maximum))),
        _ if value.is_infinite() => Some("finite".into()),
        _ if f64::from(value as i32) != value && !value.is_nan() && bounds.value_type == "integer" => {
            Some("an integer, below 2^31 in size".into())
        }
        _ => None,
    }
}

/// Checks each distinct task's round and its other ids.
fn check_tasks(submission: &Submission, rules: &RoundRules<'_>, round: Option<&str>, findings: &mut Findings) {
    for (cells, task) in &submission.tasks {
        let mut add = |rule, message: &dyn Fn() -> String| findings.add(rule, task.rows, Some(task.first_row), message);
        let cell =
            |place: usize| format!("{} is {}", rules.ids[place].id.name, quoted(rules.ids[place].text(cells[place])));
        if let Some((place, round)) = rules.ids.iter().position(|id| id.is_round).zip(round)
            && rules.ids[place].text(cells[place]) != round
        {
            add(Rule::Round, &|| format!("{}, but the file's name has the round {round}", cell(place)));
        }
        let Some(nearest) = task.nearest.filter(|_| !task.is_allowed).map(|place| &rules.model_tasks[place]) else {
            continue;
        };
        let is_known = |place: &usize| rules.model_tasks.iter().any(|own| own.allowed[*place].contains(&cells[*place]));
        let Some(place) = rules.refused(nearest, cells).min_by_key(is_known) else { continue };
        let id = &rules.ids[place];
        if !is_known(&place) && (cells[place] == EMPTY || id.id.read(id.text(cells[place]), false, "").is_err()) {
            add(Rule::Cell, &|| {
                format!(
                    "{}, which is {}",
                    cell(place),
                    if cells[place] == EMPTY { "missing".into() } else { format!("no {}", id.id.id_type.name()) }
                )
            });
        }
        add(Rule::Task, &|| {
            let mut allowed: Vec<u32> = nearest.allowed[place].iter().copied().collect();
            allowed.sort_unstable();
            let allowed = shortened(allowed.into_iter().map(|cell| if cell == EMPTY { "NA" } else { id.text(cell) }));
            let context =
                if is_known(&place) { format!(" in the task {}", rules.describe(cells)) } else { String::new() };
            format!("{}{context}, but must be one of [{allowed}]", cell(place))
        });
    }
}
