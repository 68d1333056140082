//! For each of a hub's output types, how a forecast is scored, and which columns that gives.

use std::collections::BTreeSet;

use super::arguments::{Argument, Given, option};
use super::coverage_columns::WithCoverage;
use super::error::Result;
use super::step::Step;
use crate::bridge::params::{number, param, text, vector};
use crate::bridge::{Bytes, List, Nullable, Output, SqlType, Text, sql_struct, struct_input};
use crate::hub::{self, Keys, OutputType, Thresholds, packed};
use crate::kernel;
use crate::kernel::category::CategoryMetrics;
use crate::kernel::cdf::{CdfMetrics, Threshold};
use crate::kernel::quantile::Quantiles;
use crate::kernel::screening::{
    CheckedForecast, Forecast, MeanMetrics, MedianMetrics, Metrics, Point, RowCount, Samples,
};
use crate::kernel::transform::Scale;
use crate::report::Assessed;

type Observation<'a> = hub::Observation<&'a str, &'a [u8]>;

struct_input!(Observation<'a> {
    number: Nullable<f64>,
    text: Nullable<Text>,
    indicators: Bytes,
    listed: Bytes,
    is_ordered: bool,
    problem: Nullable<Text>,
    doubt: Nullable<Text>,
});
sql_struct!(CdfMetrics { rps: Option<f64>, problem: Option<String> });
sql_struct!(MeanMetrics { se_point: Option<f64>, problem: Option<String> });
sql_struct!(MedianMetrics { ae_point: Option<f64>, problem: Option<String> });
sql_struct!(CategoryMetrics { log_score: Option<f64>, rps: Option<f64>, problem: Option<String> });

pub struct Scorer {
    pub output_type: OutputType,
    /// Scores one forecast's packed rows.
    pub step: Step,
    /// The struct that the step gives.
    metrics: SqlType,
}

impl Scorer {
    pub fn of(output_type: OutputType) -> Self {
        match output_type {
            OutputType::Quantile => {
                Self::new(output_type, |truth, rows, scale| quantiles_in(rows, scale).metrics(truth.number, scale))
            }
            OutputType::Sample => Self::new(output_type, of_numbers::<Samples>(|id| id)),
            OutputType::Pmf => Self::new(output_type, of_categories),
            OutputType::Cdf => Self::new(output_type, of_thresholds),
            OutputType::Mean => Self::new(output_type, of_numbers::<Point<MeanMetrics>>(|_| Some(()))),
            OutputType::Median => Self::new(output_type, of_numbers::<Point<MedianMetrics>>(|_| Some(()))),
        }
    }

    /// `score` takes a task's observation and a forecast's packed rows.
    fn new<M: Metrics + Output>(
        output_type: OutputType,
        score: impl Fn(Observation<'_>, &[u8], Scale) -> M + Send + Sync + 'static,
    ) -> Self {
        let params = (param::<Observation>("truth"), param::<Bytes>("rows"), (text("transform"), number("shift")));
        let step = Step::scalar(&format!("score_{}", output_type.name()), params, move |(truth, rows, scale)| {
            Scale::named(scale).map(|scale| match truth.problem {
                Some(problem) => M::failed(problem.into()),
                None => score(truth, rows, scale),
            })
        });
        Self { output_type, step, metrics: M::sql_type() }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        OutputType::ALL.into_iter().map(Self::of)
    }

    pub fn result_names(&self) -> Vec<String> {
        result_names(&self.metrics)
    }

    pub fn metric_names(&self) -> Vec<&'static str> {
        self.metrics.field_names().filter(|&name| name != "problem").collect()
    }
}

/// The columns that follow a forecast's ids in a table of scores, where `metrics` is the type of its struct of metrics.
pub fn result_names(metrics: &SqlType) -> Vec<String> {
    ["observed"].into_iter().chain(metrics.field_names()).map(String::from).collect()
}

impl Argument for Scorer {
    fn parse(name: &'static str, given: &Given<'_>) -> Result<Self> {
        let unknown =
            || kernel::Error::choice(name, option(given), Self::all().map(|scorer| scorer.output_type.name()));
        Ok(OutputType::named(option(given)).map(Self::of).ok_or_else(unknown)?)
    }
}

/// A level that is no number costs only its row.
fn quantiles_in(rows: &[u8], scale: Scale) -> CheckedForecast<Quantiles> {
    let mut forecast = CheckedForecast::default();
    packed::quantiles(rows).for_each(|(level, value)| forecast.push(value.zip(level), scale));
    forecast
}

