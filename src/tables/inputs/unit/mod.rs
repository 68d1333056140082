//! Checking a unit, which is the set of columns that identify a task or a forecast, where it has been inferred.
//!
//! Nothing here sees a column's values, only their hashes. docs/leaderboard.md states the rules for users.

mod forecast_check;
mod forecasts;
mod labels;
pub mod level_check;
pub mod model_check;
pub mod split_check;
mod suspects;
pub mod task_check;
mod tasks;
#[cfg(test)]
mod tests;

pub use forecasts::Shape;
