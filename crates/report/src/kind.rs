//! What a report's source holds, and the scores by which it can be ranked.

use scorecast_kernel::ensemble::EnsembleMetrics;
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
        KINDS.iter().find(|(_, kind)| *kind == self).map_or("series", |(name, _)| name)
    }

    /// Whether its forecasts are values, which can be transformed.
    pub fn has_scale(self) -> bool {
        matches!(self, Self::Quantile | Self::Sample)
    }

    pub fn default_metric(self) -> &'static str {
        match self {
            Self::Quantile | Self::Scores => OF_QUANTILES[0].0,
            Self::Sample => OF_SAMPLES[0].0,
            Self::Series => OF_SERIES[0].0,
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
            Self::Scores => Ok(()),
        }
    }
}

/// A metric's name in a sentence.
pub fn metric_in_words(metric: &str) -> &str {
    match &*metric.to_ascii_lowercase() {
        "wis" => "WIS",
        "crps" => "CRPS",
        "rps" => "RPS",
        "mase" => "MASE",
        "msse" => "MSSE",
        "scaled_pinball" => "scaled pinball loss",
        "dss" => "Dawid–Sebastiani score",
        "brier_score" => "Brier score",
        "log_score" | "logs_binary" => "log score",
        "quantile_score" => "quantile score",
        "ae_median" | "ae_point" => "absolute error",
        "se_mean" | "se_point" => "squared error",
        _ => metric,
    }
}

/// Whether overprediction, underprediction and dispersion add up to it.
pub fn has_parts(metric: &str) -> bool {
    ["wis", "quantile_score", "scaled_pinball", "crps"].iter().any(|known| known.eq_ignore_ascii_case(metric))
}

/// Whether it is divided by an error on the series' history.
pub fn is_scaled(metric: &str) -> bool {
    ["scaled_pinball", "mase", "msse"].iter().any(|known| known.eq_ignore_ascii_case(metric))
}

/// Whether it is the CRPS of an ensemble, or a part of that.
pub fn uses_estimator(metric: &str) -> bool {
    ["crps", "overprediction", "underprediction", "dispersion"].iter().any(|known| known.eq_ignore_ascii_case(metric))
}
