//! The hubverse: a hub's configuration, its files, and matching its truth to its forecasts.
//!
//! Nothing here knows of DuckDB, which lends its file system as a [`ReadFile`]. The files are parsed here because that
//! is several times faster than binding files whose columns differ, and because each fault can then name its file.

mod cell;
mod config;
mod error;
mod format;
mod layout;
mod opening;
mod opening_late;
mod output_type;
pub mod packed;
mod paths;
mod roles;
mod selection;
mod submission;
mod table;
mod targets;
mod task_id;
mod tasks;
mod truth;

pub use cell::{Keys, read_date, read_level};
pub use config::following_ids;
pub use error::Error;
pub use format::{ReadFile, Unreadable};
pub use layout::{IdColumn, Layout, ROLES, header_names};
pub use opening::{Headers, Hub};
pub use opening_late::LateNeeds;
pub use output_type::OutputType;
pub use paths::HubPath;
pub use roles::Roles;
pub use selection::Selection;
pub use submission::{Submitted, read_submission};
pub use truth::{
    Matches, Observation, ObservedTask, Request, Thresholds, Truth, TruthPath, TruthSource, threshold_key,
};
