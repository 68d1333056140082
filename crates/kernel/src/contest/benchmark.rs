//! Ranking models over tasks on different scales, by their errors relative to a baseline's (Shchur and others, 2025).

use std::collections::BTreeMap;

use super::lineup::Lineup;
use super::standings::each_share_of_wins;
use super::{Confidence, ModelId};
use crate::{Result, check};

/// A relative error is clipped to this range, so that no one task can decide a skill score.
const RATIO_RANGE: (f64, f64) = (0.01, 100.0);

pub struct BenchmarkRow {
    pub model: ModelId,
    pub n: i64,
    pub n_missing: i64,
    pub win_rate: Option<f64>,
    pub skill_score: Option<f64>,
    pub skill_lower: Option<f64>,
    pub skill_upper: Option<f64>,
}

/// One model's results on some tasks.
#[derive(Clone, Copy, Default)]
struct Record {
    tasks: usize,
    missing: usize,
    wins: f64,
    /// The mean of the logs of its relative errors, and their sum of squares about it.
    mean: f64,
    squares: f64,
}

impl Record {
    /// The moments combine as in Chan, Golub and LeVeque (1983).
    fn add(&mut self, more: Self) {
        let (gap, weight) = (more.mean - self.mean, more.tasks as f64 / (self.tasks + more.tasks).max(1) as f64);
        self.squares += more.squares + gap * gap * self.tasks as f64 * weight;
        self.mean += gap * weight;
        self.tasks += more.tasks;
        self.missing += more.missing;
        self.wins += more.wins;
    }
}

#[derive(Default)]
pub struct Benchmark {
    records: BTreeMap<ModelId, Record>,
}

impl Benchmark {
    /// Adds one task, which counts only if the baseline has it.
    pub fn add_task(&mut self, scores: impl Iterator<Item = (ModelId, f64)>, lineup: &Lineup) -> Result<()> {
        let scores: BTreeMap<ModelId, f64> = scores.collect();
        for &score in scores.values() {
            check::that(score >= 0.0, "a score", score, "0 or more, for its ratio to mean anything; use ranking")?;
        }
        let entrants: Vec<ModelId> = lineup.entrants.iter().map(|entrant| entrant.model).collect();
        if self.records.is_empty() {
            self.records.extend(entrants.iter().map(|&model| (model, Record::default())));
        }
        let Some(&divisor) = lineup.rules.baseline.and_then(|baseline| scores.get(&baseline)) else { return Ok(()) };
        let ratio = |model| match scores.get(&model) {
            Some(&score) if score != divisor => (score.abs() / divisor.abs()).clamp(RATIO_RANGE.0, RATIO_RANGE.1),
            _ => 1.0,
        };
        let mut ratios: Vec<_> = entrants.into_iter().map(|model| (model, ratio(model))).collect();
        each_share_of_wins(&mut ratios, |model, ratio, share| {
            let missing = usize::from(!scores.contains_key(&model));
            let more = Record { tasks: 1, missing, wins: share.unwrap_or(0.0), mean: ratio.ln(), squares: 0.0 };
            self.records.entry(model).or_default().add(more);
        });
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) {
        other.records.iter().for_each(|(&model, &record)| self.records.entry(model).or_default().add(record));
    }

    /// The skill score is 1 less the geometric mean of the relative errors. Its ends are those of a t interval.
    pub fn rows(&self, confidence: Confidence) -> Vec<BenchmarkRow> {
        let row = |(&model, &Record { tasks, missing, wins, mean, squares }): (&ModelId, &Record)| {
            let count = tasks as f64;
            let margin = (tasks >= 2).then(|| confidence.reach(tasks - 1) * (squares / (count - 1.0) / count).sqrt());
            let skill = |log_ratio: f64| 1.0 - log_ratio.exp();
            BenchmarkRow {
                model,
                n: (tasks - missing) as i64,
                n_missing: missing as i64,
                win_rate: (tasks > 0 && self.records.len() > 1).then(|| wins / count),
                skill_score: (tasks > 0).then(|| skill(mean)),
                skill_lower: margin.map(|margin| skill(mean + margin)),
                skill_upper: margin.map(|margin| skill(mean - margin)),
            }
        };
        self.records.iter().map(row).collect()
    }
}
