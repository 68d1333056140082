//! Finding the tasks on which the models were not scored alike.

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
