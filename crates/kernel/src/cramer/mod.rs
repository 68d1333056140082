//! The Cramér distance between two forecasts: the integral of (F(x) - G(x))^2.

mod exact;
mod parts;
mod similarity;
pub(crate) mod smooth;
mod smooth_distance;
mod steps;
#[cfg(test)]
mod tests;

use std::cell::OnceCell;

pub use exact::{between_ensembles, between_normals};
pub use parts::{CramerParts, decompose};
use serde::{Deserialize, Serialize};
pub use similarity::{Similarities, Similarity};
use smallvec::SmallVec;

use super::quantile::{Quantile, Quantiles, SortedQuantiles, level};
use super::{Error, Result, check};

/// How to get from quantiles to the distance. All but `Smooth` are from Bracher, Ray, Reich and Wattanachit.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub enum Method {
    Trapezoid,
    Left,
    Wis,
    Step,
    Smooth,
}

impl Method {
    const ALL: [(&str, Self); 5] = [
        ("trapezoid", Self::Trapezoid),
        ("left", Self::Left),
        ("wis", Self::Wis),
        ("step", Self::Step),
        ("smooth", Self::Smooth),
    ];

    pub fn named(name: &str) -> Result<Self> {
        Error::choose("method", name, &Self::ALL)
    }
}

/// A forecast that is ready to be compared: both its levels and its values ascend.
pub struct Curve {
    pub(crate) points: SmallVec<[Quantile; 24]>,
    pub(crate) has_nan: bool,
    /// Those of the smooth distribution. They are made once, however many other forecasts it meets.
    pieces: OnceCell<smooth::Pieces>,
}

impl Curve {
    /// Crossing quantiles are sorted. `None` if there are no quantiles.
    pub fn new(quantiles: &Quantiles) -> Result<Option<Self>> {
        quantiles.sorted().map(Self::of_sorted)
    }

    /// The same for quantiles that are in order of level already.
    pub fn of_sorted(SortedQuantiles(mut points): SortedQuantiles) -> Option<Self> {
        if !points.is_sorted_by(|a, b| a.value <= b.value) {
            let mut values: SmallVec<[f64; 24]> = points.iter().map(|point| point.value).collect();
            values.sort_unstable_by(f64::total_cmp);
            points.iter_mut().zip(values).for_each(|(point, value)| point.value = value);
        }
        let has_nan = points.iter().any(|point| point.value.is_nan() || point.level.is_nan());
        (!points.is_empty()).then_some(Self { points, has_nan, pieces: OnceCell::new() })
    }

    /// The distribution function that `Smooth` interpolates.
    pub fn cdf(&self, x: f64) -> f64 {
        if self.has_nan || x.is_nan() { f64::NAN } else { smooth::cdf(&self.points, x) }
    }

    /// The inverse of [`Self::cdf`].
    pub fn icdf(&self, p: f64) -> Result<f64> {
        if self.has_nan || p.is_nan() {
            return Ok(f64::NAN);
        }
        Ok(smooth::icdf(&self.points, check::probability("p", p)?))
    }

    /// ```
    /// # use scorecast_kernel::{cramer::{Curve, Method}, quantile::Quantiles};
    /// let [f, g] = [[1.0, 2.0, 4.0], [3.0, 5.0, 8.0]].map(|own| Quantiles::from_iter(own.into_iter().zip([0.25, 0.5, 0.75])));
    /// let (f, g) = (Curve::new(&f)?.unwrap(), Curve::new(&g)?.unwrap());
    /// assert_eq!(f.distance(&g, Method::Trapezoid)?, 0.71875);
    /// assert_eq!(f.distance(&g, Method::Left)?, 0.8125);
    /// assert!((f.distance(&g, Method::Wis)? - 11.0 / 6.0).abs() < 1e-12);
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn distance(&self, other: &Self, method: Method) -> Result<f64> {
        let (f, g) = (&self.points[..], &other.points[..]);
        if self.has_nan || other.has_nan {
            return Ok(f64::NAN);
        }
        let same_levels = || f.len() == g.len() && f.iter().zip(g).all(|(a, b)| level::same(a.level, b.level));
        Ok(match method {
            Method::Wis | Method::Step if !same_levels() => return Err(Error::DifferentLevels),
            Method::Trapezoid => steps::trapezoid(f, g),
            Method::Left => steps::left(f, g),
            Method::Wis => steps::by_counts(f, g, 1.0) / (f.len() * (f.len() + 1)) as f64,
            Method::Step => steps::by_counts(f, g, 0.0) / (f.len() + 1).pow(2) as f64,
            Method::Smooth => {
                let [f, g] = [self, other].map(|own| own.pieces.get_or_init(|| smooth::pieces(&own.points)));
                smooth_distance::distance(f, g)
            }
        })
    }
}

/// `None` if either forecast has no quantiles.
pub fn between_quantiles([f, g]: &[Quantiles; 2], method: &str) -> Result<Option<f64>> {
    let method = Method::named(method)?;
    Curve::new(f)?.zip(Curve::new(g)?).map(|(f, g)| f.distance(&g, method)).transpose()
}
