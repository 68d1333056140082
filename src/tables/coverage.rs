//! The macro `coverage`.

use minijinja::context;

use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::placings::{self, Arguments};
use super::sql::Writer;

pub fn define() -> Definition {
    Definition {
        name: "coverage",
        description: "From a long table of quantiles, how often each level and its central interval held the \
                      observation, and how far that is from nominal.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.coverage('rows')",
        formula: "quantile_coverage = the mean of [y ≤ q(t)], and interval_coverage = that of [q(t) ≤ y ≤ q(1 − t)]",
        source: "Bosse and others (2022)",
        meanings: &[],
        query: Query::new(query),
        steps: placings::steps(),
    }
}

fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    writer.write("coverage.sql", context! { with_ends => true, ..placings::values(arguments) })
}
