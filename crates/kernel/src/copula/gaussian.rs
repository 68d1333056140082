//! The Gaussian copula.

use std::f64::consts::{FRAC_PI_2, TAU};

use nalgebra::{DMatrix, DVector};

use super::bivariate::Bivariate;
use crate::special::normal::{cdf, icdf};
use crate::special::quadrature::{AtNodes, RULE};
use crate::special::vector;
use crate::{Error, Result};

/// The lower Cholesky factor.
pub fn cholesky_factor(matrix: DMatrix<f64>, name: &'static str) -> Result<DMatrix<f64>> {
    let lower = matrix.cholesky().map(|cholesky| cholesky.unpack());
    // Rounding errors may let a singular matrix be factored, so a tiny diagonal element is refused too.
    lower.filter(|lower| lower.diagonal().min() > 1e-7).ok_or(Error::NotPositiveDefinite(name))
}

pub fn sample(lower: &DMatrix<f64>, uniform: &mut dyn FnMut() -> f64) -> Vec<f64> {
    (lower * DVector::from_fn(lower.nrows(), |_, _| icdf(uniform()))).iter().map(|&z| cdf(z)).collect()
}

/// The Gaussian copula in two dimensions, with a correlation in (-1, 1).
///
/// C is u1 u2 plus the integral of the bivariate normal density over the correlation, from 0 to the given one
/// (Plackett, 1954). The variable of integration is the angle whose cosine is the correlation. The integrand steepens
/// towards angle 0, so each Gauss rule covers a doubling of the angle.
pub struct BivariateGaussian {
    correlation: f64,
    /// For each panel, the weight, 1 / (2 sin^2) and 1 / (1 + cos) at the angle of each node.
    panels: Vec<[AtNodes; 3]>,
}

impl BivariateGaussian {
    pub fn new(correlation: f64) -> Self {
        let (mut panels, mut start) = (Vec::new(), correlation.abs().acos());
        while start < FRAC_PI_2 {
            let width = start.min(FRAC_PI_2 - start);
            let angles = RULE.nodes.map(|node| (start + width * node).sin_cos());
            let weights = RULE.weights.map(|weight| weight * width / TAU);
            panels.push([weights, angles.map(|(sin, _)| 0.5 / (sin * sin)), angles.map(|(_, cos)| 1.0 / (1.0 + cos))]);
            start *= 2.0;
        }
        Self { correlation, panels }
    }
}

impl Bivariate for BivariateGaussian {
    fn with_slopes(&self, u: [f64; 2]) -> (f64, [f64; 2]) {
        let ([h, k], rho, sign) = (u.map(icdf), self.correlation, self.correlation.signum());
        let (gap, product) = ((h - sign * k).powi(2), sign * h * k);
        let panel = |[weights, steep, gentle]: &[AtNodes; 3]| {
            (0..weights.len())
                .map(|node| weights[node] * vector::exp(-gap * steep[node] - product * gentle[node]))
                .sum::<f64>()
        };
        let spread = ((1.0 - rho) * (1.0 + rho)).sqrt();
        (
            u[0] * u[1] + sign * self.panels.iter().map(panel).sum::<f64>(),
            [cdf((k - rho * h) / spread), cdf((h - rho * k) / spread)],
        )
    }
}
