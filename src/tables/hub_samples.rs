//! The macro `hub_samples`.

use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::hub_forecasts::{self, Arguments};
use super::sql::Writer;
use crate::hub::{OutputType, ReadFile};

pub fn define() -> Definition {
    Definition {
        name: "hub_samples",
        description: "A hub's sample rows with their truth: model, the task ids, sample_id, predicted and observed.",
        example: "FROM scorecast.hub_samples('hub')",
        formula: "",
        source: "the hubverse's data standard",
        meanings: &[],
        query: Query::reading_files(query),
        steps: hub_forecasts::steps(),
    }
}

fn query(arguments: &Arguments, writer: &Writer, read: Option<ReadFile<'_>>) -> Result<String> {
    let (hub, request) = arguments.open(OutputType::Sample, read)?;
    let results = ["sample_id", "predicted", "observed"].map(String::from).into();
    writer.write("hub_samples.sql", arguments.values(&hub, &request, results))
}
