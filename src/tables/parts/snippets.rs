//! The steps behind the expressions that any query may use.

use super::{strings, texts, unit_names};
use crate::bridge::params::{param, text};
use crate::tables::columns::Choice;
use crate::tables::error::Error;
use crate::tables::step::{Step, from_json};

pub fn steps() -> Vec<Step> {
    vec![choose_columns(), not_a_number(), describe_unit()]
}

fn choose_columns() -> Step {
    Step::scalar("choose_columns", (text("choice"), texts("present")), |(choice, present)| {
        from_json::<Choice>(choice)?.choose(&strings(present))
    })
}

/// What to make of a cell that DuckDB cannot cast to a number. The column's name comes after its role.
fn not_a_number() -> Step {
    let params = (text("text"), text("column"), text("place"), param::<bool>("lenient"));
    Step::scalar("not_a_number", params, |(text, column, place, lenient)| match text.trim() {
        "" | "NA" => Ok(None),
        _ if lenient => Ok(Some(f64::NAN)),
        _ => Err(Error::NotANumber {
            column: column.split_once(':').map_or(column, |(_, name)| name).into(),
            text: text.into(),
            place: place.into(),
        }),
    })
}

fn describe_unit() -> Step {
    Step::scalar("describe_unit", (texts("names"), texts("texts")), |(names, texts)| {
        unit_names::with_values(names.present(), texts.iter())
    })
}
