//! All that exists only for DuckDB 1.x, with its templates in `sql/duckdb_1`. Two things differ there:
//!
//! - It can pass one state for many rows, which crashes any aggregate of an extension. So each public aggregate only
//!   gives an error, and the macros call a scalar on lists in place of each of theirs.
//! - 1.4 has no file system in its C API, and we use none on 1.5. So DuckDB's `read_blob` hands over each file's bytes.

mod config;
mod hub;

use scorecast_bridge::params::param;
use scorecast_bridge::{Function, List, Text, Version, row_by_row};

use super::plan::Dialect;

/// If this is DuckDB 1.x, makes the public aggregates refuse to run, and gives the dialect for the macros.
pub fn adapt(version: &Version, functions: &mut [Function]) -> Option<Dialect> {
    if version.major >= 2 {
        return None;
    }
    for function in functions.iter_mut().filter(|function| function.is_aggregate()) {
        let remedy = format!("upgrade, or collect the rows with list() and call list_{}", function.name);
        function.aggregate_refusal =
            Some(format!("this aggregate needs DuckDB 2.0 or later, but this is {version}; {remedy}"));
    }
    Some(Dialect {
        part: hub::in_place_of,
        more_values: hub::more_values,
        overload: |step| step.of_lists.unwrap_or(step.overload),
        call_aggregate: |function, columns, filter| {
            let lists: Vec<String> = columns.iter().map(|column| format!("list({column}){filter}")).collect();
            format!("{function}({})", lists.join(", "))
        },
        planner: |write| row_by_row(param::<List<List<Text>>>("arguments"), move |arguments| write(arguments, None)),
    })
}
