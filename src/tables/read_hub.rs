//! The macro `read_hub`.

use super::inputs::hub::files::{self, Arguments};
use super::plan::{Definition, Part, Query, Signature, template};

static PART: Part = Part { template: template!("read_hub.sql"), uses: &[&files::PART], steps: Vec::new };

pub fn define() -> Definition {
    Definition {
        name: "read_hub",
        description: "Every row that a hubverse hub's models have submitted: model, the task ids, output_type, \
                      output_type_id and value.",
        example: "FROM scorecast.read_hub('hub')",
        formula: "",
        source: "the hubverse's data standard",
        meanings: &[],
        signature: Signature::default(),
        query: Query::reading_files(&PART, |hub: &Arguments, read| Ok(hub.values(&hub.open(read)?, Vec::new()))),
    }
}
