//! Gathering a report's tasks, in any order and on any number of threads.

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use smol_str::SmolStr;

use super::kind::is_scaled;
use super::summary::{Calibration, Details, ForecastNumbers};
use scorecast_kernel::contest::ModelId;
use scorecast_kernel::pit::Interval;
use scorecast_kernel::quantile::{Frequency, PitCounts};
use scorecast_kernel::{Error, Result};

/// Each takes about 170 bytes, outside DuckDB's `memory_limit`.
const MOST_FORECASTS: usize = 10_000_000;

/// One model's forecast of a task.
pub struct Forecast {
    pub model: ModelId,
    /// NaN if it has none.
    pub score: f64,
    pub numbers: ForecastNumbers,
    /// The ends of its PIT, and the share of its central intervals that held the observation. NaN if it has none.
    pit: [f32; 2],
    pub share_held: f32,
}

impl Forecast {
    pub fn pit(&self) -> Option<Interval> {
        let [lower, upper] = self.pit.map(f64::from);
        (!lower.is_nan()).then_some(Interval { lower, upper })
    }

    /// The factor by which its score has been scaled, which its parts have not been.
    pub fn scaling(&self, metric: &str) -> f64 {
        let total: f64 = self.numbers.parts.iter().sum();
        if is_scaled(metric) && total > 0.0 { self.score / total } else { 1.0 }
    }

    pub fn score_if_any(&self) -> Option<f64> {
        Some(self.score).filter(|score| !score.is_nan())
    }
}

pub struct Task {
    /// Its text in each column of the unit.
    pub cells: Vec<Option<SmolStr>>,
    /// A number that gives the order of the times, or that stands for its cluster.
    pub time: Option<i64>,
    pub weight: f64,
    /// By model.
    pub forecasts: Vec<Forecast>,
}

impl Task {
    pub fn has_score(&self) -> bool {
        self.forecasts.iter().any(|forecast| !forecast.score.is_nan())
    }

    /// A model's forecast, if it has one that can be drawn.
    pub fn fan_of(&self, model: ModelId) -> Option<&ForecastNumbers> {
        let from = self.forecasts.partition_point(|forecast| forecast.model < model);
        self.forecasts[from..]
            .iter()
            .take_while(|own| own.model == model)
            .map(|own| &own.numbers)
            .find(|own| own.has_fan())
    }

    pub fn observed(&self) -> Option<f64> {
        self.forecasts.iter().map(|forecast| forecast.numbers.observed).find(|observed| !observed.is_nan())
    }

    pub fn cell(&self, column: usize) -> Option<&str> {
        self.cells.get(column)?.as_deref()
    }
}

/// Forecasts whose problems differ at most in their numbers.
#[derive(Clone)]
pub struct ProblemCount {
    pub forecasts: i64,
    /// The first in the order of the alphabet.
    pub example: String,
    pub varies: bool,
}

/// What is only counted, for one model.
#[derive(Default)]
pub struct Counts {
    /// These three are of the forecasts that have a score. The coverage is by the interval's range in millionths.
    pub coverage: BTreeMap<u32, Frequency>,
    pub pits: PitCounts,
    /// For paths, the sums of the observed and the predicted share at each point of the Kendall diagram, and their weight.
    pub kendall: (Vec<[f64; 2]>, f64),
    pub ensemble_sizes: BTreeSet<usize>,
    /// By whether they have a score, and by the problem without its numbers.
    pub problems: BTreeMap<(bool, String), ProblemCount>,
}

impl Counts {
    fn add_calibration(&mut self, Calibration { pit, members, covered, kendall }: Calibration, weight: f64) {
        covered
            .into_iter()
            .for_each(|(range, is_covered)| self.coverage.entry(range).or_default().add(is_covered, weight));
        pit.into_iter().for_each(|[lower, upper]| self.pits.add(Interval { lower, upper }, weight));
        self.ensemble_sizes.insert(members);
        if !kendall.is_empty() {
            self.add_kendall(kendall.iter().map(|point| point.map(|share| weight * share)), weight);
        }
    }

    fn add_kendall(&mut self, more: impl ExactSizeIterator<Item = [f64; 2]>, weight: f64) {
        let (sums, total) = &mut self.kendall;
        sums.resize(more.len().max(sums.len()), [0.0; 2]);
        sums.iter_mut().zip(more).for_each(|(sum, more)| *sum = [sum[0] + more[0], sum[1] + more[1]]);
        *total += weight;
    }

    fn add_problem(&mut self, key: (bool, String), more: &ProblemCount) {
        let known = self.problems.entry(key).or_insert_with(|| ProblemCount { forecasts: 0, ..more.clone() });
        (known.forecasts, known.varies) =
            (known.forecasts + more.forecasts, known.varies || more.varies || known.example != more.example);
        if more.example < known.example {
            known.example.clone_from(&more.example);
        }
    }

