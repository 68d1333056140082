use proptest::prelude::*;

use super::*;
use crate::ensemble::{Estimator, crps};
use crate::quantile::quantile_score;
use scorecast_testing::{assert_close, seeded};

/// Outcomes, and probabilities in steps of 0.05, so that many are tied.
fn events() -> impl Strategy<Value = Vec<(f64, f64)>> {
    let row = (0..=20u8, 0.0..1.0f64)
        .prop_map(|(step, draw)| (f64::from(draw * 30.0 < f64::from(step) + 5.0), f64::from(step) / 20.0));
    prop::collection::vec(row, 1..200)
}

/// Merged from two parts.
fn held(rows: &[(f64, f64)]) -> Events {
    let mut parts: [Events; 2] = Default::default();
    rows.iter().enumerate().for_each(|(index, &(observed, p))| parts[index % 2].add(observed, p).unwrap());
    let [mut all, other] = parts;
    all.merge(&other).unwrap();
    all
}

fn mean(values: impl ExactSizeIterator<Item = f64>) -> f64 {
    let count = values.len() as f64;
    values.sum::<f64>() / count
}

/// The least mean score of any fit that never falls as the prediction rises, by dynamic programming over the whole
/// numbers from 0 to 9.
fn least_isotonic_score(rows: &[(f64, f64)], level: f64) -> f64 {
    let mut least = [0.0f64; 10];
    for prediction in 0..10 {
        let mut best_so_far = f64::INFINITY;
        for (fit, total) in least.iter_mut().enumerate() {
            best_so_far = best_so_far.min(*total);
            let tied = rows.iter().filter(|row| row.1 == f64::from(prediction));
            *total = best_so_far + tied.map(|row| quantile_score(row.0, fit as f64, level, true).unwrap()).sum::<f64>();
        }
    }
    least.into_iter().fold(f64::INFINITY, f64::min) / rows.len() as f64
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_brier_score_s_parts_add_up_and_the_fit_is_calibrated(rows in events()) {
        let found = held(&rows).reliability().unwrap();
        assert_close(found.score, mean(rows.iter().map(|(observed, p)| (p - observed).powi(2))), 1e-12, 1.0);
        assert_close(found.miscalibration - found.discrimination + found.uncertainty, found.score, 1e-12, 1.0);
        assert!(found.miscalibration >= 0.0 && found.discrimination >= 0.0);
        assert!(found.curve.is_sorted_by(|a, b| a.upper < b.lower && a.frequency < b.frequency));
        let fitted = |p| found.curve.iter().find(|step| step.upper >= p).unwrap().frequency;
        let again = held(&rows.iter().map(|&(observed, p)| (observed, fitted(p))).collect::<Vec<_>>()).reliability().unwrap();
        assert_close(again.miscalibration, 0.0, 1e-12, 1.0);
        assert_close(again.discrimination, found.discrimination, 1e-12, 1.0);
    }

    #[test]
    fn the_area_under_the_roc_curve_is_the_chance_of_ranking_an_event_higher(rows in events()) {
        let (events, others): (Vec<&(f64, f64)>, Vec<_>) = rows.iter().partition(|row| row.0 == 1.0);
        let wins = |p: f64| mean(others.iter().map(|other| f64::from(p > other.1) + 0.5 * f64::from(p == other.1)));
        match held(&rows).roc() {
            Some(roc) => assert_close(roc.auc, mean(events.iter().map(|event| wins(event.1))), 1e-12, 1.0),
            None => assert!(events.is_empty() || others.is_empty()),
        }
    }

    /// With 20 points, no probability is inside a cell, so the midpoint rule is exact.
    #[test]
    fn the_murphy_curve_follows_its_definition_and_its_area_is_the_brier_score(rows in events(), points in 1..40u8) {
        let curve = |points: u8| {
            let mut murphy = Murphy::default();
            rows.iter().for_each(|&(observed, p)| murphy.add(observed, p, points.into()).unwrap());
            murphy.curve().unwrap()
        };
        assert_close(mean(curve(20).iter().map(|point| point.score)), held(&rows).reliability().unwrap().score, 1e-12, 1.0);
        for MurphyPoint { threshold: h, score } in curve(points) {
            let cost = |&(y, p): &(f64, f64)| if p == h { h * (1.0 - h) } else if p > h { h * (1.0 - y) } else { (1.0 - h) * y };
            assert_close(score, 2.0 * mean(rows.iter().map(cost)), 1e-12, 1.0);
        }
    }

    #[test]
    fn the_quantile_score_s_parts_come_from_the_best_fits(rows in prop::collection::vec((0..10u8, 0..10u8), 1..60), step in 0..=20u8) {
        let (rows, level) = (rows.iter().map(|&(y, q)| (f64::from(y), f64::from(q))).collect::<Vec<_>>(), f64::from(step) / 20.0);
        let mut all = QuantileRows::default();
        rows.iter().for_each(|&(observed, predicted)| all.add(observed, predicted, level).unwrap());
        let parts = all.parts().unwrap();
        let constant: Vec<_> = rows.iter().map(|row| (row.0, 0.0)).collect();
        assert_close(parts.score - parts.miscalibration, least_isotonic_score(&rows, level), 1e-12, 1.0);
        assert_close(parts.uncertainty, least_isotonic_score(&constant, level), 1e-12, 1.0);
        assert_close(parts.miscalibration - parts.discrimination + parts.uncertainty, parts.score, 1e-12, 1.0);
        assert!(parts.miscalibration >= 0.0 && parts.discrimination >= 0.0);
    }

    #[test]
    fn hersbach_s_parts_are_those_of_the_mean_crps(rows in prop::collection::vec(prop::array::uniform6(-5..5i8), 1..40), size in 1..6usize) {
        let rows: Vec<[f64; 6]> = rows.iter().map(|row| row.map(f64::from)).collect();
        let mut gaps = Gaps::default();
        rows.iter().for_each(|row| gaps.add(row[0], &row[1..=size]).unwrap());
        let (parts, observations) = (gaps.parts().unwrap(), rows.iter().map(|row| row[0]).collect::<Vec<_>>());
        let score = |observed, members| crps(observed, members, Estimator::Empirical).unwrap();
        assert_close(parts.crps, mean(rows.iter().map(|row| score(row[0], &row[1..=size]))), 1e-12, 1.0);
        assert_close(parts.uncertainty, mean(rows.iter().map(|row| score(row[0], &observations))), 1e-12, 1.0);
        assert!(parts.reliability >= 0.0 && parts.reliability <= parts.crps + 1e-12);
    }
}
