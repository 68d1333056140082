//! Checking a unit, which is the set of columns that identify a task or a forecast, where it has been inferred.
//!
//! Nothing here sees a column's values, only their hashes. docs/leaderboard.md states the rules for users.

mod forecasts;
mod labels;
mod score_columns;
mod suspects;
mod tasks;
#[cfg(test)]
mod tests;

pub use forecasts::{Forecasts, Outline, OutlineTally};
pub use tasks::{Tasks, repeated_model};
