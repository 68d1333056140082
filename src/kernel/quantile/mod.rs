//! Forecasts given as quantiles.

mod forecast;
pub(super) mod level;
mod metrics;
mod pit_bins;
mod placing;
mod score;
mod step_set;
#[cfg(test)]
mod tests;
mod usual;
mod wis;

pub(super) use forecast::Quantile;
pub use forecast::Quantiles;
pub use metrics::QuantileMetrics;
pub use pit_bins::pit_bins;
pub use placing::{ObservedQuantiles, Placing};
pub use score::{interval_score, quantile_score};
pub use wis::WisSum;
