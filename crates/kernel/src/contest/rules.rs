//! What a user can choose about a contest.

use serde::{Deserialize, Serialize};

use super::ModelId;
use crate::parametric::student::Student;
use crate::parametric::symmetric::Symmetric;
use crate::{Error, Result, check};

#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Rules {
    /// The model that the others are set against.
    pub baseline: Option<ModelId>,
    /// Models that have a score for less than this share of the tasks are left out, and the rest are ranked. Without it
    /// none is left out, but one with far fewer tasks than the others gets no rank.
    pub min_share: Option<f64>,
    pub missing: Missing,
    pub confidence: Confidence,
    pub dependence: Dependence,
}

impl Default for Rules {
    fn default() -> Self {
        Self {
            baseline: None,
            min_share: None,
            missing: Missing::Skip,
            confidence: Confidence(0.95),
            dependence: Dependence::Unknown,
        }
    }
}

/// The chance that either of two models wins every observation by the toss of a coin. It is the lowest p-value of a
/// test by cosines, and of any test whose differences never vary.
pub(super) fn chance_of_a_clean_sweep(observations: usize) -> f64 {
    (1.0 - observations as f64).exp2()
}

impl Rules {
    /// Whether so few observations could never give a clear verdict, whatever their scores.
    pub fn are_too_few(&self, observations: usize) -> bool {
        self.dependence == Dependence::Unknown && !self.confidence.rejects(chance_of_a_clean_sweep(observations))
    }

    /// Whether every model is compared on just the scores that it has.
    pub fn keep_every_row(&self) -> bool {
        self.min_share.is_none_or(|share| share == 0.0) && self.missing == Missing::Skip
    }
}

/// What a model gets for a task that it has no score for.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Missing {
    /// Nothing.
    Skip,
    /// The baseline's score.
    Baseline,
    /// The highest score of any model that is kept.
    Worst,
}

impl Missing {
    pub fn named(name: &str) -> Result<Self> {
        Error::choose("missing", name, &[("skip", Self::Skip), ("baseline", Self::Baseline), ("worst", Self::Worst)])
    }
}

/// The level of the intervals and the tests, such as 0.95.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Confidence(f64);

impl Confidence {
    pub fn new(level: f64) -> Result<Self> {
        check::that(level > 0.0 && level < 1.0, "confidence", level, "above 0 and below 1, such as 0.95").map(Self)
    }

    pub fn level(self) -> f64 {
        self.0
    }

    pub fn rejects(self, p_value: f64) -> bool {
        p_value < 1.0 - self.0
    }

    /// How many standard errors an interval reaches to each side.
    pub(super) fn reach(self, degrees_of_freedom: usize) -> f64 {
        Student::with_df(degrees_of_freedom as f64).inverse_tail((1.0 - self.0) / 2.0)
    }
}

/// How the variance allows for dependence between observations.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub enum Dependence {
    /// The cosine estimator of Lazarus, Lewis, Stock and Watson (2018), enlarged to allow for a stated correlation.
    Unknown,
    /// Diebold and Mariano's (1995), with Bartlett's weights and the correction of Harvey, Leybourne and Newbold (1997).
    Lags(usize),
    /// The observations have no order and are independent, as separate series are.
    None,
}

impl Dependence {
    pub fn new(lags: Option<f64>) -> Result<Self> {
        let Some(lags) = lags else { return Ok(Self::Unknown) };
        check::that(lags >= 0.0 && lags.fract() == 0.0, "lags", lags, "a whole number, 0 or more")?;
        Ok(Self::Lags(lags as usize))
    }
}
