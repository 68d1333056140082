//! What several macros do with an input's relation. Each step has a template in `sql/steps`.
//!
//! | from | step | to |
//! |---|---|---|
//! | `forecasts` | `common_levels` | the same, with the levels on which each is scored |
//! | `forecasts` | `scoring`, `paths` | a table of scores |
//! | `forecasts` | `sound_forecasts` | the quantile forecasts that have no fault |
//! | `tasks` | `lineup` | each contest's rules and models |
//! | `tasks` | `contest` | the standings, and a test of each pair |
//! | `tasks` | `page` | a report |

pub mod categories;
pub mod common_levels;
pub mod contest;
pub mod lineup;
pub mod page;
pub mod paths;
pub mod scoring;
pub mod sound_forecasts;
pub mod times;

use super::plan::{Part, template};

/// From the tests of each pair to a result with Holm's adjustment.
pub static ORDERED_PAIRS: Part = Part { template: template!("steps/ordered_pairs.sql"), uses: &[], steps: Vec::new };
