//! Who is best, and whether that is more than luck.

use minijinja::{Value, context};
use scorecast_kernel::contest::{Dependence, PairInterval, ROUNDING, Verdict};

use super::distortion::Distortion;
use super::markup::{counted, listed, share_in_words};
use super::ranked::{LOW_SHARE, MOST_MODELS_FOR_EVERY_PAIR, RankedContest, RankedModel};
use super::ranking_table;
use crate::plot::text::{count, number, percent};

/// With fewer times, even a large gain is seldom clear.
const FEWEST_TIMES_FOR_POWER: usize = 12;

/// The leader against the baseline or, failing that, against the second.
fn margin_of_leader(contest: &RankedContest<'_>) -> Option<Value> {
    let against_baseline = contest.models[0].tally.against_baseline.as_ref().filter(is_finite);
    let pair = against_baseline.or(contest.tests.first_against_second.as_ref())?;
    margin(contest, pair, against_baseline.is_some())
}

fn is_finite(pair: &&PairInterval) -> bool {
    pair.n > 0 && pair.difference.is_some_and(f64::is_finite)
}

/// How much better or worse one model is than another, and how often. `None` if that cannot be said.
pub fn margin(contest: &RankedContest<'_>, pair: &PairInterval, is_baseline: bool) -> Option<Value> {
    let pair = Some(pair).filter(is_finite)?;
    let change = |share: f64| {
        if (0.095..0.995).contains(&share) || share >= 1.0 { percent(share) } else { format!("{:.1}%", 100.0 * share) }
    };
    let size = match (pair.ratio, pair.difference?) {
        (_, 0.0) => "the same as".into(),
        (Some(ratio), _) if ratio <= 1.0 => format!("{} lower than", change(1.0 - ratio)),
        (Some(ratio), _) if ratio < 10.0 => format!("{} higher than", change(ratio - 1.0)),
        (Some(ratio), _) => format!("{} times", number(ratio)),
        (None, gap) => format!("{} {} than", number(gap.abs()), if gap > 0.0 { "higher" } else { "lower" }),
    };
    let rules = contest.settings.rules;
    Some(context! {
        size,
        other => contest.settings.model(pair.compare_against),
        is_baseline,
        is_level => pair.difference == Some(0.0),
        won => count(pair.times_won),
        times => counted(pair.n_times as usize, contest.settings.observation()),
        verdict => pair.verdict.filter(|_| contest.can_tell()).map(Verdict::name),
        has_too_few_times => rules.are_too_few(pair.n_times as usize),
    })
}

/// How many of a model's forecasts have no score where another's has, if they are enough to matter. A model tends to fail where
/// it would have done worst.
fn failures(contest: &RankedContest<'_>, model: &RankedModel<'_>) -> Option<usize> {
    const ONE_IN: usize = 100;
    let forecasts = contest.tasks.iter().flat_map(|scored| &scored.task.forecasts);
    let failed = forecasts.filter(|own| own.model == model.standing.model && own.score.is_nan()).count();
    (ONE_IN * failed > model.standing.n as usize).then_some(failed)
}

/// `None` if no model has a score.
pub fn of(contest: &RankedContest<'_>, distortion: Option<&Distortion<'_>>) -> Option<Value> {
    let (leader, settings) = (contest.models.first()?, contest.settings);
    let ranked = || contest.models.iter().enumerate().filter(|(_, model)| model.standing.rank.is_some());
    let names = |is_wanted: &dyn Fn(&RankedModel<'_>) -> bool| -> Vec<&str> {
        contest.models.iter().filter(|model| is_wanted(model)).map(|model| model.name).collect()
    };
    let with_verdict = |verdict: Option<Verdict>| {
        let others = ranked().skip(1).filter(|&(place, _)| contest.verdict(0, place) == verdict);
        listed(&others.map(|(_, model)| model.name).collect::<Vec<_>>(), 4)
    };
    let is_tied = |model: &RankedModel<'_>| match model.standing.relative_skill.zip(leader.standing.relative_skill) {
        Some((own, best)) => own == best || (own / best - 1.0).abs() < ROUNDING,
        None => model.score() == leader.score(),
    };
    let tied = ranked().skip(1).filter(|(_, model)| is_tied(model)).map(|(_, model)| model.name);
    let with_few_tasks = contest.models.iter().filter(|model| model.standing.has_few_tasks);
    let with_few_tasks = with_few_tasks.map(|model| format!("{} ({})", model.name, share_in_words(model.share())));
    let unscored = contest.left_out.iter().filter(|(_, share)| *share == 0.0).map(|(name, _)| name);
    let is_tested = |&baseline: &usize| ranked().any(|(place, _)| contest.verdict(place, baseline).is_some());
    let observation_columns = match settings.time {
        Some(column) => settings.columns[column].clone(),
        None => listed(&settings.request.cluster, usize::MAX),
    };
    Some(context! {
        leader => leader.standing.rank.map(|_| leader.name),
        only_model => leader.name,
        tied => listed(&tied.collect::<Vec<_>>(), 5),
        leader_score => number(leader.score()),
        leader_share => (leader.share() < LOW_SHARE).then(|| share_in_words(leader.share())),
        leader_failures => failures(contest, leader).map(|failed| count(failed as i64)),
        unscored => listed(&unscored.collect::<Vec<_>>(), 4),
        ranks_all => ranked().count() == contest.models.len() + contest.left_out.len(),
        fuller_leader => names(&|model| model.share() >= LOW_SHARE && model.standing.rank.is_some()).first().copied(),
        margin => margin_of_leader(contest),
        rivals => with_verdict(Some(Verdict::Unclear)),
        beaten_by => with_verdict(Some(Verdict::Worse)),
        untested => with_verdict(None),
        beaten => leader.tally.beats,
        ranked => ranked().count(),
        beat_baseline => contest.baseline.filter(is_tested).map(|baseline| contest.models[baseline].tally.beaten_by),
        with_few_tasks => listed(&with_few_tasks.collect::<Vec<_>>(), 5),
        incomparable => listed(&names(&|model| model.standing.rank.is_none() && !model.standing.has_few_tasks), 8),
        infinite => listed(&names(&|model| model.score().is_infinite()), 8),
        lacks_baseline => settings.rules.baseline.is_some() && contest.baseline.is_none(),
        baseline_share => contest.lineup.short_share_of_baseline().map(share_in_words),
        has_baseline => contest.baseline.is_some(),
        has_ratios => contest.has_ratios(),
        confidence => settings.confidence(),
        level => settings.level_of_tests(),
        has_intervals => contest.has_intervals(),
        can_tell => contest.can_tell(),
        lags => match settings.rules.dependence { Dependence::Lags(lags) => Some(lags), _ => None },
        is_clustered => settings.rules.dependence == Dependence::None,
        absurd => listed(&names(&|model| model.standing.is_absurd), 8),
        most_for_every_pair => (!contest.tests_every_pair).then_some(MOST_MODELS_FOR_EVERY_PAIR),
        observation_columns,
        times => contest.times,
        has_few_times => contest.times < FEWEST_TIMES_FOR_POWER,
        table => ranking_table::of(contest, distortion),
    })
}
