//! The macro `hub_quantiles`.

use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::hub_forecasts::{self, Arguments};
use super::sql::Writer;
use crate::hub::OutputType;

pub fn define() -> Definition {
    Definition {
        name: "hub_quantiles",
        description: "A hub's quantile rows with their truth: model, the task ids, quantile_level, predicted and \
                      observed.",
        example: "FROM scorecast.hub_quantiles('hub')",
        reads_a_hub: true,
        query: Query::new(query),
        steps: hub_forecasts::steps(),
    }
}

fn query(Arguments { path, target, truth, as_of }: &Arguments, writer: &Writer) -> Result<String> {
    let results = ["quantile_level", "predicted", "observed"].map(String::from).into();
    writer.write("hub_quantiles.sql", hub_forecasts::values(path, OutputType::Quantile, target, truth, as_of, results))
}
