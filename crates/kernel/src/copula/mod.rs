//! Copula calibration (Ziegel and Gneiting, 2014).
//!
//! H(x) is the forecast's probability of a cone at x, and the Kendall function K is the distribution of H(X).
//! For a calibrated forecast the CopPIT, K(H(y)), is uniform.

mod archimedean;
mod bivariate;
mod calibration;
mod cone;
mod dominance;
mod ensemble;
mod family;
mod gaussian;
mod orthant;
mod simulated;
mod tawn;
#[cfg(test)]
mod tests;

pub use calibration::{Calibration, KendallPoint};
pub use cone::{Cone, Direction};
pub use ensemble::Oriented;
pub use family::{Copula, coppit_normal, tau, theta};
