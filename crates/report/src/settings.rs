//! What a report was asked for, and what its columns are.

use std::collections::HashMap;

use serde::{Deserialize, Serialize};

use super::gather::Task;
use super::kind::{Kind, metric_in_words};
use crate::plot::text::short_number;
use scorecast_kernel::contest::{ModelId, Rules};
use scorecast_kernel::ensemble::Estimator;
use scorecast_kernel::quantile::CommonLevels;
use scorecast_kernel::transform::Scale;

/// What is known while the query is written.
#[derive(Clone, Serialize, Deserialize)]
pub struct Request {
    /// The table's name, or that of the hub's folder.
    pub source: String,
    pub is_hub: bool,
    pub kind: Kind,
    pub metric: String,
    pub title: Option<String>,
    pub scale: Scale,
    /// Each is `None` unless the user gave it.
    pub estimator: Option<Estimator>,
    pub levels: Option<CommonLevels>,
    pub by: Vec<String>,
    pub cluster: Vec<String>,
    pub weight: Option<String>,
    /// For many series: the columns that identify one, that of the cutoff, and the season if the scores are scaled.
    pub series: Vec<String>,
    pub origin: Option<String>,
    pub season: Option<f64>,
    /// The arguments that chose a part of a hub or what is scored, each as a heading and a text.
    pub choices: Vec<(String, String)>,
}

impl Request {
    /// With nothing more asked for.
    pub fn new(source: &str, kind: Kind, metric: &str) -> Self {
        Self {
            source: source.into(),
            is_hub: false,
            kind,
            metric: metric.into(),
            title: None,
            scale: Scale::NATURAL,
            estimator: None,
            levels: None,
            by: Vec::new(),
            cluster: Vec::new(),
            weight: None,
            series: Vec::new(),
            origin: None,
            season: None,
            choices: Vec::new(),
        }
    }

    /// The empirical score would rank a small ensemble below a large one for its size alone. A single member has no fair
    /// score, but it is a point forecast, whose empirical score is exact.
    pub fn estimator_for(&self, members: usize, sizes_differ: bool) -> Estimator {
        self.estimator.unwrap_or(if sizes_differ && members > 1 { Estimator::Fair } else { Estimator::Empirical })
    }
}

#[derive(Clone)]
pub struct Settings {
    pub request: Request,
    pub rules: Rules,
    /// The truth's files and version, for a hub.
    pub truth: Option<String>,
    /// Their ids count from 1.
    pub models: Vec<String>,
    /// For a hub, every model that has a file, with or without quantiles.
    pub submitting_models: Vec<String>,
    /// For a hub, the name of each value of the column `location`.
    pub place_names: HashMap<String, String>,
    /// The unit's columns, and the places of those with a role.
    pub columns: Vec<String>,
    pub time: Option<usize>,
    pub target_time: Option<usize>,
    pub across: Vec<usize>,
    /// The time at which a forecast was made.
    pub origin: Option<usize>,
    /// Empty unless the user has said which columns identify a series.
    pub series: Vec<usize>,
    /// The models of a wide table that have no quantiles.
    pub point_models: Vec<String>,
    pub rows_without_model: i64,
    /// Whether the ensembles of any task differ in size.
    pub sizes_differ: bool,
}

impl Settings {
    pub fn model(&self, id: ModelId) -> &str {
        self.models.get((id - 1) as usize).map_or("", String::as_str)
    }

    pub fn metric(&self) -> &str {
        metric_in_words(&self.request.metric)
    }

    /// What the tests take as one observation.
    pub fn observation(&self) -> &'static str {
        match self.request.cluster.is_empty() {
            true if self.request.is_hub => "round",
            true => "time",
            false if self.request.cluster == self.request.series => "series",
            false => "cluster",
        }
    }

    /// As in `95%`.
    pub fn confidence(&self) -> String {
        format!("{}%", short_number(100.0 * self.rules.confidence.level()))
    }

    /// As in `5%`.
    pub fn level_of_tests(&self) -> String {
        format!("{}%", short_number(100.0 - 100.0 * self.rules.confidence.level()))
    }

    /// The columns that tell a contest's tasks apart.
    pub fn varying_columns<'a>(&self, tasks: impl Iterator<Item = &'a Task> + Clone) -> Vec<usize> {
        let varies = |&column: &usize| {
            let mut cells = tasks.clone().map(|task| task.cell(column));
            cells.next().is_some_and(|first| cells.any(|cell| cell != first))
        };
        self.without_names((0..self.columns.len()).filter(varies).collect())
    }

    /// The column that has the names of this one's values, as `location_name` has for `location`.
    fn column_of_names(&self, column: usize) -> Option<usize> {
        let own = &self.columns[column];
        self.columns.iter().position(|name| name.strip_suffix("_name").is_some_and(|stem| stem == own))
    }

    /// A task's text in a column, or the name for that.
    pub fn text<'a>(&'a self, task: &'a Task, column: usize) -> Option<&'a str> {
        // Data frames hand dates over as timestamps at midnight.
        let text = task.cell(column).map(|text| text.strip_suffix(" 00:00:00").unwrap_or(text))?;
        let of_hub = || self.place_names.get(text).filter(|_| self.columns[column] == "location").map(String::as_str);
        Some(self.column_of_names(column).and_then(|names| task.cell(names)).or_else(of_hub).unwrap_or(text))
    }

    /// These columns, without those that only name the values of others among them.
    pub fn without_names(&self, mut columns: Vec<usize>) -> Vec<usize> {
        let of_names: Vec<usize> = columns.iter().filter_map(|&column| self.column_of_names(column)).collect();
        columns.retain(|column| !of_names.contains(column));
        columns
    }

    /// As in `location Alabama, horizon 2`.
    pub fn describe(&self, task: &Task, columns: &[usize]) -> String {
        let cells =
            columns.iter().filter_map(|&column| Some(format!("{} {}", self.columns[column], self.text(task, column)?)));
        cells.collect::<Vec<_>>().join(", ")
    }
}
