//! The hypergeometric distribution: the successes in k draws from m successes and n failures.

use super::{Count, Counts};
use crate::check;
use crate::special::{Tails, beta};
use crate::{Error, Result};

pub struct Hypergeometric {
    m: f64,
    n: f64,
    draws: f64,
}

/// The hypergeometric has no closed forms. Its sums take time in proportion to its standard deviation, so that is
/// limited to 10,000. For y = 0 and one draw from one success and one failure, the CRPS is 1/4.
pub fn hypergeometric([m, n, k]: [f64; 3]) -> Result<Count<Hypergeometric>> {
    let counts = Hypergeometric { m: check::count("m", m)?, n: check::count("n", n)?, draws: check::count("k", k)? };
    Error::ordered(["k", "m + n"], [k, m + n])?;
    let deviation = counts.variance().sqrt();
    check::that(deviation <= 1e4, "the standard deviation for m, n and k", deviation, "at most 10000")?;
    Ok(Count(counts))
}

impl Counts for Hypergeometric {
    fn support(&self) -> (f64, f64) {
        ((self.draws - self.n).max(0.0), self.m.min(self.draws))
    }

    fn mean(&self) -> f64 {
        self.draws * self.m / (self.m + self.n).max(1.0)
    }

    fn variance(&self) -> f64 {
        let all = self.m + self.n;
        if all < 2.0 { 0.0 } else { self.mean() * (self.n / all) * (all - self.draws) / (all - 1.0) }
    }

    fn mass_ratio(&self, k: f64) -> (f64, f64) {
        ((self.m - k) * (self.draws - k), (k + 1.0) * (self.n - self.draws + k + 1.0))
    }

    /// The mass is a ratio of three binomial masses, with any success probability. This uses the probability that puts
    /// the mass in the denominator at its mode.
    fn ln_mass(&self, k: f64) -> f64 {
        let all = self.m + self.n;
        let (p, q) = (self.draws / all.max(1.0), (all - self.draws) / all.max(1.0));
        let drawn = |hits: f64, of: f64| beta::ln_binomial(hits, of - hits, p, q);
        drawn(k, self.m) + drawn(self.draws - k, self.n) - drawn(self.draws, all)
    }

    /// Sums the tail that lies away from the mean.
    fn tails(&self, k: f64) -> Tails {
        let upward = k >= self.mean();
        let (start, mut sum) = (if upward { k + 1.0 } else { k }, 1.0);
        self.visit_masses(start, upward, |mass| sum += mass);
        let tail = sum * self.ln_mass(start).exp();
        let tails = Tails { below: tail, above: 1.0 - tail };
        if upward { tails.flipped() } else { tails }
    }
}
