//! The macro `hub_samples`.

use minijinja::Value;
use scorecast_hub::{OutputType, ReadFile};

use super::inputs::hub::forecasts::{self, Arguments, FIRST_PARAMETERS};
use super::plan::{Definition, Part, Query, Result, Signature, template};

static PART: Part = Part { template: template!("hub_samples.sql"), uses: &[&forecasts::PART], steps: Vec::new };

pub fn define() -> Definition {
    Definition {
        name: "hub_samples",
        description: "A hub's sample rows with their truth: model, the task ids, sample_id, predicted and observed.",
        example: "FROM scorecast.hub_samples('hub')",
        formula: "",
        source: "the hubverse's data standard",
        meanings: &[],
        signature: Signature { first: FIRST_PARAMETERS, ..Signature::default() },
        query: Query::reading_files(&PART, values),
    }
}

fn values(hub: &Arguments, read: Option<ReadFile<'_>>) -> Result<Value> {
    let results = ["sample_id", "predicted", "observed"].map(String::from).into();
    Ok(hub.open(hub.request(OutputType::Sample)?, read)?.values(results))
}
