//! Forecasts given as quantiles.

mod forecast;
mod level;
mod metrics;
mod score;
mod step_set;
#[cfg(test)]
mod tests;
mod wis;

pub use forecast::Quantiles;
pub use metrics::QuantileMetrics;
pub use score::{interval_score, quantile_score};
pub use wis::WisSum;
