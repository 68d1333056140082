//! Forecasts given as samples, or members.

mod all_pairs;
mod column;
mod crps;
mod metrics;
mod multivariate;
mod paths;
mod rank;
mod region;
mod sorting;
#[cfg(test)]
mod tests;
mod vectors;

pub use column::crps_column;
pub use crps::{Estimator, crps, outcome_weighted, rescaled, threshold_weighted, weighted};
pub use metrics::{EnsembleMetrics, quantile};
pub use multivariate::{energy_score, kernel_score, variogram_score};
pub use paths::{PathMetrics, PathPoint};
pub use rank::{Rank, Tally};
pub use region::Weighting;
use smallvec::SmallVec;
pub use vectors::{Matrix, Vectors};

/// The members that an aggregate has gathered. Up to a hundred, the usual number, need no allocation.
pub type Members<T = f64> = SmallVec<[T; 100]>;