    fn merge(&mut self, other: &Self) {
        other.coverage.iter().for_each(|(&range, &more)| self.coverage.entry(range).or_default().merge(more));
        self.pits.merge(&other.pits);
        self.add_kendall(other.kendall.0.iter().copied(), other.kendall.1);
        self.ensemble_sizes.extend(&other.ensemble_sizes);
        other.problems.iter().for_each(|(key, problem)| self.add_problem(key.clone(), problem));
    }
}

#[derive(Default)]
pub struct GatheredContest {
    /// Its text in each of the columns `by`.
    pub label: Vec<Option<String>>,
    /// They are shared, so that merging threads copies none.
    pub tasks: Vec<Arc<Task>>,
    pub counts: BTreeMap<ModelId, Counts>,
}

/// A model's row, as the query gives it.
pub struct GivenForecast<'a> {
    pub model: ModelId,
    pub score: Option<f64>,
    pub details: &'a [u8],
    pub problem: Option<&'a str>,
}

#[derive(Default)]
pub struct GatheredContests {
    /// By their places in the order of the columns `by`.
    pub by_place: BTreeMap<i64, GatheredContest>,
    forecast_count: usize,
}

impl GatheredContests {
    fn contest(
        &mut self,
        place: i64,
        label: impl FnOnce() -> Vec<Option<String>>,
        added: usize,
    ) -> Result<&mut GatheredContest> {
        self.forecast_count += added;
        Error::limit("the number of forecasts", self.forecast_count, MOST_FORECASTS)?;
        Ok(self
            .by_place
            .entry(place)
            .or_insert_with(|| GatheredContest { label: label(), ..GatheredContest::default() }))
    }

    /// Adds a task, which has no forecasts yet, and its rows.
    pub fn add_task<'a>(
        &mut self,
        (place, label): (i64, impl FnOnce() -> Vec<Option<String>>),
        mut task: Task,
        rows: impl ExactSizeIterator<Item = GivenForecast<'a>>,
    ) -> Result<()> {
        let contest = self.contest(place, label, rows.len())?;
        task.forecasts.reserve_exact(rows.len());
        for GivenForecast { model, score, details, problem } in rows {
            let (Details { numbers, calibration }, counts) =
                (Details::from_bytes(details), contest.counts.entry(model).or_default());
            let Calibration { pit, covered, .. } = &calibration;
            let share_held = covered.iter().filter(|interval| interval.1).count() as f32 / covered.len() as f32;
            let pit = pit.map_or([f32::NAN; 2], |ends| ends.map(|end| end as f32));
            task.forecasts.push(Forecast { model, score: score.unwrap_or(f64::NAN), numbers, pit, share_held });
            if score.is_some() {
                counts.add_calibration(calibration, task.weight);
            }
            if let Some(problem) = problem.or(score.is_none().then_some("no score")) {
                let words =
                    problem.split(' ').filter(|word| !word.contains(|letter: char| letter.is_ascii_digit())).collect();
                counts.add_problem(
                    (score.is_some(), words),
                    &ProblemCount { forecasts: 1, example: problem.into(), varies: false },
                );
            }
        }
        task.forecasts.sort_by(|a, b| a.model.cmp(&b.model).then(a.score.total_cmp(&b.score)));
        contest.tasks.push(Arc::new(task));
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        for (&place, theirs) in &other.by_place {
            let ours = self.contest(
                place,
                || theirs.label.clone(),
                theirs.tasks.iter().map(|task| task.forecasts.len()).sum(),
            )?;
            ours.tasks.extend(theirs.tasks.iter().cloned());
            theirs.counts.iter().for_each(|(&model, counts)| ours.counts.entry(model).or_default().merge(counts));
        }
        Ok(())
    }
}

impl GatheredContest {
    pub fn forecasts(&self) -> impl Iterator<Item = &Forecast> {
        self.tasks.iter().flat_map(|task| &task.forecasts)
    }

    /// The tasks in an order that depends on them alone, so that every sum does too.
    pub fn sorted_tasks(&self) -> Vec<&Task> {
        fn scores(task: &Task) -> impl Iterator<Item = (ModelId, u64)> {
            task.forecasts.iter().map(|forecast| (forecast.model, forecast.score.to_bits()))
        }
        let mut tasks: Vec<&Task> = self.tasks.iter().map(Arc::as_ref).collect();
        tasks.sort_unstable_by(|a, b| {
            (a.time, &a.cells).cmp(&(b.time, &b.cells)).then_with(|| scores(a).cmp(scores(b)))
        });
        tasks
    }
}
