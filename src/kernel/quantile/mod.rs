//! Forecasts given as quantiles.

mod by_level;
mod code;
mod forecast;
pub mod level;
mod metrics;
mod pit_bins;
mod placing;
mod score;
mod step_set;
#[cfg(test)]
mod tests;
mod usual;
mod weighted_loss;
mod wis;

pub(super) use by_level::ByLevel;
pub(super) use forecast::Quantile;
pub use forecast::Quantiles;
pub use metrics::QuantileMetrics;
pub use pit_bins::pit_bins;
pub use placing::{ObservedQuantiles, Placing};
pub(super) use score::term;
pub use score::{interval_score, quantile_score};
pub use weighted_loss::WeightedLoss;
pub use wis::{KnownLevels, WisSum};
