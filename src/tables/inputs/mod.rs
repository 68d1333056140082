//! The ways in. Each input owns its arguments, its checks, its template in `sql/inputs` and the steps that it calls.
//!
//! `long` and `hub` end in the relation `forecasts`, which has a row for each forecast:
//!
//! | column | holds |
//! |---|---|
//! | `"unit:..."` | each column that identifies the forecast, the model among them |
//! | `observed` | the observation, on the natural scale |
//! | `forecast` | its rows, [packed](scorecast_kernel::forecast::packed) |
//! | `task` | a value that is the same for all models' forecasts of one task |
//! | `levels` | for quantiles, a number that is the same for forecasts that have the same levels |
//! | `problem` | why the input knows that it cannot be used, or NULL |
//! | `note` | from a hub, what else is wrong with its task, or NULL |
//!
//! `wide` reads the names of a wide table's columns, and `series` ends in a row for each of its rows and models.
//! `scores` ends in the relation `tasks`, which has a row for each task: `contest`,
//! `"unit:..."`, `weight`, and the lists `ids` and `scores`, with an element for each of its models' rows.

pub mod hub;
mod lists;
pub mod long;
pub mod scores;
pub mod series;
pub mod unit;
pub mod weights;
pub mod wide;

use scorecast_bridge::params::{Param, param};
use scorecast_bridge::{Bytes, Nullable, Text};
use scorecast_kernel::forecast::Given;

/// The parameters by which a step takes a row of `forecasts`: `observed`, `forecast` and `problem`.
pub fn forecast_params() -> (Param<Nullable<f64>>, Param<Bytes>, Param<Nullable<Text>>) {
    (param("observed"), param("forecast"), param("problem"))
}

/// From the values of [`forecast_params`].
#[inline]
pub fn given<'a>((observed, rows, problem): (Option<f64>, &'a [u8], Option<&'a str>)) -> Given<'a> {
    Given { observed, rows, problem }
}
