use proptest::prelude::*;
use scorecast_testing::{assert_close, seeded};

use super::{Combination, Member, combine};
use crate::cramer::Curve;
use crate::quantile::Quantiles;
use crate::special::normal;

const LEVELS: [f64; 5] = [0.05, 0.25, 0.5, 0.75, 0.95];

fn member(weight: f64, values: [f64; 5]) -> Member {
    Member { weight, forecast: Quantiles::from_iter(values.into_iter().zip(LEVELS)).sorted().unwrap() }
}

/// Whole numbers give ties, as counts do.
fn members() -> impl Strategy<Value = Vec<(u8, [f64; 5])>> {
    let value = prop_oneof![(0..6).prop_map(f64::from), -5.0..50.0];
    let sorted = |mut values: [f64; 5]| {
        values.sort_by(f64::total_cmp);
        values
    };
    prop::collection::vec((1..4u8, prop::array::uniform5(value).prop_map(sorted)), 2..7)
}

fn weighted(given: &[(u8, [f64; 5])]) -> Vec<Member> {
    given.iter().map(|&(weight, values)| member(0.1 * f64::from(weight), values)).collect()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn a_weight_counts_as_so_many_copies(given in members()) {
        for (place, ours) in combine(Combination::Median, &weighted(&given), &LEVELS, &[])[0].iter().enumerate() {
            let mut copies: Vec<f64> = given.iter().flat_map(|(weight, values)| vec![values[place]; usize::from(*weight)]).collect();
            copies.sort_by(f64::total_cmp);
            prop_assert_eq!(*ours, (copies[(copies.len() - 1) / 2] + copies[copies.len() / 2]) / 2.0);
        }
    }

    #[test]
    fn the_pool_is_where_the_mixture_reaches_each_level(given in members()) {
        let members = weighted(&given);
        let total: f64 = members.iter().map(|own| own.weight).sum();
        let mixture = |x: f64| members.iter().map(|own| own.weight * Curve::of_sorted(own.forecast.clone()).unwrap().cdf(x)).sum::<f64>() / total;
        for (&x, p) in combine(Combination::LinearPool, &members, &LEVELS, &[])[0].iter().zip(LEVELS) {
            prop_assert!(mixture(x) >= p - 1e-11 && mixture(x - 1e-9) <= p + 1e-11, "{x} at {p}");
        }
    }

    #[test]
    fn leaving_a_member_out_is_combining_the_others(given in members()) {
        for method in [Combination::Median, Combination::Mean, Combination::LinearPool] {
            prop_assert_eq!(&combine(method, &weighted(&given), &LEVELS, &[0])[1], &combine(method, &weighted(&given[1..]), &LEVELS, &[])[0]);
        }
    }
}

#[test]
fn the_median_of_two_distant_normals_is_as_many_deviations_from_each() {
    let members =
        [(0.0, 1.0), (60.0, 2.0)].map(|(mean, sd)| member(1.0, LEVELS.map(|level| mean + sd * normal::icdf(level))));
    assert_close(combine(Combination::LinearPool, &members, &[0.5], &[])[0][0], 20.0, 1e-9, 0.0);
}
