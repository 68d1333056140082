//! A hub's configuration. A hub may have none, or only some of its files.

pub mod schema;

use indexmap::IndexSet;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::error::{Error, Result};

/// The date that is forecast goes by these names, which need not agree between forecasts and truth.
pub const DATE_NAMES: [&str; 4] = ["target_end_date", "target_date", "date", "truth_date"];

/// The date from which the horizon counts.
pub const ORIGIN_NAMES: [&str; 3] = ["origin_date", "reference_date", "forecast_date"];

#[derive(Default, Serialize, Deserialize)]
pub struct Config {
    pub admin: schema::Admin,
    pub tasks: schema::TasksFile,
    pub target_data: schema::TargetData,
    /// A `tasks.json` that could not be parsed, and why. The hub is then read as one without it, where it can be.
    invalid_tasks: Option<(String, String)>,
}

fn parse<T: DeserializeOwned>(content: &[u8]) -> serde_json::Result<T> {
    serde_json::from_str(&encoding_rs::UTF_8.decode(content).0)
}

impl Config {
    /// `read` gives the path and the bytes of one of the files, if the hub has it.
    pub fn new(mut read: impl FnMut(&str) -> Option<(String, Vec<u8>)>) -> Self {
        let admin = read("admin.json").and_then(|(_, content)| parse(&content).ok()).unwrap_or_default();
        let target_data = read("target-data.json").and_then(|(_, content)| parse(&content).ok()).unwrap_or_default();
        let tasks =
            read("tasks.json").map(|(file, content)| parse(&content).map_err(|cause| (file, cause.to_string())));
        match tasks.transpose() {
            Ok(tasks) => Self { admin, target_data, tasks: tasks.unwrap_or_default(), invalid_tasks: None },
            Err(fault) => Self { admin, target_data, tasks: schema::TasksFile::default(), invalid_tasks: Some(fault) },
        }
    }

    /// For a job that cannot do without `tasks.json`, if there is one.
    pub fn check_tasks_are_valid(&self) -> Result<()> {
        self.invalid_tasks.clone().map_or(Ok(()), |(file, cause)| Err(Error::Json { file, cause }))
    }

    pub fn model_tasks(&self) -> impl Iterator<Item = &schema::ModelTask> {
        self.tasks.rounds.iter().flat_map(|round| &round.model_tasks)
    }

    pub fn targets(&self) -> impl Iterator<Item = &schema::Target> {
        self.model_tasks().flat_map(|model_task| &model_task.target_metadata)
    }

    /// The name is in lower case.
    pub fn is_target_column(&self, name: &str) -> bool {
        name == "target" || self.targets().flat_map(schema::Target::keys).any(|(key, _)| key == name)
    }

    /// Each model task's list of values for a task id.
    pub fn lists_of<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a schema::Values> {
        self.model_tasks().filter_map(|model_task| model_task.list_of(name))
    }

    /// All the hub's task ids, in lower case. Only a `tasks.json` that names its schema is taken to list them all.
    pub fn task_ids(&self) -> Vec<String> {
        let model_tasks = self.model_tasks().filter(|_| self.tasks.schema_version.is_some());
        let names = model_tasks.flat_map(|model_task| model_task.task_ids.keys()).map(|name| name.to_lowercase());
        names.collect::<IndexSet<_>>().into_iter().collect()
    }

    /// Whether the text NA is one of a pmf's categories, as for North America.
    pub fn lists_category_na(&self) -> bool {
        let lists =
            self.model_tasks().filter_map(|task| task.output_type.get("pmf")?.as_ref()?.output_type_id.as_ref());
        lists.flat_map(schema::Values::all).any(|category| category == "NA")
    }

    pub fn is_before_version_4(&self) -> bool {
        self.tasks
            .schema_version
            .as_ref()
            .is_some_and(|url| ["/v0.", "/v1.", "/v2.", "/v3."].iter().any(|old| url.contains(old)))
    }

    /// The rounds whose names show only in file names.
    pub fn named_rounds(&self) -> Vec<String> {
        let named = self.tasks.rounds.iter().filter(|round| round.round_id_from_variable == Some(false));
        named.filter_map(|round| round.round_id.clone()).collect()
    }

    /// The task ids that may hold the date from which the horizon counts, the likeliest first.
    pub fn origin_names(&self) -> impl Iterator<Item = String> {
        let from_column = self.tasks.rounds.iter().filter(|round| round.round_id_from_variable == Some(true));
        let of_rounds = from_column.filter_map(|round| Some(round.round_id.as_ref()?.to_lowercase()));
        ORIGIN_NAMES.into_iter().map(String::from).chain(of_rounds)
    }

    pub fn derived_task_ids(&self) -> Vec<String> {
        let lists = self.tasks.rounds.iter().map(|round| &round.derived_task_ids).chain([&self.tasks.derived_task_ids]);
        lists.flatten().flatten().map(|name| name.to_lowercase()).collect()
    }
}

/// The columns that follow from the `joint` ones, and so differ along a path. `derived` are those that a hub says
/// follow from some others, which can be left out whichever those are.
pub fn following_ids(joint: &[String], derived: &[String]) -> Vec<String> {
    let is_joint = |name: &&str| joint.iter().any(|known| known.eq_ignore_ascii_case(name));
    let dates = &DATE_NAMES[..2];
    let mut following: Vec<String> = derived.iter().filter(|name| !dates.contains(&name.as_str())).cloned().collect();
    following.extend(joint.iter().map(|name| format!("{name}_name")));
    if is_joint(&"horizon") || ORIGIN_NAMES.iter().any(is_joint) {
        following.extend(dates.iter().map(|&name| name.into()));
    }
    if dates.iter().any(is_joint) {
        following.push("horizon".into());
    }
    following
}
