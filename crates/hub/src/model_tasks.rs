//! What `tasks.json` says of one task: its spelling, its categories, its bounds and its time step.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::cell::Position;
use crate::config::Config;
use crate::config::schema::{ModelTask, Output, Target};
use crate::output_type::OutputType;
use crate::task_id::{IdType, TaskId};

/// The model tasks that take one output type, ready to be looked up by a task's ids.
pub struct ModelTasks<'a> {
    ids: &'a [TaskId],
    output_type: OutputType,
    candidates: Vec<Candidate<'a>>,
}

/// A model task that a task may be of.
struct Candidate<'a> {
    model_task: &'a ModelTask,
    output: &'a Output,
    allowed: Vec<Allowed>,
}

/// The values that a model task allows for one task id.
struct Allowed {
    /// The id's place among the hub's.
    place: usize,
    /// Each one's spelling, by its key.
    keys: HashMap<String, String>,
    /// Whether a task with any other value cannot be of this model task. That is so for its target.
    /// For the other ids it is not, since a hub may have dropped old values from its lists.
    is_binding: bool,
}

/// A pmf's categories, or a cdf's thresholds.
#[derive(Default)]
pub struct Categories {
    pub listed: Vec<String>,
    pub is_ordered: bool,
    /// Why the order is only a guess.
    pub doubt: Option<&'static str>,
}

impl<'a> ModelTasks<'a> {
    pub fn new(config: &'a Config, ids: &'a [TaskId], output_type: OutputType) -> Self {
        let mut candidates = Vec::new();
        for round in &config.tasks.rounds {
            for model_task in &round.model_tasks {
                let Some(Some(output)) = model_task.output_type.get(output_type.name()) else { continue };
                let allow = |name: &str, values: Vec<String>, is_binding| {
                    let place = ids.iter().position(|id| id.name == name)?;
                    let keys = values.iter().map(|value| (ids[place].key(value).into_owned(), value.clone())).collect();
                    Some(Allowed { place, keys, is_binding })
                };
                let is_target = |name: &str| {
                    name == "target"
                        || model_task.target_metadata.iter().flat_map(Target::keys).any(|(key, _)| key == name)
                };
                let task_ids = model_task.task_ids.iter().map(|(name, values)| (name.to_lowercase(), values));
                let name = round.round_id.clone().filter(|_| round.round_id_from_variable == Some(false));
                let allowed = task_ids
                    .filter_map(|(name, values)| allow(&name, values.texts().collect(), is_target(&name)))
                    .chain(name.and_then(|name| allow("round_id", vec![name], false)));
                candidates.push(Candidate { model_task, output, allowed: allowed.collect() });
            }
        }
        Self { ids, output_type, candidates }
    }

    /// The model task with this task's target that allows the most of its other ids, and that target.
    fn find(&self, cells: &[&str]) -> Option<(&Candidate<'a>, Option<&'a Target>)> {
        let keys: Vec<_> = self.ids.iter().zip(cells).map(|(id, text)| id.key(text)).collect();
        let fit = |candidate: &Candidate<'_>| {
            candidate.allowed.iter().try_fold(0, |count, allowed| {
                let is_allowed = allowed.keys.contains_key(&*keys[allowed.place]);
                (is_allowed || !allowed.is_binding).then_some(count + usize::from(is_allowed))
            })
        };
        let (_, candidate) = self
            .candidates
            .iter()
            .filter_map(|candidate| Some((fit(candidate)?, candidate)))
            .max_by_key(|(fit, _)| *fit)?;
        let has = |(name, value): (String, String)| {
            self.ids.iter().zip(&keys).find(|(id, _)| id.name == name).is_none_or(|(id, key)| id.key(&value) == *key)
        };
        Some((candidate, candidate.model_task.target_metadata.iter().find(|target| target.keys().all(has))))
    }

    /// In order: as listed for an ordinal target, and by value for one of numbers or dates.
    pub fn categories(&self, cells: &[&str]) -> Categories {
        let Some((candidate, target)) = self.find(cells) else { return Categories::default() };
        let Some(values) = &candidate.output.output_type_id else { return Categories::default() };
        let mut listed: Vec<String> = values.texts().collect();
        let target_type = target.and_then(|target| target.target_type.as_deref());
        let has_values = matches!(target_type, Some("discrete" | "continuous" | "date"));
        let doubt = if has_values && listed.iter().all(|text| Position::of(text).is_some()) {
            listed.sort_by(|a, b| Position::of(a).partial_cmp(&Position::of(b)).unwrap_or(std::cmp::Ordering::Equal));
            None
        } else if values.is_split() {
            Some("hub-config/tasks.json splits them into required and optional")
        } else {
            // A cdf's thresholds must be listed in order, whatever the target.
            (has_values && self.output_type == OutputType::Pmf)
                .then_some("they are neither numbers nor dates, and the target is not ordinal")
        };
        let is_ordered = target_type != Some("nominal") && !listed.is_empty();
        Categories { listed, is_ordered, doubt: doubt.filter(|_| is_ordered) }
    }

    /// Each of a task's ids as its own model task spells it, or `None` where that does not list it. NA is empty unless that
    /// model task lists it.
    pub fn spellings(&self, cells: &[&str]) -> Vec<Option<&str>> {
        let Some((candidate, _)) = self.find(cells) else { return vec![None; cells.len()] };
        let spelling = |(place, (id, &text)): (usize, (&TaskId, &&str))| {
            let listed =
                candidate.allowed.iter().filter(|allowed| allowed.place == place && id.id_type == IdType::Text);
            match listed.filter_map(|allowed| allowed.keys.get(&*id.key(text))).next() {
                None if text == "NA" && id.lists_na() => Some(""),
                listed => listed.map(String::as_str).filter(|_| !id.key(text).is_empty()),
            }
        };
        self.ids.iter().zip(cells).enumerate().map(spelling).collect()
    }

    /// The lowest and the highest value that a forecast of the task may have.
    pub fn bounds(&self, cells: &[&str]) -> [f64; 2] {
        let bounds = self.find(cells).and_then(|(candidate, _)| candidate.output.value.as_ref());
        let [minimum, maximum] = bounds.map_or([None; 2], |bounds| [bounds.minimum.as_f64(), bounds.maximum.as_f64()]);
        [minimum.unwrap_or(f64::NEG_INFINITY), maximum.unwrap_or(f64::INFINITY)]
    }

    /// The targets that a truth would fit, if it is matched on the ids at these places. It does not fit a target that has
    /// no values for one of them, as a season's peak has no date. `columns` are those that make a target.
    pub fn targets_with(&self, places: &[usize], columns: &[TaskId]) -> BTreeSet<String> {
        let has_values = |candidate: &&Candidate<'_>| {
            let mut matched = candidate.allowed.iter().filter(|allowed| places.contains(&allowed.place));
            matched.all(|allowed| allowed.keys.keys().any(|key| !key.is_empty()))
        };
        let targets = |candidate: &Candidate<'_>| -> Vec<String> {
            match (columns, columns.first().and_then(|column| candidate.model_task.list_of(&column.name))) {
                ([_], Some(list)) => list.texts().collect(),
                _ => {
                    candidate.model_task.target_metadata.iter().filter_map(|target| target.target_id.clone()).collect()
                }
            }
        };
        self.candidates.iter().filter(has_values).flat_map(targets).collect()
    }

    /// The unit of the horizon, if the task's target is forecast so many steps ahead.
    pub fn time_unit(&self, cells: &[&str]) -> Option<&'a str> {
        self.find(cells)?.1.filter(|target| target.is_step_ahead == Some(true))?.time_unit.as_deref()
    }
}
