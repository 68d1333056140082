//! Forecasts given as the probability of an event, or of each category.

use std::fmt::Display;

use smallvec::SmallVec;

use super::check;
use super::problem::{Fault, Metrics, Problem, has_problem};
use super::{Error, Result};

/// Probabilities in files are rounded, so their sum may be this far from 1. They are not rescaled.
pub(super) const TOLERANCE: f64 = 1e-4;

/// Applies `score` to the probability of what happened, and to that of what did not.
fn binary(observed: f64, probability: f64, score: fn(f64, f64) -> f64) -> Result<f64> {
    if observed.is_nan() || probability.is_nan() {
        return Ok(f64::NAN);
    }
    let happened = check::event(observed)?;
    let (p, rest) = (check::probability("probability", probability)?, 1.0 - probability);
    Ok(if happened { score(p, rest) } else { score(rest, p) })
}

/// (p - y)^2 (Brier, 1950).
///
/// ```
/// # use scorecast_kernel::category::brier_score;
/// assert!((brier_score(1.0, 0.8)? - 0.04).abs() < 1e-12);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn brier_score(observed: f64, probability: f64) -> Result<f64> {
    binary(observed, probability, |_, missed| missed * missed)
}

/// Minus the logarithm of the probability of what happened.
pub fn binary_log_score(observed: f64, probability: f64) -> Result<f64> {
    binary(observed, probability, |hit, missed| -if missed < 0.5 { (-missed).ln_1p() } else { hit.ln() })
}

/// Checked probabilities, in the categories' order, and which category was observed.
pub struct Outcome<'a> {
    probabilities: &'a [f64],
    observed: usize,
}

impl<'a> Outcome<'a> {
    pub fn new<L: PartialOrd + Display>(observed: L, categories: &[L], probabilities: &'a [f64]) -> Result<Self> {
        Error::same_length(["categories", "probabilities"], [categories.len(), probabilities.len()])?;
        let mut sorted: SmallVec<[&L; 32]> =
            categories.iter().filter(|label| label.partial_cmp(label).is_some()).collect();
        sorted.sort_unstable_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(Error::Repeated { what: "the category", value: pair[0].to_string() });
        }
        let Some(place) = categories.iter().position(|category| *category == observed) else {
            return Err(Error::choice("observed", &observed, categories));
        };
        for &probability in probabilities {
            Error::refuse(
                !probability.is_nan() && !(0.0..=1.0 + TOLERANCE).contains(&probability),
                "a probability",
                probability,
                "between 0 and 1",
            )?;
        }
        let sum: f64 = probabilities.iter().sum();
        Error::refuse((sum - 1.0).abs() > TOLERANCE + 1e-12, "the sum of probabilities", sum, "within 0.0001 of 1")?;
        Ok(Self {
            probabilities: if sum.is_nan() { &[f64::NAN] } else { probabilities },
            observed: if sum.is_nan() { 0 } else { place },
        })
    }

    /// The ranked probability score: the sum of (F(k) - [y <= k])^2, not divided by the number of categories
    /// (Epstein, 1969).
    ///
    /// ```
    /// # use scorecast_kernel::category::Outcome;
    /// let outcome = Outcome::new("stable", &["fall", "stable", "rise"], &[0.2, 0.5, 0.3])?;
    /// assert!((outcome.rps() - 0.13).abs() < 1e-12);
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn rps(&self) -> f64 {
        let cumulative = self.probabilities.iter().scan(0.0, |sum, probability| {
            *sum += probability;
            Some(*sum)
        });
        cumulative.enumerate().map(|(place, sum)| (sum - f64::from(self.observed <= place)).powi(2)).sum()
    }

    pub fn log_score(&self) -> f64 {
        0.0 - self.probabilities[self.observed].ln()
    }
}

#[derive(Default)]
pub struct CategoryMetrics {
    pub log_score: Option<f64>,
    pub rps: Option<f64>,
    pub problem: Problem,
}

has_problem!(CategoryMetrics);

impl CategoryMetrics {
    /// Scores rows of a category and its probability, which may come in any order. `order` ranks the categories. If it
    /// lists every category in the rows, those that it lists and the rows lack get probability 0.
    pub fn new<'a>(observed: &str, mut rows: Vec<(&'a str, f64)>, order: Option<&[&'a str]>) -> Self {
        let rank = |category: &str| order?.iter().position(|known| *known == category);
        let unranked = rows.iter().find(|(category, _)| rank(category).is_none()).map(|(category, _)| *category);
        let absent: Vec<_> = order
            .filter(|_| unranked.is_none())
            .unwrap_or_default()
            .iter()
            .filter(|known| rows.iter().all(|(category, _)| category != *known))
            .collect();
        rows.extend(absent.into_iter().map(|&category| (category, 0.0)));
        rows.sort_by_cached_key(|&(category, _)| (rank(category), category));
        let (categories, probabilities): (Vec<&str>, Vec<f64>) = rows.into_iter().unzip();
        let outcome = match Outcome::new(observed, &categories, &probabilities) {
            Ok(outcome) => outcome,
            Err(error) => return Self::failed(error),
        };
        let unordered = match order {
            None => Some(Fault::UnorderedCategories),
            Some(_) => unranked.map(|category| Fault::UnlistedCategory(category.into())),
        };
        let log_score = outcome.log_score();
        let nan = log_score.is_nan().then(|| Error::NotANumber("a probability").into());
        Self {
            log_score: Some(log_score),
            rps: unordered.is_none().then(|| outcome.rps()),
            problem: nan.or(unordered).into_iter().collect(),
        }
    }
}
