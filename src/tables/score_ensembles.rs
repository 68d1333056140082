//! The macro `score_ensembles`.

use super::arguments::{Column, Source, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::long_scores::{self, LongTable, score_rows};
use super::sql::Writer;
use crate::bridge::Text;
use crate::kernel::ensemble::EnsembleMetrics;
use crate::kernel::screening::Samples;
use crate::kernel::transform::Transform;

arguments!(Arguments {
    source: Source,
    observed: Column = "'observed'",
    predicted: Column = "'predicted'",
    member: Column = "'sample_id'",
    transform: Transform = "'none'",
    unit: Option<Vec<Column>> = "NULL",
});

pub fn define() -> Definition {
    Definition {
        name: "score_ensembles",
        description: "The same as `score_quantiles`, for a long table of samples.",
        example: "WITH rows AS (FROM scorecast.hub_samples('hub')) FROM scorecast.score_ensembles('rows')",
        reads_a_hub: false,
        query: Query::new(query),
        steps: long_scores::steps(score_rows!(Samples, Text)),
    }
}

fn query(
    Arguments { source, observed, predicted, member, transform, unit }: &Arguments,
    writer: &Writer,
) -> Result<String> {
    LongTable { source, observed, predicted, id: member, id_is_number: false, unit }
        .query::<EnsembleMetrics>(*transform, writer)
}
