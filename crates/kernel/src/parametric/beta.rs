//! The beta distribution, stretched onto any bounds.

use cdflib::special::{beta_log, try_psi};

use super::normal::HALF_SPREAD;
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::beta::{ln_binomial, tails};
use crate::special::gamma::{half_gamma_ratio, ln_central_binomial};
use crate::special::{TINY, Tails, roots, times};

pub struct Beta {
    a: f64,
    b: f64,
    lower: f64,
    upper: f64,
}

/// On [0, 1], with the mean m, the CRPS is (y - m)(2F - 1) + (2 y (1 - y) f - 2 B(2a, 2b) / B(a, b)^2) / (a + b),
/// after Taillardat and others (2016).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, beta::beta};
/// assert!((beta([1.0, 1.0, 0.0, 1.0])?.crps(0.0)? - 1.0 / 3.0).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn beta([a, b, lower, upper]: [f64; 4]) -> Result<Beta> {
    let (a, b) = (check::size("a", a)?, check::size("b", b)?);
    let [lower, upper] = check::finite_range(["lower", "upper"], [lower, upper])?;
    Ok(Beta { a, b, lower, upper })
}

impl Beta {
    /// The shares of the range below and above a point.
    fn shares(&self, y: f64) -> (f64, f64) {
        let (y, width) = (y.clamp(self.lower, self.upper), self.upper - self.lower);
        ((y - self.lower) / width, (self.upper - y) / width)
    }

    /// ln(x (1 - x) f(x)) on [0, 1].
    fn ln_kernel(&self, x: f64, rest: f64) -> f64 {
        if x.min(rest) < TINY {
            self.a * x.ln() + self.b * rest.ln() - beta_log(self.a, self.b)
        } else {
            ln_binomial(self.a, self.b, x, rest) - (1.0 / self.a + 1.0 / self.b).ln()
        }
    }

    /// The CRPS on [0, 1].
    fn standard_crps(&self, x: f64, rest: f64) -> f64 {
        let Self { a, b, .. } = *self;
        // Mirroring makes the mean at most 1/2, so that its distance from x keeps its digits.
        if a > b {
            return Self { a: b, b: a, ..*self }.standard_crps(rest, x);
        }
        let (Tails { below, above }, mean) = (tails(a, b, x, rest), a / (a + b));
        if a > 1e-5 * b.min(1.0) {
            let half_spread =
                HALF_SPREAD * (mean * b).sqrt() * half_gamma_ratio(a) * half_gamma_ratio(b) / half_gamma_ratio(a + b);
            return (x - mean) * (below - above) + (2.0 * self.ln_kernel(x, rest).exp() - half_spread) / (a + b);
        }
        // As for a gamma of tiny shape, the form with E min(X, X') avoids the cancellation. That expectation is the
        // mean times 1 - exp(`ln_ratio`).
        let digamma = |x: f64| try_psi(x).unwrap_or(f64::NAN);
        let ln_ratio = ln_central_binomial(a) - a * (digamma(b + 0.5 * a + 0.5) - digamma(b + 0.5 * a));
        x * (below - above) - mean * (ln_ratio.exp_m1() + 2.0 * tails(a + 1.0, b, x, rest).below)
    }
}

impl Distribution for Beta {
    fn crps(&self, y: f64) -> Result<f64> {
        let (x, rest) = self.shares(y);
        Ok((y - y.clamp(self.lower, self.upper)).abs() + (self.upper - self.lower) * self.standard_crps(x, rest))
    }

    fn cdf(&self, y: f64) -> f64 {
        let (x, rest) = self.shares(y);
        tails(self.a, self.b, x, rest).below
    }

    fn icdf(&self, p: f64) -> f64 {
        if p == 0.0 || p == 1.0 {
            return if p == 0.0 { self.lower } else { self.upper };
        }
        let width = self.upper - self.lower;
        roots::invert(p, (self.lower, self.upper), self.lower + width * self.a / (self.a + self.b), |y| {
            let (x, rest) = self.shares(y);
            (tails(self.a, self.b, x, rest), self.ln_kernel(x, rest).exp() / (x * rest * width))
        })
    }
}

impl Density for Beta {
    fn ln_density(&self, y: f64) -> f64 {
        let (x, rest) = self.shares(y);
        let standard = if y < self.lower || y > self.upper {
            f64::NEG_INFINITY
        } else if x.min(rest) == 0.0 {
            times(self.a - 1.0, x.ln()) + times(self.b - 1.0, rest.ln()) - beta_log(self.a, self.b)
        } else {
            self.ln_kernel(x, rest) - (x * rest).ln()
        };
        standard - (self.upper - self.lower).ln()
    }
}
