//! Scoring each forecast of a table or a hub.

use super::speaking_for;
use crate::bridge::params::{number, param, text};
use crate::bridge::{Aggregate, Function, List, Nullable, Text, sql_struct};
use crate::hub::key;
use crate::kernel::category::CategoryMetrics;
use crate::kernel::ensemble::EnsembleMetrics;
use crate::kernel::quantile::{QuantileMetrics, Quantiles, checked_level};
use crate::kernel::screening::{Metrics, Point, PointMetrics, RowCount, Samples, Scored, Screened};
use crate::kernel::transform::Transform;

sql_struct!(Scored<QuantileMetrics> { observed: Option<f64>, metrics: QuantileMetrics });
sql_struct!(Scored<EnsembleMetrics> { observed: Option<f64>, metrics: EnsembleMetrics });
sql_struct!(Scored<PointMetrics> { observed: Option<f64>, metrics: PointMetrics });
sql_struct!(PointMetrics { ae_point: Option<f64>, se_point: Option<f64>, problem: Option<String> });
sql_struct!(CategoryMetrics { log_score: Option<f64>, rps: Option<f64>, problem: Option<String> });

/// The aggregate `(observed, value, id, transform)` for a kind of forecast. `$row` pairs the value with its id.
/// The macros check the transform's name.
macro_rules! screened {
    ($forecast:ty, $id:ty, $row:expr) => {
        Aggregate {
            observed: param::<Nullable<f64>>("observed"),
            row: (param::<Nullable<f64>>("value"), param::<Nullable<$id>>("id")),
            options: text("transform"),
            push: |forecast: &mut Screened<$forecast>, _, (value, id), transform| {
                forecast.push($row(value, id), Transform::named(transform).unwrap_or(Transform::None))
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
    let quantiles = screened!(Quantiles, f64, Option::zip);
    let samples = screened!(Samples, Text, Option::zip);
    let point = screened!(Point, Text, |value: Option<f64>, _| value.zip(Some(())));
    vec![
        Function::private("score_quantiles").with(quantiles.overload()),
        Function::private("score_samples").with(samples.overload()),
        Function::private("list_score_quantiles").with(quantiles.list_overload()),
        Function::private("list_score_samples").with(samples.list_overload()),
        Function::private("list_score_point").with(point.list_overload()),
        pmf(),
        Function::private("level")
            .scalar((text("caller"), number("level")), |(caller, level)| speaking_for(caller, checked_level(level))),
    ]
}

fn pmf() -> Function {
    let rows = (param::<List<f64>>("probabilities"), param::<List<Text>>("categories"));
    let params = (param::<Nullable<Text>>("observed"), rows, param::<Nullable<List<Text>>>("order"));
    Function::private("list_score_pmf").scalar(params, |(observed, (probabilities, categories), order)| {
        // Categories match as task ids do, whatever their letter case or the spelling of a number.
        let (observed, keys) =
            (observed.map(key), categories.zip(probabilities).map(|(name, p)| (key(name), p)).collect::<Vec<_>>());
        let order_keys: Option<Vec<_>> = order.map(|order| order.present().map(key).collect());
        let rows: Vec<(&str, f64)> = keys.iter().map(|(key, p)| (&**key, *p)).collect();
        let order: Option<Vec<&str>> = order_keys.as_ref().map(|keys| keys.iter().map(|key| &**key).collect());
        RowCount { all: categories.len(), whole: rows.len() }
            .judge("category", observed, |observed| CategoryMetrics::new(&observed, rows, order.as_deref()))
    })
}
