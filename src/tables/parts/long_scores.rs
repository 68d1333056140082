//! Scoring a long table, which has a row for each quantile or member.

use minijinja::{Value, context};

use super::{snippets, split_check};
use crate::bridge::sql_struct;
use crate::kernel::transform::Scale;
use crate::kernel::unit::Outline;
use crate::tables::arguments::{Column, Source};
use crate::tables::columns::{Choice, names};
use crate::tables::error::Result;
use crate::tables::sql::Writer;
use crate::tables::step::Step;

/// One forecast's result.
pub struct Scored<M> {
    /// On the natural scale.
    pub observed: Option<f64>,
    pub metrics: M,
    pub outline: Option<Outline>,
}

sql_struct!(Scored<M> where M { observed: Option<f64>, metrics: M, outline: Option<Outline> });

pub struct LongTable<'a> {
    pub source: &'a Source,
    pub observed: &'a Column,
    pub predicted: &'a Column,
    /// The level or the member.
    pub id: &'a Column,
    pub id_is_number: bool,
    pub unit: &'a Option<Vec<Column>>,
    pub scale: Scale,
}

impl LongTable<'_> {
    /// `results` are the columns that follow the unit's, and `intervals` is from [`Intervals::in_template`].
    ///
    /// [`Intervals::in_template`]: crate::tables::coverage_columns::Intervals::in_template
    pub fn query(&self, results: Vec<String>, intervals: Value, writer: &Writer) -> Result<String> {
        let unit = Choice::forecast_unit(self.unit.as_deref(), names([self.observed, self.predicted, self.id]));
        let unit = Choice::NotNamedLikeResults(Box::new(unit), results);
        writer.write("parts/long_scores.sql", context! { unit, intervals, ..self.values() })
    }

    /// All that a template needs but the unit's columns.
    pub fn values(&self) -> Value {
        context! {
            source => self.source.0.clone(),
            observed => Choice::one(self.observed),
            predicted => Choice::one(self.predicted),
            id => Choice::one(self.id),
            id_is_number => self.id_is_number,
            transform => self.scale.transform.code(),
            shift => self.scale.shift,
            infers_unit => self.unit.is_none(),
        }
    }
}

/// The aggregate that scores one kind of forecast, whose ids are read as `$id`. The longer form has `$options` after the
/// scale, and `$metrics` takes the forecast, the observation, the scale and their values.
macro_rules! score_rows {
    ($forecast:ty, $id:ty) => {
        score_rows!("score_rows", $forecast, $id, (), |forecast: &CheckedForecast<_>, observed, scale, ()| {
            forecast.metrics(observed, scale)
        })
    };
    ($name:literal, $forecast:ty, $id:ty, $options:expr, $metrics:expr) => {{
        use $crate::bridge::params::{number, param};
        use $crate::bridge::{Aggregate, Nullable};
        use $crate::kernel::screening::{CheckedForecast, Metrics};
        use $crate::kernel::transform::Scale;
        use $crate::tables::parts::long_scores::Scored;

        let aggregate = Aggregate {
            observed: param::<Nullable<f64>>("observed"),
            row: (param::<Nullable<f64>>("value"), param::<Nullable<$id>>("id")),
            options: ((param::<i64>("transform"), number("shift")), $options),
            push: |forecast: &mut CheckedForecast<$forecast>, _, (value, id), (scale, _)| {
                forecast.push(value.zip(id), Scale::from_code(scale))
            },
            merge: CheckedForecast::merge,
            finish: |forecast, observed, (scale, options)| {
                let metrics = $metrics(forecast, observed, Scale::from_code(scale), options);
                Scored { observed, metrics, outline: forecast.outline() }
            },
            on_fault: Some(|fault| Scored { observed: None, metrics: Metrics::failed(fault), outline: None }),
        };
        $crate::tables::step::Step::aggregate($name, aggregate)
    }};
}

pub(in crate::tables) use score_rows;

/// `score_rows` is from the macro of that name.
pub fn steps(score_rows: Step) -> Vec<Step> {
    snippets::steps().into_iter().chain([score_rows]).chain(split_check::steps(true)).collect()
}
