//! Finding the date forecast of each task that lacks one, for matching the truth.

use chrono::{Months, NaiveDate, TimeDelta};
use smol_str::{SmolStr, ToSmolStr};

use super::cell::read_iso_date;
use super::config::{Config, DATE_NAMES};
use super::model_tasks::ModelTasks;
use super::output_type::OutputType;
use super::task_id::{IdType, TaskId};
use super::tasks::{Cells, Task, Tasks};

impl Tasks {
    /// A task's round may have another name for the column, or only an origin and a horizon. If no round has such a column, it is
    /// added as the last id.
    pub fn add_dates(&mut self, config: &Config, output_type: OutputType) {
        let horizon = self.place("horizon").filter(|&place| self.ids[place].id_type == IdType::Integer);
        let origin = self.origin(config);
        let declared = config.target_data.date_col.as_ref().map(|name| name.to_lowercase());
        let is_origin = |name: &&str| !DATE_NAMES[..2].contains(name) && self.place(name) == origin;
        let names = DATE_NAMES.into_iter().chain(declared.as_deref()).filter(|name| !is_origin(name));
        self.date = names.filter_map(|name| self.place(name)).next();
        if self.date.is_some_and(|date| !self.cells[date].texts().any(str::is_empty)) {
            return;
        }
        let (model_tasks, other_name) = (ModelTasks::new(config, self, output_type), self.place(DATE_NAMES[1]));
        let worked_out = |task: Task<'_>| {
            let (origin, steps) = (read_iso_date(task.text(origin?))?, task.text(horizon?).parse().ok()?);
            Some(steps_ahead(origin, steps, model_tasks.find(task)?.time_unit()?)?.to_smolstr())
        };
        let find = |task: Task<'_>| {
            let own = self.date.and_then(|place| task.cell(place));
            let other = other_name.map(|place| task.text(place)).filter(|date| !date.is_empty());
            own.is_none_or(str::is_empty)
                .then(|| other.map(SmolStr::from).or_else(|| own.is_none().then(|| worked_out(task))?))?
        };
        let found: Vec<Option<SmolStr>> = self.iter().map(find).collect();
        let is_found = found.is_empty() || found.iter().any(Option::is_some);
        match self.date {
            Some(date) => {
                self.found_dates = found.iter().map(|text| Some(self.cells[date].add(Some(text.as_ref()?)))).collect()
            }
            None if is_found && origin.and(horizon).is_some() => {
                let mut cells = Cells::default();
                self.columns.push(found.iter().map(|text| cells.add(text.as_deref())).collect());
                self.cells.push(cells);
                (self.date, self.origin_of_date) = (Some(self.ids.len()), origin);
                self.ids.push(TaskId::plain(DATE_NAMES[0]));
            }
            None => {}
        }
        if let Some(date) = self.date {
            self.cells[date].add_keys(&self.ids[date]);
        }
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
