//! The gamma distribution, and its censored and shifted form.

use super::normal::HALF_SPREAD;
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::gamma::{half_gamma_ratio, ln_central_binomial, ln_poisson, tails};
use crate::special::{TINY, Tails, normal, roots, times};

pub struct Gamma {
    shape: f64,
    rate: f64,
}

/// With x = rate y, its distribution function P and density f at rate 1, the CRPS is
/// ((x - shape)(2P - 1) + 2 x f - 1 / B(1/2, shape)) / rate, after Scheuerer and Möller (2015).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, gamma::gamma};
/// assert!((gamma([1.0, 1.0])?.crps(0.0)? - 0.5).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn gamma([shape, rate]: [f64; 2]) -> Result<Gamma> {
    Ok(Gamma { shape: check::size("shape", shape)?, rate: check::positive("rate", rate)? })
}

impl Gamma {
    /// x f(x) at rate 1.
    fn kernel(&self, x: f64) -> f64 {
        self.shape * ln_poisson(self.shape, x).exp()
    }

    /// E |X - X'| / 2 at rate 1.
    fn half_spread(&self) -> f64 {
        HALF_SPREAD * self.shape.sqrt() * half_gamma_ratio(self.shape)
    }
}

impl Distribution for Gamma {
    fn crps(&self, y: f64) -> Result<f64> {
        let (shape, x) = (self.shape, (y * self.rate).max(0.0));
        let Tails { below, above } = tails(shape, x);
        if shape > 0.01 {
            return Ok(
                (y - shape / self.rate) * (below - above) + (2.0 * self.kernel(x) - self.half_spread()) / self.rate
            );
        }
        // For a tiny shape, the score near 0 is of the order of shape^2, and the usual form would cancel. So this uses
        // the form y - 2 E min(X, y) + E min(X, X').
        let min_over_mean = -ln_central_binomial(shape).exp_m1();
        Ok(y * (below - above) + shape * (min_over_mean - 2.0 * tails(shape + 1.0, x).below) / self.rate)
    }

    fn cdf(&self, x: f64) -> f64 {
        tails(self.shape, x * self.rate).below
    }

    fn icdf(&self, p: f64) -> f64 {
        if p == 0.0 || p == 1.0 {
            return p / (1.0 - p);
        }
        // The guess is the larger of two approximations: the cube root of a gamma is nearly normal (Wilson and
        // Hilferty, 1931), and near 0 the distribution function is a power of x.
        let ninth = 1.0 / (9.0 * self.shape);
        let central = self.shape * (1.0 - ninth + normal::icdf(p) * ninth.sqrt()).powi(3);
        let guess = central.max(((p.ln() + libm::lgamma(self.shape + 1.0)) / self.shape).exp());
        roots::invert(p, (0.0, f64::INFINITY), guess, |x| (tails(self.shape, x), self.kernel(x) / x)) / self.rate
    }
}

impl Density for Gamma {
    fn ln_density(&self, y: f64) -> f64 {
        let x = y * self.rate;
        if y < 0.0 {
            f64::NEG_INFINITY
        } else if x < TINY {
            let power = times(self.shape - 1.0, y.ln() + self.rate.ln());
            power - libm::lgamma(self.shape) + self.rate.ln()
        } else {
            ln_poisson(self.shape, x) + self.shape.ln() - y.ln()
        }
    }
}

/// max(gamma - shift, 0), a usual model of rainfall (Scheuerer and Hamill, 2015).
pub struct CensoredShifted {
    gamma: Gamma,
    shift: f64,
}

pub fn csg0([shape, rate, shift]: [f64; 3]) -> Result<CensoredShifted> {
    Ok(CensoredShifted { gamma: gamma([shape, rate])?, shift: check::not_negative("shift", shift)? })
}

impl Distribution for CensoredShifted {
    /// The score is the gamma's CRPS minus the part of its integral that lies below the shift. Where that part is most
    /// of the integral, the part above the shift is computed directly instead.
    fn crps(&self, y: f64) -> Result<f64> {
        let (gamma, censored_y) = (&self.gamma, y.max(0.0));
        let (shape, start) = (gamma.shape, (self.shift * gamma.rate).min(1e300));
        let (at_shift, doubled, kernel) = (tails(shape, start), tails(2.0 * shape, 2.0 * start), gamma.kernel(start));
        // With P the gamma's distribution function and Q = 1 - P, this gives the integral of P^2 up to the shift, or
        // that of Q^2 from the shift on.
        let squares = |distance: f64, tail: f64, doubled: f64| {
            (distance * tail * tail + 2.0 * kernel * tail - gamma.half_spread() * doubled) / gamma.rate
        };
        if at_shift.below < 0.5 {
            return Ok(gamma.crps(censored_y + self.shift)? - squares(start - shape, at_shift.below, doubled.below)
                + (censored_y - y));
        }
        let end = (start + censored_y * gamma.rate).min(1e300);
        let above = tails(shape, end).above;
        // This antiderivative of Q is measured from 0 if `start` is small, and from infinity otherwise.
        let integral = |x: f64, above: f64| match start < 1.0 {
            true => x * above + shape * tails(shape + 1.0, x).below,
            false => (x - shape) * above - gamma.kernel(x),
        };
        let between = (integral(end, above) - integral(start, at_shift.above)) / gamma.rate;
        // Over a short stretch that difference is mostly rounding error. So it is clamped between the stretch's width
        // times Q at either end, which are then close bounds.
        let between = between.max(censored_y * above).min(censored_y * at_shift.above);
        Ok(y.abs() - 2.0 * between + squares(shape - start, at_shift.above, doubled.above))
    }

    fn cdf(&self, x: f64) -> f64 {
        if x < 0.0 { 0.0 } else { self.gamma.cdf(x + self.shift) }
    }

    fn cdf_before_mass(&self, x: f64) -> Option<f64> {
        (x == 0.0).then_some(0.0)
    }

    fn icdf(&self, p: f64) -> f64 {
        if p < 1.0 && p <= self.cdf(0.0) { 0.0 } else { (self.gamma.icdf(p) - self.shift).max(0.0) }
    }
}
