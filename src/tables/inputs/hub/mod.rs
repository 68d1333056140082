//! A hubverse hub. `scorecast_hub` reads the files, and these steps pass them to it.
//!
//! Its `forecasts` has three more columns: `truth`, which is an [`Observation`](scorecast_hub::Observation), `target`,
//! and `task_number`, which is the same for all forecasts of one task.

pub mod files;
pub mod forecasts;
pub mod setup;
pub mod truth;
mod unpacking;
