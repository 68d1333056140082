//! From each task's models and forecasts to a report's page.

use minijinja::{Value, context};

use super::{tasks, unit_names};
use crate::bridge::params::param;
use crate::bridge::{Aggregate, Bytes, Elements, List, Nullable, Text, sql_struct, struct_input};
use crate::functions::Deferred;
use crate::kernel::compare::{Missing, ModelId};
use crate::kernel::transform::Scale;
use crate::report::{self, Assessed, Contests, Given, Request, Settings, Task};
use crate::tables::arguments::{Column, RunTimeText, Share, Source};
use crate::tables::columns::{Choice, NO_COLUMN};
use crate::tables::error::Result;
use crate::tables::step::{Step, from_json, to_json};

/// The columns that a report adds to a table of forecasts.
pub const SCORE: &str = "_sc_score";
const DETAILS: &str = "_sc_details";

sql_struct!(Assessed { score: Option<f64>, details: Vec<u8>, problem: Option<String> });

/// What is the same for the whole page. It comes in a row of its own, so that there is one even without a forecast.
#[derive(Clone, Copy)]
struct Heading<'a> {
    request: &'a str,
    title: Option<&'a str>,
    baseline: Option<ModelId>,
    transform: &'a str,
    shift: f64,
    models: Elements<'a, Text>,
    columns: Elements<'a, Text>,
    time_column: Option<&'a str>,
    target_time: Option<&'a str>,
    across: Elements<'a, Text>,
    truth: Option<&'a str>,
    rows_without_model: i64,
}

struct_input!(Heading<'a> {
    request: Text,
    title: Nullable<Text>,
    baseline: Nullable<ModelId>,
    transform: Text,
    shift: f64,
    models: List<Text>,
    columns: List<Text>,
    time_column: Nullable<Text>,
    target_time: Nullable<Text>,
    across: List<Text>,
    truth: Nullable<Text>,
    rows_without_model: i64,
});

impl Heading<'_> {
    fn settings(self) -> Result<Settings> {
        let request: Request = from_json(self.request)?;
        let own_name = |name| if request.is_hub { name } else { unit_names::own(name).unwrap_or(NO_COLUMN) };
        let columns: Vec<String> = self.columns.present().map(own_name).map(String::from).collect();
        let place = |name: &str| columns.iter().position(|column| column.eq_ignore_ascii_case(name));
        Ok(Settings {
            title: self.title.map(String::from),
            baseline: self.baseline,
            scale: Scale::named((self.transform, self.shift))?,
            truth: self.truth.map(String::from),
            models: self.models.present().map(String::from).collect(),
            time: self.time_column.and_then(place),
            target_time: self.target_time.and_then(place),
            across: self.across.present().filter_map(place).collect(),
            rows_without_model: self.rows_without_model,
            columns,
            request,
        })
    }
}

/// The table of scores that a page is made from.
pub struct Scores<'a> {
    pub request: Request,
    pub title: &'a RunTimeText,
    pub baseline: &'a RunTimeText,
    pub model: Column,
    pub metric: Column,
    pub unit: Option<Vec<Column>>,
    pub metrics: Option<Vec<Column>>,
    /// Columns that must be part of the unit.
    pub with_roles: Vec<Column>,
    /// The observation's column, whatever its name, identifies no task.
    pub not_in_unit: String,
}

impl Scores<'_> {
    /// The values of sql/parts/tasks.sql too. That keeps every model, since the page names those below `min_share`.
    pub fn values(self) -> Value {
        let arguments = tasks::Arguments {
            source: Source(self.request.source.clone()),
            metric: self.metric,
            by: self.request.by.iter().map(|name| Column::new("by", name)).collect(),
            baseline: self.baseline.clone(),
            model: self.model,
            unit: self.unit,
            metrics: self.metrics,
            min_share: Share(0.0),
            missing: Missing::Skip,
        };
        let unit = Choice::Without(Box::new(arguments.roles().unit), vec![DETAILS.into(), self.not_in_unit]);
        context! {
            for_report => true,
            unit => Value::from(self.with_roles.into_iter().fold(unit, |unit, column| Choice::UnitWith(Box::new(unit), column))),
            page_request => to_json(&self.request),
            title => self.title.0.clone(),
            ..tasks::values(&arguments)
        }
    }
}

#[derive(Default)]
struct Page {
    settings: Option<std::result::Result<Settings, String>>,
    contests: Deferred<Contests>,
}

pub fn steps() -> Vec<Step> {
    let texts = param::<Nullable<List<Text>>>;
    let task = (param::<Nullable<i64>>("contest"), texts("label"), texts("cells"), param::<Nullable<i64>>("time"));
    let numbers = (param::<Nullable<List<ModelId>>>("models"), param::<Nullable<List<f64>>>("scores"));
    let aggregate = Aggregate {
        observed: (),
        row: (
            param::<Nullable<Heading>>("heading"),
            task,
            numbers,
            param::<Nullable<List<Bytes>>>("details"),
            texts("problems"),
        ),
        options: (),
        push: |page: &mut Page,
               (),
               (heading, (contest, label, cells, time), (models, scores), details, problems),
               ()| {
            if let Some(heading) = heading {
                page.settings = Some(Heading::settings(heading).map_err(|error| error.to_string()));
            }
            let (Some(contest), Some(label), Some(cells), Some(models), Some(scores), Some(details), Some(problems)) =
                (contest, label, cells, models, scores, details, problems)
            else {
                return;
            };
            let task =
                Task { cells: cells.iter().map(|cell| cell.map(Into::into)).collect(), time, entries: Vec::new() };
            let rows = (0..models.len().min(scores.len()).min(details.len()).min(problems.len())).map(|index| Given {
                model: models.get(index).unwrap_or_default(),
                score: scores.get(index),
                details: details.get(index).unwrap_or_default(),
                problem: problems.get(index),
            });
            let label = || label.iter().map(|text| text.map(String::from)).collect();
            page.contests.update(|contests| contests.add_task((contest, label), task, rows));
        },
        merge: |ours, theirs| {
            ours.settings = ours.settings.take().or_else(|| theirs.settings.clone());
            ours.contests.update(|ours| ours.merge(theirs.contests.get()?));
        },
        finish: |page, (), ()| -> crate::plot::Result<_> {
            let contests = page.contests.get()?;
            page.settings.clone().transpose()?.map(|settings| report::page(&settings, contests)).transpose()
        },
        on_fault: None,
    };
    tasks::steps().into_iter().chain([Step::aggregate("write_page", aggregate)]).collect()
}
