//! Comparing models by their scores.

mod pairs;
mod pairwise;
mod series;
mod skill;
mod wilcoxon;

pub(super) use pairs::Pairs;
pub use pairwise::{Comparison, Meetings};
pub use series::{Series, Trials};
pub use skill::{Skill, Tournament};
