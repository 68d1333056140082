//! Comparing models by their scores.

mod skill;

pub use skill::{Skill, Tournament};
