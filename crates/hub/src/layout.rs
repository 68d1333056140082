//! Which columns identify a task.

use serde::{Deserialize, Serialize};

use super::format::Format;
use super::selection::Submissions;
use super::table::Table;
use super::task_id::{ROUND_ID, TaskId};

/// All that is needed to read one submission.
#[derive(Serialize, Deserialize)]
pub struct Layout {
    pub ids: Vec<TaskId>,
    pub submissions: Submissions,
    pub lists_category_na: bool,
}

/// The roles that a task id's column can have, in the order of such columns in a result. All but the first are types.
pub const ROLES: [&str; 5] = ["round", "date", "integer", "double", "text"];

/// A task id as a column of a result.
#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct IdColumn {
    pub name: String,
    /// One of [`ROLES`].
    pub role: String,
    /// Whether `tasks.json` or the user has listed it.
    pub is_declared: bool,
}

impl Layout {
    pub fn columns(&self) -> Vec<IdColumn> {
        let column = |(place, id): (usize, &TaskId)| {
            let role = if place == 0 && self.has_named_rounds() { ROLES[0] } else { id.id_type.name() };
            IdColumn { name: id.name.clone(), role: role.into(), is_declared: id.is_declared() }
        };
        self.ids.iter().enumerate().map(column).collect()
    }

    /// Whether the first id is the round, and comes from the names of the files.
    pub fn has_named_rounds(&self) -> bool {
        !self.submissions.named_rounds.is_empty() && self.ids.first().is_some_and(|id| id.name == ROUND_ID)
    }
}

pub fn is_forecast_header(header: &[String]) -> bool {
    header.iter().any(|name| name == "output_type")
}

/// Whether a column, named in lower case, holds the row numbers that R and pandas save.
pub fn is_row_number(name: &str) -> bool {
    name.is_empty() || name.starts_with("unnamed: ") || name.starts_with("__index_level_") || name == "...1"
}

/// The model's name comes from the path alone, so a column for it is passed over, unless `tasks.json` has it as an id.
pub fn is_task_id(name: &str) -> bool {
    !(is_row_number(name) || ["output_type", "output_type_id", "value", "model", "model_id"].contains(&name))
}

/// The columns, in lower case, of CSV files with these first lines and of parquet files with these columns.
pub fn header_names(header_lines: &[String], parquet_columns: &[String]) -> Vec<String> {
    let header = |line: &String| Some(Table::open("", Format::Csv, &line.clone().into(), |_| true).ok()?.header);
    let of_parquet = parquet_columns.iter().map(|name| name.trim().to_lowercase()).collect();
    header_lines
        .iter()
        .filter_map(header)
        .chain([of_parquet])
        .filter(|header| is_forecast_header(header))
        .flatten()
        .collect()
}
