//! What `tasks.json` says of one task: its spelling, its categories, its bounds and its time step.

use std::collections::BTreeSet;

use foldhash::HashMap;

use crate::cell::Position;
use crate::config::Config;
use crate::config::schema::{ModelTask, Output, Target};
use crate::output_type::OutputType;
use crate::task_id::{IdType, TaskId};
use crate::tasks::{Task, Tasks};

/// The model tasks that take one output type, ready to be looked up by a task's ids.
pub struct ModelTasks<'a> {
    ids: &'a [TaskId],
    output_type: OutputType,
    candidates: Vec<Candidate<'a>>,
    fits: Vec<Fits>,
}

/// What a value of one task id adds to the fit of each candidate.
struct Fits {
    /// For each of the id's keys, its place in `rows`. The first row is for a value that no candidate allows.
    row_of_key: Vec<u32>,
    rows: Vec<Vec<i32>>,
}

/// What a value adds that rules a candidate out. An allowed one adds 1.
const RULED_OUT: i32 = -(1 << 16);

/// The model task that a task is of, and its target there.
#[derive(Clone, Copy)]
pub struct Found<'a> {
    candidate: &'a Candidate<'a>,
    target: Option<&'a Target>,
}

/// A model task that a task may be of.
struct Candidate<'a> {
    model_task: &'a ModelTask,
    output: &'a Output,
    allowed: Vec<Allowed>,
    /// For each of its targets, the place of each id that makes it, and the number of its key if any task has that.
    target_keys: Vec<Vec<(usize, Option<u32>)>>,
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
    pub fn new(config: &'a Config, tasks: &'a Tasks, output_type: OutputType) -> Self {
        let (ids, mut candidates) = (&tasks.ids[..], Vec::new());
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
                let key = |(name, value): (String, String)| {
                    tasks.place(&name).map(|place| (place, tasks.cells[place].key_number(&ids[place].key(&value))))
                };
                let target_keys =
                    model_task.target_metadata.iter().map(|target| target.keys().filter_map(key).collect()).collect();
                candidates.push(Candidate { model_task, output, allowed: allowed.collect(), target_keys });
            }
        }
        let fits = (0..ids.len()).map(|place| Fits::new(&candidates, tasks, place)).collect();
        Self { ids, output_type, candidates, fits }
    }

    /// The model task with this task's target that allows the most of its other ids, and that target.
    pub fn find(&self, task: Task<'_>) -> Option<Found<'_>> {
        let mut sums = smallvec::SmallVec::<[i32; 128]>::from_elem(0, self.candidates.len());
        for (place, fits) in self.fits.iter().enumerate() {
            let row = &fits.rows[fits.row_of_key[task.key_number(place) as usize] as usize];
            sums.iter_mut().zip(row).for_each(|(sum, fit)| *sum += fit);
        }
        let best = sums.iter().copied().max().filter(|&best| best >= 0)?;
        let index = sums.iter().rposition(|&sum| sum == best)?;
        let candidate = &self.candidates[index];
        let is_its_own =
            |keys: &Vec<(usize, Option<u32>)>| keys.iter().all(|&(place, key)| key == Some(task.key_number(place)));
        let target = candidate
            .target_keys
            .iter()
            .position(is_its_own)
            .map(|target| &candidate.model_task.target_metadata[target]);
        Some(Found { candidate, target })
    }

    /// In order: as listed for an ordinal target, and by value for one of numbers or dates.
    pub fn categories(&self, Found { candidate, target }: Found<'_>) -> Categories {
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

    /// One of a task's ids as its own model task spells it, or `None` if that does not list it. NA is empty unless that
    /// model task lists it.
    pub fn spelling<'f>(&self, found: Found<'f>, task: Task<'_>, place: usize) -> Option<&'f str> {
        let (id, key) = (&self.ids[place], task.key(place));
        let listed =
            found.candidate.allowed.iter().filter(|allowed| allowed.place == place && id.id_type == IdType::Text);
        match listed.filter_map(|allowed| allowed.keys.get(key)).next() {
            None if task.text(place) == "NA" && id.lists_na() => Some(""),
            listed => listed.map(String::as_str).filter(|_| !key.is_empty()),
        }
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
}

impl Fits {
    fn new(candidates: &[Candidate<'_>], tasks: &Tasks, place: usize) -> Self {
        let lists = candidates
            .iter()
            .enumerate()
            .flat_map(|(index, own)| own.allowed.iter().map(move |allowed| (index, allowed)));
        let lists = lists.filter(|(_, allowed)| allowed.place == place);
        let mut fits =
            Self { row_of_key: vec![0; tasks.cells[place].key_count()], rows: vec![vec![0; candidates.len()]] };
        lists.clone().filter(|(_, allowed)| allowed.is_binding).for_each(|(index, _)| fits.rows[0][index] = RULED_OUT);
        for (index, allowed) in lists {
            for key in allowed.keys.keys().filter_map(|key| tasks.cells[place].key_number(key)) {
                let row = &mut fits.row_of_key[key as usize];
                if *row == 0 {
                    *row = fits.rows.len() as u32;
                    fits.rows.push(fits.rows[0].clone());
                }
                fits.rows[*row as usize][index] = 1;
            }
        }
        fits
    }
}

impl<'a> Found<'a> {
    /// The lowest and the highest value that a forecast may have.
    pub fn bounds(self) -> [f64; 2] {
        let bounds = self.candidate.output.value.as_ref();
        let [minimum, maximum] = bounds.map_or([None; 2], |bounds| [bounds.minimum.as_f64(), bounds.maximum.as_f64()]);
        [minimum.unwrap_or(f64::NEG_INFINITY), maximum.unwrap_or(f64::INFINITY)]
    }

    /// The unit of the horizon, if the target is forecast so many steps ahead.
    pub fn time_unit(self) -> Option<&'a str> {
        self.target.filter(|target| target.is_step_ahead == Some(true))?.time_unit.as_deref()
    }
}
