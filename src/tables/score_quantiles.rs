//! The macro `score_quantiles`.

use super::arguments::{Column, Shift, Source, arguments};
use super::coverage_columns::{Intervals, WithCoverage};
use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::long_scores::{self, LongTable, score_rows};
use super::sql::Writer;
use crate::bridge::params::vector;
use crate::kernel::quantile::Quantiles;
use crate::kernel::transform::Transform;

arguments!(Arguments {
    source: Source,
    observed: Column = "'observed'",
    predicted: Column = "'predicted'",
    level: Column = "'quantile_level'",
    transform: Transform = "'none'",
    unit: Option<Vec<Column>> = "NULL",
    intervals: Intervals = "[50, 90, 95]",
    shift: Shift = "0",
});

pub fn define() -> Definition {
    let with_intervals = score_rows!("score_with_intervals", Quantiles, f64, vector("intervals"), WithCoverage::new);
    Definition {
        name: "score_quantiles",
        description: "One row for each forecast in a long table of quantiles: the columns that identify it, observed, \
                      the metrics and problem. Those columns are `unit`, or else all the others. `intervals` \
                      are the percentages whose coverage is given. `shift` is added before the `transform`.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.score_quantiles('rows')",
        formula: "that of `quantile_metrics`",
        source: "Bracher, Ray, Gneiting and Reich (2021)",
        meanings: &[],
        query: Query::new(query),
        steps: long_scores::steps(score_rows!(Quantiles, f64)).into_iter().chain([with_intervals]).collect(),
    }
}

fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    let Arguments { source, observed, predicted, level, transform, unit, intervals, shift } = arguments;
    LongTable { source, observed, predicted, id: level, id_is_number: true, unit, scale: shift.before(*transform) }
        .query(intervals.result_names(), intervals.in_template(), writer)
}
