//! Scoring each forecast of a table or a hub.

use super::speaking_for;
use crate::bridge::params::{number, param, text};
use crate::bridge::{Aggregate, Bytes, Function, List, Nullable, Output, Text, sql_struct};
use crate::functions::quantile::of_quantiles;
use crate::hub::{key, packed};
use crate::kernel::category::CategoryMetrics;
use crate::kernel::ensemble::EnsembleMetrics;
use crate::kernel::quantile::{Placing, QuantileMetrics, Quantiles, checked_level};
use crate::kernel::screening::{Forecast, Metrics, Point, PointMetrics, RowCount, Samples, Scored, Screened};
use crate::kernel::transform::Transform;

sql_struct!(Scored<QuantileMetrics> { observed: Option<f64>, metrics: QuantileMetrics });
sql_struct!(Scored<EnsembleMetrics> { observed: Option<f64>, metrics: EnsembleMetrics });
sql_struct!(Scored<PointMetrics> { observed: Option<f64>, metrics: PointMetrics });
sql_struct!(PointMetrics { ae_point: Option<f64>, se_point: Option<f64>, problem: Option<String> });
sql_struct!(CategoryMetrics { log_score: Option<f64>, rps: Option<f64>, problem: Option<String> });
sql_struct!(Placing { levels: Vec<f64>, holds: Vec<bool>, covered: Vec<Option<bool>> });

/// The aggregate `(observed, value, id, transform)` for a kind of forecast. The macros check the transform's name.
macro_rules! screened {
    ($forecast:ty, $id:ty) => {
        Aggregate {
            observed: param::<Nullable<f64>>("observed"),
            row: (param::<Nullable<f64>>("value"), param::<Nullable<$id>>("id")),
            options: text("transform"),
            push: |forecast: &mut Screened<$forecast>, _, (value, id), transform| {
                forecast.push(value.zip(id), Transform::named(transform).unwrap_or(Transform::None))
            },
            merge: Screened::merge,
            finish: |forecast, observed, transform| {
                Transform::named(transform).map(|transform| forecast.finish(observed, transform))
            },
            on_fault: Some(|fault| Scored { observed: None, metrics: Metrics::failed(fault) }),
        }
    };
}

pub fn declare() -> Vec<Function> {
    let quantiles = screened!(Quantiles, f64);
    let samples = screened!(Samples, Text);
    vec![
        Function::private("score_quantiles").with(quantiles.overload()),
        Function::private("score_samples").with(samples.overload()),
        of_packed::<Quantiles>("hub_score_quantiles", level),
        of_packed::<Samples>("hub_score_samples", |id| id),
        of_packed::<Point>("hub_score_point", |_| Some(())),
        pmf(),
        placing(),
        Function::private("level")
            .scalar((text("caller"), number("level")), |(caller, level)| speaking_for(caller, checked_level(level))),
    ]
}

/// A level that is not a number is none, and so costs only its own forecast. As in DuckDB's cast, digits may have
/// underscores between them.
fn level(id: Option<&str>) -> Option<f64> {
    id?.parse().ok().or_else(|| id?.replace('_', "").parse().ok())
}

/// A screened score as a scalar, for a hub's packed rows. `read_id` gives a row's id, if it has one that will do.
fn of_packed<F: Forecast>(
    name: &str,
    read_id: impl Fn(Option<&str>) -> Option<F::Id<'_>> + Send + Sync + 'static,
) -> Function
where
    Scored<F::Metrics>: Output,
{
    let params = (param::<Nullable<f64>>("observed"), param::<Bytes>("rows"), text("transform"));
    Function::private(name).scalar(params, move |(observed, rows, transform)| {
        Transform::named(transform).map(|transform| {
            let mut forecast = Screened::<F>::default();
            packed::rows(rows).for_each(|(id, value)| forecast.push(value.zip(read_id(id)), transform));
            forecast.finish(observed, transform)
        })
    })
}

/// NULL for a forecast with two observations, or a level twice. The macros say which, since they know the forecast.
fn placing() -> Function {
    let aggregate = Aggregate {
        on_fault: Some(|_| None),
        ..of_quantiles!((), |quantiles, observed, ()| Placing::new(quantiles, observed).ok())
    };
    Function::private("placing").with(aggregate.overload())
}

fn pmf() -> Function {
    let params = (param::<Nullable<Text>>("observed"), param::<Bytes>("rows"), param::<Nullable<List<Text>>>("order"));
    Function::private("hub_score_pmf").scalar(params, |(observed, given, order)| {
        // Categories match as task ids do, whatever their letter case or the spelling of a number.
        let (observed, keys) =
            (observed.map(key), packed::rows(given).filter_map(|(name, p)| name.map(key).zip(p)).collect::<Vec<_>>());
        let order_keys: Option<Vec<_>> = order.map(|order| order.present().map(key).collect());
        let rows: Vec<(&str, f64)> = keys.iter().map(|(key, p)| (&**key, *p)).collect();
        let order: Option<Vec<&str>> = order_keys.as_ref().map(|keys| keys.iter().map(|key| &**key).collect());
        RowCount { all: packed::rows(given).count(), whole: rows.len() }
            .judge("category", observed, |observed| CategoryMetrics::new(&observed, rows, order.as_deref()))
    })
}
