use proptest::prelude::*;

use super::archimedean::Archimedean;
use super::*;
use crate::ensemble::{Matrix, Tally};
use crate::special::every_path::on_every_path;
use scorecast_testing::{assert_close, seeded};

const DIRECTIONS: [&str; 4] = ["SW", "NE", "SE", "NW"];

/// Draws a dimension, and the coordinates of several points in one flat list. They often tie, and the first point is
/// the observation.
fn points(most: usize) -> impl Strategy<Value = (usize, Vec<f64>)> {
    (1..6usize, 2..most, 1..40i8).prop_flat_map(|(dimension, count, range)| {
        (Just(dimension), prop::collection::vec((-range..=range).prop_map(f64::from), dimension * count))
    })
}

fn oriented(dimension: usize, points: &[f64], cone: &Cone<'_>) -> Oriented {
    Oriented::new(&points[..dimension], Matrix { dimension, values: &points[dimension..] }, cone).unwrap()
}

/// A family and its parameters, from slight to strong dependence of either sign.
fn bivariate_family() -> impl Strategy<Value = (&'static str, Vec<f64>)> {
    let by_tau =
        |family, taus: std::ops::Range<f64>| taus.prop_map(move |tau| (family, vec![theta(family, tau).unwrap()]));
    prop_oneof![
        by_tau("gumbel", 0.0..0.95),
        by_tau("joe", 0.0..0.95),
        by_tau("clayton", -0.3..0.95),
        by_tau("frank", -0.95..0.95),
        by_tau("gaussian", -0.95..0.95),
        (1.0..12.0, 0.0..1.0).prop_map(|(theta, psi)| ("tawn", vec![theta, psi])),
    ]
}

fn copula(family: &str, params: &[f64], dimension: usize, direction: &str) -> Copula {
    Copula::new(family, params, dimension as f64, direction).unwrap().unwrap()
}

/// The largest gap between the values' empirical distribution and the uniform one.
fn distance_from_uniform(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    let count = values.len() as f64;
    values.iter().enumerate().map(|(index, value)| (value - (index as f64 + 0.5) / count).abs()).fold(0.0, f64::max)
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 48, ..seeded() })]

    #[test]
    fn fast_counting_equals_brute_force((dimension, values) in points(1500)) {
        let members = Matrix { dimension, values: &values };
        let below = |point: &[f64]| members.members().filter(|member| member.iter().zip(point).all(|(a, b)| a <= b)).count();
        prop_assert_eq!(dominance::counts(members).unwrap(), members.members().map(below).collect::<Vec<_>>());
    }

    #[test]
    fn an_ensemble_s_coppit_depends_on_order_alone((dimension, points) in points(60), w in 0.0..1.0f64) {
        let results = |points: &[f64], cone: &Cone<'_>| {
            let forecast = oriented(dimension, points, cone);
            (forecast.coppit().unwrap(), forecast.rank().unwrap(), forecast.cdf(), forecast.kendall(w).unwrap())
        };
        let changed: Vec<f64> = points.chunks(dimension).flat_map(|point| point.iter().rev().zip(1..).map(|(x, k)| (x / f64::from(k)).exp())).collect();
        let axes: Vec<Vec<f64>> = (0..dimension).map(|i| (0..dimension).map(|j| f64::from(i == j)).collect()).collect();
        let upward = results(&points, &Cone::Named("ne"));
        prop_assert_eq!(results(&changed, &Cone::Named("NE")), upward);
        prop_assert_eq!(results(&points, &Cone::Basis(axes.iter().map(Vec::as_slice).collect())), upward);

        let line = oriented(1, &points, &Cone::Named("SW")).coppit().unwrap();
        prop_assert_eq!(line.upper, Tally::of(points[0], points[1..].iter().copied()).pit().upper);
    }

    #[test]
    fn integrating_along_the_curve_gives_the_closed_form((family, params) in bivariate_family(), w in 1e-4..1.0f64) {
        let curve: Box<dyn bivariate::Bivariate> = match family {
            "gumbel" => Box::new(Archimedean::Gumbel(params[0])),
            "joe" => Box::new(Archimedean::Joe(params[0])),
            "clayton" => Box::new(Archimedean::Clayton(params[0])),
            "frank" => Box::new(Archimedean::Frank(params[0])),
            "tawn" => Box::new(tawn::Tawn { theta: params[0], psi: params[1] }),
            // The Gaussian has no closed form for K, so it is compared with K from the opposite corner, which is the
            // same.
            _ => Box::new(gaussian::BivariateGaussian::new(params[0])),
        };
        let expected = copula(family, &params, 2, if family == "gaussian" { "NE" } else { "SW" }).kendall(w).unwrap();
        assert_close(bivariate::kendall(&*curve, Direction::SouthWest, w), expected, 1e-6, 1.0);
        prop_assert!(expected >= w);
    }

    #[test]
    fn draws_have_the_family_s_margins_tau_and_kendall_function((family, params) in bivariate_family(), first in 0..1u64 << 40) {
        // For 1,500 draws, each tolerance is exceeded by chance about once in a million times.
        let draws: Vec<Vec<f64>> = (first..first + 1500).map(|seed| copula(family, &params, 2, "SW").sample(seed).unwrap()).collect();
        for axis in 0..2 {
            prop_assert!(distance_from_uniform(draws.iter().map(|u| u[axis])) < 0.07);
        }
        let neighbours = draws.windows(2).map(|pair| 12.0 * (pair[0][0] - 0.5) * (pair[1][0] - 0.5)).sum::<f64>() / 1499.0;
        prop_assert!(neighbours.abs() < 0.13);

        let flat = draws.concat();
        let members = Matrix { dimension: 2, values: &flat };
        let concordant = dominance::counts(members).unwrap().iter().map(|count| count - 1).sum::<usize>() as f64;
        assert_close(4.0 * concordant / (1500.0 * 1499.0) - 1.0, tau(family, &params).unwrap(), 0.09, 1.0);
        for direction in DIRECTIONS {
            let (exact, drawn) = (copula(family, &params, 2, direction), Oriented::new(&[0.6, 0.4], members, &Cone::Named(direction)).unwrap());
            assert_close(drawn.cdf(), exact.cdf(&[0.6, 0.4]).unwrap(), 0.07, 1.0);
            assert_close(drawn.kendall(0.3).unwrap(), exact.kendall(0.3).unwrap(), 0.08, 1.0);
        }
    }

    #[test]
    fn theta_inverts_tau(wanted in 0.0..0.99f64) {
        for family in ["gumbel", "clayton", "frank", "joe", "gaussian"] {
            assert_close(tau(family, &[theta(family, wanted).unwrap()]).unwrap(), wanted, 1e-10, 1.0);
        }
    }
}

