//! Each model's scores on all of a group's tasks in time order, so that any two can be compared apart from the rest.

use super::{ModelId, Pairs};
use crate::{Error, Result};

/// Each takes up to 24 bytes.
const MOST_CELLS: usize = 50_000_000;

/// Each of these is about half a minute's work.
const MOST_DIFFERENCES: usize = 20_000_000_000;
const MOST_PAIR_TIMES: usize = 500_000_000;

/// `B` is bytes, which the caller can pass on cheaply.
#[derive(Clone, Copy)]
pub struct TimedSeries<B = Vec<u8>> {
    pub model: ModelId,
    /// An `f64` for each task, which is NaN where the model has no score.
    pub scores: B,
    /// An `f64` for each task: its weight. It is empty if each is 1.
    pub weights: B,
    /// A `u32` for each observation: the number of its tasks. It is empty if each task is an observation of its own.
    pub sizes: B,
    pub is_ranked: bool,
    /// False if any model of the group has a negative score.
    pub has_ratios: bool,
}

impl TimedSeries {
    pub fn borrowed(&self) -> TimedSeries<&[u8]> {
        let &Self { model, ref scores, ref weights, ref sizes, is_ranked, has_ratios } = self;
        TimedSeries { model, scores, weights, sizes, is_ranked, has_ratios }
    }
}

#[derive(Default)]
pub struct Panel {
    models: Pairs<ModelId, ()>,
    /// Each task's time or cluster, and its weight, in the order in which the tasks came.
    times: Vec<Option<i64>>,
    weights: Vec<f64>,
    /// For each model, its scores in that order, with NaN for a task that it lacks. Each list ends at that model's last score.
    scores: Vec<Vec<f64>>,
}

impl Panel {
    /// A model's scores on the first `tasks` tasks.
    fn scores_of(&mut self, model: ModelId, tasks: usize) -> Result<&mut Vec<f64>> {
        let place = self.models.place(model)?;
        let models = self.models.models().len();
        Error::limit("models times tasks in a group", models * self.times.len(), MOST_CELLS)?;
        self.scores.resize(models, Vec::new());
        self.scores[place].resize(tasks, f64::NAN);
        Ok(&mut self.scores[place])
    }

    /// Adds one task, with a score for each model that forecast it.
    pub fn add_task(
        &mut self,
        time: Option<i64>,
        weight: f64,
        scores: impl Iterator<Item = (ModelId, f64)>,
    ) -> Result<()> {
        let (task, mut scores) = (self.times.len(), scores.peekable());
        self.times.extend(scores.peek().map(|_| time));
        self.weights.resize(self.times.len(), weight);
        scores.try_for_each(|(model, score)| self.scores_of(model, task).map(|own| own.push(score)))
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        let tasks = self.times.len();
        self.times.extend(&other.times);
        self.weights.extend(&other.weights);
        let mut theirs = other.models.models().iter().zip(&other.scores);
        theirs.try_for_each(|(&model, scores)| self.scores_of(model, tasks).map(|own| own.extend(scores)))
    }

    pub fn series(&self, is_ranked: impl Fn(ModelId) -> bool) -> Result<Vec<TimedSeries>> {
        let mut order: Vec<usize> = (0..self.times.len()).collect();
        order.sort_by_key(|&task| self.times[task]);
        let by_time = order.chunk_by(|&a, &b| self.times[a] == self.times[b]);
        let by_time: Vec<&[usize]> = by_time.filter(|tasks| self.times[tasks[0]].is_some()).collect();
        let sizes: Vec<[u8; 4]> = by_time.iter().map(|tasks| (tasks.len() as u32).to_ne_bytes()).collect();
        let models = self.models.models();
        let pairs = models.len() * models.len().saturating_sub(1) / 2;
        Error::limit("pairs of models times tasks", pairs * order.len(), MOST_DIFFERENCES)?;
        Error::limit("pairs of models times the number of times", pairs * sizes.len(), MOST_PAIR_TIMES)?;
        let has_ratios = !self.scores.iter().flatten().any(|&score| score < 0.0);
        let in_order = |numbers: &[f64]| {
            let bytes = |&task: &usize| numbers.get(task).copied().unwrap_or(f64::NAN).to_ne_bytes();
            order.iter().map(bytes).collect::<Vec<_>>().into_flattened()
        };
        let weights =
            if self.weights.iter().all(|&weight| weight == 1.0) { Vec::new() } else { in_order(&self.weights) };
        let series = |(&model, own): (&ModelId, &Vec<f64>)| TimedSeries {
            model,
            scores: in_order(own),
            weights: weights.clone(),
            sizes: sizes.as_flattened().to_vec(),
            is_ranked: is_ranked(model),
            has_ratios,
        };
        Ok(models.iter().zip(&self.scores).map(series).collect())
    }
}
