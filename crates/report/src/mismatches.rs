//! Finding the tasks that may not have been meant to be scored as they were.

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

/// Whether a hub's scores include weeks that were over before the forecast was made, which hubs often do not score.
pub fn has_past_horizons(contest: &RankedContest<'_>) -> bool {
    let horizon =
        contest.settings.columns.iter().position(|name| name == "horizon").filter(|_| contest.settings.request.is_hub);
    let is_past = |task: &ScoredTask<'_>| {
        horizon.and_then(|column| task.task.cell(column)).is_some_and(|text| text.starts_with('-'))
    };
    contest.tasks.iter().any(is_past)
}