#[test]
fn the_coppit_of_a_copula_s_own_draws_is_uniform_in_more_dimensions() {
    let correlations = [0.6, -0.3, 0.2, 0.1, 0.5, 0.4];
    let cases = [
        ("gumbel", &[2.5][..], 20),
        ("clayton", &[300.0], 9),
        ("frank", &[30.0], 20),
        ("joe", &[1.1], 20),
        ("gaussian", &correlations, 4),
    ];
    for (family, params, most) in cases {
        for (direction, dimension) in [("SW", most), ("NE", 4)] {
            let copula = copula(family, params, dimension, direction);
            let draws: Vec<Vec<f64>> = (0..2000).map(|seed| copula.sample(seed).unwrap()).collect();
            assert!(distance_from_uniform(draws.iter().map(|u| u[dimension - 1])) < 0.05, "{family}");
            assert!(
                distance_from_uniform(draws.iter().map(|u| copula.coppit(u).unwrap())) < 0.05,
                "{family} {direction}"
            );
        }
    }
}

#[test]
fn gaussian_orthants_match_their_closed_forms() {
    // The references are Sheppard's formula in three dimensions, and 1 / (d + 1) for equal correlations of 1/2.
    let three = on_every_path(|| copula("gaussian", &[0.6, -0.3, 0.2], 3, "SW").cdf(&[0.5; 3]).unwrap());
    assert_close(
        three,
        0.125 + [0.6f64, -0.3, 0.2].map(f64::asin).iter().sum::<f64>() / (4.0 * std::f64::consts::PI),
        1e-4,
        0.0,
    );
    assert_close(copula("gaussian", &[0.5; 190], 20, "NE").cdf(&[0.5; 20]).unwrap(), 1.0 / 21.0, 1e-2, 0.0);

    let [own, permuted] = [([0.6, -0.3, 0.2], [0.3, 0.5, 0.9]), ([0.2, -0.3, 0.6], [0.9, 0.5, 0.3])];
    assert_eq!(
        copula("gaussian", &own.0, 3, "SW").coppit(&own.1),
        copula("gaussian", &permuted.0, 3, "SW").coppit(&permuted.1)
    );
}
