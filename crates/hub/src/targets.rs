//! Which target a task or an observation is of.

use indexmap::IndexSet;

use super::config::Config;
use super::config::schema::Target;
use super::task_id::TaskId;

pub struct Targets {
    /// The columns that `target_keys` names, or else the column `target`.
    pub columns: Vec<TaskId>,
    /// Whether the forecasts have any of them.
    pub are_in_forecasts: bool,
    /// Each configured target's `target_id`, and its value in each of those columns.
    configured: Vec<(String, Vec<Option<String>>)>,
}

impl Targets {
    pub fn new(config: &Config, ids: &[TaskId]) -> Self {
        let mut names: IndexSet<String> = config.targets().flat_map(Target::keys).map(|(name, _)| name).collect();
        if names.is_empty() || ids.iter().any(|id| id.name == "target") {
            names.insert("target".into());
        }
        let values = |target: &Target| {
            names.iter().map(|name| target.keys().find(|(key, _)| key == name).map(|(_, value)| value)).collect()
        };
        let configured =
            config.targets().filter_map(|target| Some((target.target_id.clone()?, values(target)))).collect();
        let are_in_forecasts = ids.iter().any(|id| names.contains(&id.name));
        let column = |name: &String| {
            ids.iter().find(|id| id.name == *name).cloned().unwrap_or_else(|| TaskId::new(name, config))
        };
        Self { configured, are_in_forecasts, columns: names.iter().map(column).collect() }
    }

    /// Whether a row has a configured target's values. `cells` has its text in each column, if it has that column.
    fn fits(&self, values: &[Option<String>], cells: &[Option<&str>]) -> bool {
        let mut each = self.columns.iter().zip(values).zip(cells);
        each.all(|((id, value), cell)| {
            value.as_deref().zip(*cell).is_none_or(|(value, cell)| id.key(value) == id.key(cell))
        })
    }

    /// A row's target in words: its value or, where several columns make a target, its `target_id`.
    pub fn label(&self, cells: &[Option<&str>]) -> Option<String> {
        let given: Vec<&str> = cells.iter().copied().flatten().filter(|text| !text.is_empty()).collect();
        let configured = || {
            self.configured
                .iter()
                .find(|(_, values)| values.iter().flatten().count() == given.len() && self.fits(values, cells))
        };
        match given[..] {
            [] => None,
            [only] => Some(only.into()),
            _ => Some(configured().map_or_else(|| given.join(", "), |(id, _)| id.clone())),
        }
    }

    /// Whether a row is of the target that the user named, by a value or by its `target_id`. A row without any of the
    /// columns may be of any target.
    pub fn is_wanted(&self, wanted: &str, cells: &[Option<&str>]) -> bool {
        let has_value = |(id, cell): (&TaskId, &Option<&str>)| cell.is_some_and(|cell| id.key(cell) == id.key(wanted));
        cells.iter().all(Option::is_none)
            || self.columns.iter().zip(cells).any(has_value)
            || self.configured.iter().any(|(id, values)| id == wanted && self.fits(values, cells))
    }

    pub fn configured_ids(&self) -> impl Iterator<Item = String> {
        self.configured.iter().map(|(id, _)| id.clone())
    }

    pub fn is_configured(&self, wanted: &str) -> bool {
        let is_value =
            |values: &[Option<String>]| values.iter().flatten().any(|value| value.eq_ignore_ascii_case(wanted));
        self.configured.iter().any(|(id, values)| id == wanted || is_value(values))
    }
}
