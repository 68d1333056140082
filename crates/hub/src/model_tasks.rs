//! What `tasks.json` says of one task: its categories, its time step, and how its samples were drawn.

use foldhash::HashSet;

use crate::cell::Position;
use crate::config::Config;
use crate::config::schema::{ModelTask, Output, Target};
use crate::output_type::OutputType;
use crate::task_id::TaskId;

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
    keys: HashSet<String>,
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
                    let keys = values.iter().map(|value| ids[place].key(value).into_owned()).collect();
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
                let is_allowed = allowed.keys.contains(&*keys[allowed.place]);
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

    /// Whether the task's own model task has no NA among the values of the id at `place`.
    pub fn lacks_na(&self, cells: &[&str], place: usize) -> bool {
        let lists_na = |allowed: &Allowed| allowed.place == place && allowed.keys.contains(&*self.ids[place].key("NA"));
        self.find(cells).is_some_and(|(candidate, _)| !candidate.allowed.iter().any(lists_na))
    }

    /// The unit of the horizon, if the task's target is forecast so many steps ahead.
    pub fn time_unit(&self, cells: &[&str]) -> Option<&'a str> {
        self.find(cells)?.1.filter(|target| target.is_step_ahead == Some(true))?.time_unit.as_deref()
    }

    /// The first of these task ids that stays fixed within each of the task's draws.
    pub fn fixed_in_a_draw<'n>(&self, cells: &[&str], names: &'n [String]) -> Option<&'n String> {
        let fixed = self.find(cells)?.0.output.output_type_id_params.as_ref()?.compound_taskid_set.as_ref();
        names.iter().find(|name| fixed.is_none_or(|fixed| fixed.iter().any(|id| id.eq_ignore_ascii_case(name))))
    }
}
