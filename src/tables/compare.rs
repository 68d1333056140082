//! The macro `compare`.

use super::arguments::{Column, RunTimeText, Share, Source, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::intervals;
use super::parts::tasks::shared_arguments;
use super::sql::Writer;
use crate::kernel::compare::{Confidence, Missing};

arguments!(Arguments {
    source: Source,
    time_column: Option<Column>,
    confidence: Confidence = "0.95",
    lags: Option<f64> = "NULL",
    metric: Column = "'wis'",
    by: Vec<Column> = "[]",
    model: Column = "'model'",
    unit: Option<Vec<Column>> = "NULL",
    metrics: Option<Vec<Column>> = "NULL",
    min_share: Share = "0",
    missing: Missing = "'skip'",
    baseline: RunTimeText = "NULL",
});

pub fn define() -> Definition {
    Definition {
        name: "compare",
        description: "Each model against each other, with intervals that allow for dependence along `time_column`: \
                      the `by` columns, model, compare_against, n, n_times, the difference and the ratio with their \
                      ends, pval and Holm's adj_pval.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.compare('scores', 'reference_date')",
        formula: "the test of `diebold_mariano`; the ratio's ends are 1 + the difference's ends over the other model's mean",
        source: "Diebold and Mariano (1995), and Holm (1979)",
        meanings: &[],
        query: Query::new(query),
        steps: intervals::steps(),
    }
}

fn query(own: &Arguments, writer: &Writer) -> Result<String> {
    let scores = shared_arguments!(own, own.min_share, own.missing);
    writer.write("compare.sql", intervals::values(&scores, own.time_column.as_ref(), own.confidence, own.lags)?)
}
