//! Finding a handful of tasks that decide who is first.
//!
//! Relative skill multiplies ratios of mean scores. So one wild score sinks its own model, and also lifts every model that has
//! the same task above those that skipped it.

use std::collections::BTreeMap;

use minijinja::{Value, context};
use scorecast_kernel::Result;
use scorecast_kernel::contest::{ModelId, Standing};
use scorecast_kernel::transform::Scale;

use super::gather::Task;
use super::markup::counted;
use super::ranked::{RankedContest, ScoredTask, contest_on};
use crate::plot::text::{count, number, percent};

/// A handful is at most so many tasks, and at most one in so many.
const HANDFUL: usize = 5;
const ONE_IN: usize = 10;

/// Without them, the new leader's skill must gain this factor on the old one's.
const MATERIAL_CHANGE: f64 = 1.1;

/// A task that is less than this share of every model's total cannot help to change a skill by that much.
const LEAST_SHARE_OF_A_TOTAL: f64 = 0.01;

/// A model with less than this share of the fullest model's tasks is not put forward as the leader.
const LEAST_SHARE_OF_TASKS: f64 = 0.25;

/// A task, and the model of whose total score it is the largest share.
#[derive(Clone, Copy)]
struct Influence<'a> {
    task: &'a Task,
    place: usize,
    score: f64,
    share: f64,
}

pub struct Distortion<'a> {
    tasks: Vec<Influence<'a>>,
    leader_without: ModelId,
    /// Each model's rank when those tasks are left out.
    pub ranks_without: BTreeMap<ModelId, i64>,
}

/// The most influential first. A model that the ranking leaves aside, for an infinite or absurd score, has no influence.
fn most_influential<'a>(contest: &RankedContest<'a>) -> Vec<Influence<'a>> {
    let total = |place| contest.forecasts_of(place).map(|(task, forecast)| task.weight * forecast.score).sum::<f64>();
    let totals: Vec<f64> = (0..contest.models.len()).map(total).collect();
    // The share that an ordinary task has is taken off, since each task of a model with few is a large share.
    let of_task = |scored: &ScoredTask<'a>| {
        let counts = scored
            .forecasts
            .iter()
            .filter(|(place, _)| totals[*place].is_normal() && !contest.models[*place].standing.is_absurd);
        let each = counts.map(|&(place, forecast)| Influence {
            task: scored.task,
            place,
            score: forecast.score,
            share: scored.task.weight * forecast.score / totals[place],
        });
        each.map(|own| (own.share - 1.0 / contest.models[own.place].standing.n as f64, own))
            .max_by(|a, b| a.0.total_cmp(&b.0))
    };
    let mut all: Vec<_> =
        contest.tasks.iter().filter_map(of_task).filter(|own| own.1.share >= LEAST_SHARE_OF_A_TOTAL).collect();
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    all.into_iter().map(|own| own.1).take(HANDFUL.min(contest.tasks.len() / ONE_IN)).collect()
}

/// It has the fewest of those tasks that change the leader.
pub fn find<'a>(contest: &RankedContest<'a>) -> Result<Option<Distortion<'a>>> {
    let Some(leader) = contest.models.first().filter(|leader| leader.standing.rank.is_some() && contest.has_ratios())
    else {
        return Ok(None);
    };
    let (influential, most_tasks) =
        (most_influential(contest), contest.models.iter().map(|model| model.standing.n).max().unwrap_or(0));
    for tasks in (1..=influential.len()).map(|taken| &influential[..taken]) {
        let rest: Vec<&Task> = contest
            .all_tasks
            .iter()
            .copied()
            .filter(|&task| !tasks.iter().any(|own| std::ptr::eq(own.task, task)))
            .collect();
        let without = contest_on(&rest, contest.settings.rules)?.standings()?;
        let can_lead = |own: &&Standing| {
            own.rank.is_some()
                && (own.n as f64 >= LEAST_SHARE_OF_TASKS * most_tasks as f64 || own.model == leader.standing.model)
        };
        let Some(leader_without) = without.iter().find(can_lead).map(|own| own.model) else { continue };
        let lead = |standings: &mut dyn Iterator<Item = &Standing>| {
            let skills: BTreeMap<ModelId, f64> =
                standings.filter_map(|own| Some((own.model, own.relative_skill?))).collect();
            Some(skills.get(&leader.standing.model)? / skills.get(&leader_without)?)
        };
        let leads = lead(&mut contest.models.iter().map(|own| &own.standing)).zip(lead(&mut without.iter()));
        if leads.is_some_and(|(with_them, without_them)| without_them >= MATERIAL_CHANGE * with_them) {
            let ranks_without = without.iter().filter_map(|standing| Some((standing.model, standing.rank?))).collect();
            return Ok(Some(Distortion { tasks: tasks.to_vec(), leader_without, ranks_without }));
        }
    }
    Ok(None)
}

impl Distortion<'_> {
    pub fn in_template(&self, contest: &RankedContest<'_>) -> Value {
        let (settings, varying) =
            (contest.settings, contest.settings.varying_columns(contest.all_tasks.iter().copied()));
        let task = |own: &Influence<'_>| {
            context! { task => settings.describe(own.task, &varying), model => contest.models[own.place].name, score => number(own.score), share => percent(own.share) }
        };
        context! {
            count => counted(self.tasks.len(), "task"),
            all => count(contest.tasks.len() as i64),
            tasks => self.tasks.iter().map(task).collect::<Vec<_>>(),
            leader => settings.model(self.leader_without),
            rank_of_leader => self.ranks_without.get(&contest.models[0].standing.model).copied(),
            // Below 1, as for proportions, log1p changes next to nothing.
            may_take_logs => settings.request.kind.has_scale() && settings.request.scale == Scale::NATURAL && self.tasks[0].score > 1.0,
        }
    }
}
