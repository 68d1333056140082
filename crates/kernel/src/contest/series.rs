//! Each model's scores by task, so that any two models can be compared apart from the rest.

use super::{ModelId, Pairs};
use crate::{Error, Result};

/// Every pair's differences are sorted, so this is about a minute's work.
const MOST_DIFFERENCES: usize = 2_000_000_000;

/// So that a series stays below 4 GB.
const MOST_TASKS: usize = 250_000_000;

/// The bytes that a task's number and a score take.
const ENTRY: usize = 16;

/// One model's scores, by the ascending number of the task. They are bytes, which the caller can pass on cheaply.
pub struct Series<B = Vec<u8>> {
    pub model: ModelId,
    pub scores: B,
    /// False if any model of the group has a negative score.
    pub has_ratios: bool,
}

/// The tasks' numbers and the scores in a [`Series`].
pub(super) fn entries(scores: &[u8]) -> impl ExactSizeIterator<Item = (u64, f64)> {
    let unpack = |bits: u128| (bits as u64, f64::from_bits((bits >> 64) as u64));
    scores.as_chunks::<ENTRY>().0.iter().map(move |&entry| unpack(u128::from_ne_bytes(entry)))
}

fn push(scores: &mut Vec<u8>, task: u64, score: f64) {
    scores.extend_from_slice(&(u128::from(score.to_bits()) << 64 | u128::from(task)).to_ne_bytes());
}

/// Builds each model's [`Series`], one task at a time.
#[derive(Default)]
pub struct SeriesByModel {
    models: Pairs<ModelId, ()>,
    scores: Vec<Vec<u8>>,
    tasks: u64,
}

impl SeriesByModel {
    fn scores_of(&mut self, model: ModelId) -> Result<&mut Vec<u8>> {
        let place = self.models.place(model)?;
        self.scores.resize(self.models.models().len(), Vec::new());
        Ok(&mut self.scores[place])
    }

    /// Adds one task, with a score for each model that forecast it.
    pub fn add_task(&mut self, scores: impl Iterator<Item = (ModelId, f64)>) -> Result<()> {
        let task = self.tasks;
        self.tasks += 1;
        for (model, score) in scores {
            push(self.scores_of(model)?, task, score);
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        let first = self.tasks;
        self.tasks += other.tasks;
        for (&model, theirs) in other.models.models().iter().zip(&other.scores) {
            let ours = self.scores_of(model)?;
            entries(theirs).for_each(|(task, score)| push(ours, first + task, score));
        }
        Ok(())
    }

    pub fn series(&self) -> Result<Vec<Series>> {
        let models = self.models.models();
        let work =
            self.scores.iter().map(|scores| scores.len() / ENTRY).sum::<usize>().saturating_mul(models.len()) / 2;
        Error::limit("pairs of models times tasks", work, MOST_DIFFERENCES)?;
        Error::limit("the number of tasks in a group", self.tasks as usize, MOST_TASKS)?;
        let has_ratios = !self.scores.iter().flat_map(|scores| entries(scores)).any(|(_, score)| score < 0.0);
        Ok(models
            .iter()
            .zip(&self.scores)
            .map(|(&model, scores)| Series { model, scores: scores.clone(), has_ratios })
            .collect())
    }
}
