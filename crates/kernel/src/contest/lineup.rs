//! Which models take part in a contest, and which of a task's scores counts for each of them.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::ModelId;
use super::pairs::check_model_count;
use super::rules::{Missing, Rules};
use crate::Result;

/// How many of a contest's tasks each model has a score for.
#[derive(Default)]
pub struct Turnout {
    /// The number of tasks that any model has a score for.
    tasks: usize,
    scores: foldhash::HashMap<ModelId, usize>,
}

impl Turnout {
    /// Adds one task, with the model and the score of each of its rows.
    pub fn add_task(&mut self, rows: impl Iterator<Item = (ModelId, Option<f64>)>) {
        let mut is_scored = false;
        for (model, score) in rows {
            *self.scores.entry(model).or_default() += usize::from(score.is_some());
            is_scored |= score.is_some();
        }
        self.tasks += usize::from(is_scored);
    }

    pub fn merge(&mut self, other: &Self) {
        self.tasks += other.tasks;
        other.scores.iter().for_each(|(&model, count)| *self.scores.entry(model).or_default() += count);
    }

    /// A baseline that has any score stays whatever its share, since it may have few tasks in only one of several contests.
    pub fn lineup(&self, rules: Rules) -> Result<Lineup> {
        let sorted: BTreeMap<&ModelId, &usize> = self.scores.iter().collect();
        let entrants = sorted.into_iter().map(|(&model, &count)| Entrant {
            model,
            share: (self.tasks > 0).then(|| count as f64 / self.tasks as f64),
        });
        let is_kept = |entrant: &Entrant| {
            let share = entrant.share.unwrap_or(0.0);
            share >= rules.min_share.unwrap_or(0.0) || (share > 0.0 && Some(entrant.model) == rules.baseline)
        };
        let (entrants, left_out): (Vec<Entrant>, Vec<Entrant>) = entrants.partition(is_kept);
        check_model_count(entrants.len())?;
        Ok(Lineup { rules, entrants, left_out })
    }
}

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Entrant {
    pub model: ModelId,
    /// Of the tasks that any model has a score for, the share that this one has. `None` if there are none.
    pub share: Option<f64>,
}

/// A contest's rules and its models, which must be known before its tasks can be compared.
#[derive(Clone, Serialize, Deserialize)]
pub struct Lineup {
    pub rules: Rules,
    /// In order of their ids.
    pub entrants: Vec<Entrant>,
    /// The models below `min_share`.
    pub left_out: Vec<Entrant>,
}

/// The row of a task that counts for an entrant.
#[derive(Clone, Copy)]
pub struct CountedRow {
    pub model: ModelId,
    /// The row's index among the task's rows.
    pub index: usize,
    pub score: Option<f64>,
}

impl Lineup {
    /// The baseline's share, if it has been kept although that is below `min_share`.
    pub fn short_share_of_baseline(&self) -> Option<f64> {
        let baseline = self.entrants.iter().find(|entrant| Some(entrant.model) == self.rules.baseline)?;
        baseline.share.filter(|&share| Some(share) < self.rules.min_share)
    }

    /// `rows` has the model and the score of each of a task's rows. Only entrants get a row, and only their rows are used
    /// to fill in for others. Of several that are the worst, the first gives its row.
    pub fn counted_rows(&self, rows: impl Iterator<Item = (ModelId, Option<f64>)>) -> Vec<CountedRow> {
        let mut own_rows: Vec<Option<CountedRow>> = vec![None; self.entrants.len()];
        for (index, (model, score)) in rows.enumerate() {
            // A model may have a row without a score beside the one that has it.
            let place = self.entrants.binary_search_by_key(&model, |entrant| entrant.model).ok();
            if let Some(own) = place.map(|place| &mut own_rows[place]).filter(|own| own.is_none() || score.is_some()) {
                *own = Some(CountedRow { model, index, score });
            }
        }
        let mut scored = own_rows.iter().flatten().filter_map(|row| Some((*row, row.score?)));
        let stand_in = match self.rules.missing {
            Missing::Skip => None,
            Missing::Baseline => scored.find(|(row, _)| Some(row.model) == self.rules.baseline),
            Missing::Worst => scored.rev().max_by(|a, b| a.1.total_cmp(&b.1)),
        };
        let counted = |(entrant, own): (&Entrant, &Option<CountedRow>)| {
            let filled = stand_in.map(|(row, _)| CountedRow { model: entrant.model, ..row });
            own.filter(|row| row.score.is_some()).or(filled).or(*own)
        };
        self.entrants.iter().zip(&own_rows).filter_map(counted).collect()
    }
}
