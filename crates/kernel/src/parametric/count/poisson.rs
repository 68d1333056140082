//! The Poisson distribution.

use super::{Count, Counts, wide};
use crate::Result;
use crate::check;
use crate::parametric::point::PointOr;
use crate::special::dispatch::inlined;
use crate::special::{Tails, gamma, vector};

#[derive(Clone, Copy)]
pub struct Poisson(f64);

/// A mean of 0 is a point mass on 0.
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, count::poisson};
/// assert!((poisson([800.0])?.crps(790.0)? - 7.960581).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn poisson([mean]: [f64; 1]) -> Result<PointOr<Count<Poisson>>> {
    if check::not_negative("mean", mean)? == 0.0 {
        return Ok(PointOr::Point { at: 0.0, ln_density: 0.0 });
    }
    Ok(PointOr::Spread(Count(Poisson(check::size("mean", mean)?))))
}

impl Counts for Poisson {
    fn support(&self) -> (f64, f64) {
        (0.0, f64::INFINITY)
    }

    fn mean(&self) -> f64 {
        self.0
    }

    fn variance(&self) -> f64 {
        self.0
    }

    fn mass_ratio(&self, k: f64) -> (f64, f64) {
        (self.0, k + 1.0)
    }

    fn ln_mass(&self, k: f64) -> f64 {
        gamma::ln_poisson(k, self.0)
    }

    fn ln_mass_of_zero(&self) -> Option<f64> {
        Some(-self.0)
    }

    fn tails(&self, k: f64) -> Tails {
        gamma::tails(k + 1.0, self.0).flipped()
    }

    fn wide_crps(&self, y: f64) -> Option<f64> {
        let rate = 4.0 * self.0;
        (self.0 > wide::LEAST_VARIANCE).then(|| wide::crps(self, y, rate, inlined!(|t| vector::exp(-rate * t))))
    }
}
