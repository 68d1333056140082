//! For each of a hub's output types, how a forecast is scored, and which columns that gives.

use super::arguments::{Argument, Given, option};
use super::error::Result;
use super::step::Step;
use crate::bridge::params::{param, text};
use crate::bridge::{Bytes, List, Nullable, Output, SqlType, Text, sql_struct};
use crate::hub::{OutputType, key, packed};
use crate::kernel;
use crate::kernel::category::CategoryMetrics;
use crate::kernel::quantile::Quantiles;
use crate::kernel::screening::{CheckedForecast, Forecast, MeanMetrics, MedianMetrics, Point, RowCount, Samples};
use crate::kernel::transform::Transform;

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
    /// `None` for a type that is read but not scored.
    fn of(output_type: OutputType) -> Option<Self> {
        match output_type {
            OutputType::Quantile => Some(Self::of_quantiles()),
            OutputType::Sample => Some(of_numbers::<Samples>(output_type, |id| id)),
            OutputType::Pmf => Some(of_categories(output_type)),
            OutputType::Cdf => None,
            OutputType::Mean => Some(of_numbers::<Point<MeanMetrics>>(output_type, |_| Some(()))),
            OutputType::Median => Some(of_numbers::<Point<MedianMetrics>>(output_type, |_| Some(()))),
        }
    }

    pub fn of_quantiles() -> Self {
        of_numbers::<Quantiles>(OutputType::Quantile, level)
    }

    pub fn all() -> impl Iterator<Item = Self> {
        OutputType::ALL.into_iter().filter_map(Self::of)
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
        Ok(OutputType::named(option(given)).and_then(Self::of).ok_or_else(unknown)?)
    }
}

fn step_name(output_type: OutputType) -> String {
    format!("score_{}", output_type.name())
}

/// A level that is not a number is none, and so costs only its own forecast. As in DuckDB's cast, digits may have
/// underscores between them.
fn level(id: Option<&str>) -> Option<f64> {
    id?.parse().ok().or_else(|| id?.replace('_', "").parse().ok())
}

/// `read_id` gives the id of a row from its `output_type_id`, or `None` if the row cannot be used.
fn of_numbers<F: Forecast<Metrics: Output>>(
    output_type: OutputType,
    read_id: impl Fn(Option<&str>) -> Option<F::Id<'_>> + Send + Sync + 'static,
) -> Scorer {
    let params = (param::<Nullable<f64>>("observed"), param::<Bytes>("rows"), text("transform"));
    let step = Step::scalar(&step_name(output_type), params, move |(observed, rows, transform)| {
        Transform::named(transform).map(|transform| {
            let mut forecast = CheckedForecast::<F>::default();
            packed::rows(rows).for_each(|(id, value)| forecast.push(value.zip(read_id(id)), transform));
            forecast.metrics(observed, transform)
        })
    });
    Scorer { output_type, step, metrics: F::Metrics::sql_type() }
}

/// Categories match as task ids do, whatever their letter case or the spelling of a number.
fn of_categories(output_type: OutputType) -> Scorer {
    let params = (param::<Nullable<Text>>("observed"), param::<Bytes>("rows"), param::<Nullable<List<Text>>>("order"));
    let step = Step::scalar(&step_name(output_type), params, |(observed, given, order)| {
        let keys: Vec<_> = packed::rows(given).filter_map(|(name, p)| name.map(key).zip(p)).collect();
        let order_keys: Option<Vec<_>> = order.map(|order| order.present().map(key).collect());
        let rows: Vec<(&str, f64)> = keys.iter().map(|(key, p)| (&**key, *p)).collect();
        let order: Option<Vec<&str>> = order_keys.as_ref().map(|keys| keys.iter().map(|key| &**key).collect());
        let count = RowCount { all: packed::rows(given).count(), usable: rows.len() };
        count.metrics_or_problem("category", observed.map(key), |observed| {
            CategoryMetrics::new(&observed, rows, order.as_deref())
        })
    });
    Scorer { output_type, step, metrics: CategoryMetrics::sql_type() }
}
