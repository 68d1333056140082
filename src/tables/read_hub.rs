//! The macro `read_hub`.

use super::arguments::arguments;
use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::hub_files;
use super::sql::Writer;
use crate::hub::files::Folder;

arguments!(Arguments { path: Folder });

pub fn define() -> Definition {
    Definition {
        name: "read_hub",
        description: "Every row under a hubverse hub's `model-output`: model, the task ids, output_type, \
                      output_type_id and value.",
        example: "FROM scorecast.read_hub('hub')",
        reads_a_hub: true,
        query: Query::new(query),
        steps: hub_files::steps(),
    }
}

fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    writer.write("read_hub.sql", hub_files::values(&arguments.path, Vec::new()))
}
