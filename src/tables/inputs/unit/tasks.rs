//! Which models have which tasks.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::labels::{Labels, Merged};
use scorecast_kernel::contest::ModelId;

/// A model's row for a task.
#[derive(Clone, Copy)]
pub(super) struct Row {
    /// The model's index, from 0.
    pub model: u32,
    /// NaN if it has none.
    pub score: f64,
}

#[derive(Default)]
pub struct TaskRows {
    pub(super) labels: Labels,
    /// The rows of all tasks, end to end, and where each task's rows end.
    rows: Vec<Row>,
    ends: Vec<usize>,
    /// Each model's id by its index, and the reverse.
    models: Vec<ModelId>,
    indices: HashMap<ModelId, u32>,
}

impl TaskRows {
    /// Adds a task: the hash of its contest, its hash in each column, and each model's score or `None`.
    pub fn push(
        &mut self,
        contest: u64,
        hashes: impl Iterator<Item = u64>,
        scores: impl Iterator<Item = (ModelId, Option<f64>)>,
    ) {
        self.labels.push(contest, hashes);
        for (model, score) in scores {
            let row = Row { model: self.index(model), score: score.unwrap_or(f64::NAN) };
            self.rows.push(row);
        }
        self.ends.push(self.rows.len());
    }

    pub fn merge(&mut self, other: &Self) {
        self.labels.append(&other.labels);
        self.ends.extend(other.ends.iter().map(|end| self.rows.len() + end));
        let indices: Vec<u32> = other.models.iter().map(|&model| self.index(model)).collect();
        self.rows.extend(other.rows.iter().map(|&row| Row { model: indices[row.model as usize], ..row }));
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
        self.repeated_rows(merged).count()
    }

    /// Each of those rows, after the one that it would repeat.
    pub(super) fn repeated_rows<'a>(&'a self, merged: &'a Merged) -> impl Iterator<Item = [&'a Row; 2]> {
        // For each model, the last set, task and row in which it was seen.
        let mut seen = vec![None; self.model_count()];
        let tasks = merged.sets().enumerate().flat_map(|(set, tasks)| tasks.map(move |task| (set, task)));
        let rows = tasks.flat_map(|(set, task)| self.rows(task).iter().map(move |row| (set, task, row)));
        rows.filter_map(move |(set, task, row)| {
            let (last_set, last_task, last_row) = seen[row.model as usize].replace((set, task, row))?;
            (last_set == set && last_task != task).then_some([last_row, row])
        })
    }
}

/// The first model that has two scores for one task, if any has.
pub fn repeated_model(scores: impl Iterator<Item = (ModelId, f64)>) -> Option<ModelId> {
    let mut models: SmallVec<[ModelId; 64]> = scores.map(|(model, _)| model).collect();
    models.sort_unstable();
    models.windows(2).find(|pair| pair[0] == pair[1]).map(|pair| pair[0])
}
