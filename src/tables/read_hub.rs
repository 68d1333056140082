//! The macro `read_hub`.

use super::arguments::{Date, Texts, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::hub_files;
use super::sql::Writer;
use crate::hub::{HubPath, ReadFile};

arguments!(Arguments {
    path: HubPath,
    models: Option<Texts> = "NULL",
    first_round: Option<Date> = "NULL",
    last_round: Option<Date> = "NULL",
    task_ids: Option<Texts> = "NULL",
});

pub fn define() -> Definition {
    Definition {
        name: "read_hub",
        description: "Every row that a hubverse hub's models have submitted: model, the task ids, output_type, \
                      output_type_id and value.",
        example: "FROM scorecast.read_hub('hub')",
        formula: "",
        source: "the hubverse's data standard",
        meanings: &[],
        query: Query::reading_files(query),
        steps: hub_files::steps(),
    }
}

fn query(
    Arguments { path, models, first_round, last_round, task_ids }: &Arguments,
    writer: &Writer,
    read: Option<ReadFile<'_>>,
) -> Result<String> {
    let hub = hub_files::open(path, models, [first_round, last_round], task_ids, read)?;
    writer.write("read_hub.sql", hub_files::values(&hub, Vec::new()))
}
