//! Which models have which tasks.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::labels::{Labels, Merged};
use crate::kernel::compare::ModelId;

/// A model's row for a task.
#[derive(Clone, Copy)]
pub(super) struct Row {
    /// The model's index, from 0.
    pub model: u32,
    pub is_scored: bool,
}

#[derive(Default)]
pub struct Tasks {
    pub(super) labels: Labels,
    /// The rows of all tasks, end to end, and where each task's rows end.
    rows: Vec<Row>,
    ends: Vec<usize>,
    /// Each task's lowest and highest score.
    pub(super) ranges: Vec<[f64; 2]>,
    /// Each model's id by its index, and the reverse.
    models: Vec<ModelId>,
    indices: HashMap<ModelId, u32>,
}

impl Tasks {
    /// Adds a task: the hash of its contest, its hash in each column, and each model's score or `None`.
    pub fn push(
        &mut self,
        contest: u64,
        hashes: impl Iterator<Item = u64>,
        scores: impl Iterator<Item = (ModelId, Option<f64>)>,
    ) {
        self.labels.push(contest, hashes);
        let mut range = [f64::INFINITY, f64::NEG_INFINITY];
        for (model, score) in scores {
            let row = Row { model: self.index(model), is_scored: score.is_some() };
            self.rows.push(row);
            range = score.map_or(range, |score| [range[0].min(score), range[1].max(score)]);
        }
        self.ends.push(self.rows.len());
        self.ranges.push(range);
    }

    pub fn merge(&mut self, other: &Self) {
        self.labels.append(&other.labels);
        self.ends.extend(other.ends.iter().map(|end| self.rows.len() + end));
        let indices: Vec<u32> = other.models.iter().map(|&model| self.index(model)).collect();
        self.rows.extend(other.rows.iter().map(|&row| Row { model: indices[row.model as usize], ..row }));
        self.ranges.extend_from_slice(&other.ranges);
    }

    fn index(&mut self, model: ModelId) -> u32 {
        *self.indices.entry(model).or_insert_with(|| {
            self.models.push(model);
            self.models.len() as u32 - 1
        })
    }

    pub(super) fn model_count(&self) -> usize {
        self.models.len()
    }

    pub fn row_count(&self) -> usize {
        self.rows.len()
    }

    pub(super) fn rows(&self, task: usize) -> &[Row] {
        &self.rows[task.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[task]]
    }

    /// How many rows would repeat a model's task if these tasks were merged.
    pub(super) fn repeats(&self, merged: &Merged) -> usize {
        // For each model, the last set and task in which it was seen.
        let (mut seen, mut repeats) = (vec![(usize::MAX, 0); self.model_count()], 0);
        for (set, tasks) in merged.sets().enumerate() {
            for task in tasks {
                for row in self.rows(task) {
                    let (last_set, last_task) = std::mem::replace(&mut seen[row.model as usize], (set, task));
                    repeats += usize::from(last_set == set && last_task != task);
                }
            }
        }
        repeats
    }
}

/// The first model that has two scores for one task, if any has.
pub fn repeated_model(scores: impl Iterator<Item = (ModelId, f64)>) -> Option<ModelId> {
    let mut models: SmallVec<[ModelId; 64]> = scores.map(|(model, _)| model).collect();
    models.sort_unstable();
    models.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}
