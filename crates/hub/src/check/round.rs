//! What `tasks.json` allows in one round. Each value of a task id has a number, so that a task is a short list of numbers.

use foldhash::fast::RandomState;
use foldhash::{HashMap, HashSet};
use indexmap::IndexSet;
use serde_json::Value;
use smallvec::SmallVec;

use super::findings::quoted;
use crate::cell::Position;
use crate::config::schema::{self, ModelTask, Output, Round, Values};
use crate::config::{Config, DATE_NAMES};
use crate::output_type::OutputType;
use crate::task_id::TaskId;

/// A task: the number of its value of each id.
pub type Cells = SmallVec<[u32; 8]>;

/// The number of an empty cell, and of NA.
pub const EMPTY: u32 = 0;

fn round_column(round: &Round) -> Option<String> {
    Some(round.round_id.as_ref().filter(|_| round.round_id_from_variable != Some(false))?.to_lowercase())
}

pub fn has_id(round: &Round, id: &str) -> bool {
    match round_column(round) {
        Some(column) => round
            .model_tasks
            .iter()
            .filter_map(|own| own.list_of(&column))
            .flat_map(Values::texts)
            .any(|known| known == id),
        None => round.round_id.as_deref() == Some(id),
    }
}

/// A configured value as a file would have it.
fn spelling(value: &Value) -> String {
    value.as_f64().filter(|_| value.is_f64()).map_or_else(|| schema::text(value), |number| number.to_string())
}

pub struct Id {
    pub id: TaskId,
    /// The configured values, and then any others that the file has.
    values: IndexSet<String, RandomState>,
    /// Whether it holds the round. That is checked against the file's name, and not against each model task.
    pub is_round: bool,
    /// Whether it follows from other ids, and so does not tell tasks apart.
    pub is_derived: bool,
}

impl Id {
    pub fn number(&mut self, text: &str) -> u32 {
        let text = if text == "NA" { "" } else { text };
        self.values.get_index_of(text).unwrap_or_else(|| self.values.insert_full(text.into()).0) as u32
    }

    pub fn text(&self, number: u32) -> &str {
        &self.values[number as usize]
    }
}

/// One output type of one model task.
pub struct OutputRules<'a> {
    pub config: &'a Output,
    pub name: &'a str,
    pub output_type: Option<OutputType>,
    pub is_required: bool,
    /// Its ids, each with whether it is required. Numbers and dates are in ascending order.
    pub ids: Vec<(String, bool)>,
    places: HashMap<String, u32>,
}

/// Numbers are the same id if they agree to 15 digits, so that 0.150 and 3 * 0.05 are both 0.15.
fn by_value(text: &str) -> Option<String> {
    text.parse::<f64>().ok().map(|number| format!("{:.14e}", number + 0.0))
}

impl<'a> OutputRules<'a> {
    fn new(name: &'a str, config: &'a Output) -> Self {
        let lists = config.output_type_id.iter().flat_map(|lists| [(&lists.required, true), (&lists.optional, false)]);
        let mut ids: Vec<(String, bool)> = lists
            .flat_map(|(list, is_required)| list.iter().flatten().map(move |id| (spelling(id), is_required)))
            .collect();
        let has_required_ids = ids.iter().any(|id| id.1);
        let output_type = OutputType::named(name);
        ids.retain(|_| output_type.is_none_or(OutputType::has_ids));
        if ids.iter().all(|(id, _)| Position::of(id).is_some()) {
            let order = |id: &str| id.parse::<f64>().unwrap_or(0.0);
            ids.sort_by(|a, b| {
                order(&a.0)
                    .total_cmp(&order(&b.0))
                    .then_with(|| Position::of(&a.0).map(Position::key).cmp(&Position::of(&b.0).map(Position::key)))
            });
        }
        let places = ids
            .iter()
            .zip(0..)
            .flat_map(|((id, _), place)| by_value(id).into_iter().chain([id.clone()]).map(move |key| (key, place)));
        let of_samples = config.output_type_id_params.as_ref().and_then(|rules| rules.is_required);
        let is_required = config.is_required.or(of_samples).unwrap_or(has_required_ids);
        Self { config, name, output_type, is_required, places: places.collect(), ids }
    }

