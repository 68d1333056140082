//! The tests of mean differences, against their definitions written out.

use std::f64::consts::PI;

use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64;

use super::mean_difference::{Tester, Total, cosine_count};
use super::panel::Panel;
use super::{Confidence, Dependence, PairTester, Rules, TwoSeries};
use crate::special::every_path::on_every_path;
use scorecast_testing::{assert_close, seeded};

/// For each time, two models' scores on each of its tasks.
type Scores = Vec<Vec<(f64, f64)>>;

fn scores() -> impl Strategy<Value = Scores> {
    prop::collection::vec(prop::collection::vec((0.0..9.0, 0.0..9.0), 1..11), 2..70)
}

fn standard_error(scores: &Scores, lags: Option<usize>) -> f64 {
    let (t, n) = (scores.len() as f64, scores.iter().flatten().count() as f64);
    let sum = |tasks: &Vec<(f64, f64)>| tasks.iter().map(|(a, b)| a - b).sum::<f64>();
    let mean = scores.iter().map(sum).sum::<f64>() / n;
    let e: Vec<f64> = scores.iter().map(|tasks| (sum(tasks) - tasks.len() as f64 * mean) / (n / t)).collect();
    let variance = if let Some(lags) = lags {
        let (h, g) = (lags as f64 + 1.0, |k: usize| e.iter().zip(&e[k..]).map(|(a, b)| a * b).sum::<f64>() / t);
        let weighted: f64 = (1..=lags).map(|k| (1.0 - k as f64 / h) * g(k)).sum();
        (g(0) + 2.0 * weighted) / ((t + 1.0 - 2.0 * h + h * (h - 1.0) / t) / t)
    } else {
        let cosine = |j: usize, time: usize| (PI * j as f64 * (time as f64 + 0.5) / t).cos();
        let projection = |j| (2.0 / t).sqrt() * e.iter().enumerate().map(|(time, e)| e * cosine(j, time)).sum::<f64>();
        let count = cosine_count(scores.len());
        (1..=count).map(|j| projection(j).powi(2)).sum::<f64>() / count as f64
    };
    (variance / t).sqrt()
}

fn in_reverse(scores: &Scores) -> impl Iterator<Item = (usize, f64, f64)> {
    scores.iter().enumerate().rev().flat_map(|(time, tasks)| tasks.iter().map(move |&(a, b)| (time, a, b)))
}

fn two_series(scores: &Scores) -> TwoSeries {
    let mut series = TwoSeries::default();
    in_reverse(scores).for_each(|(time, a, b)| series.add(a, b, Some(time as f64)).unwrap());
    series
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_standard_error_is_as_defined(scores in scores(), lags in prop::option::of(0..12usize)) {
        let found = two_series(&scores).test(lags.map(|lags| lags as f64)).unwrap().unwrap().standard_error;
        prop_assert_eq!(found.is_some(), scores.len() >= lags.unwrap_or(0) + 2);
        if let Some(found) = found {
            assert_close(found, standard_error(&scores, lags), 1e-10, 1e-3);
        }
    }

    #[test]
    fn a_panel_gives_the_test_of_the_shared_tasks(scores in scores(), has_times: bool, has_gaps: bool) {
        let (mut panel, mut other_part) = (Panel::default(), Panel::default());
        for (time, a, b) in in_reverse(&scores) {
            let (part, time) = (if a < 4.0 { &mut panel } else { &mut other_part }, has_times.then_some(time as i64));
            part.add_task(time, [(1, a), (2, b)].into_iter()).unwrap();
            part.add_task(time, has_gaps.then_some((1 + i64::from(a < b), 99.0)).into_iter()).unwrap();
        }
        panel.merge(&other_part).unwrap();
        let series = panel.series().unwrap();
        let (p_value, excludes_1) = on_every_path(|| {
            let mut tester = PairTester::new(Rules { confidence: Confidence::new(0.6).unwrap(), ..Rules::default() });
            let row = tester.test([series[0].borrowed(), series[1].borrowed()]).forth;
            (row.pval.unwrap(), row.ratio_lower > Some(1.0) || row.ratio_upper < Some(1.0))
        });
        let each_alone: Scores = scores.iter().flatten().map(|&task| vec![task]).collect();
        let expected = if has_times { two_series(&scores).test(None) } else { two_series(&each_alone).test(Some(0.0)) };
        assert_close(p_value, expected.unwrap().unwrap().pval.unwrap(), 1e-9, 1e-3);
        prop_assert_eq!(excludes_1, p_value < 0.4);
    }
}

#[test]
fn the_number_of_cosines_is_exact_at_whole_cubes() {
    assert_eq!([2, 11, 12, 28, 124, 125, 1000, 1_000_000].map(cosine_count), [1, 1, 2, 3, 9, 10, 40, 4000]);
}

#[test]
fn false_alarms_over_a_season_are_near_the_nominal_rate() {
    let (mut random, mut tester) = (Pcg64::seed_from_u64(28), Tester::default());
    let mut normal = || (-2.0 * (1.0 - random.random::<f64>()).ln()).sqrt() * (2.0 * PI * random.random::<f64>()).cos();
    let mut is_alarm = || {
        let mut difference = normal();
        let season = [(); 28].map(|()| {
            difference = 0.5 * difference + 0.75f64.sqrt() * normal();
            Total { tasks: 1.0, difference }
        });
        tester.test(&season, Dependence::Unknown).p_value().unwrap() < 0.05
    };
    let alarms = (0..10_000).filter(|_| is_alarm()).count();
    assert!((300..=800).contains(&alarms), "{alarms} in 10,000");
}
