//! The distinct tasks that a hub's models forecast.

use std::cmp::Reverse;
use std::collections::BTreeSet;

use chrono::{Months, NaiveDate, TimeDelta};
use foldhash::HashMap;
use smol_str::{SmolStr, ToSmolStr};

use super::config::{Config, DATE_NAMES, ModelTasks};
use super::error::{Error, Result};
use super::output_type::OutputType;
use super::task_id::{IdType, TaskId};

pub struct Task {
    /// As in [`super::Submitted`].
    pub cells: Vec<Option<SmolStr>>,
    /// A file that has the task.
    pub file: SmolStr,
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
}

impl Tasks {
    pub fn new(ids: Vec<TaskId>, tasks: Vec<Task>, config: &Config, output_type: OutputType) -> Result<Self> {
        let mut all = Self { ids, tasks, origin_of_date: None };
        all.check_columns()?;
        all.add_dates(config, output_type);
        Ok(all)
    }

    pub fn place(&self, name: &str) -> Option<usize> {
        self.ids.iter().position(|id| id.name == name)
    }

    /// How many of the ids are the hub's own, and so stand in a result.
    pub fn own_ids(&self) -> usize {
        self.ids.len() - usize::from(self.origin_of_date.is_some())
    }

    /// What identifies a task on the ids at some places.
    pub fn key(&self, task: &Task, places: &[usize]) -> String {
        let mut key = String::new();
        places.iter().for_each(|&place| extend_key(&mut key, &self.ids[place].key(task.text(place))));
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

    /// Where the hub has only an origin and a horizon, adds the date forecast, for matching the truth.
    fn add_dates(&mut self, config: &Config, output_type: OutputType) {
        let date_column = config.target_data.date_col.as_ref().map(|name| name.to_lowercase());
        let has_date = DATE_NAMES.into_iter().chain(date_column.as_deref()).any(|name| self.place(name).is_some());
        let horizon = self.place("horizon").filter(|&place| self.ids[place].id_type == IdType::Integer);
        let origin = config.origin_names().chain(["round_id".into()]).find_map(|name| self.place(&name));
        let Some((origin, horizon)) = origin.zip(horizon).filter(|_| !has_date) else { return };
        let model_tasks = ModelTasks::new(config, &self.ids, output_type);
        let date = |task: &Task| {
            let unit = model_tasks.time_unit(&task.texts())?;
            steps_ahead(task.text(origin).parse().ok()?, task.text(horizon).parse().ok()?, unit)
        };
        let dates: Vec<Option<NaiveDate>> = self.tasks.iter().map(date).collect();
        if dates.iter().any(Option::is_some) || self.tasks.is_empty() {
            for (task, date) in self.tasks.iter_mut().zip(dates) {
                task.cells.push(Some(date.map(|date| date.to_smolstr()).unwrap_or_default()));
            }
            self.ids.push(TaskId::plain(DATE_NAMES[0]));
            self.origin_of_date = Some(origin);
        }
    }
}

fn steps_ahead(origin: NaiveDate, steps: i32, unit: &str) -> Option<NaiveDate> {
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
pub enum Seen {
    InConfig,
    InTruth,
    InForecast,
}

/// One way to spell a value. The fields are compared in order, and the least spelling is chosen: so that of
/// `tasks.json` first, then 5 before 5.0, then 01 before 1, then the truth's before a forecast's.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
struct Spelling {
    is_not_configured: bool,
    ends_in_point_zero: bool,
    length: Reverse<usize>,
    seen: Seen,
    text: SmolStr,
}

impl Spellings {
    pub fn add(&mut self, ids: &[TaskId], place: usize, text: &str, seen: Seen) {
        let spelling = Spelling {
            is_not_configured: seen != Seen::InConfig,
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
