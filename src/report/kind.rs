//! What a report's source holds, and the scores by which it can be ranked.

use serde::{Deserialize, Serialize};

use crate::kernel::{Error, Result};

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    #[default]
    Quantile,
    Sample,
    Probability,
    Scores,
}

const KINDS: [(&str, Kind); 4] = [
    ("quantile", Kind::Quantile),
    ("sample", Kind::Sample),
    ("probability", Kind::Probability),
    ("scores", Kind::Scores),
];

impl Kind {
    pub fn named(name: &str) -> Result<Self> {
        Error::choose("kind", name, &KINDS)
    }

    pub fn name(self) -> &'static str {
        KINDS[self as usize].0
    }

    /// Whether its forecasts are values, which can be transformed and drawn as fans.
    pub fn has_scale(self) -> bool {
        matches!(self, Self::Quantile | Self::Sample)
    }

    /// The default comes first. A table of scores may have any other too.
    pub fn metrics(self) -> &'static [&'static str] {
        match self {
            Self::Quantile => {
                &["wis", "quantile_score", "ae_median", "overprediction", "underprediction", "dispersion"]
            }
            Self::Sample => {
                &["crps", "log_score", "dss", "ae_median", "se_mean", "overprediction", "underprediction", "dispersion"]
            }
            Self::Probability => &["brier_score", "log_score", "logs_binary"],
            Self::Scores => &["wis"],
        }
    }

    /// The place of a metric among [`Self::metrics`].
    pub fn metric_named(self, name: &str) -> Result<usize> {
        Error::choose("metric", name, &self.metrics().iter().copied().zip(0..).collect::<Vec<_>>())
    }
}

/// A metric's name in a sentence.
pub fn metric_in_words(metric: &str) -> &str {
    match &*metric.to_ascii_lowercase() {
        "wis" => "WIS",
        "crps" => "CRPS",
        "rps" => "RPS",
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
    ["wis", "quantile_score", "crps"].iter().any(|known| known.eq_ignore_ascii_case(metric))
}
