//! Forecasts given as quantiles.

use scorecast_bridge::params::{flag, number, param};
use scorecast_bridge::{Aggregate, Documented, Function, List, batch, sql_struct};
use scorecast_kernel::cramer::Curve;
use scorecast_kernel::problem::{Fault, Metrics, Problem};
use scorecast_kernel::quantile::{self, KnownLevels, QuantileMetrics, Quantiles, WisSum};
use scorecast_kernel::{Error, Result};

const VALUES: &str = "[1, 4, 6, 9, 15]";
const LEVELS: &str = "[0.05, 0.25, 0.5, 0.75, 0.95]";

sql_struct!(QuantileMetrics {
    wis: Option<f64>,
    overprediction: Option<f64>,
    underprediction: Option<f64>,
    dispersion: Option<f64>,
    quantile_score: Option<f64>,
    bias: Option<f64>,
    interval_coverage_50: Option<bool>,
    interval_coverage_90: Option<bool>,
    interval_coverage_95: Option<bool>,
    ae_median: Option<f64>,
    problem: Problem,
});

/// An aggregate that gathers one forecast's quantiles, and then scores them.
macro_rules! quantiles_aggregate {
    ($options:expr, $finish:expr) => {
        quantiles_aggregate!("observed", $options, $finish)
    };
    ($first:literal, $options:expr, $finish:expr) => {
        Aggregate {
            observed: number($first),
            row: (number("predicted"), number("level")),
            options: $options,
            push: |quantiles: &mut Quantiles, _, (predicted, level), _| quantiles.push(predicted, level),
            merge: Quantiles::merge,
            finish: $finish,
            on_fault: None,
        }
    };
}

pub fn declare() -> Vec<Function> {
    let scalars = [
        pinball_loss().defined("([y ≤ q] − t)(q − y)", "Koenker and Bassett (1978)"),
        interval_score()
            .defined(
                "upper − lower + (2 / alpha)(max(lower − y, 0) + max(y − upper, 0))",
                "Gneiting and Raftery (2007)",
            )
            .meanings(&[
                ("lower", "the interval's lower end"),
                ("upper", "its upper end"),
                ("alpha", "the probability outside it, such as 0.1 for a 90% interval"),
            ]),
    ];
    let all = [
        quantile_score().defined("2([y ≤ q] − t)(q − y)", "Bracher, Ray, Gneiting and Reich (2021)"),
        wis()
            .defined("the mean over the levels of 2([y ≤ q] − t)(q − y)", "Bracher, Ray, Gneiting and Reich (2021)")
            .meanings(&[(
                "count_median_twice",
                "whether the median weighs as much as an interval, which has two ends",
            )]),
        interval_coverage()
            .defined("[q(t) ≤ y ≤ q(1 − t)], for t = (100 − range) / 200", "Bracher, Ray, Gneiting and Reich (2021)")
            .meanings(&[("range", "the interval's nominal coverage, in percent")]),
        quantile_metrics().defined(
            "[each field has its own](quantiles.md#the-metrics)",
            "Bracher, Ray, Gneiting and Reich (2021), and Bosse and others (2022)",
        ),
        cdf()
            .defined("Φ(z(x)), where z is linear between the points (q, Φ⁻¹(t))", "this project's own interpolation")
            .meanings(&[("x", "the threshold")]),
        icdf()
            .defined("the x at which `cdf_quantiles` reaches p", "this project's own interpolation")
            .meanings(&[("p", "the level, from 0 to 1")]),
    ];
    scalars.into_iter().chain(all.into_iter().flatten()).collect()
}

fn quantile_score() -> [Function; 2] {
    let mean =
        quantiles_aggregate!(flag("weigh", true), |quantiles, observed, weigh| quantiles.mean_score(observed, weigh));
    let of_one = Function::new(
        "quantile_score",
        "Twice the pinball loss, as in R, and so twice scoringrules' function of this name. With lists, its mean over \
         any set of levels. Without `weigh`, each term is divided by min(level, 1 - level).",
        "SELECT quantile_score(10, 9, 0.75)",
    )
    .scalar(
        (number("observed"), number("predicted"), number("level"), flag("weigh", true)),
        |(observed, predicted, level, weigh)| quantile::quantile_score(observed, predicted, level, weigh),
    );
    let example = format!("SELECT list_quantile_score(10, {VALUES}, {LEVELS})");
    let of_lists = Function::new("list_quantile_score", "The mean `quantile_score` over any set of levels.", &example);
    [of_one, of_lists].map(|function| function.with(mean.list_overload()))
}

