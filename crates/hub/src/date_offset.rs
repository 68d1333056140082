//! Finding the tasks whose date contradicts their horizon.
//!
//! The date forecast is the origin plus the horizon, plus an offset of the hub's own. A hub whose rounds close on Wednesday
//! may count its horizons from the Sunday ten days before.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Datelike, NaiveDate, TimeDelta};
use foldhash::HashMap;

use super::cell::read_iso_date;
use super::config::Config;
use super::config::schema::ModelTask;
use super::found_dates::steps_ahead;
use super::model_tasks::ModelTasks;
use super::tasks::{Task, Tasks};

/// Lists of dates that would take more steps than this to compare say nothing of the offset.
const MOST_COMPARISONS: usize = 4_000_000;

/// Months differ in length, so they have no one offset in days.
const EVEN_UNITS: [&str; 2] = ["day", "week"];

pub struct DateCheck<'a> {
    tasks: &'a Tasks,
    model_tasks: &'a ModelTasks<'a>,
    /// The places of the origin, the horizon and the date.
    places: [usize; 3],
    offset: TimeDelta,
}

impl<'a> DateCheck<'a> {
    /// `None` if the forecasts do not give all three, or the unit of the horizon is unknown.
    ///
    /// The offset is the one with which the most origins and horizons of `tasks.json` make one of its dates. Among equally
    /// good ones, it is that of the most tasks.
    pub fn new(tasks: &'a Tasks, model_tasks: &'a ModelTasks<'a>, config: &Config) -> Option<Self> {
        let places =
            [tasks.origin(config)?, tasks.place("horizon")?, tasks.date.filter(|&date| date < tasks.own_ids())?];
        let check = Self { tasks, model_tasks, places, offset: TimeDelta::zero() };
        let fits = fit_of_offsets(config, check.names());
        let mut votes: BTreeMap<TimeDelta, [usize; 2]> =
            fits.into_iter().map(|(offset, fit)| (offset, [fit, 0])).collect();
        for (expected, given) in tasks.iter().filter_map(|task| check.dates(task)) {
            votes.entry(given - expected).or_default()[1] += 1;
        }
        let (offset, _) = votes.into_iter().max_by_key(|&(offset, votes)| (votes, -offset.abs()))?;
        Some(Self { offset, ..check })
    }

    fn names(&self) -> [&str; 3] {
        self.places.map(|place| self.tasks.ids[place].name.as_str())
    }

    /// The task's date without an offset, and the one that it gives.
    fn dates(&self, task: Task<'_>) -> Option<(NaiveDate, NaiveDate)> {
        dates(self.places.map(|place| task.text(place)), self.model_tasks.find(task)?.time_unit()?)
    }

    /// What is wrong with a task's date, if anything.
    pub fn note(&self, task: Task<'_>) -> Option<String> {
        departure(self.names(), self.dates(task)?, self.offset)
    }
}

/// From a task's origin, horizon and date: the date that it would have without an offset, and the one that it gives.
pub fn dates([origin, horizon, date]: [&str; 3], unit: &str) -> Option<(NaiveDate, NaiveDate)> {
    EVEN_UNITS.contains(&unit).then_some(())?;
    Some((steps_ahead(read_iso_date(origin)?, horizon.parse().ok()?, unit)?, read_iso_date(date)?))
}

/// What is wrong with such [`dates`], if anything. It takes the names of the three columns.
pub fn departure(
    [origin, horizon, date]: [&str; 3],
    (expected, given): (NaiveDate, NaiveDate),
    offset: TimeDelta,
) -> Option<String> {
    let expected = expected.checked_add_signed(offset).filter(|&expected| expected != given)?;
    Some(format!("{date} is {given}, but its {origin} and {horizon} make it {expected}"))
}

/// For each offset, how many of the origins and horizons of `tasks.json` then make one of its dates.
pub fn fit_of_offsets(config: &Config, names: [&str; 3]) -> HashMap<TimeDelta, usize> {
    let mut fits = HashMap::default();
    for (expected, listed) in config.model_tasks().filter_map(|model_task| configured_dates(model_task, names)) {
        expected.iter().for_each(|&from| {
            listed.iter().for_each(|&to| *fits.entry(TimeDelta::days((to - from).into())).or_default() += 1)
        });
    }
    fits
}

/// The days that a model task's origins and horizons make without an offset, and those that it lists.
fn configured_dates(model_task: &ModelTask, names: [&str; 3]) -> Option<(BTreeSet<i32>, BTreeSet<i32>)> {
    let target = model_task.target_metadata.iter().find(|target| target.is_step_ahead == Some(true))?;
    let unit = target.time_unit.as_deref().filter(|unit| EVEN_UNITS.contains(unit))?;
    let [origins, horizons, dates] =
        names.map(|name| model_task.list_of(name).map_or(Vec::new(), |list| list.texts().collect()));
    (origins.len() * horizons.len() <= MOST_COMPARISONS).then_some(())?;
    let ahead = |origin: &String, steps: &String| {
        Some(steps_ahead(read_iso_date(origin)?, steps.parse().ok()?, unit)?.num_days_from_ce())
    };
    let expected: BTreeSet<i32> =
        origins.iter().flat_map(|origin| horizons.iter().filter_map(|steps| ahead(origin, steps))).collect();
    let listed = dates.iter().filter_map(|date| Some(read_iso_date(date)?.num_days_from_ce())).collect();
    (expected.len() * dates.len() <= MOST_COMPARISONS).then_some((expected, listed))
}
