//! The macro `hub_quantiles`.

use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::hub_forecasts::{self, Arguments};
use super::sql::Writer;
use crate::hub::{OutputType, ReadFile};

pub fn define() -> Definition {
    Definition {
        name: "hub_quantiles",
        description: "A hub's quantile rows with their truth: model, the task ids, quantile_level, predicted and \
                      observed.",
        example: "FROM scorecast.hub_quantiles('hub')",
        formula: "",
        source: "the hubverse's data standard",
        meanings: &[],
        query: Query::reading_files(query),
        steps: hub_forecasts::steps(),
    }
}

fn query(arguments: &Arguments, writer: &Writer, read: Option<ReadFile<'_>>) -> Result<String> {
    let (hub, request) = arguments.open(OutputType::Quantile, read)?;
    let results = ["quantile_level", "predicted", "observed"].map(String::from).into();
    writer.write("hub_quantiles.sql", arguments.values(&hub, &request, results))
}
