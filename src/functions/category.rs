//! Forecasts given as the probability of an event, of each category, or of staying below each of some points.

use std::fmt::Display;

use smallvec::SmallVec;

use scorecast_bridge::params::{number, option, param, text, vector};
use scorecast_bridge::{Documented, Function, List, Meanings, Text};
use scorecast_kernel::category::{self, Outcome};
use scorecast_kernel::{Result, crps_cdf};

pub(super) const OF_EVENTS: Meanings =
    &[("observed", "whether the event happened, y"), ("probability", "the probability that it was given")];

pub fn declare() -> Vec<Function> {
    vec![
        binary("brier_score", "The squared error of an event's probability.", category::brier_score)
            .defined("(probability − y)²", "Brier (1950)"),
        binary("logs_binary", "Minus the log of the probability of what happened.", category::binary_log_score)
            .defined("−ln probability if the event happened, and else −ln(1 − probability)", "Good (1952)"),
        categorical("rps", "The ranked probability score, with the categories ranked in the order given.", |outcome| {
            outcome.rps()
        })
        .defined("Σ (F(k) − [y ≤ k])², over the categories k", "Epstein (1969)"),
        categorical("logs_categorical", "Minus the log of the observed category's probability.", |outcome| {
            outcome.log_score()
        })
        .defined("−ln P(y)", "Good (1952)"),
        Function::new(
            "crps_cdf",
            "The CRPS of any distribution, given as points x and its distribution function there. That is 0 below the \
             first point and 1 from the last on. Between them, `interpolation` is 'linear', as for a histogram's bin \
             edges, or 'step'.",
            "SELECT crps_cdf(12, [0, 10, 20, 40], [0, 0.3, 0.9, 1])",
        )
        .scalar(
            (number("observed"), vector("x"), vector("cdf"), option("interpolation", "linear")),
            |(observed, xs, cdf, interpolation)| crps_cdf::crps(observed, xs, cdf, interpolation),
        )
        .defined("∫ (F(x) − [y ≤ x])² dx", "Matheson and Winkler (1976)")
        .meanings(&[
            ("x", "the points, in ascending order"),
            ("cdf", "F at each of them"),
            ("interpolation", "'linear' or 'step'"),
        ]),
    ]
}

fn binary(name: &str, description: &str, score: fn(f64, f64) -> Result<f64>) -> Function {
    Function::new(
        name,
        &format!("{description} `observed` is a BOOLEAN, 0 or 1."),
        &format!("SELECT {name}(true, 0.8)"),
    )
    .scalar((param::<bool>("observed"), number("probability")), move |(observed, p)| score(observed.into(), p))
    .scalar((number("observed"), number("probability")), move |(observed, p)| score(observed, p))
    .meanings(OF_EVENTS)
}

type Score = fn(&Outcome<'_>) -> f64;

fn categorical(name: &str, description: &str, score: Score) -> Function {
    let example = format!("SELECT {name}('stable', ['down', 'stable', 'up'], [0.2, 0.5, 0.3])");
    let by_text = (text("observed"), param::<List<Text>>("categories"), vector("probabilities"));
    let by_number = (number("observed"), vector("categories"), vector("probabilities"));
    Function::new(name, &format!("{description} The probabilities sum to 1 within 0.0001."), &example)
        .scalar(by_text, move |(observed, categories, probabilities)| {
            let categories: Option<SmallVec<[&str; 16]>> = categories.iter().collect();
            categories.map(|categories| check_and_score(observed, &categories, probabilities, score)).transpose()
        })
        .scalar(by_number, move |(observed, categories, probabilities)| {
            let has_nan = categories.iter().chain([&observed]).any(|label| label.is_nan());
            if has_nan { Ok(f64::NAN) } else { check_and_score(observed, categories, probabilities, score) }
        })
        .meanings(&[
            ("observed", "the category that was observed, y"),
            ("categories", "all the categories"),
            ("probabilities", "the probability of each"),
        ])
}

fn check_and_score<L: PartialOrd + Display>(
    observed: L,
    categories: &[L],
    probabilities: &[f64],
    score: Score,
) -> Result<f64> {
    Outcome::new(observed, categories, probabilities).map(|outcome| score(&outcome))
}