/// `read_id` gives the id of a row from its `output_type_id`. If it gives none, that costs only the row.
fn of_numbers<F: Forecast>(
    read_id: impl Fn(Option<&str>) -> Option<F::Id<'_>>,
) -> impl Fn(Observation<'_>, &[u8], Scale) -> F::Metrics {
    move |truth, rows, scale| {
        let mut forecast = CheckedForecast::<F>::default();
        packed::rows(rows).for_each(|(id, value)| forecast.push(value.zip(read_id(id)), scale));
        forecast.metrics(truth.number, scale)
    }
}

/// Takes the place of the quantiles' scorer where the user chose the intervals.
pub fn score_with_intervals() -> Step {
    let scale = (text("transform"), number("shift"));
    let params = (param::<Observation>("truth"), param::<Bytes>("rows"), scale, vector("intervals"));
    Step::scalar("score_with_intervals", params, |(truth, rows, scale, ranges)| {
        Scale::named(scale).map(|scale| match truth.problem {
            Some(problem) => WithCoverage::failed(problem.into()),
            None => WithCoverage::new(&quantiles_in(rows, scale), truth.number, scale, ranges),
        })
    })
}

/// What a report keeps of a forecast's packed quantiles.
pub fn assess_quantiles() -> Step {
    let params = (param::<Observation>("truth"), param::<Bytes>("rows"), (text("transform"), number("shift")));
    Step::scalar("assess", params, |(truth, rows, scale)| {
        Scale::named(scale).map(|scale| match truth.problem {
            Some(problem) => Assessed::failed(problem.into()),
            None => Assessed::of_quantiles(&quantiles_in(rows, scale), truth.number, scale, 0),
        })
    })
}

/// Categories match as task ids do, whatever their letter case or the spelling of a number.
fn of_categories(truth: Observation<'_>, given: &[u8], _: Scale) -> CategoryMetrics {
    let (listed, mut keys) = (|| packed::cells(truth.listed).flatten(), Keys::default());
    keys.add_list(listed());
    let keyed: Vec<_> = packed::rows(given).filter_map(|(name, p)| name.map(|name| keys.key(name)).zip(p)).collect();
    let rows: Vec<(&str, f64)> = keyed.iter().map(|(key, p)| (&**key, *p)).collect();
    let order: Vec<_> = listed().map(|name| keys.key(name)).collect();
    let order: Vec<&str> = order.iter().map(|key| &**key).collect();
    let count = RowCount { all: packed::rows(given).count(), usable: rows.len() };
    let observed = truth.text.map(|text| {
        let (key, value) = (keys.key(text), hub::threshold_key(text));
        let mut known = order.iter().copied().chain(rows.iter().map(|row| row.0));
        let is_known = known.clone().any(|name| name == key);
        known.find(|name| !is_known && hub::threshold_key(name) == value).map_or(key.into_owned(), String::from)
    });
    count.metrics_or_problem("category", observed, |observed| {
        let metrics = CategoryMetrics::new(&observed, rows, truth.is_ordered.then_some(&order));
        let doubt = metrics.rps.and(truth.doubt).map(String::from);
        metrics.with_note(doubt)
    })
}

fn of_thresholds(truth: Observation<'_>, given: &[u8], _: Scale) -> CdfMetrics {
    let known = Thresholds::new(&truth);
    let threshold = |(text, probability)| {
        let (name, position, is_reached) = (hub::threshold_key(text), known.position(text), known.is_reached(text));
        Threshold { name, position, probability, is_reached }
    };
    let thresholds: Vec<Threshold> = packed::rows(given).filter_map(|(text, p)| text.zip(p)).map(threshold).collect();
    let asked: Vec<String> = packed::cells(truth.listed).flatten().map(hub::threshold_key).collect();
    let count = RowCount { all: packed::rows(given).count(), usable: thresholds.len() };
    count.metrics_or_problem("threshold", truth.text, |_| CdfMetrics::new(thresholds, &asked))
}

/// The thresholds that a hub lists for a task or, if it lists none, those of all the task's forecasts.
pub fn asked_thresholds() -> Step {
    Step::scalar(
        "asked_thresholds",
        (param::<Bytes>("listed"), param::<List<Bytes>>("forecasts")),
        |(listed, forecasts)| {
            let rows = forecasts.present().filter(|_| listed.is_empty()).flat_map(packed::rows);
            let given: BTreeSet<&str> = rows.filter_map(|(threshold, _)| threshold).collect();
            let mut asked = listed.to_vec();
            given.into_iter().for_each(|threshold| packed::push_cell(&mut asked, Some(threshold)));
            asked
        },
    )
}
