//! What we read of `admin.json`, `tasks.json` and `target-data.json`, in the schema versions 3 to 6.
//!
//! Every field may be absent, since the versions differ and a hand-made configuration may have only a few.

use indexmap::IndexMap;
use serde::{Deserialize, Serialize};
use serde_json::Value;

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Admin {
    pub model_output_dir: Option<String>,
    pub cloud: Option<Cloud>,
    pub file_format: Option<Vec<String>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Cloud {
    pub enabled: bool,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TasksFile {
    pub schema_version: Option<String>,
    pub rounds: Vec<Round>,
    pub derived_task_ids: Option<Vec<String>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Round {
    /// If true, `round_id` names the column that holds the round. If false, it is the round's own name.
    pub round_id_from_variable: Option<bool>,
    pub round_id: Option<String>,
    pub model_tasks: Vec<ModelTask>,
    pub file_format: Option<Vec<String>>,
    pub derived_task_ids: Option<Vec<String>>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct ModelTask {
    pub task_ids: IndexMap<String, Values>,
    pub output_type: IndexMap<String, Option<Output>>,
    pub target_metadata: Vec<Target>,
}

impl ModelTask {
    /// The values of the task id that has this name in lower case.
    pub fn list_of(&self, name: &str) -> Option<&Values> {
        self.task_ids.iter().find(|(known, _)| known.to_lowercase() == name).map(|(_, values)| values)
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Values {
    pub required: Option<Vec<Value>>,
    pub optional: Option<Vec<Value>>,
}

impl Values {
    /// The required values, then the optional ones.
    pub fn all(&self) -> impl Iterator<Item = &Value> {
        self.required.iter().chain(&self.optional).flatten().filter(|value| !value.is_null())
    }

    pub fn texts(&self) -> impl Iterator<Item = String> {
        self.all().map(text)
    }

    pub fn is_split(&self) -> bool {
        [&self.required, &self.optional]
            .into_iter()
            .all(|values| values.as_ref().is_some_and(|values| !values.is_empty()))
    }
}

/// A value as a CSV file would have it.
pub fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Output {
    pub output_type_id: Option<Values>,
    pub output_type_id_params: Option<SampleRules>,
    pub is_required: Option<bool>,
    pub value: Option<Bounds>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct SampleRules {
    /// Where version 3 has it.
    pub is_required: Option<bool>,
    pub min_samples_per_task: Option<f64>,
    pub max_samples_per_task: Option<f64>,
    pub compound_taskid_set: Option<Vec<String>>,
}

/// Those of a date are text.
#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Bounds {
    #[serde(rename = "type")]
    pub value_type: Value,
    pub minimum: Value,
    pub maximum: Value,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Target {
    pub target_id: Option<String>,
    pub target_keys: Option<IndexMap<String, Value>>,
    pub target_type: Option<String>,
    pub is_step_ahead: Option<bool>,
    pub time_unit: Option<String>,
}

impl Target {
    /// The columns, in lower case, and the values that make this target.
    pub fn keys(&self) -> impl Iterator<Item = (String, String)> {
        self.target_keys.iter().flatten().map(|(name, value)| (name.to_lowercase(), text(value)))
    }
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct TargetData {
    pub observable_unit: Option<Vec<String>>,
    pub date_col: Option<String>,
    #[serde(rename = "time-series")]
    pub time_series: Option<DataSet>,
    #[serde(rename = "oracle-output")]
    pub oracle_output: Option<DataSet>,
}

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct DataSet {
    pub observable_unit: Option<Vec<String>>,
    /// Columns that are only notes, and their types.
    pub non_task_id_schema: Option<IndexMap<String, Value>>,
}
