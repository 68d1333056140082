//! Forecasts given as quantiles.

mod by_level;
mod calibration;
mod code;
mod common_levels;
mod forecast;
pub mod level;
mod metrics;
mod score;
mod step_set;
#[cfg(test)]
mod tests;
mod usual;
mod weighted_loss;
mod wis;

pub(super) use by_level::ByLevel;
pub use calibration::{Coverage, CoverageRow, Frequency, PitCounts, QuantilePits};
pub use common_levels::{CommonLevels, key_of_levels};
pub use forecast::{Quantile, Quantiles, SortedQuantiles};
pub use metrics::QuantileMetrics;
pub(super) use score::{finite_term, term};
pub use score::{interval_score, quantile_score};
pub use weighted_loss::WeightedLoss;
pub use wis::{KnownLevels, WisSum};
