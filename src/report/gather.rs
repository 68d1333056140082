//! Gathering a report's tasks, in any order and on any number of threads.

use std::collections::BTreeMap;
use std::sync::Arc;

use smol_str::SmolStr;

use super::forecast::{Calibration, Details, Numbers};
use crate::kernel::compare::ModelId;
use crate::kernel::{Error, Result};

/// Each takes about 150 bytes, outside DuckDB's `memory_limit`.
const MOST_FORECASTS: usize = 10_000_000;
const MOST_CONTESTS: usize = 100;

/// One model's forecast of a task.
pub struct Entry {
    pub model: ModelId,
    /// NaN if it has none.
    pub score: f64,
    pub numbers: Numbers,
}

pub struct Task {
    /// Its text in each column of the unit.
    pub cells: Vec<Option<SmolStr>>,
    /// A number that gives the order of the times.
    pub time: Option<i64>,
    /// By model.
    pub entries: Vec<Entry>,
}

impl Task {
    pub fn cell(&self, column: usize) -> Option<&str> {
        self.cells.get(column)?.as_deref()
    }
}

/// Forecasts whose problems differ at most in their numbers.
#[derive(Clone)]
pub struct Problem {
    pub forecasts: i64,
    /// The first in the order of the alphabet.
    pub example: String,
    pub varies: bool,
}

/// What is only counted, for one model.
#[derive(Default)]
pub struct Counts {
    /// Of the forecasts that have a score.
    pub calibrations: BTreeMap<Calibration, i64>,
    /// By whether they have a score, and by the problem without its numbers.
    pub problems: BTreeMap<(bool, String), Problem>,
}

impl Counts {
    fn add_problem(&mut self, key: (bool, String), more: &Problem) {
        let known = self.problems.entry(key).or_insert_with(|| Problem { forecasts: 0, ..more.clone() });
        (known.forecasts, known.varies) =
            (known.forecasts + more.forecasts, known.varies || more.varies || known.example != more.example);
        if more.example < known.example {
            known.example.clone_from(&more.example);
        }
    }

    fn merge(&mut self, other: &Self) {
        other.calibrations.iter().for_each(|(key, count)| *self.calibrations.entry(key.clone()).or_default() += count);
        other.problems.iter().for_each(|(key, problem)| self.add_problem(key.clone(), problem));
    }
}

#[derive(Default)]
pub struct Contest {
    /// Its text in each of the columns `by`.
    pub label: Vec<Option<String>>,
    /// They are shared, so that merging threads copies none.
    pub tasks: Vec<Arc<Task>>,
    pub counts: BTreeMap<ModelId, Counts>,
}

/// A model's row, as the query gives it.
pub struct Given<'a> {
    pub model: ModelId,
    pub score: Option<f64>,
    pub details: &'a [u8],
    pub problem: Option<&'a str>,
}

#[derive(Default)]
pub struct Contests {
    /// By their places in the order of the columns `by`.
    pub by_place: BTreeMap<i64, Contest>,
    forecasts: usize,
}

impl Contests {
    fn contest(
        &mut self,
        place: i64,
        label: impl FnOnce() -> Vec<Option<String>>,
        added: usize,
    ) -> Result<&mut Contest> {
        self.forecasts += added;
        Error::limit("the number of forecasts", self.forecasts, MOST_FORECASTS)?;
        if place as usize > MOST_CONTESTS {
            return Err(Error::TooManyContests(MOST_CONTESTS));
        }
        Ok(self.by_place.entry(place).or_insert_with(|| Contest { label: label(), ..Contest::default() }))
    }

    /// Adds a task, which has no entries yet, and its rows.
    pub fn add_task<'a>(
        &mut self,
        (place, label): (i64, impl FnOnce() -> Vec<Option<String>>),
        mut task: Task,
        rows: impl ExactSizeIterator<Item = Given<'a>>,
    ) -> Result<()> {
        let contest = self.contest(place, label, rows.len())?;
        task.entries.reserve_exact(rows.len());
        for Given { model, score, details, problem } in rows {
            let (Details { numbers, calibration }, counts) =
                (Details::from_bytes(details), contest.counts.entry(model).or_default());
            task.entries.push(Entry { model, score: score.unwrap_or(f64::NAN), numbers });
            if score.is_some() {
                *counts.calibrations.entry(calibration).or_default() += 1;
            }
            if let Some(problem) = problem.or(score.is_none().then_some("no score")) {
                let words =
                    problem.split(' ').filter(|word| !word.contains(|letter: char| letter.is_ascii_digit())).collect();
                counts.add_problem(
                    (score.is_some(), words),
                    &Problem { forecasts: 1, example: problem.into(), varies: false },
                );
            }
        }
        task.entries.sort_by(|a, b| a.model.cmp(&b.model).then(a.score.total_cmp(&b.score)));
        contest.tasks.push(Arc::new(task));
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        for (&place, theirs) in &other.by_place {
            let ours =
                self.contest(place, || theirs.label.clone(), theirs.tasks.iter().map(|task| task.entries.len()).sum())?;
            ours.tasks.extend(theirs.tasks.iter().cloned());
            theirs.counts.iter().for_each(|(&model, counts)| ours.counts.entry(model).or_default().merge(counts));
        }
        Ok(())
    }
}

impl Contest {
    /// The tasks in an order that depends on them alone, so that every sum does too.
    pub fn sorted_tasks(&self) -> Vec<&Task> {
        fn scores(task: &Task) -> impl Iterator<Item = (ModelId, u64)> {
            task.entries.iter().map(|entry| (entry.model, entry.score.to_bits()))
        }
        let mut tasks: Vec<&Task> = self.tasks.iter().map(Arc::as_ref).collect();
        tasks.sort_unstable_by(|a, b| {
            (a.time, &a.cells).cmp(&(b.time, &b.cells)).then_with(|| scores(a).cmp(scores(b)))
        });
        tasks
    }
}