    /// The place of an id among [`Self::ids`]. Each new spelling is remembered.
    pub fn place_of(&mut self, text: &str) -> Option<u32> {
        self.places.get(text).copied().or_else(|| {
            let place = *self.places.get(&by_value(text)?)?;
            self.places.insert(text.into(), place);
            Some(place)
        })
    }
}

pub struct ModelTaskRules<'a> {
    pub config: &'a ModelTask,
    /// For each task id. Where a model task has no values for one, its cell must be empty.
    pub allowed: Vec<HashSet<u32>>,
    pub required: Vec<Vec<u32>>,
    pub outputs: Vec<OutputRules<'a>>,
}

pub struct RoundRules<'a> {
    pub ids: Vec<Id>,
    pub model_tasks: Vec<ModelTaskRules<'a>>,
    /// Before version 4 of the schema, each task that is forecast at all needs the required output types.
    pub requires_types_of_each_task: bool,
}

impl<'a> RoundRules<'a> {
    pub fn new(config: &'a Config, round: &'a Round) -> Self {
        let names: IndexSet<String> =
            round.model_tasks.iter().flat_map(|own| own.task_ids.keys()).map(|name| name.to_lowercase()).collect();
        let (of_round, mut derived) = (round_column(round), config.derived_task_ids());
        derived.extend(DATE_NAMES[..2].iter().filter(|_| names.contains("horizon")).map(|&name| name.into()));
        let id = |name: &String| Id {
            id: TaskId::plain(name),
            values: [String::new()].into_iter().collect(),
            is_round: Some(name) == of_round.as_ref(),
            is_derived: derived.contains(name),
        };
        let mut ids: Vec<Id> = names.iter().map(id).collect();
        let mut rules_of = |config: &'a ModelTask| {
            let (mut allowed, mut required) = (Vec::new(), Vec::new());
            for id in &mut ids {
                let lists = config.list_of(&id.id.name).map_or([&None; 2], |lists| [&lists.required, &lists.optional]);
                let [mut own, optional] = lists.map(|list| {
                    list.iter()
                        .flatten()
                        .map(|value| if value.is_null() { EMPTY } else { id.number(&spelling(value)) })
                        .collect::<Vec<u32>>()
                });
                own.extend((own.is_empty() && optional.is_empty()).then_some(EMPTY));
                allowed.push(own.iter().copied().chain(optional).collect());
                required.push(if id.is_round || id.is_derived { vec![EMPTY] } else { own });
            }
            let outputs =
                config.output_type.iter().filter_map(|(name, output)| Some(OutputRules::new(name, output.as_ref()?)));
            ModelTaskRules { config, allowed, required, outputs: outputs.collect() }
        };
        let model_tasks = round.model_tasks.iter().map(&mut rules_of).collect();
        Self { ids, model_tasks, requires_types_of_each_task: config.is_before_version_4() }
    }

    /// The places of the ids whose values a model task does not allow.
    pub fn refused(&self, model_task: &ModelTaskRules<'_>, cells: &[u32]) -> impl Iterator<Item = usize> {
        (0..cells.len())
            .filter(move |&place| !self.ids[place].is_round && !model_task.allowed[place].contains(&cells[place]))
    }

    /// Without the round and the derived ids.
    pub fn identifying(&self, cells: &[u32]) -> Cells {
        self.ids.iter().zip(cells).map(|(id, &cell)| if id.is_round || id.is_derived { EMPTY } else { cell }).collect()
    }

    /// As in `location '01', horizon '2'`.
    pub fn describe(&self, cells: &[u32]) -> String {
        let named = self.ids.iter().zip(self.identifying(cells)).filter(|(_, cell)| *cell != EMPTY);
        let words: Vec<String> = named.map(|(id, cell)| format!("{} {}", id.id.name, quoted(id.text(cell)))).collect();
        if words.is_empty() { "the round".into() } else { words.join(", ") }
    }
}
