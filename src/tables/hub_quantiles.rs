//! The macro `hub_quantiles`.

use minijinja::Value;
use scorecast_hub::{OutputType, ReadFile};

use super::inputs::hub::forecasts::{self, Arguments, FIRST_PARAMETERS};
use super::plan::{Definition, Part, Query, Result, Signature, template};

static PART: Part = Part { template: template!("hub_quantiles.sql"), uses: &[&forecasts::PART], steps: Vec::new };

pub fn define() -> Definition {
    Definition {
        name: "hub_quantiles",
        description: "A hub's quantile rows with their truth: model, the task ids, quantile_level, predicted and \
                      observed.",
        example: "FROM scorecast.hub_quantiles('hub')",
        formula: "",
        source: "the hubverse's data standard",
        meanings: &[],
        signature: Signature { first: FIRST_PARAMETERS, ..Signature::default() },
        query: Query::reading_files(&PART, values),
    }
}

fn values(hub: &Arguments, read: Option<ReadFile<'_>>) -> Result<Value> {
    let results = ["quantile_level", "predicted", "observed"].map(String::from).into();
    Ok(hub.open(hub.request(OutputType::Quantile)?, read)?.values(results))
}
