//! The negative binomial distribution: the number of failures before success n.

use super::{Count, Counts, wide};
use crate::Result;
use crate::check;
use crate::special::dispatch::inlined;
use crate::special::{Tails, beta, times, vector};

/// A whole-number n up to this limit is scored by a closed form that is quicker than the general one.
const LARGEST_WHOLE_N: f64 = 100.0;

#[derive(Clone, Copy)]
pub struct NegativeBinomial {
    n: f64,
    p: f64,
}

/// ```
/// # use scorecast_kernel::parametric::{Distribution, count::negbinom};
/// assert!((negbinom([400.0, 0.9])?.crps(45.0)? - 1.668272).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn negbinom([n, prob]: [f64; 2]) -> Result<Count<NegativeBinomial>> {
    let n = check::size("n", n)?;
    let p = check::that((1e-15..=1.0).contains(&prob), "prob", prob, "between 1e-15 and 1")?;
    let counts = NegativeBinomial { n, p };
    check::that(counts.mean() <= 1e15, "the mean, n (1 - prob) / prob,", counts.mean(), "at most 1e15")?;
    Ok(Count(counts))
}

impl NegativeBinomial {
    /// Computes the CRPS as y - 2 E min(X, y) + E min(X, X'). With a tiny n, the score near 0 is far below the mean,
    /// and the usual form would lose its digits to cancellation.
    fn crps_for_tiny_n(&self, y: f64, slope: f64) -> f64 {
        let mean_of_min = self.variance()
            * wide::euler_integral(
                slope,
                inlined!(|t| -vector::exp_m1(-self.n * vector::ln_1p(slope * t)) / (1.0 + slope * t)),
            );
        let mean_below = self.mean() * Count(Self { n: self.n + 1.0, ..*self }).tails(y - 1.0).below;
        y - 2.0 * (times(y, Count(*self).tails(y).above) + mean_below) + mean_of_min
    }

    /// Computes the CRPS in closed form for a whole-number n. The tail is then a binomial sum of n terms, and the
    /// hypergeometric function is a polynomial, which is built up by Gauss's contiguous relation.
    fn crps_for_whole_n(&self, y: f64) -> f64 {
        let (Self { n, p }, q, next) = (*self, 1.0 - self.p, (y.floor() + 1.0).clamp(0.0, 1e30));
        let (trials, z) = (next - 1.0 + n, 4.0 * q / (1.0 + q).powi(2));
        let mut term = (trials * (-p).ln_1p()).exp();
        let (mut above, mut polynomial, mut before) = (term, 1.0, 0.0);
        for j in (1..n as u32).map(f64::from) {
            term *= (trials + 1.0 - j) / j * (p / q);
            above += term;
            let (own, other) = (2.0 * j - (j - 0.5) * z, (j - 1.0) * (1.0 - z));
            (polynomial, before) = ((own * polynomial - other * before) * (1.0 / (j + 1.0)), polynomial);
        }
        (y - self.mean()) * (1.0 - 2.0 * above) + 2.0 * next * term - self.mean() * polynomial / (1.0 + q)
    }
}

impl Counts for NegativeBinomial {
    fn support(&self) -> (f64, f64) {
        (0.0, if self.p == 1.0 { 0.0 } else { f64::INFINITY })
    }

    fn mean(&self) -> f64 {
        self.n * (1.0 - self.p) / self.p
    }

    fn variance(&self) -> f64 {
        self.mean() / self.p
    }

    fn mass_ratio(&self, k: f64) -> (f64, f64) {
        ((self.n + k) * (1.0 - self.p), k + 1.0)
    }

    fn ln_mass(&self, k: f64) -> f64 {
        beta::ln_binomial(self.n, k, self.p, 1.0 - self.p) + (self.n.ln() - (self.n + k).ln())
    }

    fn ln_mass_of_zero(&self) -> Option<f64> {
        Some(self.n * self.p.ln())
    }

    fn tails(&self, k: f64) -> Tails {
        beta::tails(self.n, k + 1.0, self.p, 1.0 - self.p)
    }

    /// The tail falls only as (1 - prob)^k, so a small prob makes the sum over counts long whatever the variance.
    fn wide_crps(&self, y: f64) -> Option<f64> {
        if self.n.fract() == 0.0 && self.n <= LARGEST_WHOLE_N && self.variance() > self.n {
            return Some(self.crps_for_whole_n(y));
        }
        let slope = 4.0 * (1.0 - self.p) / (self.p * self.p);
        (self.variance() > 4.0 * wide::LEAST_VARIANCE || self.p < 0.15).then(|| match self.n < 0.01 {
            true => self.crps_for_tiny_n(y, slope),
            false => wide::crps(
                self,
                y,
                slope * (self.n + 1.0),
                inlined!(|t| vector::exp(-(self.n + 1.0) * vector::ln_1p(slope * t))),
            ),
        })
    }
}
