//! The generalised Pareto distribution, and the exponential ones that are its case of shape 0.

use super::scores::nan_unless;
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::{times, vector};

/// The power law (1 + shape z)^(-1 / shape) of z = (x - location) / scale, and its limit exp(-z) at shape 0.
pub(super) struct PowerLaw {
    pub shape: f64,
    pub location: f64,
    pub scale: f64,
}

impl PowerLaw {
    #[inline]
    pub fn new([shape, location, scale]: [f64; 3]) -> Result<Self> {
        let (shape, location) = (check::finite("shape", shape)?, check::finite("location", location)?);
        Ok(Self { shape, location, scale: check::positive("scale", scale)? })
    }

    /// The logarithm of the power law at x. It is infinite where 1 + shape z <= 0.
    #[inline]
    pub fn ln_at(&self, x: f64) -> f64 {
        let z = (x - self.location) / self.scale;
        let bend = times(self.shape, z);
        if bend.abs() < 1e-17 { -z } else { -bend.max(-1.0).ln_1p() / self.shape }
    }

    /// The x at which the logarithm of the power law is `ln_value`.
    pub fn inverse(&self, ln_value: f64) -> f64 {
        let bend = times(-self.shape, ln_value);
        self.location + self.scale * if bend.abs() < 1e-17 { -ln_value } else { bend.exp_m1() / self.shape }
    }

    /// The logarithm of minus the power law's derivative at x.
    pub fn ln_slope(&self, x: f64) -> f64 {
        let is_beyond = self.shape * ((x - self.location) / self.scale) < -1.0;
        if is_beyond { f64::NEG_INFINITY } else { times(1.0 + self.shape, self.ln_at(x)) - self.scale.ln() }
    }
}

pub struct Gpd {
    tail: PowerLaw,
    /// The point mass on the location.
    mass: f64,
}

/// With S the tail of the continuous part at y and k = 1 - mass, the CRPS is
/// |y - location| + scale (k^2 / (2 - shape) - 2 k (1 - S^(1 - shape)) / (1 - shape)), after Friederichs and
/// Thorarinsdottir (2012).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, gpd::gpd};
/// assert!((gpd([0.0, 0.0, 1.0, 0.0])?.crps(0.0)? - 0.5).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[inline]
pub fn gpd([shape, location, scale, mass]: [f64; 4]) -> Result<Gpd> {
    Ok(Gpd { tail: PowerLaw::new([shape, location, scale])?, mass: check::probability("mass", mass)? })
}

#[inline]
pub fn exponential([rate]: [f64; 1]) -> Result<Gpd> {
    Ok(Gpd { tail: PowerLaw { shape: 0.0, location: 0.0, scale: 1.0 / check::positive("rate", rate)? }, mass: 0.0 })
}

#[inline]
pub fn exponentialm([mass, location, scale]: [f64; 3]) -> Result<Gpd> {
    gpd([0.0, location, scale, mass])
}

#[inline(always)]
pub fn quick_crps(y: f64, [shape, location, scale, mass]: [f64; 4]) -> f64 {
    let z = vector::at_least(y - location, 0.0) / scale;
    let ln_inside = if (shape * z).abs() < 1e-17 { -z } else { -vector::ln_1p(shape * z) / shape };
    let ln_tail = if shape * z > -1.0 { ln_inside } else { f64::NEG_INFINITY };
    let (kept, passed) = (1.0 - mass, -vector::exp_m1((1.0 - shape) * ln_tail) / (1.0 - shape));
    let score = (y - location).abs() + scale * (kept * (kept / (2.0 - shape) - 2.0 * passed));
    let is_possible = (-100.0..1.0).contains(&shape) & (scale > 0.0) & (scale < f64::INFINITY);
    nan_unless(is_possible & (0.0..0.99).contains(&mass) & (z < 1e100), score)
}

/// The vector formula for an exponential with a point mass. It loses a digit for each factor of ten in 1 / (1 - mass),
/// so it gives NaN for a mass of 0.99 or more.
#[inline(always)]
pub fn quick_exponentialm(y: f64, [mass, location, scale]: [f64; 3]) -> f64 {
    let (kept, tail) = (1.0 - mass, vector::exp(vector::at_most(location - y, 0.0) / scale));
    let score = (y - location).abs() + scale * kept * (0.5 * kept - 2.0 * (1.0 - tail));
    nan_unless((scale > 0.0) & (scale < f64::INFINITY) & (0.0..0.99).contains(&mass), score)
}

impl Distribution for Gpd {
    #[inline]
    fn crps(&self, y: f64) -> Result<f64> {
        let (shape, location, kept) = (check::tail_shape(self.tail.shape)?, self.tail.location, 1.0 - self.mass);
        let passed = -((1.0 - shape) * self.tail.ln_at(y.max(location))).exp_m1() / (1.0 - shape);
        Ok((y - location).abs() + self.tail.scale * (kept * (kept / (2.0 - shape) - 2.0 * passed)))
    }

    fn cdf(&self, x: f64) -> f64 {
        if x < self.tail.location { 0.0 } else { self.mass - (1.0 - self.mass) * self.tail.ln_at(x).exp_m1() }
    }

    fn cdf_before_mass(&self, x: f64) -> Option<f64> {
        (x == self.tail.location).then_some(0.0)
    }

    fn icdf(&self, p: f64) -> f64 {
        if p <= self.mass {
            self.tail.location
        } else {
            self.tail.inverse(((self.mass - p) / (1.0 - self.mass)).ln_1p())
        }
    }
}

impl Density for Gpd {
    fn ln_density(&self, x: f64) -> f64 {
        if x < self.tail.location { f64::NEG_INFINITY } else { self.tail.ln_slope(x) }
    }
}
