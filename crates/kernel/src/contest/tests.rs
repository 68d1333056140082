//! The tests of two means, against their definitions written out.

use std::f64::consts::PI;

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;
use scorecast_testing::{assert_close, seeded};

use super::variance::{correction, cosine_count};
use super::{Confidence, Contest, Dependence, PairInterval, Rules, Task, TwoSeries, Verdict, cosines};
use crate::special::every_path::on_every_path;

/// For each time, two models' scores on each of its tasks, and the task's weight.
type Scores = Vec<Vec<(f64, f64, f64)>>;

fn scores() -> impl Strategy<Value = Scores> {
    prop::collection::vec(prop::collection::vec((0.0..9.0, 0.0..9.0, 0.1..3.0), 1..11), 2..70)
}

fn unweighted(scores: &Scores) -> Scores {
    scores.iter().map(|tasks| tasks.iter().map(|&(a, b, _)| (a, b, 1.0)).collect()).collect()
}

fn projection(series: &[f64], j: usize) -> f64 {
    let cosine = |time: usize| (PI * j as f64 * (time as f64 + 0.5) / series.len() as f64).cos();
    series.iter().enumerate().map(|(time, value)| value * cosine(time)).sum()
}

/// Each time's weighted sum of the first model's scores, that of the second's, and the sum of the weights.
fn totals(scores: &Scores) -> Vec<[f64; 3]> {
    let add = |[a, b, w]: [f64; 3], &(x, y, weight): &(f64, f64, f64)| [a + weight * x, b + weight * y, w + weight];
    scores.iter().map(|tasks| tasks.iter().fold([0.0; 3], add)).collect()
}

/// The mean of the first model's scores less `ratio` times the second's, and its standard error.
fn mean_and_error(totals: &[[f64; 3]], ratio: f64, lags: Option<usize>) -> (f64, f64) {
    let (t, weight) = (totals.len() as f64, totals.iter().map(|total| total[2]).sum::<f64>());
    let mean = totals.iter().map(|[a, b, _]| a - ratio * b).sum::<f64>() / weight;
    let e: Vec<f64> = totals.iter().map(|[a, b, w]| (a - ratio * b - w * mean) / (weight / t)).collect();
    let variance = if let Some(lags) = lags {
        let (h, g) = (lags as f64 + 1.0, |k: usize| e.iter().zip(&e[k..]).map(|(a, b)| a * b).sum::<f64>() / t);
        let weighted: f64 = (1..=lags).map(|k| (1.0 - k as f64 / h) * g(k)).sum();
        (g(0) + 2.0 * weighted) / ((t + 1.0 - 2.0 * h + h * (h - 1.0) / t) / t)
    } else {
        let count = cosine_count(e.len());
        correction(e.len()) * (1..=count).map(|j| 2.0 / t * projection(&e, j).powi(2)).sum::<f64>() / count as f64
    };
    (mean, (variance / t).sqrt())
}

fn balanced(scores: &Scores) -> Vec<[f64; 3]> {
    let (totals, tasks) = (totals(scores), scores.iter().flatten().count());
    let reach = (10 * totals.len() / tasks).max(1);
    let over_level = |(time, [a, b, _]): (usize, &[f64; 3])| {
        let near = (0..totals.len()).filter(|other| (1..=reach).contains(&other.abs_diff(time)));
        let level = near.clone().map(|other| totals[other][0] + totals[other][1]).sum::<f64>() / near.count() as f64;
        [a / level, b / level, 1.0]
    };
    totals.iter().enumerate().map(over_level).collect()
}

