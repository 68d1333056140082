//! Finding the tasks whose date contradicts their horizon.
//!
//! The date forecast is the origin plus the horizon, plus an offset of the hub's own. A hub whose rounds close on Wednesday
//! may count its horizons from the Sunday ten days before.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{NaiveDate, TimeDelta};

use super::config::Config;
use super::config::schema::ModelTask;
use super::model_tasks::ModelTasks;
use super::tasks::{Task, Tasks, steps_ahead};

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
        let mut votes = BTreeMap::<TimeDelta, [usize; 2]>::new();
        for (expected, listed) in config.model_tasks().filter_map(|model_task| check.configured_dates(model_task)) {
            expected.iter().for_each(|&from| listed.iter().for_each(|&to| votes.entry(to - from).or_default()[0] += 1));
        }
        for (expected, given) in tasks.tasks.iter().filter_map(|task| check.dates(task)) {
            votes.entry(given - expected).or_default()[1] += 1;
        }
        let (offset, _) = votes.into_iter().max_by_key(|&(offset, votes)| (votes, -offset.abs()))?;
        Some(Self { offset, ..check })
    }

    /// The dates that a model task's origins and horizons make without an offset, and those that it lists.
    fn configured_dates(&self, model_task: &ModelTask) -> Option<(BTreeSet<NaiveDate>, BTreeSet<NaiveDate>)> {
        let target = model_task.target_metadata.iter().find(|target| target.is_step_ahead == Some(true))?;
        let unit = target.time_unit.as_deref().filter(|unit| EVEN_UNITS.contains(unit))?;
        let [origins, horizons, dates] = self.places.map(|place| {
            model_task.list_of(&self.tasks.ids[place].name).map_or(Vec::new(), |list| list.texts().collect())
        });
        (origins.len() * horizons.len() <= MOST_COMPARISONS).then_some(())?;
        let ahead = |origin: &String, steps: &String| steps_ahead(origin.parse().ok()?, steps.parse().ok()?, unit);
        let expected: BTreeSet<NaiveDate> =
            origins.iter().flat_map(|origin| horizons.iter().filter_map(|steps| ahead(origin, steps))).collect();
        let listed = dates.iter().filter_map(|date| date.parse().ok()).collect();
        (expected.len() * dates.len() <= MOST_COMPARISONS).then_some((expected, listed))
    }

    /// The task's date without an offset, and the one that it gives.
    fn dates(&self, task: &Task) -> Option<(NaiveDate, NaiveDate)> {
        let [origin, horizon, date] = self.places.map(|place| task.text(place));
        let (origin, horizon, date) = (origin.parse().ok()?, horizon.parse().ok()?, date.parse().ok()?);
        let unit = self.model_tasks.time_unit(&task.texts()).filter(|unit| EVEN_UNITS.contains(unit))?;
        Some((steps_ahead(origin, horizon, unit)?, date))
    }

    /// What is wrong with a task's date, if anything.
    pub fn note(&self, task: &Task) -> Option<String> {
        let (expected, given) = self.dates(task)?;
        let expected = expected.checked_add_signed(self.offset).filter(|&expected| expected != given)?;
        let [origin, horizon, date] = self.places.map(|place| &self.tasks.ids[place].name);
        Some(format!("{date} is {given}, but its {origin} and {horizon} make it {expected}"))
    }
}
