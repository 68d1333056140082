//! Finding the models whose wildest forecasts distort a ranking.
//!
//! Relative skill multiplies ratios of mean scores. One absurd score makes its model's ratio against every model that has
//! the same task absurd too, and so lifts those models above the ones that skipped it.

use std::collections::{BTreeMap, BTreeSet};

use minijinja::{Value, context};

use super::markup::{counted, listed};
use super::ranked::{RankedContest, contest_among};
use crate::plot::text::{count, number};
use scorecast_kernel::Result;
use scorecast_kernel::contest::ModelId;

/// A forecast is wild if its score is so many times both the other models' typical one on its task, and a high typical
/// score of the whole contest. A model distorts the ranking if its wild forecasts are over half of its total.
const WILD_FACTOR: f64 = 100.0;

#[derive(Clone, Copy, Default)]
struct Wild {
    forecasts: usize,
    total: f64,
    highest: f64,
}

pub struct Distortion {
    /// By their places in the ranking.
    culprits: BTreeMap<usize, Wild>,
    /// Whether the ranking has left all of them aside already.
    pub is_contained: bool,
    /// The rank of each other model when those are left out.
    pub ranks_without: BTreeMap<ModelId, i64>,
}

/// A model with an infinite score is no culprit, since the others are ranked as if it were absent.
pub fn find(contest: &RankedContest<'_>) -> Result<Option<Distortion>> {
    let contested = contest.tasks.iter().filter_map(|task| task.typical_of_others(task.forecasts.len() - 1));
    let mut typical: Vec<f64> = contested.filter(|score| *score > 0.0 && score.is_finite()).collect();
    typical.sort_by(f64::total_cmp);
    let Some(&usual) = typical.get(typical.len() * 3 / 4).filter(|_| contest.has_ratios()) else { return Ok(None) };
    let mut culprits = BTreeMap::<usize, Wild>::new();
    for task in &contest.tasks {
        for (index, &(place, forecast)) in task.forecasts.iter().enumerate() {
            if task.typical_of_others(index).is_some_and(|others| forecast.score > WILD_FACTOR * others.max(usual)) {
                let wild = culprits.entry(place).or_default();
                *wild = Wild {
                    forecasts: wild.forecasts + 1,
                    total: wild.total + forecast.score,
                    highest: wild.highest.max(forecast.score),
                };
            }
        }
    }
    culprits.retain(|&place, wild| {
        let model = &contest.models[place];
        wild.total > 0.5 * model.score() * model.standing.n as f64
    });
    if culprits.is_empty() {
        return Ok(None);
    }
    let others = contest.models.iter().enumerate().filter(|(place, _)| !culprits.contains_key(place));
    let others: BTreeSet<ModelId> = others.map(|(_, other)| other.standing.model).collect();
    let without =
        contest_among(&contest.all_tasks, contest.settings.rules, |model| others.contains(&model))?.standings()?;
    let ranks_without = without.iter().filter_map(|standing| Some((standing.model, standing.rank?))).collect();
    let is_contained = culprits.keys().all(|&place| contest.models[place].standing.is_absurd);
    Ok(Some(Distortion { culprits, is_contained, ranks_without }))
}

impl Distortion {
    pub fn in_template(&self, contest: &RankedContest<'_>) -> Value {
        let culprit = |(&place, wild): (&usize, &Wild)| {
            let model = &contest.models[place];
            let all = counted(model.standing.n as usize, "forecast");
            context! { model => model.name, wild => count(wild.forecasts as i64), all, highest => number(wild.highest) }
        };
        let culprits: Vec<ModelId> = self.culprits.keys().map(|&place| contest.models[place].standing.model).collect();
        let quoted = |are_culprits: bool| {
            let all = (1..).zip(&contest.settings.quoted_models);
            let wanted = all.filter(|(model, _)| culprits.contains(model) == are_culprits);
            wanted.map(|(_, name)| name.as_str()).collect::<Vec<_>>().join(", ")
        };
        let mut leaders: Vec<(i64, &str)> =
            self.ranks_without.iter().map(|(&model, &rank)| (rank, contest.settings.model(model))).collect();
        leaders.sort_unstable();
        context! {
            is_contained => self.is_contained,
            factor => WILD_FACTOR as i64,
            culprits => self.culprits.iter().map(culprit).collect::<Vec<_>>(),
            leaders => listed(&leaders.iter().take(3).map(|leader| leader.1).collect::<Vec<_>>(), 3),
            quoted => quoted(true),
            others_quoted => quoted(false),
        }
    }
}
