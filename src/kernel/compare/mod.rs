//! Comparing models by their scores.

mod pairs;
mod pairwise;
mod series;
mod skill;
mod wilcoxon;

pub(super) use pairs::Pairs;
pub use pairwise::{Comparison, PairwiseTests};
pub use series::{Series, SeriesByModel};
pub use skill::{SharedSums, Skill};

/// The number by which a query refers to a model.
pub type ModelId = i64;
