//! The steps behind the expressions that any query may use.

use super::columns::{Choice, name_for_types};
use super::error::Error;
use super::part::{Part, template};
use super::step::{Step, from_json, strings, texts};
use super::unit_names;
use scorecast_bridge::params::{param, text};

/// Every macro has this part, without naming it.
pub static SOURCE: Part = Part { template: template!("source.sql"), uses: &[&SNIPPETS], steps: Vec::new };

static SNIPPETS: Part = Part {
    template: template!("snippets.sql"),
    uses: &[],
    steps: || vec![choose_columns(), types_as_name(), not_a_number(), describe_unit()],
};

fn choose_columns() -> Step {
    Step::scalar("choose_columns", (text("choice"), texts("present")), |(choice, present)| {
        from_json::<Choice>(choice)?.choose(&strings(present))
    })
}

fn types_as_name() -> Step {
    Step::scalar("types_as_name", texts("types_of_lists"), |types| {
        name_for_types(types.present().filter_map(|name| name.strip_suffix("[]")))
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
