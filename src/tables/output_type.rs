//! For each of a hub's output types, how a forecast is scored, and which columns that gives.

use super::arguments::{Argument, Given, option};
use super::error::Result;
use super::step::Step;
use crate::bridge::params::{param, text};
use crate::bridge::{Bytes, Nullable, Output, SqlType, Text, sql_struct, struct_input};
use crate::hub::{self, Keys, OutputType, packed, read_level};
use crate::kernel;
use crate::kernel::category::CategoryMetrics;
use crate::kernel::cdf::{CdfMetrics, Threshold};
use crate::kernel::quantile::Quantiles;
use crate::kernel::screening::{
    CheckedForecast, Forecast, MeanMetrics, MedianMetrics, Metrics, Point, RowCount, Samples,
};
use crate::kernel::transform::Transform;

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
            OutputType::Quantile => Self::new(output_type, of_numbers::<Quantiles>(|id| read_level(id?))),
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
        score: impl Fn(Observation<'_>, &[u8], Transform) -> M + Send + Sync + 'static,
    ) -> Self {
        let params = (param::<Observation>("truth"), param::<Bytes>("rows"), text("transform"));
        let step = Step::scalar(&format!("score_{}", output_type.name()), params, move |(truth, rows, transform)| {
            Transform::named(transform).map(|transform| match truth.problem {
                Some(problem) => M::failed(problem.into()),
                None => score(truth, rows, transform),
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

/// `read_id` gives the id of a row from its `output_type_id`. If it gives none, that costs only the row.
fn of_numbers<F: Forecast>(
    read_id: impl Fn(Option<&str>) -> Option<F::Id<'_>>,
) -> impl Fn(Observation<'_>, &[u8], Transform) -> F::Metrics {
    move |truth, rows, transform| {
        let mut forecast = CheckedForecast::<F>::default();
        packed::rows(rows).for_each(|(id, value)| forecast.push(value.zip(read_id(id)), transform));
        forecast.metrics(truth.number, transform)
    }
}

/// Categories match as task ids do, whatever their letter case or the spelling of a number.
fn of_categories(truth: Observation<'_>, given: &[u8], _: Transform) -> CategoryMetrics {
    let (listed, mut keys) = (|| packed::cells(truth.listed).flatten(), Keys::default());
    keys.add_list(listed());
    let keyed: Vec<_> = packed::rows(given).filter_map(|(name, p)| name.map(|name| keys.key(name)).zip(p)).collect();
    let rows: Vec<(&str, f64)> = keyed.iter().map(|(key, p)| (&**key, *p)).collect();
    let order: Vec<_> = listed().map(|name| keys.key(name)).collect();
    let order: Vec<&str> = order.iter().map(|key| &**key).collect();
    let count = RowCount { all: packed::rows(given).count(), usable: rows.len() };
    count.metrics_or_problem("category", truth.text.map(|name| keys.key(name)), |observed| {
        let metrics = CategoryMetrics::new(&observed, rows, truth.is_ordered.then_some(&order));
        let doubt = metrics.rps.and(truth.doubt).map(String::from);
        metrics.with_note(doubt)
    })
}

fn of_thresholds(truth: Observation<'_>, given: &[u8], _: Transform) -> CdfMetrics {
    let is_at_most = truth.is_at_most();
    let threshold = |(text, probability)| {
        let (name, position) = hub::threshold(text);
        Threshold { name, position, probability, is_reached: is_at_most(text) }
    };
    let thresholds: Vec<Threshold> = packed::rows(given).filter_map(|(text, p)| text.zip(p)).map(threshold).collect();
    let asked: Vec<String> = packed::cells(truth.listed).flatten().map(|text| hub::threshold(text).0).collect();
    let count = RowCount { all: packed::rows(given).count(), usable: thresholds.len() };
    count.metrics_or_problem("threshold", truth.text, |_| CdfMetrics::new(thresholds, &asked))
}
