//! Many series in a wide table, as the forecasting libraries write it.
//!
//! It ends in `model_rows`, which has a row for each row and model: `"unit:..."` with the model last, `observed`,
//! `"value:..."`, the `model_plan` that says which of those are the model's, and from the history `absolute_error`,
//! `squared_error` and `note`.

mod history;
mod models;

use minijinja::{Value, context};
pub use models::{FIRST_VALUE, ModelPlan, WideRow};
use scorecast_kernel::seasonal::checked_season;

use crate::tables::coverage_columns::Intervals;
use crate::tables::plan::{Choice, Column, Part, Result, Source, Texts, arguments, names, template, to_json};

pub static PART: Part =
    Part { template: template!("inputs/series/rows.sql"), uses: &[&history::PART], steps: models::steps };

/// The first parameters of a macro that has these arguments.
pub const FIRST_PARAMETERS: &str = "source history season series time_column observed cutoff models intervals";

arguments!(Arguments {
    /// the name of a wide table, view, CTE or data frame, with [columns for each model](demand.md#which-columns-are-models)
    source: Source,
    /// the name of a table of each series' past values, from which the scores are scaled. It may go on beyond the cutoffs
    history: Option<Source> = "NULL",
    /// the number of rows in a season, such as 12 for months
    season: f64 = "1",
    /// the column, or the columns, that identify a series
    series: Vec<Column> = "'unique_id'",
    /// the column with the time that is forecast
    time_column: Column = "'ds'",
    /// the column of the observations
    observed: Column = "'y'",
    /// the column with the last time that the models knew. The source need not have one called `cutoff`
    cutoff: Option<Column> = "'cutoff'",
    /// the models to score, in place of every DOUBLE or FLOAT column that has no other role
    models: Option<Texts> = "NULL",
    /// the central intervals, in percent, whose coverage is given
    intervals: Intervals = "[80, 95]",
});

impl Arguments {
    /// `kept` are other columns that hold no forecast. No column that stays may be named like one of the `results`.
    pub fn layout(&self, kept: &[Column], results: Vec<String>) -> models::Layout {
        models::Layout {
            observed: self.observed.name.clone(),
            kept: names(self.series.iter().chain([&self.time_column]).chain(&self.cutoff).chain(kept)),
            models: self.models.clone().map(|models| models.0),
            intervals: self.intervals.0.clone(),
            results,
            metric: None,
            is_scaled: self.history.is_some(),
        }
    }

    /// Without a history, the series and the time may be absent unless the query `needs_times`.
    pub fn values(&self, layout: &models::Layout, needs_times: bool) -> Result<Value> {
        checked_season(self.season)?;
        let choice = |column: &Column, usual: &str| match needs_times || self.history.is_some() {
            true => Choice::one(column),
            false => Choice::unless_absent(column, usual),
        };
        let series = Choice::AnyOf(self.series.iter().map(|column| choice(column, "unique_id")).collect());
        let in_history = |choice: Choice| Choice::InTable("history".into(), Box::new(choice));
        Ok(context! {
            source => self.source.0.clone(),
            history => self.history.clone().map(|table| table.0),
            season => self.season,
            layout => to_json(layout),
            series_names => names(&self.series),
            series_time => choice(&self.time_column, "ds"),
            cutoff => Choice::AnyOf(self.cutoff.iter().map(|column| Choice::unless_absent(column, "cutoff")).collect()),
            observed => Choice::one(&self.observed),
            given_model => Choice::IfPresent(models::MODEL.into()),
            history_series => in_history(series.clone()),
            history_time => in_history(Choice::one(&self.time_column)),
            history_value => in_history(Choice::one(&self.observed)),
            series,
        })
    }
}
