//! Scoring a long table, which has a row for each quantile or member.

use minijinja::{Value, context};

use super::{snippets, split_check};
use crate::bridge::{Output, sql_struct};
use crate::kernel::transform::Transform;
use crate::kernel::unit::Outline;
use crate::tables::arguments::{Column, Source};
use crate::tables::columns::{Choice, names};
use crate::tables::error::Result;
use crate::tables::output_type::result_names;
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
}

impl LongTable<'_> {
    /// `M` is the struct of metrics.
    pub fn query<M: Output>(&self, transform: Transform, writer: &Writer) -> Result<String> {
        let unit = Choice::forecast_unit(self.unit.as_deref(), names([self.observed, self.predicted, self.id]));
        let unit = Choice::NotNamedLikeResults(Box::new(unit), result_names(&M::sql_type()));
        writer.write("parts/long_scores.sql", context! { unit, ..self.values(transform) })
    }

    /// All that a template needs but the unit's columns.
    pub fn values(&self, transform: Transform) -> Value {
        context! {
            source => self.source.0.clone(),
            observed => Choice::one(self.observed),
            predicted => Choice::one(self.predicted),
            id => Choice::one(self.id),
            id_is_number => self.id_is_number,
            transform => transform.code(),
            infers_unit => self.unit.is_none(),
        }
    }
}

/// The aggregate that scores one kind of forecast, whose ids are read as `$id`.
macro_rules! score_rows {
    ($forecast:ty, $id:ty) => {{
        use $crate::bridge::params::param;
        use $crate::bridge::{Aggregate, Nullable};
        use $crate::kernel::screening::{CheckedForecast, Metrics};
        use $crate::tables::parts::long_scores::Scored;

        let aggregate = Aggregate {
            observed: param::<Nullable<f64>>("observed"),
            row: (param::<Nullable<f64>>("value"), param::<Nullable<$id>>("id")),
            options: param::<i64>("transform"),
            push: |forecast: &mut CheckedForecast<$forecast>, _, (value, id), transform| {
                forecast.push(value.zip(id), Transform::from_code(transform))
            },
            merge: CheckedForecast::merge,
            finish: |forecast, observed, transform| {
                let metrics = forecast.metrics(observed, Transform::from_code(transform));
                Scored { observed, metrics, outline: forecast.outline() }
            },
            on_fault: Some(|fault| Scored { observed: None, metrics: Metrics::failed(fault), outline: None }),
        };
        $crate::tables::step::Step::aggregate("score_rows", aggregate)
    }};
}

pub(in crate::tables) use score_rows;

/// `score_rows` is from the macro of that name.
pub fn steps(score_rows: Step) -> Vec<Step> {
    snippets::steps().into_iter().chain([score_rows]).chain(split_check::steps(true)).collect()
}
