//! Scores of ensembles whose members are vectors.

use scorecast_bridge::params::{number, option, param, vector};
use scorecast_bridge::{Aggregate, Documented, Elements, Function, List, Meanings};
use scorecast_kernel::Result;
use scorecast_kernel::ensemble::{self, Estimator, Matrix, Vectors, Weighting};

pub(super) const VECTORS: &str = "[[0, 1], [2, 2], [3, 1]]";
pub(super) const OF_VECTORS: Meanings = &[
    ("observed", "the observed vector, y"),
    ("member", "one member of the ensemble, as a vector"),
    ("lower", "the box's lowest value on each axis, which may be '-inf'"),
    ("upper", "its highest"),
    ("p", "the order, which is above 0"),
];
const ALLEN: &str = "Allen, Ginsbourger and Ziegel (2023)";
const IN_A_BOX: [&str; 4] = ["[1, 2]", VECTORS, "[1, 0]", "[4, 3]"];

/// An aggregate that gathers members that are vectors, and then scores them.
macro_rules! vectors_aggregate {
    ($observed:expr, $options:expr, $finish:expr) => {
        Aggregate {
            observed: $observed,
            row: param::<List<f64>>("member"),
            options: $options,
            push: |members: &mut Vectors, _, member, _| members.push(member.whole()),
            merge: Vectors::merge,
            finish: $finish,
            on_fault: None,
        }
    };
}

pub(super) use vectors_aggregate;

pub fn declare() -> Vec<Function> {
    let ([threshold_energy, outcome_energy], [threshold_variogram, outcome_variogram]) =
        (weighted_energy(), weighted_variogram());
    let all = [
        energy().defined("E‖X − y‖ − E‖X − X′‖ / 2", "Gneiting and Raftery (2007)"),
        variogram()
            .defined("Σ (|y(i) − y(j)|^p − E|X(i) − X(j)|^p)², over the axes i and j", "Scheuerer and Hamill (2015)"),
        threshold_energy.defined("`energy_score` of min(max(v, lower), upper), for each vector v", ALLEN),
        outcome_energy.defined("[y is in the box] × `energy_score` of the members in it", "Holzmann and Klar (2017)"),
        threshold_variogram.defined("`variogram_score` of min(max(v, lower), upper), for each vector v", ALLEN),
        outcome_variogram
            .defined("[y is in the box] × `variogram_score` of the members in it", "Holzmann and Klar (2017)"),
        kernel()
            .defined(
                "1/2 + E k(X, X′) / 2 − E k(X, y), with k(a, b) = exp(−‖a − b‖² / (2 bandwidth²))",
                "Gneiting and Raftery (2007)",
            )
            .meanings(&[("bandwidth", "the kernel's standard deviation")]),
    ];
    all.into_iter().flatten().map(|function| function.meanings(OF_VECTORS)).collect()
}

/// Applies `score` to the members, once they are known to be as long as the observation.
fn scored(
    observed: &[f64],
    members: &Vectors,
    score: impl FnOnce(&[f64], Matrix<'_>) -> Result<Option<f64>>,
) -> Result<Option<f64>> {
    members.with(Some(("observed", observed)), |members| score(observed, members)).map(Option::flatten)
}

/// The same for members in lists, which are not copied if they lie end to end.
fn scored_in_place(
    observed: &[f64],
    members: Elements<'_, List<f64>>,
    score: impl FnOnce(&[f64], Matrix<'_>) -> Result<Option<f64>>,
) -> Result<Option<f64>> {
    match members.end_to_end().filter(|&(dimension, _)| dimension == observed.len() && dimension > 0) {
        Some((dimension, values)) => score(observed, Matrix { dimension, values }),
        None => scored(observed, &members.present().map(Elements::whole).collect(), score),
    }
}

/// Declares an aggregate and its twin. `$score` is in terms of the observation, the members and the options' values.
macro_rules! score_of_vectors {
    ($name:literal, $description:literal, $example:expr, $options:expr, |$y:ident, $members:ident, $given:pat_param| $score:expr) => {{
        let aggregate = vectors_aggregate!(vector("observed"), $options, |members, observed, $given| {
            scored(observed, members, |$y, $members| $score)
        });
        let [by_rows, by_lists] = aggregate.with_twin($name, $description, $example);
        let params = (vector("observed"), param::<List<List<f64>>>("member"), $options);
        let by_lists = by_lists
            .without_overloads()
            .scalar(params, |(observed, members, $given)| scored_in_place(observed, members, |$y, $members| $score));
        [by_rows, by_lists]
    }};
}

fn energy() -> [Function; 2] {
    score_of_vectors!(
        "energy_score",
        "The energy score of an ensemble of vectors. `estimator` is 'empirical' or 'fair'.",
        &["[1, 2]", VECTORS],
        option("estimator", "empirical"),
        |y, members, estimator| ensemble::energy_score(y, members, Estimator::named(estimator)?)
    )
}

fn variogram() -> [Function; 2] {
    score_of_vectors!(
        "variogram_score",
        "The variogram score of order p of an ensemble of vectors, over ordered pairs of axes.",
        &["[1, 2]", VECTORS],
        number("p").or(0.5),
        |y, members, p| ensemble::variogram_score(y, members, p).map(Some)
    )
}

fn kernel() -> [Function; 2] {
    score_of_vectors!(
        "kernel_score",
        "The Gaussian kernel score of an ensemble of vectors, which is from 0 to 1. `bandwidth` is in the units of the data.",
        &["[1, 2]", VECTORS],
        number("bandwidth").or(1.0),
        |y, members, bandwidth| ensemble::kernel_score(y, members, bandwidth)
    )
}

fn weighted_energy() -> [[Function; 2]; 2] {
    fn energy(observed: &[f64], members: Matrix<'_>) -> Result<Option<f64>> {
        ensemble::energy_score(observed, members, Estimator::Empirical)
    }
    [
        score_of_vectors!(
            "twenergy_score",
            "The threshold-weighted energy score: that after each coordinate is clamped to the box from `lower` to `upper`.",
            &IN_A_BOX,
            (vector("lower"), vector("upper")),
            |y, members, bounds| Weighting::Threshold.score(y, members, bounds.into(), energy)
        ),
        score_of_vectors!(
            "owenergy_score",
            "The outcome-weighted energy score: 0 unless the observation is in the box from `lower` to `upper`, and then \
             the score of the members that are. NULL if none is.",
            &IN_A_BOX,
            (vector("lower"), vector("upper")),
            |y, members, bounds| Weighting::Outcome.score(y, members, bounds.into(), energy)
        ),
    ]
}

fn weighted_variogram() -> [[Function; 2]; 2] {
    fn of_order(p: f64) -> impl Fn(&[f64], Matrix<'_>) -> Result<Option<f64>> {
        move |observed, members| ensemble::variogram_score(observed, members, p).map(Some)
    }
    let options = || ((vector("lower"), vector("upper")), number("p").or(0.5));
    [
        score_of_vectors!(
            "twvariogram_score",
            "The variogram score, weighted as in `twenergy_score`.",
            &IN_A_BOX,
            options(),
            |y, members, (bounds, p)| Weighting::Threshold.score(y, members, bounds.into(), of_order(p))
        ),
        score_of_vectors!(
            "owvariogram_score",
            "The variogram score, weighted as in `owenergy_score`.",
            &IN_A_BOX,
            options(),
            |y, members, (bounds, p)| Weighting::Outcome.score(y, members, bounds.into(), of_order(p))
        ),
    ]
}
