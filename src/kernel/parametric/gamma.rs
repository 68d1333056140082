//! The gamma distribution, and its censored and shifted form.

use super::normal::HALF_SPREAD;
use super::{Density, Distribution, check};
use crate::kernel::Result;
use crate::kernel::special::gamma::{half_step, ln_central_binomial, ln_poisson, tails};
use crate::kernel::special::{TINY, Tails, normal, roots, times};

pub struct Gamma {
    shape: f64,
    rate: f64,
}

/// With x = rate y, its distribution function P and density f at rate 1, the CRPS is
/// ((x - shape)(2P - 1) + 2 x f - 1 / B(1/2, shape)) / rate, after Scheuerer and Möller (2015).
/// For y = 0, shape 1 and rate 1 it is 1/2.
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
        HALF_SPREAD * self.shape.sqrt() * half_step(self.shape)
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
        // Near 0 the score is of the order of shape^2, and the usual form would cancel. This one has E min(X, X').
        let lesser = -ln_central_binomial(shape).exp_m1();
        Ok(y * (below - above) + shape * (lesser - 2.0 * tails(shape + 1.0, x).below) / self.rate)
    }

    fn cdf(&self, x: f64) -> f64 {
        tails(self.shape, x * self.rate).below
    }

    fn icdf(&self, p: f64) -> f64 {
        if p == 0.0 || p == 1.0 {
            return p / (1.0 - p);
        }
        // The cube root is nearly normal (Wilson and Hilferty, 1931). Near 0, P is a power of x.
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
    /// The gamma's CRPS less the part below the shift. Where that is most of it, the part above is integrated instead.
    fn crps(&self, y: f64) -> Result<f64> {
        let (gamma, wet) = (&self.gamma, y.max(0.0));
        let (shape, start) = (gamma.shape, (self.shift * gamma.rate).min(1e300));
        let (dry, doubled, kernel) = (tails(shape, start), tails(2.0 * shape, 2.0 * start), gamma.kernel(start));
        // The integral of P^2 up to the shift, or of Q^2 from it on.
        let squares = |distance: f64, tail: f64, doubled: f64| {
            (distance * tail * tail + 2.0 * kernel * tail - gamma.half_spread() * doubled) / gamma.rate
        };
        if dry.below < 0.5 {
            return Ok(gamma.crps(wet + self.shift)? - squares(start - shape, dry.below, doubled.below) + (wet - y));
        }
        let end = (start + wet * gamma.rate).min(1e300);
        let above = tails(shape, end).above;
        // An integral of Q, from whichever of 0 and infinity is the nearer.
        let integral = |x: f64, above: f64| match start < 1.0 {
            true => x * above + shape * tails(shape + 1.0, x).below,
            false => (x - shape) * above - gamma.kernel(x),
        };
        let between = (integral(end, above) - integral(start, dry.above)) / gamma.rate;
        // Over a short stretch that difference is mostly rounding error, but the tail's ends bound it closely.
        let between = between.max(wet * above).min(wet * dry.above);
        Ok(y.abs() - 2.0 * between + squares(shape - start, dry.above, doubled.above))
    }

    fn cdf(&self, x: f64) -> f64 {
        if x < 0.0 { 0.0 } else { self.gamma.cdf(x + self.shift) }
    }

    fn before_mass(&self, x: f64) -> Option<f64> {
        (x == 0.0).then_some(0.0)
    }

    fn icdf(&self, p: f64) -> f64 {
        if p < 1.0 && p <= self.cdf(0.0) { 0.0 } else { (self.gamma.icdf(p) - self.shift).max(0.0) }
    }
}
