//! The uniform distribution, with point masses on its ends.

use super::scores::nan_unless;
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::vector::{at_least, at_most};

pub struct Uniform {
    min: f64,
    max: f64,
    lmass: f64,
    umass: f64,
    inner: f64,
}

/// F is a straight line, so the CRPS is a cubic in y.
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, uniform::uniform};
/// assert!((uniform([0.0, 4.0, 0.0, 0.0])?.crps(5.0)? - 7.0 / 3.0).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[inline]
pub fn uniform([min, max, lmass, umass]: [f64; 4]) -> Result<Uniform> {
    let [min, max] = check::finite_range(["min", "max"], [min, max])?;
    Ok(Uniform { min, max, lmass, umass, inner: check::end_masses(lmass, umass)? })
}

#[inline(always)]
pub fn quick_crps(y: f64, [min, max, lmass, umass]: [f64; 4]) -> f64 {
    let is_possible =
        (min < max) & (max - min < f64::INFINITY) & (lmass >= 0.0) & (umass >= 0.0) & (lmass + umass < 0.999);
    nan_unless(is_possible, Uniform { min, max, lmass, umass, inner: 1.0 - lmass - umass }.cubic(y))
}

impl Uniform {
    #[inline(always)]
    fn cubic(&self, y: f64) -> f64 {
        let (inside, slope) = (at_most(at_least(y, self.min), self.max), self.inner / (self.max - self.min));
        let side = |mass: f64, len: f64| {
            let rise = slope * len;
            len * (mass * (mass + rise) + rise * rise * (1.0 / 3.0))
        };
        (y - inside).abs() + side(self.lmass, inside - self.min) + side(self.umass, self.max - inside)
    }
}

impl Distribution for Uniform {
    #[inline]
    fn crps(&self, y: f64) -> Result<f64> {
        Ok(self.cubic(y))
    }

    fn cdf(&self, x: f64) -> f64 {
        if x < self.min {
            0.0
        } else if x < self.max {
            self.lmass + self.inner * ((x - self.min) / (self.max - self.min))
        } else {
            1.0
        }
    }

    fn cdf_before_mass(&self, x: f64) -> Option<f64> {
        (x == self.min).then_some(0.0).or((x == self.max).then_some(1.0 - self.umass))
    }

    fn icdf(&self, p: f64) -> f64 {
        let share = ((p - self.lmass) / self.inner).max(0.0);
        if 1.0 - p <= self.umass { self.max } else { (self.min + share * (self.max - self.min)).min(self.max) }
    }
}

impl Density for Uniform {
    fn ln_density(&self, x: f64) -> f64 {
        if (self.min..=self.max).contains(&x) { -(self.max - self.min).ln() } else { f64::NEG_INFINITY }
    }
}