/// The first model against the second. The tasks come in reverse, and each model also has some that the other lacks.
fn compared(scores: &Scores, has_times: bool, rules: Rules) -> PairInterval {
    let tasks = scores.iter().zip(0..scores.len() as u32).rev().flat_map(|(tasks, time)| {
        let shared = tasks.iter().map(|&(a, b, weight)| ([Some(a), Some(b)], weight));
        shared.chain([([Some(99.0), None], 1.0), ([None, Some(7.0)], 1.0)]).map(move |(scores, weight)| Task {
            time: has_times.then_some(time.into()),
            weight,
            rows: (1..).zip(scores),
        })
    });
    let contest = Contest::of(Rules { baseline: Some(2), ..rules }, tasks).unwrap();
    contest.tests(true).unwrap().tally(1).against_baseline.unwrap()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_projections_are_as_defined(series in prop::collection::vec(-1.0..1.0f64, 2..3000)) {
        let found = on_every_path(|| cosines::projections(series.clone(), cosine_count(series.len())));
        for (found, j) in found.into_iter().zip(1..) {
            assert_close(found, projection(&series, j), 1e-12, 10.0);
        }
    }

    #[test]
    fn the_standard_error_is_as_defined(scores in scores(), lags in prop::option::of(0..12usize)) {
        let mut series = TwoSeries::default();
        for (time, tasks) in scores.iter().enumerate().rev() {
            tasks.iter().for_each(|&(a, b, _)| series.add(a, b, Some(time as f64)).unwrap());
        }
        let found = series.test(lags.map(|lags| lags as f64)).unwrap().unwrap().standard_error;
        prop_assert_eq!(found.is_some(), scores.len() >= lags.unwrap_or(0) + 2);
        if let Some(found) = found {
            assert_close(found, mean_and_error(&totals(&unweighted(&scores)), 1.0, lags).1, 1e-10, 1e-3);
        }
    }

    /// Fieller's ends are the ratios r for which the test of a - r b is just on the edge.
    #[test]
    fn the_ends_are_where_the_test_begins_to_reject(scores in scores(), kind in 0..3, is_weighted: bool) {
        let scores = if is_weighted { scores } else { unweighted(&scores) };
        let each_alone: Scores = scores.iter().flatten().map(|&task| vec![task]).collect();
        let (dependence, observations, lags) = match kind {
            0 => (Dependence::Unknown, &scores, None),
            1 => (Dependence::None, &scores, Some(0)),
            _ => (Dependence::Unknown, &each_alone, Some(0)),
        };
        prop_assume!(scores.len() > 2);
        let rules = Rules { confidence: Confidence::new(0.6).unwrap(), dependence, ..Rules::default() };
        on_every_path(|| compared(&scores, kind < 2, rules).balanced_upper);
        let pair = compared(&scores, kind < 2, rules);
        let reach = rules.confidence.reach(if kind == 0 { cosine_count(scores.len()) } else { observations.len() - 1 });
        let overall = totals(observations);
        let (difference, error) = mean_and_error(&overall, 1.0, lags);
        assert_close(pair.difference_upper.unwrap(), difference + reach * error, 1e-10, 1.0);
        prop_assert_eq!(pair.times_won as usize, overall.iter().filter(|[a, b, _]| a < b).count());
        for (totals, ends, pval) in [
            (overall.clone(), [pair.ratio_lower, pair.ratio_upper], pair.pval),
            (if kind == 0 { balanced(&scores) } else { overall }, [pair.balanced_lower, pair.balanced_upper], pair.balanced_pval),
        ] {
            prop_assert_eq!(ends[0] > Some(1.0) || ends[1] < Some(1.0), pval.unwrap() < 0.4);
            for end in ends.into_iter().flatten().filter(|_| scores.len() > 15) {
                let (mean, error) = mean_and_error(&totals, end, lags);
                assert_close(mean.abs(), reach * error, 1e-9, 0.0);
            }
        }
    }
}

#[test]
fn the_number_of_cosines_is_exact_at_whole_cubes() {
    assert_eq!([2, 8, 9, 28, 124, 125, 1000, 1_000_000].map(cosine_count), [1, 7, 8, 8, 9, 10, 40, 4000]);
}

#[test]
fn the_correction_makes_the_variance_unbiased_for_the_allowed_correlation() {
    for times in [2, 10, 28, 200] {
        let covariance = |weights: &dyn Fn(usize) -> f64| {
            let pairs = (0..times).flat_map(|s| (0..times).map(move |t| (s, t)));
            pairs.map(|(s, t): (usize, usize)| weights(s) * weights(t) * 0.7f64.powi(s.abs_diff(t) as i32)).sum::<f64>()
        };
        let square = |j: usize| 2.0 * covariance(&|t| (PI * j as f64 * (t as f64 + 0.5) / times as f64).cos());
        let mean_square = (1..=cosine_count(times)).map(square).sum::<f64>() / cosine_count(times) as f64;
        assert_close(correction(times), covariance(&|_| 1.0) / mean_square, 1e-11, 0.0);
    }
}

#[test]
fn a_constant_ratio_has_no_doubt_whatever_the_size_of_the_scores() {
    for size in [1e-200, 1.0, 1e200] {
        let scores: Scores =
            (1..=40).map(|time| vec![(size * f64::from(time) / 2.0, size * f64::from(time), 1.0); 20]).collect();
        let pair = compared(&scores, true, Rules::default());
        [pair.balanced_lower, pair.balanced_upper]
            .into_iter()
            .for_each(|end| assert_close(end.unwrap(), 0.5, 1e-12, 0.0));
        assert_eq!((pair.verdict, pair.times_won), (Some(Verdict::Better), 40));
    }
}

/// The share of 2,000 simulated seasons in which the first model, with `ratio` times the second's expected score, gets
/// a verdict. A season has 28 rounds of 12 tasks, and a wave that has 16 times the score at its peak. The log of each
/// model's score has a part for the task, and one for the round that has the correlation 0.6 from round to round.
fn share_of_verdicts(ratio: f64) -> f64 {
    const SEASONS: usize = 2000;
    let mut random = Pcg64::seed_from_u64(28);
    let mut normal = || (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (2.0 * PI * random.random::<f64>()).cos();
    let mut has_verdict = || {
        let mut luck = [normal(), normal()];
        let round = |round: u32| {
            luck = luck.map(|before| 0.6 * before + 0.8 * normal());
            let wave = 1.0 + 15.0 * (-((f64::from(round) - 13.5) / 4.0).powi(2)).exp();
            let mut score = |model: usize| wave * (0.3 * luck[model] + 0.5 * normal()).exp();
            (0..12).map(|_| (ratio * score(0), score(1), 1.0)).collect()
        };
        compared(&(0..28).map(round).collect(), true, Rules::default()).verdict != Some(Verdict::Unclear)
    };
    (0..SEASONS).filter(|_| has_verdict()).count() as f64 / SEASONS as f64
}

#[test]
fn through_a_wave_equal_models_seldom_get_a_verdict() {
    let share = share_of_verdicts(1.0);
    assert!(share <= 0.07, "{share}");
}

#[test]
fn through_a_wave_a_model_that_is_40_percent_better_is_mostly_found() {
    let share = share_of_verdicts(0.6);
    assert!(share >= 0.65, "{share}");
}
