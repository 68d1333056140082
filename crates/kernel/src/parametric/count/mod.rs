//! Distributions on the whole numbers. The CRPS is over the real line, so the observation may be any number.

mod binomial;
mod hypergeometric;
mod negbinom;
mod poisson;
mod wide;

pub use binomial::binomial;
pub use hypergeometric::hypergeometric;
pub use negbinom::negbinom;
pub use poisson::poisson;
use smallvec::SmallVec;

use super::{Density, Distribution};
use crate::Result;
use crate::special::vector::{at_least, at_most};
use crate::special::{TINY, Tails, normal};

/// A distribution on the whole numbers that has one mode. Each argument k is a whole number in its support.
pub trait Counts {
    fn support(&self) -> (f64, f64);

    fn mean(&self) -> f64;

    fn variance(&self) -> f64;

    /// P(k + 1) / P(k), as a numerator and a denominator.
    fn mass_ratio(&self, k: f64) -> (f64, f64);

    fn ln_mass(&self, k: f64) -> f64;

    /// `ln_mass(0)`, if it is quick to compute.
    fn ln_mass_of_zero(&self) -> Option<f64> {
        None
    }

    /// The tails at a k below the top of the support.
    fn tails(&self, k: f64) -> Tails;

    /// The CRPS in closed form, if the distribution is too wide to sum over.
    fn wide_crps(&self, _y: f64) -> Option<f64> {
        None
    }

    /// Calls `visit` with P(j) / P(k) for each count j above k, or below k unless `upward`, starting next to k. It
    /// stops once the remaining masses are too small to change their sum.
    #[inline]
    fn visit_masses(&self, mut k: f64, upward: bool, mut visit: impl FnMut(f64)) {
        let ((first, last), mut mass, mut sum) = (self.support(), 1.0, 0.0);
        while if upward { k < last } else { k > first } {
            let (top, bottom) = self.mass_ratio(if upward { k } else { k - 1.0 });
            (mass, k) = if upward { (mass * (top / bottom), k + 1.0) } else { (mass * (bottom / top), k - 1.0) };
            visit(mass);
            sum += mass;
            // The second test ends the loop for a subnormal mass, which may round to itself at every step.
            if mass <= 1e-15 * sum || mass < TINY {
                break;
            }
        }
    }
}

/// Makes a [`Distribution`] of any [`Counts`].
pub struct Count<C>(C);

impl<C: Counts> Count<C> {
    fn tails(&self, x: f64) -> Tails {
        let (first, last) = self.0.support();
        if x < first {
            Tails::NONE_BELOW
        } else if x >= last || x > 1e30 {
            Tails::ALL_BELOW
        } else {
            self.0.tails(x.floor())
        }
    }

    /// Sums the definition of the CRPS in one pass up from 0. The upper tail is then 1 minus a sum, which loses digits
    /// when it is small. So this gives `None` unless the distribution is near 0, has some spread, and is near y.
    fn crps_from_zero(&self, y: f64) -> Option<f64> {
        let is_usual = self.0.variance() > 0.1 && y < 2.0 * self.0.mean() + 100.0;
        let mut mass = self.0.ln_mass_of_zero().filter(|&ln| is_usual && ln > -100.0)?.exp();
        let (mut k, mut below, mut sum) = (0.0, mass, (-y).max(0.0));
        // Once the tail is this small, the sum of its squares adds nothing.
        while k < y || below < 1.0 - 1e-8 {
            let (before_y, (top, bottom)) = (at_least(at_most(y - k, 1.0), 0.0), self.0.mass_ratio(k));
            sum += before_y * below * below + (1.0 - before_y) * (1.0 - below) * (1.0 - below);
            mass *= top / bottom;
            (k, below) = (k + 1.0, below + mass);
        }
        Some(sum)
    }

    /// Sums the definition of the CRPS over the counts whose mass is not negligible. Every term is positive, so nothing
    /// cancels.
    fn summed_crps(&self, y: f64) -> f64 {
        let start = self.0.mean().floor().clamp(self.0.support().0, self.0.support().1);
        let mut masses = SmallVec::<[f64; 256]>::new();
        self.0.visit_masses(start, false, |mass| masses.push(mass));
        let first = start - masses.len() as f64;
        masses.reverse();
        masses.push(1.0);
        self.0.visit_masses(start, true, |mass| masses.push(mass));

        let last = (masses.len() - 1) as f64;
        let place = (y - first).clamp(0.0, last);
        let (left, right) = masses.split_at(place as usize + 1);
        // For one side of y, this gives its total mass and the sum of its squared running totals, without the last.
        let sweep = |masses: &mut dyn Iterator<Item = &f64>| {
            masses.fold((0.0, 0.0), |(tail, sum), mass| (tail + mass, sum + tail * tail))
        };
        let ((below, before), (above, after)) = (sweep(&mut left.iter()), sweep(&mut right.iter().rev()));
        let own_step = place.fract() * below * below + (1.0 - place.fract()) * above * above;
        (y - first - place).abs() + (before + own_step + after) / (below + above).powi(2)
    }
}

impl<C: Counts> Distribution for Count<C> {
    fn crps(&self, y: f64) -> Result<f64> {
        Ok(self.0.wide_crps(y).or_else(|| self.crps_from_zero(y)).unwrap_or_else(|| self.summed_crps(y)))
    }

    fn cdf(&self, x: f64) -> f64 {
        self.tails(x).below
    }

    fn cdf_before_mass(&self, x: f64) -> Option<f64> {
        (x.fract() == 0.0).then(|| self.cdf(x - 1.0))
    }

    /// Starts at the normal approximation, takes steps that double until it has bracketed the quantile, then bisects.
    fn icdf(&self, p: f64) -> f64 {
        let (first, last) = self.0.support();
        if p == 0.0 || p == 1.0 {
            return if p == 0.0 { first } else { last };
        }
        // A distribution function that equals p, as at a symmetric median, may be rounded to just below it.
        let reaches = |k: f64| self.cdf(k) >= p - 1e-13 * p.min(1.0 - p);
        let guess = (self.0.mean() + self.0.variance().sqrt() * normal::icdf(p)).round().clamp(first, last.min(1e30));
        let (mut short, mut enough, mut stride) = (guess - 1.0, guess, 1.0);
        while reaches(short) {
            (enough, short, stride) = (short, short - stride, 2.0 * stride);
        }
        while !reaches(enough) && enough.is_finite() {
            (short, enough, stride) = (enough, enough + stride, 2.0 * stride);
        }
        loop {
            let middle = short.midpoint(enough).floor();
            if !(short < middle && middle < enough) {
                return enough;
            }
            *(if reaches(middle) { &mut enough } else { &mut short }) = middle;
        }
    }
}

impl<C: Counts> Density for Count<C> {
    fn ln_density(&self, x: f64) -> f64 {
        let (first, last) = self.0.support();
        if x.fract() == 0.0 && (first..=last).contains(&x) { self.0.ln_mass(x) } else { f64::NEG_INFINITY }
    }
}
