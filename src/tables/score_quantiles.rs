//! The macro `score_quantiles`.

use super::arguments::{Column, Source, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::long_scores::{self, LongTable, score_rows};
use super::sql::Writer;
use crate::kernel::quantile::{QuantileMetrics, Quantiles};
use crate::kernel::transform::Transform;

arguments!(Arguments {
    source: Source,
    observed: Column = "'observed'",
    predicted: Column = "'predicted'",
    level: Column = "'quantile_level'",
    transform: Transform = "'none'",
    unit: Option<Vec<Column>> = "NULL",
});

pub fn define() -> Definition {
    Definition {
        name: "score_quantiles",
        description: "One row for each forecast in a long table of quantiles: the columns that identify it, observed, \
                      the metrics and problem. Those columns are `unit`, or else all the others.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.score_quantiles('rows')",
        query: Query::new(query),
        steps: long_scores::steps(score_rows!(Quantiles, f64)),
    }
}

fn query(
    Arguments { source, observed, predicted, level, transform, unit }: &Arguments,
    writer: &Writer,
) -> Result<String> {
    LongTable { source, observed, predicted, id: level, id_is_number: true, unit }
        .query::<QuantileMetrics>(*transform, writer)
}
