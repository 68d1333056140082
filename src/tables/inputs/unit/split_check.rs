//! The steps that check that no column splits a long table's forecasts into single rows.

use scorecast_bridge::params::param;
use scorecast_bridge::{Aggregate, Nullable, sql_struct, struct_input};

use super::forecast_check::{self, ForecastCheck};
use super::forecasts::{Forecasts, Shape, ShapeTally};
use crate::tables::plan::{Error, Part, Step, template};

pub static PART: Part = Part {
    template: template!("inputs/split_check.sql"),
    uses: &[],
    steps: || vec![may_be_split(), forecast_check::step::<Forecasts>("check_forecast_unit")],
};

sql_struct!(Shape { rows: i64, lowest_id_if_tied: Option<u64> });
struct_input!(Shape { rows: i64, lowest_id_if_tied: Nullable<u64> });

fn may_be_split() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: param::<Shape>("shape"),
        options: (),
        push: |tally: &mut ShapeTally, (), shape, ()| tally.push(shape),
        merge: ShapeTally::merge,
        finish: |tally, (), ()| tally.may_be_split(),
        on_fault: None,
    };
    Step::aggregate("may_be_split", aggregate)
}

impl ForecastCheck for Forecasts {
    type Detail = Shape;

    fn push(&mut self, hashes: impl Iterator<Item = u64>, observation: u64, shape: Shape) {
        Forecasts::push(self, hashes, observation, shape);
    }

    fn merge(&mut self, other: &Self) {
        Forecasts::merge(self, other);
    }

    fn suspects(&self, _: usize, model: Option<usize>) -> Vec<usize> {
        Forecasts::suspects(self, model)
    }

    fn error(suspects: String, unit: String) -> Error {
        Error::SplitForecasts { suspects, unit }
    }
}
