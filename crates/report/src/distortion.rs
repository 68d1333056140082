//! Finding a handful of tasks, or of clusters, that decide who is first.
//!
//! Relative skill multiplies ratios of mean scores. So one wild score sinks its own model, and also lifts every model that has
//! the same task above those that skipped it.

use std::collections::BTreeMap;

use foldhash::HashSet;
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

/// Or one of them must be this share of a model's total, which draws all the skills together.
const DROWNING_SHARE: f64 = 0.5;

/// A task that is less than this share of every model's total cannot help to change a skill by that much.
const LEAST_SHARE_OF_A_TOTAL: f64 = 0.01;

/// A model with less than this share of the fullest model's tasks is not put forward as the leader.
const LEAST_SHARE_OF_TASKS: f64 = 0.25;

/// A task or all those of a cluster, and the model of whose total score they are the largest share.
#[derive(Clone, Copy)]
struct Influence<'a> {
    tasks: &'a [ScoredTask<'a>],
    place: usize,
    /// That model's mean on them.
    score: f64,
    share: f64,
}

pub struct Distortion<'a> {
    tasks: Vec<Influence<'a>>,
    /// How many such tasks or clusters the contest has.
    groups: usize,
    is_of_clusters: bool,
    leader_without: ModelId,
    /// Each model's rank when those tasks are left out.
    pub ranks_without: BTreeMap<ModelId, i64>,
}

/// The most influential first. A model that the ranking leaves aside, for an infinite or absurd score, has no influence.
fn most_influential<'a>(contest: &RankedContest<'a>, groups: &[&'a [ScoredTask<'a>]]) -> Vec<Influence<'a>> {
    let total = |place| contest.forecasts_of(place).map(|(task, forecast)| task.weight * forecast.score).sum::<f64>();
    let totals: Vec<f64> = (0..contest.models.len()).map(total).collect();
    let of_group = |&tasks: &&'a [ScoredTask<'a>]| {
        // Each model's number of these tasks, their weight, and its total on them.
        let mut sums = BTreeMap::<usize, [f64; 3]>::new();
        for ScoredTask { task, forecasts } in tasks {
            for &(place, forecast) in forecasts {
                let terms = [1.0, task.weight, task.weight * forecast.score];
                sums.entry(place).or_default().iter_mut().zip(terms).for_each(|(sum, term)| *sum += term);
            }
        }
        sums.retain(|&place, _| totals[place].is_normal() && !contest.models[place].standing.is_absurd);
        // The share that ordinary tasks have is taken off, since each task of a model with few is a large share.
        let each = sums.into_iter().map(|(place, [count, weight, sum])| {
            let own = Influence { tasks, place, score: sum / weight, share: sum / totals[place] };
            (own.share - count / contest.models[place].standing.n as f64, own)
        });
        each.max_by(|a, b| a.0.total_cmp(&b.0))
    };
    let mut all: Vec<_> =
        groups.iter().filter_map(of_group).filter(|own| own.1.share >= LEAST_SHARE_OF_A_TOTAL).collect();
    all.sort_by(|a, b| b.0.total_cmp(&a.0));
    all.into_iter().map(|own| own.1).take(HANDFUL.min(groups.len() / ONE_IN)).collect()
}

/// It looks at single tasks, and then at whole clusters, such as a series whose scale is far too small.
pub fn find<'a>(contest: &'a RankedContest<'a>) -> Result<Option<Distortion<'a>>> {
    let of_tasks = find_among(contest, &contest.tasks.chunks(1).collect::<Vec<_>>(), false)?;
    if of_tasks.is_some() || contest.settings.request.cluster.is_empty() || contest.times == contest.tasks.len() {
        return Ok(of_tasks);
    }
    find_among(contest, &contest.tasks.chunk_by(|a, b| a.task.time == b.task.time).collect::<Vec<_>>(), true)
}

/// It has the fewest of the most influential groups that change the leader.
fn find_among<'a>(
    contest: &RankedContest<'a>,
    groups: &[&'a [ScoredTask<'a>]],
    is_of_clusters: bool,
) -> Result<Option<Distortion<'a>>> {
    let Some(leader) = contest.models.first().filter(|leader| leader.standing.rank.is_some() && contest.has_ratios())
    else {
        return Ok(None);
    };
    let (influential, most_tasks) =
        (most_influential(contest, groups), contest.models.iter().map(|model| model.standing.n).max().unwrap_or(0));
    for tasks in (1..=influential.len()).map(|taken| &influential[..taken]) {
        let left_out: HashSet<*const Task> =
            tasks.iter().flat_map(|own| own.tasks).map(|own| std::ptr::from_ref(own.task)).collect();
        let rest: Vec<&Task> =
            contest.all_tasks.iter().copied().filter(|&task| !left_out.contains(&std::ptr::from_ref(task))).collect();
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
        let changes_lead = leads.is_some_and(|(with_them, without_them)| without_them >= MATERIAL_CHANGE * with_them);
        let drowns_the_rest = tasks.iter().any(|own| own.share > DROWNING_SHARE);
        if changes_lead || (drowns_the_rest && leader_without != leader.standing.model) {
            let ranks_without = without.iter().filter_map(|standing| Some((standing.model, standing.rank?))).collect();
            return Ok(Some(Distortion {
                tasks: tasks.to_vec(),
                groups: groups.len(),
                is_of_clusters,
                leader_without,
                ranks_without,
            }));
        }
    }
    Ok(None)
}

impl Distortion<'_> {
    pub fn in_template(&self, contest: &RankedContest<'_>) -> Value {
        let (settings, mut varying) =
            (contest.settings, contest.settings.varying_columns(contest.all_tasks.iter().copied()));
        let is_cluster = |column: usize| {
            settings.request.cluster.iter().any(|name| name.eq_ignore_ascii_case(&settings.columns[column]))
        };
        varying.retain(|&column| !self.is_of_clusters || is_cluster(column));
        let task = |own: &Influence<'_>| {
            context! { task => settings.describe(own.tasks[0].task, &varying), model => contest.models[own.place].name, score => number(own.score), share => percent(own.share) }
        };
        context! {
            count => counted(self.tasks.len(), if self.is_of_clusters { settings.observation() } else { "task" }),
            is_of_clusters => self.is_of_clusters,
            all => count(self.groups as i64),
            tasks => self.tasks.iter().map(task).collect::<Vec<_>>(),
            leader => settings.model(self.leader_without),
            rank_of_leader => self.ranks_without.get(&contest.models[0].standing.model).copied(),
            // Below 1, as for proportions, log1p changes next to nothing.
            may_take_logs => settings.request.kind.has_scale() && settings.request.scale == Scale::NATURAL && self.tasks[0].score > 1.0,
        }
    }
}
