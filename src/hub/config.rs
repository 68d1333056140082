//! The order of a target's categories, from a hub's `tasks.json`.

use std::collections::{HashMap, HashSet};

use serde_json::Value;

use super::cell;
use super::error::{Error, Result};

/// One entry of `model_tasks` that takes a pmf.
struct ModelTask {
    /// The values that each task id may have, and whether it is part of the target's name.
    allowed: HashMap<String, (HashSet<String>, bool)>,
    /// The task ids of each target that is declared to have no order.
    nominal: Vec<Vec<(String, String)>>,
    categories: Vec<String>,
}

#[derive(Default)]
pub struct Config(Vec<ModelTask>);

fn text(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

fn items(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().into_iter().flatten()
}

/// The required values, then the optional ones.
fn listed(value: &Value) -> impl Iterator<Item = String> {
    items(&value["required"]).chain(items(&value["optional"])).map(text)
}

impl Config {
    pub fn parse(file: &str, content: &[u8]) -> Result<Self> {
        let content = content.strip_prefix("\u{feff}".as_bytes()).unwrap_or(content);
        let config: Value =
            serde_json::from_slice(content).map_err(|cause| Error::Json { file: file.into(), cause })?;
        let entries = items(&config["rounds"]).flat_map(|round| items(&round["model_tasks"]));
        Ok(Self(entries.map(ModelTask::new).filter(|entry| !entry.categories.is_empty()).collect()))
    }

    /// The categories in order, from the entry with the task's target that admits the most of its other ids.
    pub fn order(&self, names: &[&str], cells: &[&str]) -> Option<&[String]> {
        let task: HashMap<&str, String> =
            names.iter().zip(cells).map(|(&name, text)| (name, cell::key(text).into())).collect();
        let fit = |entry: &ModelTask| {
            let mut known = entry.allowed.iter().filter_map(|(name, (values, is_target))| {
                Some((values.contains(task.get(name.as_str())?), *is_target))
            });
            known
                .try_fold(0, |count, (admits, is_target)| (admits || !is_target).then_some(count + usize::from(admits)))
        };
        let (_, entry) = self.0.iter().filter_map(|entry| Some((fit(entry)?, entry))).max_by_key(|(fit, _)| *fit)?;
        let is_nominal = entry
            .nominal
            .iter()
            .any(|keys| keys.iter().all(|(name, key)| task.get(name.as_str()).is_none_or(|own| own == key)));
        (!is_nominal).then_some(&entry.categories)
    }
}

impl ModelTask {
    fn new(entry: &Value) -> Self {
        let key = |text: String| cell::key(&text).into_owned();
        let target_keys = |target: &Value| -> Vec<(String, String)> {
            target["target_keys"]
                .as_object()
                .into_iter()
                .flatten()
                .map(|(name, value)| (name.to_lowercase(), key(text(value))))
                .collect()
        };
        let targets = || items(&entry["target_metadata"]);
        let is_target =
            |name: &str| name == "target" || targets().flat_map(target_keys).any(|(known, _)| known == name);
        let task_ids =
            entry["task_ids"].as_object().into_iter().flatten().map(|(name, values)| (name.to_lowercase(), values));
        Self {
            allowed: task_ids
                .map(|(name, values)| (name.clone(), (listed(values).map(key).collect(), is_target(&name))))
                .collect(),
            nominal: targets().filter(|target| target["target_type"] == "nominal").map(target_keys).collect(),
            categories: listed(&entry["output_type"]["pmf"]["output_type_id"]).collect(),
        }
    }
}
