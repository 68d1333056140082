use proptest::prelude::*;

use super::*;
use crate::special::every_path::on_every_path;
use scorecast_testing::{assert_close, seeded};

/// Multiples of 1/8, which often tie, and to which 1e9 can be added exactly.
fn value() -> impl Strategy<Value = f64> {
    (-200..200i16).prop_map(|eighths| f64::from(eighths) / 8.0)
}

/// The mean distance to y, less half the mean over `partners` of the distance between members.
fn by_definition<T>(y: &T, members: &[T], partners: usize, distance: impl Fn(&T, &T) -> f64) -> f64 {
    let sum_to = |point: &T| members.iter().map(|member| distance(member, point)).sum::<f64>();
    (sum_to(y) - members.iter().map(sum_to).sum::<f64>() / (2 * partners) as f64) / members.len() as f64
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn the_crps_follows_its_definition_at_any_offset(y in value(), members in prop::collection::vec(value(), 2..260)) {
        let shifted: Vec<f64> = members.iter().map(|member| member + 1e9).collect();
        for (estimator, partners) in [(Estimator::Empirical, members.len()), (Estimator::Fair, members.len() - 1)] {
            let expected = by_definition(&y, &members, partners, |a, b| (a - b).abs());
            assert_close(on_every_path(|| crps(y + 1e9, &shifted, estimator)).unwrap(), expected, 1e-12, 1.0);
        }
        let (near, far) = (EnsembleMetrics::new(y, &members, Estimator::Empirical), EnsembleMetrics::new(y + 1e9, &shifted, Estimator::Empirical));
        prop_assert_eq!(format!("{near:?}"), format!("{far:?}"));
        let parts = [far.overprediction, far.underprediction, far.dispersion].into_iter().flatten().sum();
        assert_close(parts, crps(y, &members, Estimator::Empirical).unwrap(), 1e-12, 1.0);
    }

    #[test]
    fn a_column_gives_each_row_s_own_score(
        rows in prop::collection::vec((value(), prop::collection::vec(value(), 0..150), any::<bool>()), 1..20),
        odd in prop::sample::select(&[0.0, f64::NAN, f64::INFINITY, f64::MIN][..]), place in any::<usize>(),
    ) {
        let estimator = |fair| if fair { Estimator::Fair } else { Estimator::Empirical };
        let mut rows: Vec<column::Row<'_>> = rows.into_iter().map(|(y, members, fair)| (y, members.into(), estimator(fair))).collect();
        let (count, size) = (rows.len(), rows[place % rows.len()].1.len());
        rows[place % count].1.to_mut().insert(place % (size + 1), odd);
        let bits = |rows: &[column::Row<'_>]| crps_column(rows).into_iter().map(|score| score.map(f64::to_bits)).collect::<Vec<_>>();
        for (row @ (y, members, estimator), score) in rows.iter().zip(on_every_path(|| bits(&rows))) {
            prop_assert_eq!(vec![score], bits(std::slice::from_ref(row)));
            match (score.map(f64::from_bits), crps(*y, members, *estimator)) {
                (Some(got), Some(expected)) if !expected.is_nan() => assert_close(got, expected, 1e-12, 1.0),
                (got, expected) => prop_assert_eq!(format!("{got:?}"), format!("{expected:?}")),
            }
        }
    }

    #[test]
    fn whole_weights_repeat_members(y in value(), members in prop::collection::vec((value(), 1..4usize), 1..30)) {
        let repeated: Vec<f64> = members.iter().flat_map(|&(member, count)| vec![member; count]).collect();
        let weights: Vec<_> = members.iter().map(|&(member, count)| (member, count as f64 / 7.0)).chain([(99.0, 0.0)]).collect();
        assert_close(weighted(y, &weights).unwrap(), crps(y, &repeated, Estimator::Empirical).unwrap(), 1e-12, 1.0);
    }

    #[test]
    fn thresholds_split_the_crps(y in value(), members in prop::collection::vec(value(), 1..30), cut in value()) {
        let part = |region| threshold_weighted(y, &members, region, Estimator::Empirical).unwrap().unwrap();
        let whole = crps(y, &members, Estimator::Empirical).unwrap();
        assert_close(part([f64::NEG_INFINITY, cut]) + part([cut, f64::INFINITY]), whole, 1e-12, 1.0);
    }

    #[test]
    fn steps_through_the_members_give_their_crps(y in value(), members in prop::collection::btree_set(-200..200i16, 1..30)) {
        let members: Vec<f64> = members.into_iter().map(|eighths| f64::from(eighths) / 8.0).collect();
        let shares: Vec<f64> = (1..=members.len()).map(|count| count as f64 / members.len() as f64).collect();
        assert_close(crate::crps_cdf::crps(y, &members, &shares, "step").unwrap(), crps(y, &members, Estimator::Empirical).unwrap(), 1e-12, 1.0);
    }

    #[test]
    fn the_kernel_and_variogram_scores_follow_their_definitions(
        values in prop::collection::vec(value(), 15..200), dimension in 1..6usize, bandwidth in 0.1..100.0f64,
    ) {
        let points: Vec<&[f64]> = values.chunks_exact(dimension).collect();
        let (y, flat) = (points[0], points[1..].concat());
        let members = Matrix { dimension, values: &flat };
        let unlike = |a: &&[f64], b: &&[f64]| 1.0 - (-a.iter().zip(*b).map(|(a, b)| (a - b).powi(2)).sum::<f64>() / (2.0 * bandwidth * bandwidth)).exp();
        let expected = by_definition(&y, &points[1..], points.len() - 1, unlike);
        assert_close(on_every_path(|| kernel_score(y, members, bandwidth)).unwrap().unwrap(), expected, 1e-12, 1.0);

        let term = |(i, j): (usize, usize)| {
            let root = |point: &[f64]| (point[i] - point[j]).abs().sqrt();
            (root(y) - members.members().map(root).sum::<f64>() / members.count() as f64).powi(2)
        };
        let expected = (0..dimension).flat_map(|i| (0..dimension).map(move |j| (i, j))).map(term).sum();
        assert_close(on_every_path(|| variogram_score(y, members, 0.5)).unwrap(), expected, 1e-12, 1.0);
    }

    #[test]
    fn in_one_dimension_a_box_weights_the_crps(y in value(), members in prop::collection::vec(value(), 1..30), lower in value()) {
        let (matrix, upper) = (Matrix { dimension: 1, values: &members }, lower + 20.0);
        let of_numbers = [threshold_weighted(y, &members, [lower, upper], Estimator::Empirical), outcome_weighted(y, &members, [lower, upper])];
        for (weighting, expected) in [Weighting::Threshold, Weighting::Outcome].into_iter().zip(of_numbers) {
            let score = weighting.score(&[y], matrix, [&[lower], &[upper]], |y, members| energy_score(y, members, Estimator::Empirical));
            assert_close(score.unwrap().unwrap_or(-1.0), expected.unwrap().unwrap_or(-1.0), 1e-12, 1.0);
        }
    }

    #[test]
    fn the_energy_score_follows_its_definition_at_any_scale(
        values in prop::collection::vec(value(), 15..200), dimension in 1..6usize, doublings in -900..900i32,
    ) {
        let points: Vec<&[f64]> = values.chunks_exact(dimension).collect();
        let norm = |a: &&[f64], b: &&[f64]| a.iter().zip(*b).map(|(a, b)| (a - b).powi(2)).sum::<f64>().sqrt();
        let expected = by_definition(&points[0], &points[1..], points.len() - 2, norm);
        let scale = f64::from(doublings).exp2();
        let scaled: Vec<f64> = points.concat().iter().map(|value| value * scale).collect();
        let members = Matrix { dimension, values: &scaled[dimension..] };
        let score = on_every_path(|| energy_score(&scaled[..dimension], members, Estimator::Fair)).unwrap().unwrap();
        assert_close(score / scale, expected, 1e-12, 1.0);
    }
}
