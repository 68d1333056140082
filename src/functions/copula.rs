//! The multivariate calibration of forecasts whose copula is of a known family.

use super::deferred::Deferred;
use scorecast_bridge::params::{Param, number, option, param, text, vector};
use scorecast_bridge::{Aggregate, Documented, Function, Grid, Text};
use scorecast_kernel::Result;
use scorecast_kernel::copula::{self, Calibration, Cone, Copula};

pub(super) const ZIEGEL: &str = "Ziegel and Gneiting (2014)";
pub(super) const DIAGRAM: &str =
    "at w = 0, 1/points, …, 1: observed = the mean of [H(y) ≤ w], and predicted = the mean of K(w)";
const NELSEN: &str = "Nelsen (2006)";

fn direction() -> Param<Text> {
    option("direction", "SW")
}

pub fn declare() -> Vec<Function> {
    let scalars = [
        function_of_pits("copula_cdf", "H(u): a copula's probability of the cone at the marginal PITs u.", Copula::cdf)
            .defined("H(u) = P(U ≤ u), for the direction SW and a draw U from the copula", NELSEN),
        function_of_pits(
            "coppit_copula",
            "The CopPIT, K(H(u)), from the marginal PITs u and the forecast's copula.",
            Copula::coppit,
        )
        .defined("K(H(u)), with H as in `copula_cdf` and K as in `kendall_copula`", ZIEGEL),
        kendall().defined("K(w) = P(H(U) ≤ w), for a draw U from the copula", "Genest and Rivest (2001)"),
        normal()
            .defined(
                "K(H(y)), where H is the normal's probability of the cone at y, and K the distribution of H(X)",
                ZIEGEL,
            )
            .meanings(&[
                ("observed", "the observed vector"),
                ("mean", "the forecast's mean vector"),
                ("covariance", "its covariance matrix, as a list of rows"),
            ]),
        Function::new("copula_tau", "Kendall's tau of a copula in two dimensions.", "SELECT copula_tau('gumbel', [2])")
            .scalar((text("family"), vector("params")), |(family, params)| copula::tau(family, params))
            .defined("4 E H(U) − 1, for a draw U from the copula", NELSEN),
        Function::new(
            "copula_theta",
            "The parameter that gives a one-parameter copula this tau.",
            "SELECT copula_theta('frank', 0.5)",
        )
        .scalar((text("family"), number("tau")), |(family, tau)| copula::theta(family, tau))
        .defined("the inverse of `copula_tau`", NELSEN)
        .meanings(&[("tau", "Kendall's tau"), ("family", "'gumbel', 'clayton', 'frank', 'joe' or 'gaussian'")]),
        sample()
            .defined("a vector U of uniform numbers whose joint distribution is the copula", NELSEN)
            .meanings(&[("seed", "any number, such as a row's")]),
    ];
    scalars.into_iter().chain(calibration().defined(DIAGRAM, ZIEGEL)).collect()
}

fn function_of_pits(name: &str, description: &str, compute: fn(&Copula, &[f64]) -> Result<f64>) -> Function {
    Function::new(name, description, &format!("SELECT {name}([0.3, 0.8], 'gumbel', [2])")).scalar(
        (vector("u"), text("family"), vector("params"), direction()),
        move |(u, family, params, direction)| {
            Copula::new(family, params, u.len() as f64, direction)?.map_or(Ok(f64::NAN), |copula| compute(&copula, u))
        },
    )
}

fn kendall() -> Function {
    Function::new(
        "kendall_copula",
        "A copula's Kendall function K(w). `family` is 'independence', 'gumbel', 'clayton', 'frank', 'joe', 'tawn' or 'gaussian'.",
        "SELECT kendall_copula(0.5, 'gumbel', [2], 2)",
    )
    .scalar((number("w"), text("family"), vector("params"), number("dimension"), direction()), |(w, family, params, dimension, direction)| {
        Copula::new(family, params, dimension, direction)?.map_or(Ok(f64::NAN), |copula| copula.kendall(w))
    })
}

fn normal() -> Function {
    let forecast = || (vector("observed"), vector("mean"), param::<Grid>("covariance"));
    Function::new(
        "coppit_mvnormal",
        "The CopPIT of a multivariate normal forecast. `direction` is 'SW', 'SE', 'NE' or 'NW'; or give the cone's orthonormal basis.",
        "SELECT coppit_mvnormal([1, 2], [0, 1], [[4, 1], [1, 2]])",
    )
    .scalar((forecast(), direction()), |((observed, mean, covariance), direction)| {
        copula::coppit_normal(observed, mean, &covariance.rows().collect::<Vec<_>>(), &Cone::Named(direction))
    })
    .scalar((forecast(), param::<Grid>("basis")), |((observed, mean, covariance), basis)| {
        copula::coppit_normal(observed, mean, &covariance.rows().collect::<Vec<_>>(), &Cone::Basis(basis.rows().collect()))
    })
}

fn sample() -> Function {
    fn draw((family, params, dimension): (&str, &[f64], f64), seed: Option<u64>) -> Result<Vec<f64>> {
        match Copula::new(family, params, dimension, "SW")?.zip(seed) {
            Some((copula, seed)) => copula.sample(seed),
            None => Ok(vec![f64::NAN; (dimension as usize).max(1)]),
        }
    }
    // A whole number gives the same seed whether it is passed as an integer or as a DOUBLE.
    let seed_from_double =
        |seed: f64| (!seed.is_nan()).then(|| if seed.fract() == 0.0 { seed as i128 as u64 } else { seed.to_bits() });
    let copula = || (text("family"), vector("params"), number("dimension"));
    Function::new(
        "copula_sample",
        "One draw from a copula. The same seed gives the same draw.",
        "SELECT copula_sample('clayton', [2], 3, 42)",
    )
    .scalar((copula(), param::<i128>("seed")), |(copula, seed)| draw(copula, Some(seed as u64)))
    .scalar((copula(), number("seed")), move |(copula, seed)| draw(copula, seed_from_double(seed)))
}

fn calibration() -> [Function; 2] {
    let aggregate = Aggregate {
        observed: (),
        row: (vector("u"), text("family"), vector("params")),
        options: (number("points"), direction()),
        push: |all: &mut Deferred<Calibration>, (), (u, family, params), (points, direction)| {
            all.update(|all| all.add_copula(u, Copula::new(family, params, u.len() as f64, direction)?, points))
        },
        merge: |ours, theirs| ours.update(|ours| theirs.get().map(|theirs| ours.merge(theirs))),
        finish: |all, (), _| all.get().map(Calibration::points),
        on_fault: None,
    };
    aggregate.with_twin(
        "kendall_calibration_copula",
        "`kendall_calibration` for forecasts given by their marginal PITs and their copula.",
        &["[[0.3, 0.8], [0.9, 0.7]]", "['joe', 'joe']", "[[2], [2]]", "2"],
    )
}
