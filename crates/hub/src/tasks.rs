//! The distinct tasks that a hub's models forecast.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use chrono::{Months, NaiveDate, TimeDelta};
use foldhash::HashMap;
use smol_str::{SmolStr, ToSmolStr};

use super::config::{Config, DATE_NAMES};
use super::error::{Error, Result};
use super::model_tasks::ModelTasks;
use super::output_type::OutputType;
use super::task_id::{IdType, TaskId};

pub struct Task {
    /// As in [`super::Submitted`].
    pub cells: Vec<Option<SmolStr>>,
    /// A file that has the task.
    pub file: SmolStr,
    /// The date forecast, if it had to be found outside the hub's usual column for it.
    pub found_date: Option<SmolStr>,
}

impl Task {
    pub fn text(&self, place: usize) -> &str {
        self.cells[place].as_deref().unwrap_or_default()
    }

    pub fn texts(&self) -> Vec<&str> {
        (0..self.cells.len()).map(|place| self.text(place)).collect()
    }
}

pub struct Tasks {
    pub ids: Vec<TaskId>,
    pub tasks: Vec<Task>,
    /// The place of the origin, if the last id is the date forecast and has been worked out from it.
    pub origin_of_date: Option<usize>,
    /// The place of the date forecast.
    pub(super) date: Option<usize>,
}

impl Tasks {
    pub fn new(ids: Vec<TaskId>, tasks: Vec<Task>, config: &Config, output_type: OutputType) -> Result<Self> {
        let mut all = Self { ids, tasks, origin_of_date: None, date: None };
        all.check_columns()?;
        all.add_dates(config, output_type);
        Ok(all)
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.ids.iter().position(|id| id.name == name)
    }

    /// The place of the id that holds the round, from which the horizon counts.
    pub(super) fn origin(&self, config: &Config) -> Option<usize> {
        config.origin_names().chain(["round_id".into()]).find_map(|name| self.place(&name))
    }

    /// How many of the ids are the hub's own, and so stand in a result.
    pub fn own_ids(&self) -> usize {
        self.ids.len() - usize::from(self.origin_of_date.is_some())
    }

    /// What identifies a task on the ids at some places.
    pub fn key(&self, task: &Task, places: &[usize]) -> String {
        let mut key = String::new();
        for &place in places {
            let text = task.found_date.as_deref().filter(|_| Some(place) == self.date).unwrap_or(task.text(place));
            extend_key(&mut key, &self.ids[place].key(text));
        }
        key
    }

    /// Fails if one file has a task id that another, with the same task, lacks. Their models would share no task.
    fn check_columns(&self) -> Result<()> {
        let present =
            |task: &Task| (0..task.cells.len()).filter(|&place| task.cells[place].is_some()).collect::<Vec<_>>();
        let partial = self.tasks.iter().filter(|task| task.cells.contains(&None));
        for places in partial.clone().map(present).collect::<BTreeSet<_>>() {
            let with_just_these = partial.clone().filter(|task| present(task) == places);
            let lacking: HashMap<_, _> = with_just_these.map(|task| (self.key(task, &places), &task.file)).collect();
            for task in &self.tasks {
                let extra =
                    (0..task.cells.len()).find(|place| !places.contains(place) && !task.text(*place).is_empty());
                if let Some((place, other)) =
                    extra.and_then(|place| Some((place, lacking.get(&self.key(task, &places))?)))
                {
                    let (file, other_file) = (task.file.to_string(), other.to_string());
                    return Err(Error::UnevenTaskIds { file, other_file, column: self.ids[place].name.clone() });
                }
            }
        }
        Ok(())
    }

