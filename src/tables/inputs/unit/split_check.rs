//! The steps that check that no column splits a long table's forecasts into single rows.

use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Aggregate, List, Nullable, sql_struct, struct_input};

use super::forecasts::{Forecasts, Shape, ShapeTally};
use crate::tables::plan::{Error, Part, Result, Step, template, texts, unit_names};

pub static PART: Part = Part {
    template: template!("inputs/split_check.sql"),
    uses: &[],
    steps: || vec![may_be_split(), check_forecast_unit()],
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

#[derive(Default)]
struct NamedForecasts {
    forecasts: Forecasts,
    /// The unit's columns.
    names: Vec<String>,
}

fn check_forecast_unit() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<u64>>("hashes"), param::<u64>("observation"), param::<Shape>("shape"), texts("names")),
        options: text("model_column"),
        push: |all: &mut NamedForecasts, (), (hashes, observation, shape, names), _| {
            if all.names.is_empty() {
                all.names.extend(names.present().map(String::from));
            }
            all.forecasts.push(hashes.present(), observation, shape);
        },
        merge: |ours, theirs| {
            ours.forecasts.merge(&theirs.forecasts);
            if ours.names.is_empty() {
                ours.names.clone_from(&theirs.names);
            }
        },
        finish: |all, (), model_column| all.check(model_column),
        on_fault: None,
    };
    Step::aggregate("check_forecast_unit", aggregate)
}

impl NamedForecasts {
    fn check(&self, model_column: &str) -> Result<bool> {
        let is_model = |name: &String| unit_names::is(name, model_column);
        match self.forecasts.suspects(self.names.iter().position(is_model)) {
            suspects if suspects.is_empty() => Ok(true),
            suspects => Err(Error::SplitForecasts {
                suspects: unit_names::at(&self.names, &suspects),
                unit: unit_names::listed(self.names.iter().map(String::as_str)),
            }),
        }
    }
}
