//! Each model against each other, on the tasks that both scored.

use super::Pairs;
use super::wilcoxon::{holm, signed_rank};
use crate::kernel::{Error, Result};

/// Every pair's differences are sorted, so this is about a minute's work.
const MOST_DIFFERENCES: usize = 2_000_000_000;

pub struct Comparison {
    pub model: String,
    pub compare_against: String,
    pub n: i64,
    pub mean_scores_ratio: Option<f64>,
    pub pval: Option<f64>,
    pub adj_pval: Option<f64>,
}

/// Each model's scores, by the ascending number of the task.
#[derive(Default)]
pub struct Trials {
    models: Pairs<()>,
    scores: Vec<Vec<(usize, f64)>>,
    tasks: usize,
}

impl Trials {
    fn scores_of(&mut self, model: &str) -> Result<&mut Vec<(usize, f64)>> {
        let place = self.models.place(model)?;
        self.scores.resize(self.models.models().len(), Vec::new());
        Ok(&mut self.scores[place])
    }

    /// Adds one task, with a score for each model that forecast it.
    pub fn add_task<'a>(&mut self, scores: impl Iterator<Item = (&'a str, f64)>) -> Result<()> {
        let task = self.tasks;
        self.tasks += 1;
        for (model, score) in scores {
            self.scores_of(model)?.push((task, score));
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        let first = self.tasks;
        self.tasks += other.tasks;
        for (model, scores) in other.models.models().iter().zip(&other.scores) {
            self.scores_of(model)?.extend(scores.iter().map(|&(task, score)| (first + task, score)));
        }
        Ok(())
    }

    /// Every ordered pair, each model with itself included. A pair that shares no task has no ratio and no test.
    /// With any negative score there are no ratios, as there is no relative skill.
    pub fn comparisons(&self) -> Result<Vec<Comparison>> {
        let names = self.models.models();
        let work = self.scores.iter().map(Vec::len).sum::<usize>().saturating_mul(names.len()) / 2;
        Error::limit("pairs of models times tasks", work, MOST_DIFFERENCES)?;
        let any_negative = self.scores.iter().flatten().any(|&(_, score)| score < 0.0);
        let row = |a: usize, b: usize, n: usize, [ratio, pval, adj_pval]: [f64; 3]| {
            let [ratio, pval, adj_pval] = [ratio, pval, adj_pval].map(|value| (n > 0).then_some(value));
            let mean_scores_ratio = ratio.filter(|_| !any_negative);
            Comparison {
                model: names[a].clone(),
                compare_against: names[b].clone(),
                n: n as i64,
                mean_scores_ratio,
                pval,
                adj_pval,
            }
        };
        let (mut pairs, mut p_values, mut keys) = (Vec::new(), Vec::new(), Vec::new());
        for (a, scores) in self.scores.iter().enumerate() {
            let mut by_task = vec![f64::NAN; self.tasks];
            scores.iter().for_each(|&(task, score)| by_task[task] = score);
            for (b, others) in self.scores[..a].iter().enumerate() {
                let shared =
                    || others.iter().map(|&(task, other)| (by_task[task], other)).filter(|(own, _)| !own.is_nan());
                pairs.push((
                    a,
                    b,
                    shared().fold((0, 0.0, 0.0), |sums, (own, other)| (sums.0 + 1, sums.1 + own, sums.2 + other)),
                ));
                p_values.push(signed_rank(shared().map(|(own, other)| own - other), &mut keys));
            }
        }
        let mut rows: Vec<_> =
            self.scores.iter().enumerate().map(|(a, scores)| row(a, a, scores.len(), [1.0; 3])).collect();
        for (((a, b, (n, own, other)), &p), adjusted) in pairs.into_iter().zip(&p_values).zip(holm(&p_values)) {
            rows.extend([row(a, b, n, [own / other, p, adjusted]), row(b, a, n, [other / own, p, adjusted])]);
        }
        Ok(rows)
    }
}