    /// Finds the date forecast of each task that lacks one, for matching the truth. Its round may have another name for
    /// the column, or only an origin and a horizon. If no round has such a column, it is added as the last id.
    fn add_dates(&mut self, config: &Config, output_type: OutputType) {
        let horizon = self.place("horizon").filter(|&place| self.ids[place].id_type == IdType::Integer);
        let origin = self.origin(config);
        let declared = config.target_data.date_col.as_ref().map(|name| name.to_lowercase());
        let is_origin = |name: &&str| !DATE_NAMES[..2].contains(name) && self.place(name) == origin;
        let names = DATE_NAMES.into_iter().chain(declared.as_deref()).filter(|name| !is_origin(name));
        let dates: Vec<usize> = names.filter_map(|name| self.place(name)).collect();
        let model_tasks = ModelTasks::new(config, &self.ids, output_type);
        let worked_out = |task: &Task| {
            let (origin, steps) = (task.text(origin?).parse().ok()?, task.text(horizon?).parse().ok()?);
            Some(steps_ahead(origin, steps, model_tasks.time_unit(&task.texts())?)?.to_smolstr())
        };
        let other_name = self.place(DATE_NAMES[1]);
        for task in &mut self.tasks {
            let own = dates.first().and_then(|&place| task.cells[place].as_ref());
            if own.is_none_or(|date| date.is_empty()) {
                let other = other_name.map(|place| task.text(place)).filter(|date| !date.is_empty());
                task.found_date = other.map(SmolStr::from).or_else(|| own.is_none().then(|| worked_out(task))?);
            }
        }
        self.date = dates.first().copied();
        let is_found = self.tasks.is_empty() || self.tasks.iter().any(|task| task.found_date.is_some());
        if self.date.is_none() && is_found && origin.and(horizon).is_some() {
            self.tasks.iter_mut().for_each(|task| task.cells.push(task.found_date.clone()));
            (self.date, self.origin_of_date) = (Some(self.ids.len()), origin);
            self.ids.push(TaskId::plain(DATE_NAMES[0]));
        }
    }
}

/// Makes two targets of any two that one file spells differently, such as Rt and RT.
pub fn keep_targets_apart(ids: &mut [TaskId], tasks: &[Task], config: &Config) {
    for (place, id) in ids.iter_mut().enumerate().filter(|(_, id)| config.is_target_column(&id.name)) {
        let spellings: BTreeSet<(&str, &str)> = tasks.iter().map(|task| (&*task.file, task.text(place))).collect();
        let spellings: Vec<(&str, &str)> = spellings.into_iter().collect();
        spellings.chunk_by(|a, b| a.0 == b.0).for_each(|of_file| id.keep_apart(of_file.iter().map(|own| own.1)));
    }
}

pub fn steps_ahead(origin: NaiveDate, steps: i32, unit: &str) -> Option<NaiveDate> {
    match unit {
        "day" => origin.checked_add_signed(TimeDelta::days(steps.into())),
        "week" => origin.checked_add_signed(TimeDelta::weeks(steps.into())),
        "month" if steps < 0 => origin.checked_sub_months(Months::new(steps.unsigned_abs())),
        "month" => origin.checked_add_months(Months::new(steps.unsigned_abs())),
        _ => None,
    }
}

/// Adds one cell's key to a key of several.
pub fn extend_key(key: &mut String, cell_key: &str) {
    key.push_str(cell_key);
    key.push('\0');
}

/// One spelling for each value of each task id, chosen from all that occur.
#[derive(Default)]
pub struct Spellings(HashMap<(usize, SmolStr), Spelling>);

/// Where a spelling was seen.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum SeenIn {
    Config,
    Truth,
    Forecast,
}

/// One way to spell a value. The fields are compared in order, and the least spelling is chosen: so that of
/// `tasks.json` first, then 5 before 5.0, then 01 before 1, then the truth's before a forecast's.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Spelling {
    is_not_configured: bool,
    ends_in_point_zero: bool,
    length: Reverse<usize>,
    seen: SeenIn,
    text: SmolStr,
}

impl Spellings {
    pub fn add(&mut self, ids: &[TaskId], place: usize, text: &str, seen: SeenIn) {
        let spelling = Spelling {
            is_not_configured: seen != SeenIn::Config,
            ends_in_point_zero: text.ends_with(".0"),
            length: Reverse(text.chars().count()),
            seen,
            text: text.into(),
        };
        self.keep_least((place, ids[place].key(text).into()), spelling);
    }

    fn keep_least(&mut self, key: (usize, SmolStr), spelling: Spelling) {
        let chosen = self.0.entry(key).or_insert_with(|| spelling.clone());
        if spelling < *chosen {
            *chosen = spelling;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.0.iter().for_each(|(key, spelling)| self.keep_least(key.clone(), spelling.clone()));
    }

    /// The chosen spelling of the value that `text` spells. For an id of `tasks.json`, NA and an empty cell stay as they are.
    pub fn chosen<'a>(&'a self, ids: &[TaskId], place: usize, text: &'a str) -> &'a str {
        let key = ids[place].key(text);
        if key.is_empty() && ids[place].is_declared() {
            return text;
        }
        self.0.get(&(place, key.into())).map_or(text, |chosen| &chosen.text)
    }
}
