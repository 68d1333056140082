//! Where the observation falls among one forecast's quantiles, level by level.

use super::Quantiles;
use crate::kernel::Result;

pub struct Placing {
    /// Ascending.
    pub levels: Vec<f64>,
    /// Whether the observation is at or below each quantile.
    pub holds: Vec<bool>,
    /// Whether it is in the central interval that each level ends, if the forecast has the other end.
    pub covered: Vec<Option<bool>>,
}

impl Placing {
    pub fn new(quantiles: &Quantiles, observed: f64) -> Result<Self> {
        let forecast = quantiles.sorted()?;
        let each = || forecast.0.iter();
        Ok(Self {
            levels: each().map(|quantile| quantile.level).collect(),
            holds: each().map(|quantile| observed <= quantile.value).collect(),
            covered: each()
                .map(|quantile| forecast.covers(observed, 100.0 * (1.0 - 2.0 * quantile.level).abs()))
                .collect(),
        })
    }
}
