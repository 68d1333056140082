//! Why many forecasts score as they do.
//!
//! Here NaN stands for a missing value, as it does in NumPy, so that one cannot spoil the result for all the forecasts.

mod events;
mod hersbach;
mod murphy;
mod quantiles;
mod spread;
#[cfg(test)]
mod tests;

pub use events::{Events, Reliability, ReliabilityStep, RocPoint};
pub use hersbach::{CrpsParts, Gaps};
pub use murphy::{Murphy, MurphyPoint};
pub use quantiles::QuantileRows;
pub use spread::{SpreadError, SpreadSums};

use super::special::excess;

/// score = miscalibration - discrimination + uncertainty (Dimitriadis, Gneiting and Jordan, 2021).
#[derive(Clone, Copy, Debug)]
pub struct ScoreParts {
    pub score: f64,
    pub miscalibration: f64,
    pub discrimination: f64,
    pub uncertainty: f64,
}

impl ScoreParts {
    /// Takes the mean scores of the forecasts, of their best increasing recalibration, and of the best constant. The
    /// second is the lowest, apart from rounding.
    fn new([score, recalibrated, constant]: [f64; 3]) -> Self {
        Self {
            score,
            miscalibration: excess(score, recalibrated),
            discrimination: excess(constant, recalibrated),
            uncertainty: constant,
        }
    }
}
