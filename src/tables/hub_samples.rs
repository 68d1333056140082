//! The macro `hub_samples`.

use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::hub_forecasts::{self, Arguments};
use super::sql::Writer;
use crate::hub::OutputType;

pub fn define() -> Definition {
    Definition {
        name: "hub_samples",
        description: "A hub's sample rows with their truth: model, the task ids, sample_id, predicted and observed.",
        example: "FROM scorecast.hub_samples('hub')",
        reads_a_hub: true,
        query: Query::new(query),
        steps: hub_forecasts::steps(),
    }
}

fn query(Arguments { path, target, truth, as_of }: &Arguments, writer: &Writer) -> Result<String> {
    let results = ["sample_id", "predicted", "observed"].map(String::from).into();
    writer.write("hub_samples.sql", hub_forecasts::values(path, OutputType::Sample, target, truth, as_of, results))
}
