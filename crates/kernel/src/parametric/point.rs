//! A family whose spread may be 0, as a forecast of a constant series has it.

use super::{Density, Distribution};
use crate::Result;

pub enum PointOr<D> {
    /// All the probability is `at` one value, where the log of the density or of the mass is `ln_density`.
    Point {
        at: f64,
        ln_density: f64,
    },
    Spread(D),
}

impl<D: Distribution> Distribution for PointOr<D> {
    #[inline]
    fn crps(&self, y: f64) -> Result<f64> {
        match self {
            Self::Point { at, .. } => Ok((y - at).abs()),
            Self::Spread(spread) => spread.crps(y),
        }
    }

    fn cdf(&self, x: f64) -> f64 {
        match self {
            Self::Point { at, .. } => f64::from(x >= *at),
            Self::Spread(spread) => spread.cdf(x),
        }
    }

    fn cdf_before_mass(&self, x: f64) -> Option<f64> {
        match self {
            Self::Point { at, .. } => Some(f64::from(x > *at)),
            Self::Spread(spread) => spread.cdf_before_mass(x),
        }
    }

    fn icdf(&self, p: f64) -> f64 {
        match self {
            Self::Point { at, .. } => *at,
            Self::Spread(spread) => spread.icdf(p),
        }
    }
}

impl<D: Density> Density for PointOr<D> {
    #[inline]
    fn ln_density(&self, x: f64) -> f64 {
        match self {
            Self::Point { at, ln_density } if x == *at => *ln_density,
            Self::Point { .. } => f64::NEG_INFINITY,
            Self::Spread(spread) => spread.ln_density(x),
        }
    }
}
