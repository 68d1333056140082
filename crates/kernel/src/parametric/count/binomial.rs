//! The binomial distribution.

use super::{Count, Counts, wide};
use crate::Result;
use crate::check;
use crate::special::dispatch::inlined;
use crate::special::{Tails, beta, vector};

#[derive(Clone, Copy)]
pub struct Binomial {
    n: f64,
    p: f64,
}

/// ```
/// # use scorecast_kernel::parametric::{Distribution, count::binomial};
/// assert!((binomial([1.0, 0.5])?.crps(0.0)? - 0.25).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn binomial([n, prob]: [f64; 2]) -> Result<Count<Binomial>> {
    Ok(Count(Binomial { n: check::count("n", n)?, p: check::probability("prob", prob)? }))
}

impl Counts for Binomial {
    fn support(&self) -> (f64, f64) {
        (if self.p == 1.0 { self.n } else { 0.0 }, if self.p == 0.0 { 0.0 } else { self.n })
    }

    fn mean(&self) -> f64 {
        self.n * self.p
    }

    fn variance(&self) -> f64 {
        self.mean() * (1.0 - self.p)
    }

    fn mass_ratio(&self, k: f64) -> (f64, f64) {
        ((self.n - k) * self.p, (k + 1.0) * (1.0 - self.p))
    }

    fn ln_mass(&self, k: f64) -> f64 {
        beta::ln_binomial(k, self.n - k, self.p, 1.0 - self.p)
    }

    fn ln_mass_of_zero(&self) -> Option<f64> {
        Some(self.n * (-self.p).ln_1p())
    }

    fn tails(&self, k: f64) -> Tails {
        beta::tails(self.n - k, k + 1.0, 1.0 - self.p, self.p)
    }

    fn wide_crps(&self, y: f64) -> Option<f64> {
        // Above 1/2, this counts failures instead of successes, so that y minus the mean keeps its digits.
        if self.p > 0.5 {
            return Self { p: 1.0 - self.p, ..*self }.wide_crps(self.n - y);
        }
        let spread = 4.0 * self.p * (1.0 - self.p);
        (self.variance() > wide::LEAST_VARIANCE).then(|| {
            wide::crps(
                self,
                y,
                4.0 * self.variance(),
                inlined!(|t| vector::exp((self.n - 1.0) * vector::ln_1p(-spread * t))),
            )
        })
    }
}
