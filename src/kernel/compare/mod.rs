//! Comparing models by their scores.

mod pairs;
mod pairwise;
mod skill;
mod wilcoxon;

pub(super) use pairs::Pairs;
pub use pairwise::{Comparison, Trials};
pub use skill::{Skill, Tournament};
