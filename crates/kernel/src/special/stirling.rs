//! The gamma function, and the kernels of the gamma and beta distributions, with no branch.
//!
//! They are for shapes from 0.01 to about 1,000. A logarithm's absolute error is near 2e-16 times the shape.

use super::normal::LN_SQRT_2PI;
use super::vector;

/// A shape is raised by this much, from where Stirling's series is good to 1e-15.
const RAISE: f64 = 8.0;

/// B(2k) / (2k (2k - 1)), for the Bernoulli numbers B.
const SERIES: [f64; 8] = [
    1.0 / 12.0,
    -1.0 / 360.0,
    1.0 / 1260.0,
    -1.0 / 1680.0,
    1.0 / 1188.0,
    -691.0 / 360360.0,
    1.0 / 156.0,
    -3617.0 / 122400.0,
];

/// Gamma(a) = raised^a exp(exponent - raised) / factor.
struct Stirling {
    raised: f64,
    per_raised: f64,
    exponent: f64,
    factor: f64,
}

impl Stirling {
    #[inline(always)]
    fn of(a: f64) -> Self {
        let (raised, per_raised) = (a + RAISE, 1.0 / (a + RAISE));
        // The product of a + k for k from 0 to 7, in four pairs that differ by constants.
        let pair = a * (a + 7.0);
        let product = pair * (pair + 6.0) * (pair + 10.0) * (pair + 12.0);
        let exponent = LN_SQRT_2PI + per_raised * vector::polynomial(per_raised * per_raised, &SERIES);
        Self { raised, per_raised, exponent, factor: product * per_raised.powi(8) * raised.sqrt() }
    }
}

/// A positive number as factor times exp(exponent), so that either it or its logarithm takes one more step.
#[derive(Clone, Copy)]
pub struct Product {
    exponent: f64,
    factor: f64,
}

impl Product {
    /// Down to about 1e-300.
    #[inline(always)]
    pub fn value(self) -> f64 {
        self.factor * vector::exp(self.exponent)
    }

    /// The logarithm of it over a divisor between 1e-250 and 1e250.
    #[inline(always)]
    pub fn ln_over(self, divisor: f64) -> f64 {
        self.exponent + vector::ln(self.factor / divisor)
    }
}

/// x^a exp(-x) / Gamma(a), for x above 1e-290.
#[inline(always)]
pub fn gamma_kernel(a: f64, x: f64) -> Product {
    let Stirling { raised, per_raised, exponent, factor } = Stirling::of(a);
    Product { exponent: a * vector::ln(x * per_raised) + (raised - x) - exponent, factor }
}

/// x^a rest^b / B(a, b), where `rest` is 1 - x, and both are above 1e-290.
#[inline(always)]
pub fn beta_kernel(a: f64, b: f64, x: f64, rest: f64) -> Product {
    let (first, second, both) = (Stirling::of(a), Stirling::of(b), Stirling::of(a + b));
    let powers =
        a * vector::ln(x * both.raised * first.per_raised) + b * vector::ln(rest * both.raised * second.per_raised);
    Product {
        exponent: powers + (RAISE + both.exponent - first.exponent - second.exponent),
        factor: first.factor * second.factor / both.factor,
    }
}

/// Gamma(a), for a up to 100.
#[inline(always)]
pub fn gamma(a: f64) -> f64 {
    let Stirling { raised, exponent, factor, .. } = Stirling::of(a);
    vector::exp(a * vector::ln(raised) - raised + exponent) / factor
}
