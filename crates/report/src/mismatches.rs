//! Finding the tasks on which the models were not scored alike.

use std::collections::BTreeSet;

use minijinja::{Value, context};

use super::markup::{counted, listed};
use super::ranked::{RankedContest, ScoredTask};

/// The number of tasks on which the models were not scored against the same observation.
pub fn other_observations(contest: &RankedContest<'_>) -> usize {
    let differs = |task: &&ScoredTask<'_>| {
        let mut observed =
            task.forecasts.iter().map(|forecast| forecast.1.numbers.observed).filter(|value| !value.is_nan());
        observed.next().is_some_and(|first| observed.any(|other| (other - first).abs() > 1e-6 * first.abs()))
    };
    contest.tasks.iter().filter(differs).count()
}

/// The models whose quantiles have other levels than the most common ones of a task. If no levels are the most common,
/// all of that task's models are named.
pub fn other_levels(contest: &RankedContest<'_>) -> Option<Value> {
    let (mut places, mut tasks) = (BTreeSet::new(), 0);
    for ScoredTask { forecasts, .. } in &contest.tasks {
        let mut levels: Vec<(u64, usize)> =
            forecasts.iter().map(|(place, forecast)| (forecast.numbers.levels, *place)).collect();
        levels.sort_unstable();
        let mut alike: Vec<_> = levels.chunk_by(|a, b| a.0 == b.0).collect();
        alike.sort_by_key(|models| models.len());
        if let [.., second, most_common] = alike[..] {
            alike.truncate(alike.len() - usize::from(second.len() < most_common.len()));
            places.extend(alike.into_iter().flatten().map(|model| model.1));
            tasks += 1;
        }
    }
    let models: Vec<&str> = places.into_iter().map(|place| contest.models[place].name).collect();
    (tasks > 0).then(|| context! { tasks => counted(tasks, "task"), models => listed(&models, 6) })
}
