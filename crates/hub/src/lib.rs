//! The hubverse: a hub's configuration, its files, and matching its truth to its forecasts.
//!
//! Nothing here knows of DuckDB, which lends its file system as a [`ReadFile`]. The files are parsed here because that
//! is several times faster than binding files whose columns differ, and because each fault can then name its file.

mod cell;
mod check;
mod config;
mod date_offset;
mod error;
mod folders;
mod format;
mod found_dates;
mod layout;
mod limits;
mod model_tasks;
mod opening;
mod output_type;
mod paths;
mod roles;
mod selection;
mod spellings;
mod submission;
mod table;
mod targets;
mod task_id;
mod tasks;
mod truth;

pub use cell::{Keys, read_date};
pub use check::{Checker, Finding, Scope};
pub use config::{Config, following_ids};
pub use error::Error;
pub use folders::{broken_links, entries, is_broken_link};
pub use format::{ENDINGS, Format, ReadFile, Unreadable, has_ending};
pub use layout::{IdColumn, Layout, ROLES, header_names, is_task_id};
pub use opening::{Headers, Hub, USUAL_FOLDER, output_folders};
pub use output_type::OutputType;
pub use paths::{HubPath, file_name, files_below, is_remote, literal_glob};
pub use roles::Roles;
pub use selection::{Selection, Submissions};
pub use submission::{Submitted, read_submission};
pub use task_id::IdType;
pub use tasks::TasksOfFile;
pub use truth::{
    Matches, Observation, ObservedTask, Request, Thresholds, Truth, TruthPath, TruthSource, threshold_key,
};
