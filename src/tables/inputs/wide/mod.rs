//! A wide table, which has a column for each quantile or member. What the columns hold is told by their names.

mod error;
mod members;
mod models;
mod quantile_name;
mod quantiles;

pub use members::Members;
pub use models::WideModels;
pub use quantiles::WideQuantiles;

use crate::tables::plan::{NO_COLUMN, Result, check_apart_from_results};

/// The names that a step gives to `COLUMNS` for the columns that stay as they are. None may be named like a result.
pub fn other_columns(others: &[&str], results: &[&str]) -> Result<Vec<String>> {
    let others: Vec<String> =
        others.iter().map(|&name| name.into()).chain(others.is_empty().then(|| NO_COLUMN.into())).collect();
    check_apart_from_results("source", &others, results).map(|()| others)
}
