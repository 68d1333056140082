use proptest::prelude::*;

use super::*;
use crate::parametric::Distribution;
use crate::parametric::normal::normal;
use crate::quantile::QuantileMetrics;
use crate::special::every_path::on_every_path;
use crate::special::normal::icdf;
use scorecast_testing::{assert_close, seeded};

const METHODS: [&str; 5] = ["trapezoid", "left", "wis", "step", "smooth"];

type Row = (f64, [f64; 2]);
type Rows = Vec<Row>;

/// Shuffled levels, 0 and 1 among them, each with two values that often tie and cross.
fn rows() -> impl Strategy<Value = Rows> {
    prop::collection::btree_map(0..=40u8, [-9..9i8, -9..9i8], 1..30)
        .prop_map(|rows| {
            rows.into_iter().map(|(step, values)| (f64::from(step) / 40.0, values.map(f64::from))).collect::<Rows>()
        })
        .prop_shuffle()
}

fn distance(rows: &[Row], method: &str, change: impl Fn([f64; 2]) -> [f64; 2]) -> f64 {
    let mut pair: [Quantiles; 2] = Default::default();
    for &(level, values) in rows {
        pair.iter_mut().zip(change(values)).for_each(|(quantiles, value)| quantiles.push(value, level));
    }
    between_quantiles(&pair, method).unwrap().unwrap()
}

proptest! {
    #![proptest_config(seeded())]

    #[test]
    fn every_method_behaves_as_a_distance(rows in rows(), shift in -1e3..1e3f64, scale in 1e-3..1e3f64) {
        let reversed: Rows = rows.iter().rev().copied().collect();
        for method in METHODS {
            let expected = on_every_path(|| distance(&rows, method, |values| values));
            prop_assert!(expected >= 0.0 && expected.is_finite());
            prop_assert_eq!(distance(&reversed, method, |values| values), expected);
            prop_assert_eq!(distance(&rows, method, |[f, g]| [g, f]), expected);
            prop_assert_eq!(distance(&rows, method, |[f, _]| [f, f]), 0.0);
            assert_close(distance(&rows, method, |values| values.map(|value| value + shift)), expected, 1e-9, 1.0);
            assert_close(distance(&rows, method, |values| values.map(|value| value * scale)), expected * scale, 1e-9, scale);
        }
    }

    #[test]
    fn the_riemann_sums_follow_their_definition(rows in rows()) {
        let sorted = |column: &dyn Fn(&Row) -> f64| {
            let mut values: Vec<f64> = rows.iter().map(column).collect();
            values.sort_by(f64::total_cmp);
            values
        };
        let (levels, f, g) = (sorted(&|row| row.0), sorted(&|row| row.1[0]), sorted(&|row| row.1[1]));
        let cdf = |values: &[f64], z: f64| values.iter().zip(&levels).filter(|(value, _)| **value <= z).fold(0.0, |_, (_, level)| *level);
        let e = |z: f64| (cdf(&f, z) - cdf(&g, z)).powi(2);
        let mut pooled = [&f[..], &g[..]].concat();
        pooled.sort_by(f64::total_cmp);
        let left = pooled.windows(2).map(|z| (z[1] - z[0]) * e(z[0])).sum();
        let trapezoid = pooled.windows(2).map(|z| (z[1] - z[0]) * (e(z[0]) + e(z[1])) / 2.0).sum();
        assert_close(distance(&rows, "left", |values| values), left, 1e-12, 1.0);
        assert_close(distance(&rows, "trapezoid", |values| values), trapezoid, 1e-12, 1.0);
    }

    #[test]
    fn the_parts_add_up_and_against_a_point_are_the_wis_s(mut values in prop::collection::vec([-9..9i8, -9..9i8], 1..24), y in -9..9i8) {
        values.sort_unstable();
        let count = values.len() as f64;
        let pair = |g: &dyn Fn(i8) -> i8| {
            let mut pair: [Quantiles; 2] = Default::default();
            for (index, &[f, own]) in values.iter().enumerate() {
                pair.iter_mut().zip([f, g(own)]).for_each(|(side, value)| side.push(value.into(), (index + 1) as f64 / (count + 1.0)));
            }
            pair
        };
        let listed = |parts: CramerParts| [parts.f_higher, parts.g_higher, parts.f_wider, parts.g_wider];
        let parts = decompose(&pair(&|own| own)).unwrap().unwrap();
        prop_assert!(listed(parts).iter().all(|&part| part >= 0.0));
        assert_close(listed(parts).iter().sum(), parts.distance, 1e-12, 1.0);

        let against_point = pair(&|_| y);
        let wis = QuantileMetrics::new(&against_point[0], y.into());
        let expected = [wis.overprediction, wis.underprediction, wis.dispersion, Some(0.0)];
        for (part, expected) in listed(decompose(&against_point).unwrap().unwrap()).into_iter().zip(expected) {
            assert_close(part, expected.unwrap(), 1e-12, 1.0);
        }
    }

    #[test]
    fn the_interpolated_distribution_rises_and_has_its_inverse(rows in rows(), x in -12.0..12.0f64, p in 0.001..0.999f64) {
        let mut quantiles = Quantiles::default();
        rows.iter().for_each(|&(level, [value, _])| quantiles.push(value, level));
        let curve = Curve::new(&quantiles).unwrap().unwrap();
        let quantile = curve.icdf(p).unwrap();
        prop_assert!(curve.cdf(x) <= curve.cdf(x + 0.5));
        prop_assert!(curve.cdf(quantile - 1e-7) <= p && p <= curve.cdf(quantile + 1e-7));
    }

    #[test]
    fn smooth_is_exact_for_normals_and_points(mu in -20.0..20.0f64, sigma in 0.01..50.0f64) {
        let rows: Rows = [0.025, 0.3, 0.5, 0.9].map(|level| (level, [icdf(level); 2])).to_vec();
        let exact = between_normals([0.0, 1.0, mu, sigma]).unwrap();
        assert_close(distance(&rows, "smooth", |[z, _]| [z, mu + sigma * z]), exact, 1e-11, 1.0);
        let crps = normal([0.0, sigma]).unwrap().crps(mu).unwrap();
        assert_close(distance(&rows, "smooth", |[z, _]| [sigma * z, mu]), crps, 1e-11, 0.0);
    }
}

#[test]
fn a_pair_at_23_levels_needs_no_allocation() {
    let rows: Rows = (1..24).map(|step| (f64::from(step) / 40.0, [f64::from(step), f64::from(step * 7 % 9)])).collect();
    // The Gauss rule is made on first use.
    distance(&rows, "smooth", |values| values);
    let counted = allocation_counter::measure(|| {
        assert!(METHODS.iter().all(|method| distance(&rows, method, |values| values) > 0.0))
    });
    assert_eq!(counted.count_total, 0);
}
