//! What a report's source holds, and the scores by which it can be ranked.

use scorecast_kernel::ensemble::{EnsembleMetrics, PathMetrics};
use scorecast_kernel::quantile::QuantileMetrics;
use scorecast_kernel::series::SeriesMetrics;
use scorecast_kernel::{Error, Result, category};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    #[default]
    Quantile,
    Sample,
    Probability,
    Scores,
    /// A wide table, which only `series_report` takes.
    Series,
    /// Samples that are joint across some columns.
    Paths,
}

const KINDS: [(&str, Kind); 4] = [
    ("quantile", Kind::Quantile),
    ("sample", Kind::Sample),
    ("probability", Kind::Probability),
    ("scores", Kind::Scores),
];

/// Takes one score from a struct of metrics.
pub type Pick<M> = fn(&M) -> Option<f64>;

/// A list of the named fields of a struct of metrics, each with the function that takes it.
macro_rules! by_name {
    ($($field:ident),+) => {
        &[$((stringify!($field), |metrics| metrics.$field)),+]
    };
}

// In each of these lists the default comes first.
pub const OF_QUANTILES: &[(&str, Pick<QuantileMetrics>)] =
    by_name![wis, quantile_score, ae_median, overprediction, underprediction, dispersion];

pub const OF_SAMPLES: &[(&str, Pick<EnsembleMetrics>)] =
    by_name![crps, log_score, dss, ae_median, se_mean, overprediction, underprediction, dispersion];

pub const OF_PATHS: &[(&str, Pick<PathMetrics>)] = by_name![energy_score, variogram_score];

pub const OF_SERIES: &[(&str, Pick<SeriesMetrics>)] =
    by_name![scaled_pinball, mase, msse, quantile_score, ae_point, se_point];

/// Takes the outcome and the probability.
pub type ScoreEvent = fn(f64, f64) -> Result<f64>;

pub const OF_EVENTS: &[(&str, ScoreEvent)] = &[
    ("brier_score", category::brier_score),
    ("log_score", category::binary_log_score),
    ("logs_binary", category::binary_log_score),
];

impl Kind {
    pub fn named(name: &str) -> Result<Self> {
        Error::choose("kind", name, &KINDS)
    }

    pub fn name(self) -> &'static str {
        let others = [("series", Self::Series), ("path", Self::Paths)];
        KINDS.iter().chain(&others).find(|(_, kind)| *kind == self).map_or("", |(name, _)| name)
    }

    /// Whether its forecasts are values, which can be transformed.
    pub fn has_scale(self) -> bool {
        matches!(self, Self::Quantile | Self::Sample | Self::Paths)
    }

    /// What the middle of a forecast is.
    pub fn centre(self) -> &'static str {
        match self {
            Self::Probability => "probability",
            Self::Series => "point forecast",
            _ => "median",
        }
    }

    pub fn has_members(self) -> bool {
        matches!(self, Self::Sample | Self::Paths)
    }

    pub fn default_metric(self) -> &'static str {
        match self {
            Self::Quantile | Self::Scores => OF_QUANTILES[0].0,
            Self::Sample => OF_SAMPLES[0].0,
            Self::Series => OF_SERIES[0].0,
            Self::Paths => OF_PATHS[0].0,
            Self::Probability => OF_EVENTS[0].0,
        }
    }

    /// Fails unless such forecasts have this metric. A table of scores may have any.
    pub fn check_metric(self, name: &str) -> Result<()> {
        match self {
            Self::Quantile => Error::choose("metric", name, OF_QUANTILES).map(drop),
            Self::Sample => Error::choose("metric", name, OF_SAMPLES).map(drop),
            Self::Probability => Error::choose("metric", name, OF_EVENTS).map(drop),
            Self::Series => Error::choose("metric", name, OF_SERIES).map(drop),
            Self::Paths => Error::choose("metric", name, OF_PATHS).map(drop),
            Self::Scores => Ok(()),
        }
    }
}

/// The columns that hold each score, its name in a sentence, and what it is.
const WORDS: &[(&[&str], &str, &str)] = &[
    (
        &["wis"],
        "WIS",
        "The weighted interval score is like an absolute error, but for a whole forecast. It adds the width of the intervals to penalties for missing the observation.",
    ),
    (
        &["crps"],
        "CRPS",
        "The continuous ranked probability score is like an absolute error, but for a whole forecast. It rewards being both close and sharp.",
    ),
    (
        &["rps"],
        "RPS",
        "The ranked probability score is the squared error of the cumulative probabilities of ordered categories.",
    ),
    (
        &["mase"],
        "MASE",
        "The mean absolute scaled error is the error of the point forecast, over that of repeating the last season on the series' history.",
    ),
    (
        &["msse"],
        "MSSE",
        "The mean squared scaled error is the squared error of the point forecast, over that of repeating the last season on the series' history.",
    ),
    (
        &["scaled_pinball"],
        "scaled pinball loss",
        "It is the error of the quantiles, over that of repeating the last season on the series' history.",
    ),
    (
        &["quantile_score"],
        "quantile score",
        "It is twice the pinball loss, which is an absolute error that weighs each side of a quantile by its level.",
    ),
    (
        &["energy_score"],
        "energy score",
        "It is like a distance from the observations, but for an ensemble of whole paths.",
    ),
    (&["variogram_score"], "variogram score", "It says how well the paths get the differences between their points."),
    (&["dss"], "Dawid–Sebastiani score", "It judges a forecast by its mean and its variance."),
    (
        &["brier_score"],
        "Brier score",
        "It is the squared difference between the probability and the outcome, which is 0 or 1.",
    ),
    (
        &["log_score", "logs_binary"],
        "log score",
        "It is minus the log of the probability, or the density, that was given to what happened.",
    ),
    (&["ae_median", "ae_point"], "absolute error", ""),
    (&["se_mean", "se_point"], "squared error", ""),
];

fn words(metric: &str) -> Option<(&'static str, &'static str)> {
    let found = WORDS.iter().find(|(columns, ..)| columns.iter().any(|column| column.eq_ignore_ascii_case(metric)));
    found.map(|&(_, name, meaning)| (name, meaning))
}

/// A metric's name in a sentence.
pub fn metric_in_words(metric: &str) -> &str {
    words(metric).map_or(metric, |(name, _)| name)
}

/// What a metric is, for a reader who has not met it. It may be empty.
pub fn metric_explained(metric: &str) -> &'static str {
    words(metric).map_or("", |(_, meaning)| meaning)
}

/// Whether overprediction, underprediction and dispersion add up to it.
pub fn has_parts(metric: &str) -> bool {
    ["wis", "quantile_score", "scaled_pinball", "crps"].iter().any(|known| known.eq_ignore_ascii_case(metric))
}

/// Whether it is divided by an error on the series' history.
pub fn is_scaled(metric: &str) -> bool {
    ["scaled_pinball", "mase", "msse"].iter().any(|known| known.eq_ignore_ascii_case(metric))
}

/// Whether it is the CRPS or the energy score of an ensemble, or a part of the CRPS.
pub fn uses_estimator(metric: &str) -> bool {
    ["crps", "energy_score", "overprediction", "underprediction", "dispersion"]
        .iter()
        .any(|known| known.eq_ignore_ascii_case(metric))
}
