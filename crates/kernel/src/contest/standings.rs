//! Each model's place in a ranking, its mean, and how often it wins.

use foldhash::HashMap;

use super::lineup::{Entrant, Lineup};
use super::{ModelId, SharedSums};
use crate::Result;

pub struct Standing {
    pub model: ModelId,
    pub rank: Option<i64>,
    pub n: i64,
    pub share: Option<f64>,
    /// The mean of its scores, if it has any.
    pub score: Option<f64>,
    pub relative_skill: Option<f64>,
    pub win_rate: Option<f64>,
    /// Whether ratios of scores mean anything, which they do not with a negative one.
    pub has_ratios: bool,
}

#[derive(Clone, Copy, Default)]
struct Record {
    tasks: usize,
    sum: f64,
    /// The tasks that another model has too, and the sum of its shares of wins on them.
    contested: usize,
    wins: f64,
}

#[derive(Default)]
pub struct Standings {
    sums: SharedSums,
    records: HashMap<ModelId, Record>,
    tasks: usize,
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
    pub fn add_task(&mut self, task: &mut [(ModelId, f64)]) -> Result<()> {
        self.sums.add_task(task.iter().copied())?;
        self.tasks += usize::from(!task.is_empty());
        each_share_of_wins(task, |model, sum, share| {
            self.add(model, Record { tasks: 1, sum, contested: share.is_some().into(), wins: share.unwrap_or(0.0) });
        });
        Ok(())
    }

    fn add(&mut self, model: ModelId, more: Record) {
        let record = self.records.entry(model).or_default();
        record.tasks += more.tasks;
        record.sum += more.sum;
        record.contested += more.contested;
        record.wins += more.wins;
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        other.records.iter().for_each(|(&model, &record)| self.add(model, record));
        self.tasks += other.tasks;
        self.sums.merge(&other.sums)
    }

    /// The models that have a relative skill are ranked by it. With a negative score none has one. Those that have
    /// every task can then still be ranked by their means, unless only one among several does.
    pub fn standings(&self, lineup: &Lineup) -> Result<Vec<Standing>> {
        let skills = self.sums.skills(lineup.rules.baseline)?;
        let skills: HashMap<ModelId, Option<f64>> =
            skills.iter().map(|skill| (skill.model, skill.relative_skill)).collect();
        let standing = |&Entrant { model, share }: &Entrant| {
            let Record { tasks, sum, contested, wins } = self.records.get(&model).copied().unwrap_or_default();
            Standing {
                model,
                share,
                rank: None,
                n: tasks as i64,
                score: (tasks > 0).then(|| sum / tasks as f64),
                relative_skill: skills.get(&model).copied().flatten(),
                win_rate: (contested > 0).then(|| wins / contested as f64),
                has_ratios: !self.sums.has_negative_score(),
            }
        };
        let mut all: Vec<Standing> = lineup.entrants.iter().map(standing).collect();
        let is_complete =
            |own: &Standing| own.n as usize == self.tasks && own.score.is_some_and(|score| !score.is_nan());
        let ranks_by_mean = self.sums.has_negative_score()
            && all.iter().filter(|own| is_complete(own)).count() >= self.records.len().min(2);
        let mut ranked: Vec<&mut Standing> =
            all.iter_mut().filter(|own| own.relative_skill.is_some() || (ranks_by_mean && is_complete(own))).collect();
        let order = |own: &Standing| (own.relative_skill, own.score, own.model);
        ranked.sort_by(|a, b| order(a).partial_cmp(&order(b)).unwrap_or(std::cmp::Ordering::Equal));
        ranked.into_iter().zip(1..).for_each(|(own, rank)| own.rank = Some(rank));
        let order =
            |own: &Standing| (own.rank.unwrap_or(i64::MAX), own.score.is_none(), own.score.is_some_and(f64::is_nan));
        all.sort_by(|a, b| {
            order(a).cmp(&order(b)).then(a.score.partial_cmp(&b.score).unwrap_or(std::cmp::Ordering::Equal))
        });
        Ok(all)
    }
}
