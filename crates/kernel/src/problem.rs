//! What can be wrong with one forecast, where that must not stop the others from being scored.

use std::fmt;

use crate::{Error, Number};

/// One thing that is wrong with a forecast. Its message is the only wording of it.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub enum Fault {
    /// Found before the forecast was checked, such as a truth with two values for it.
    #[error("{0}")]
    OfInput(String),

    #[error("no observation")]
    NoObservation,

    #[error("the observation is infinite")]
    InfiniteObservation,

    #[error("{0} negative {counts} as 0 on this scale", counts = if *.0 == 1 { "value counts" } else { "values count" })]
    NegativeValues(usize),

    /// `id` is what tells the rows apart, such as "level".
    #[error("no forecast: every row lacks its value or its {id}")]
    NoUsableRow { id: &'static str },

    #[error("no value or no {id} in {incomplete} of {rows} rows")]
    IncompleteRows { id: &'static str, incomplete: usize, rows: usize },

    #[error(transparent)]
    Impossible(#[from] Error),

    #[error("a sample id is repeated; is a row duplicated, or a column that tells forecasts apart missing?")]
    RepeatedSampleId,

    #[error("{0} rows, but a mean or a median has one; is a row duplicated?")]
    SeveralPoints(usize),

    #[error("no forecast: predicted is missing")]
    NoProbability,

    // Quantiles whose levels are not those of the task's other forecasts.
    #[error("the wis and quantile_score leave out the levels [{0}], which too few of the task's forecasts have")]
    ExtraLevels(String),

    #[error("no wis or quantile_score: it lacks the levels [{0}], which most of the task's forecasts have")]
    LacksCommonLevels(String),

    #[error("no wis or quantile_score: it lacks the levels [{0}], which the argument levels names")]
    LacksNamedLevels(String),

    #[error("no wis or quantile_score: no level is in more than half of the task's forecasts")]
    NoCommonLevels,

    #[error("no fair score: that takes at least two members")]
    OneMember,

    // Each of these three costs an ensemble only the scores that it names.
    #[error("no dss: the members' variance is infinite")]
    InfiniteVariance,

    #[error("no log_score or dss: the members are all equal")]
    EqualMembers,

    #[error("no log_score: the members' quartiles are equal, so the bandwidth is 0")]
    EqualQuartiles,

    // Categories and thresholds.
    #[error("no rps: hub-config/tasks.json gives this target's categories no order; give it with categories := [...]")]
    UnorderedCategories,

    #[error("no rps: the order, from hub-config/tasks.json or categories, does not list the category '{0}'")]
    UnlistedCategory(String),

    #[error("no observation for the threshold '{0}'")]
    UnobservedThreshold(String),

    #[error("the cdf falls from '{0}' to '{1}'")]
    FallingCdf(String, String),

    #[error("the rps leaves out the thresholds [{0}], which the forecast lacks")]
    MissingThresholds(String),

    #[error("the rps leaves out the thresholds [{0}], which too few of the task's forecasts have")]
    ExtraThresholds(String),

    #[error("no rps: it lacks the thresholds [{0}], which most of the task's forecasts have")]
    LacksCommonThresholds(String),

    #[error("no rps: no threshold is in more than half of the task's forecasts")]
    NoCommonThresholds,

    // A wide row of a series.
    #[error("no ae_point or se_point: the point forecast is missing")]
    NoPointForecast,

    #[error("no quantile_score: the quantile at the level {} is missing", Number(*.0))]
    NoQuantile(f64),

    #[error("no scaled scores: the history does not have this series")]
    NoHistory,

    #[error("no scaled scores: the history before this forecast is no longer than one season")]
    ShortHistory,

    #[error("no scaled scores: the history before this forecast is the same in every season")]
    ConstantHistory,

    #[error("no scaled scores: the history before this forecast has an infinite value")]
    InfiniteHistory,

    #[error(
        "the history has gaps, so the scale compares values that are not one season apart; give it a row with NULL for each gap"
    )]
    GapsInHistory,

    #[error("no scaled scores: in the series' history, {0}")]
    BadHistory(String),

    #[error("no scaled scores: the forecast's cutoff, or the time of all its series' forecasts, is missing")]
    NoStartOfForecasts,

    // Forecasts given as lists.
    #[error("predicted has {values} values and the list of their {id}s has {ids}, but they must be as many")]
    ListsDiffer { id: &'static str, values: usize, ids: usize },

    // Paths.
    #[error("the path has only {points} points, where another model's has {most}")]
    FewerPoints { points: usize, most: usize },

    #[error("no observation at {unobserved} of the path's {points} points")]
    UnobservedPoints { unobserved: usize, points: usize },

    #[error("a point of the path is repeated; is a date mislabelled?")]
    RepeatedPoint,

    #[error("a row lacks its value or its sample id")]
    IncompletePath,

    #[error("the points of the path have different sample ids, so the samples are not whole paths")]
    DifferentSampleIds,

    #[error(
        "the path has only {points} of the {expected} points that its lists make, so it may not be another model's"
    )]
    MissingPoints { points: usize, expected: f64 },
}

impl Fault {
    /// Whether it is worth stating for a forecast that cannot be scored anyway.
    pub fn is_the_forecast_s_own(&self) -> bool {
        !self.is_about_densities() && !matches!(self, Self::UnorderedCategories | Self::OneMember)
    }

    /// Whether it only explains why an ensemble has no log score or no Dawid-Sebastiani score.
    pub fn is_about_densities(&self) -> bool {
        matches!(self, Self::InfiniteVariance | Self::EqualMembers | Self::EqualQuartiles)
    }
}

/// All the faults of one forecast. A sound forecast has none.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Problem(pub Vec<Fault>);

impl Problem {
    /// The faults in words, or `None` if there are none.
    pub fn text(&self) -> Option<String> {
        (!self.0.is_empty()).then(|| self.to_string())
    }
}

impl<F: Into<Fault>> FromIterator<F> for Problem {
    fn from_iter<I: IntoIterator<Item = F>>(faults: I) -> Self {
        Self(faults.into_iter().map(Into::into).collect())
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.iter().map(Fault::to_string).collect::<Vec<_>>().join("; "))
    }
}

/// A struct of metrics, which are all `None` by default, and the forecast's [`Problem`].
pub trait Metrics: Default {
    fn problem(&mut self) -> &mut Problem;

    /// No metrics, for this reason.
    fn failed(fault: impl Into<Fault>) -> Self {
        Self::default().with_faults([fault.into()])
    }

    fn with_faults(mut self, faults: impl IntoIterator<Item = Fault>) -> Self {
        self.problem().0.extend(faults);
        self
    }
}

/// Implements [`Metrics`] for a struct that has the field `problem`.
macro_rules! has_problem {
    ($name:ty) => {
        impl $crate::problem::Metrics for $name {
            fn problem(&mut self) -> &mut $crate::problem::Problem {
                &mut self.problem
            }
        }
    };
}

pub(crate) use has_problem;
