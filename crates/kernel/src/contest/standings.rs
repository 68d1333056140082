//! Each model's place in a ranking, its mean, and how often it wins.

use std::collections::BTreeMap;

use foldhash::HashMap;

use super::lineup::Lineup;
use super::skill::{Skill, Sum};
use super::{ModelId, SharedSums};
use crate::Result;

#[derive(Default)]
pub struct Standing {
    pub model: ModelId,
    pub rank: Option<i64>,
    pub n: i64,
    pub share: Option<f64>,
    /// Whether it has so few tasks beside the others that it gets no rank.
    pub has_few_tasks: bool,
    /// Whether its scores are so high that the others are ranked as if it were absent.
    pub is_absurd: bool,
    /// The mean of its scores, if it has any.
    pub score: Option<f64>,
    pub relative_skill: Option<f64>,
    pub win_rate: Option<f64>,
    /// Whether ratios of scores mean anything, which they do not with a negative one.
    pub has_ratios: bool,
}

#[derive(Default)]
pub struct Standings {
    sums: SharedSums,
    /// Each model's shares of wins, on the tasks that another model has too.
    wins: HashMap<ModelId, Sum>,
}

/// Gives `visit` each model of one task, its score, and the share of the other models that it beats, if there are any.
/// A tie counts half.
pub(super) fn each_share_of_wins<M: Copy>(task: &mut [(M, f64)], mut visit: impl FnMut(M, f64, Option<f64>)) {
    task.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
    let (others, mut worse) = (task.len().saturating_sub(1), task.len());
    for tied in task.chunk_by(|a, b| a.1 == b.1) {
        worse -= tied.len();
        let share = (others > 0).then(|| (worse as f64 + (tied.len() - 1) as f64 / 2.0) / others as f64);
        tied.iter().for_each(|&(model, score)| visit(model, score, share));
    }
}

impl Standings {
    /// Adds one task, with a score for each model that forecast it.
    pub fn add_task(&mut self, weight: f64, task: &mut [(ModelId, f64)]) -> Result<()> {
        self.sums.add_task(weight, task.iter().copied())?;
        each_share_of_wins(task, |model, _, share| {
            share.into_iter().for_each(|share| self.wins.entry(model).or_default().add(Sum::of(share, weight)));
        });
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        other.wins.iter().for_each(|(&model, &wins)| self.wins.entry(model).or_default().add(wins));
        self.sums.merge(&other.sums)
    }

    /// In the order of [`SharedSums::skills`], and then the entrants that have no score.
    pub fn standings(&self, lineup: &Lineup) -> Result<Vec<Standing>> {
        let mut shares: BTreeMap<ModelId, Option<f64>> =
            lineup.entrants.iter().map(|own| (own.model, own.share)).collect();
        let has_ratios = !self.sums.has_negative_score();
        let standing = |Skill { model, rank, n, has_few_tasks, is_absurd, score, relative_skill, .. }| Standing {
            model,
            rank,
            n,
            share: shares.remove(&model).flatten(),
            has_few_tasks,
            is_absurd,
            score: Some(score),
            relative_skill,
            win_rate: self.wins.get(&model).map(|wins| wins.mean()),
            has_ratios,
        };
        let mut all: Vec<Standing> = self.sums.skills(lineup.rules)?.into_iter().map(standing).collect();
        all.extend(shares.into_iter().map(|(model, share)| Standing {
            model,
            share,
            has_ratios,
            ..Standing::default()
        }));
        Ok(all)
    }
}
