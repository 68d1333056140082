use proptest::prelude::*;

use super::*;
use scorecast_testing::{assert_close, seeded};

/// Shuffled (value, level) rows at paired levels, on and off the usual steps, that do not cross.
fn forecast() -> impl Strategy<Value = Vec<(f64, f64)>> {
    let tails = prop::collection::btree_set(1..500u32, 0..20);
    (tails, prop::collection::vec(0.0..50.0, 41), any::<bool>(), any::<bool>()).prop_flat_map(
        |(tails, gaps, usual, median)| {
            let mut levels: Vec<f64> =
                tails.iter().map(|&tail| f64::from(if usual { tail / 5 * 5 } else { tail }) / 1000.0).collect();
            levels.dedup();
            let middle = (median || levels.is_empty()).then_some(0.5);
            let levels = levels.iter().copied().chain(middle).chain(levels.iter().rev().map(|level| 1.0 - level));
            let values = gaps.iter().scan(-300.0, |value: &mut f64, gap: &f64| {
                *value += gap.floor();
                Some(*value)
            });
            Just(values.zip(levels).collect::<Vec<_>>()).prop_shuffle()
        },
    )
}

/// Both states, each merged from two parts.
fn score(observed: f64, rows: &[(f64, f64)], split: usize) -> (f64, QuantileMetrics) {
    let (mut sums, mut quantiles): ([WisSum; 2], [Quantiles; 2]) = Default::default();
    for (index, &(value, level)) in rows.iter().enumerate() {
        sums[usize::from(index < split)].push(observed, value, level, true, false);
        quantiles[usize::from(index < split)].push(value, level);
    }
    let ([mut sum, other_sum], [mut quantiles, others]) = (sums, quantiles);
    sum.merge(&other_sum);
    quantiles.merge(&others);
    (sum.finish(false).unwrap(), QuantileMetrics::new(&quantiles, observed))
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn wis_is_the_mean_pinball_loss_and_the_sum_of_its_parts(rows in forecast(), y in -400.0..400.0, split in 0..40usize) {
        let losses = rows.iter().map(|&(q, t)| 2.0 * (f64::from(y <= q) - t) * (q - y));
        let expected = losses.sum::<f64>() / rows.len() as f64;
        let (wis, metrics) = score(y, &rows, split);
        assert_close(wis, expected, 1e-12, 1.0);
        assert_close(metrics.wis.unwrap(), expected, 1e-12, 1.0);
        let parts = [metrics.overprediction, metrics.underprediction, metrics.dispersion];
        assert_close(parts.into_iter().flatten().sum(), expected, 1e-12, 1.0);
        prop_assert_eq!(metrics.problem.text(), None);
    }

    #[test]
    fn mirroring_swaps_the_parts_and_negates_the_bias(rows in forecast(), y in -400..400i32) {
        let mirrored: Vec<_> = rows.iter().map(|&(value, level)| (-value, 1.0 - level)).collect();
        let ((_, ours), (_, theirs)) = (score(y.into(), &rows, 0), score((-y).into(), &mirrored, 0));
        assert_close(ours.overprediction.unwrap(), theirs.underprediction.unwrap(), 1e-12, 1.0);
        assert_close(ours.bias.unwrap(), -theirs.bias.unwrap(), 1e-12, 1.0);
    }

    #[test]
    fn the_short_path_agrees_with_the_general_one(
        rows in forecast(), y in -310..200i32, place in 0..400usize,
        odd in prop::sample::select(&[f64::NAN, f64::INFINITY, f64::NEG_INFINITY, 0.0][..]),
    ) {
        let mut quantiles = Quantiles::default();
        rows.iter().enumerate().for_each(|(index, &(value, level))| quantiles.push(if index == place { odd } else { value }, level));
        // Each value is tried as the observation too, for the ties.
        for y in rows.iter().map(|row| row.0).chain([y.into(), odd]) {
            let [short, general] = [QuantileMetrics::new, QuantileMetrics::of_any].map(|new| new(&quantiles, y));
            prop_assert_eq!(format!("{short:?}"), format!("{general:?}"));
        }
    }

    #[test]
    fn a_repeated_or_missing_level_is_refused(rows in forecast(), drop in any::<bool>()) {
        prop_assume!(rows.len() > 1 && rows[0].1 != 0.5);
        let mut sum = WisSum::default();
        let rows = if drop { rows[1..].to_vec() } else { [&rows[..], &rows[..1]].concat() };
        rows.iter().for_each(|&(value, level)| sum.push(0.0, value, level, true, false));
        prop_assert!(sum.finish(false).is_err());
    }
}

#[test]
fn the_hubs_23_levels_need_no_allocation() {
    let levels = [0.01, 0.025, 0.975, 0.99].into_iter().chain((1..20).map(|step| f64::from(step) * 0.05));
    let rows: Vec<_> = levels.map(|level| (100.0 * level, level)).collect();
    let counted = allocation_counter::measure(|| assert!(score(40.0, &rows, 9).1.wis.is_some()));
    assert_eq!(counted.count_total, 0);
}