fn pinball_loss() -> Function {
    let half = |score: f64| 0.5 * score;
    let mean = quantiles_aggregate!((), |quantiles, observed, ()| {
        quantiles.mean_score(observed, true).map(|score| 0.5 * score)
    });
    Function::new(
        "pinball_loss",
        "Half of `quantile_score`, which is the convention of Python's libraries. With lists, its mean over the levels.",
        "SELECT pinball_loss(10, 9, 0.75)",
    )
    .scalar(["observed", "predicted", "level"].map(number), move |[observed, predicted, level]| {
        quantile::quantile_score(observed, predicted, level, true).map(half)
    })
    .with(mean.list_overload())
}

fn interval_score() -> Function {
    Function::new(
        "interval_score",
        "The width of a central 1 - alpha interval, plus 2/alpha times the distance by which it misses.",
        "SELECT interval_score(10, 4, 9, 0.5)",
    )
    .scalar(
        (number("observed"), number("lower"), number("upper"), number("alpha")),
        |(observed, lower, upper, alpha)| quantile::interval_score(observed, lower, upper, alpha),
    )
}

fn wis() -> [Function; 2] {
    let options = || (flag("weigh", true), flag("count_median_twice", false));
    let [by_rows, by_lists] = Aggregate {
        observed: number("observed"),
        row: (number("predicted"), number("level")),
        options: options(),
        push: |sum: &mut WisSum, observed, (predicted, level), (weigh, twice)| {
            sum.push(observed, predicted, level, weigh, twice)
        },
        merge: WisSum::merge,
        finish: |sum, _, (_, twice)| sum.finish(twice),
        on_fault: None,
    }
    .with_twin(
        "wis",
        "The weighted interval score of one forecast. Each level t needs its partner 1 - t. \
         Crossing quantiles are scored as they stand.",
        &["10", VALUES, LEVELS],
    );
    // The `list_` function gets its own overload, which checks a set of levels once for many rows.
    let params = (number("observed"), param::<List<f64>>("predicted"), param::<List<f64>>("level"), options());
    let column = batch(params, |rows| {
        let (mut known, mut scores) = (KnownLevels::default(), Vec::with_capacity(rows.len()));
        for &(observed, values, levels, (weigh, twice)) in rows {
            let whole = values.whole().zip(levels.whole());
            let mut score =
                whole.filter(|_| weigh && !twice).and_then(|(values, levels)| known.wis(observed, values, levels));
            if score.is_none() {
                Error::same_length(["predicted", "level"], [values.len(), levels.len()])?;
                let mut sum = WisSum::default();
                values.zip(levels).for_each(|(value, level)| sum.push(observed, value, level, weigh, twice));
                score = values.zip(levels).next().map(|_| sum.finish(twice)).transpose()?;
                whole.into_iter().for_each(|(_, levels)| known.remember(levels));
            }
            scores.push(score);
        }
        Result::Ok(scores)
    });
    [by_rows, by_lists.without_overloads().with(column)]
}

fn interval_coverage() -> [Function; 2] {
    quantiles_aggregate!(number("range"), |quantiles, observed, range| quantiles.covers(observed, range)).with_twin(
        "interval_coverage",
        "Whether the central interval of `range` percent, such as 90, holds the observation, ends included. \
         NULL if the forecast lacks either of its levels.",
        &["10", VALUES, LEVELS, "90"],
    )
}

fn quantile_metrics() -> [Function; 2] {
    Aggregate {
        on_fault: Some(|fault| QuantileMetrics::failed(Fault::OfInput(fault))),
        ..quantiles_aggregate!((), |quantiles, observed, ()| QuantileMetrics::new(quantiles, observed))
    }
    .with_twin(
        "quantile_metrics",
        "WIS and its parts, the mean quantile score, bias, coverage and the median's absolute error of one forecast. \
         It never fails on a bad forecast: what cannot be computed is NULL, and `problem` says why.",
        &["10", VALUES, LEVELS],
    )
}

fn cdf() -> [Function; 2] {
    quantiles_aggregate!("x", (), |quantiles, x, ()| Curve::new(quantiles).map(|curve| Some(curve?.cdf(x)))).with_twin(
        "cdf_quantiles",
        "The probability of a value at or below x, from one forecast's quantiles. The normal score of the level is \
         taken to be linear between them, and in the tails. Crossing quantiles are sorted.",
        &["10", VALUES, LEVELS],
    )
}

fn icdf() -> [Function; 2] {
    quantiles_aggregate!("p", (), |quantiles, p, ()| Curve::new(quantiles)?.map(|curve| curve.icdf(p)).transpose())
        .with_twin(
            "icdf_quantiles",
            "The quantile at any level p, from one forecast's quantiles: the inverse of `cdf_quantiles`.",
            &["0.9", VALUES, LEVELS],
        )
}
