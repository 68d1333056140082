//! The check that no column splits a long table's forecasts into single rows.

use super::{texts, unit_names};
use crate::bridge::params::param;
use crate::bridge::{Aggregate, List, Nullable, sql_struct, struct_input};
use crate::kernel::unit::{Forecasts, Outline, OutlineTally};
use crate::tables::error::Error;
use crate::tables::step::Step;

sql_struct!(Outline { rows: i64, flat_id: Option<u64> });
struct_input!(Outline { rows: i64, flat_id: Nullable<u64> });

/// In a macro without the argument `unit`, a user cannot overrule the check. So there it passes any table with fewer
/// rows than this, which may look split by chance.
const FEWEST_ROWS_WITHOUT_UNIT: i64 = 30;

pub fn steps(takes_unit: bool) -> [Step; 2] {
    let may_be_split = Aggregate {
        observed: (),
        row: param::<Outline>("outline"),
        options: (),
        push: |tally: &mut OutlineTally, (), outline, ()| tally.push(outline),
        merge: OutlineTally::merge,
        finish: if takes_unit {
            |tally, (), ()| tally.may_be_split()
        } else {
            |tally, (), ()| tally.may_be_split() && tally.rows >= FEWEST_ROWS_WITHOUT_UNIT
        },
        on_fault: None,
    };
    let check = Aggregate {
        observed: (),
        row: (param::<List<u64>>("hashes"), param::<u64>("observation"), param::<Outline>("outline"), texts("names")),
        options: (),
        push: |all: &mut NamedForecasts, (), (hashes, observation, outline, names), ()| {
            if all.names.is_empty() {
                all.names.extend(names.present().map(String::from));
            }
            all.forecasts.push(hashes.present(), observation, outline);
        },
        merge: |ours, theirs| {
            ours.forecasts.merge(&theirs.forecasts);
            if ours.names.is_empty() {
                ours.names.clone_from(&theirs.names);
            }
        },
        finish: if takes_unit {
            |all, (), ()| all.check("name the columns that identify a forecast with unit := [...]")
        } else {
            |all, (), ()| all.check("leave out of the source what does not identify a forecast")
        },
        on_fault: None,
    };
    [Step::aggregate("may_be_split", may_be_split), Step::aggregate("check_forecast_unit", check)]
}

#[derive(Default)]
struct NamedForecasts {
    forecasts: Forecasts,
    /// The unit's columns.
    names: Vec<String>,
}

impl NamedForecasts {
    fn check(&self, remedy: &'static str) -> Result<bool, Error> {
        // Two models' rows are never parts of one forecast.
        let model = self.names.iter().position(|name| name.eq_ignore_ascii_case("unit:model"));
        match self.forecasts.suspects(model) {
            suspects if suspects.is_empty() => Ok(true),
            suspects => Err(Error::SplitForecasts {
                suspects: unit_names::at(&self.names, &suspects),
                unit: unit_names::listed(self.names.iter().map(String::as_str)),
                remedy,
            }),
        }
    }
}
