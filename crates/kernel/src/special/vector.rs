//! Functions with no branch and no call, so that a loop over a column compiles to vector instructions.
//!
//! No library offers these functions with instructions chosen at run time. Run such a loop through [`super::dispatch`].

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

use super::fitted;

/// Evaluates a polynomial whose coefficients start with the constant. Even and odd powers are summed separately, which
/// halves the chain of operations that must wait for each other.
#[inline(always)]
pub fn polynomial<const N: usize>(x: f64, coefficients: &[f64; N]) -> f64 {
    let square = x * x;
    let mut sums = [coefficients[N - 2], coefficients[N - 1]];
    for index in (0..N - 2).rev() {
        sums[(N - index) % 2] = sums[(N - index) % 2] * square + coefficients[index];
    }
    sums[N % 2] + x * sums[(N + 1) % 2]
}

/// Gives the smaller of x and `limit`, or `limit` if x is NaN. It compiles to one instruction.
#[inline(always)]
pub fn at_most(x: f64, limit: f64) -> f64 {
    if x < limit { x } else { limit }
}

/// Gives the larger of x and `limit`, or `limit` if x is NaN. It compiles to one instruction.
#[inline(always)]
pub fn at_least(x: f64, limit: f64) -> f64 {
    if x > limit { x } else { limit }
}

/// Whether x is from `low` to `high`, which NaN is not.
#[inline(always)]
pub fn within(x: f64, low: f64, high: f64) -> bool {
    (x >= low) & (x <= high)
}

/// Adding this to a double rounds it to a whole number, which is left in the lowest bits of the sum.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Whether x, which is below 1e15 in size, is a whole number.
#[inline(always)]
pub fn is_whole(x: f64) -> bool {
    (x + ROUNDER) - ROUNDER == x
}

/// The exponential of x <= 700. Below -700 it stays at exp(-700).
#[inline(always)]
pub fn exp(x: f64) -> f64 {
    let (power, growth) = exp_parts(x);
    power * (1.0 + growth)
}

/// exp(x) - 1 over the same range as [`exp`], with a small relative error near 0.
#[inline(always)]
pub fn exp_m1(x: f64) -> f64 {
    let (power, growth) = exp_parts(x);
    power * growth + (power - 1.0)
}

/// Splits exp(x) into the nearest power of two and a `growth`, such that exp(x) = power (1 + growth).
#[inline(always)]
fn exp_parts(x: f64) -> (f64, f64) {
    // ln 2 is split into two parts. The first has so few bits that its whole multiples are exact.
    const LN_2_HIGH: f64 = f64::from_bits(LN_2.to_bits() & !0xffff_ffff);
    const LN_2_LOW: f64 = 4.749_325_039_031_672_6e-7;
    const TAYLOR: [f64; 12] = {
        let (mut terms, mut k) = ([1.0; 12], 1);
        while k < terms.len() {
            terms[k] = terms[k - 1] / (k + 1) as f64;
            k += 1;
        }
        terms
    };
    let x = at_least(x, -700.0);
    let rounded = x * LOG2_E + ROUNDER;
    let doublings = rounded - ROUNDER;
    let rest = x - doublings * LN_2_HIGH - doublings * LN_2_LOW;
    (f64::from_bits(1f64.to_bits().wrapping_add(rounded.to_bits() << 52)), rest * polynomial(rest, &TAYLOR))
}

/// The logarithm of a finite x above 1e-300: 2 artanh((m - 1) / (m + 1)), for its mantissa m near 1.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    const ODD_TERMS: [f64; 10] = {
        let (mut terms, mut k) = ([0.0; 10], 0);
        while k < terms.len() {
            terms[k] = 2.0 / (2 * k + 1) as f64;
            k += 1;
        }
        terms
    };
    let shifted = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let doublings = f64::from_bits(ROUNDER.to_bits() + (shifted >> 52)) - (ROUNDER + 1023.0);
    let mantissa = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    doublings * LN_2 + ratio * polynomial(ratio * ratio, &ODD_TERMS)
}

/// ln(1 + x), for -1 < x < 1e300. The second term undoes the rounding of 1 + x.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    ln(sum) + (x - (sum - 1.0)) / sum
}

#[inline(always)]
fn rational<const TOP: usize, const BOTTOM: usize>(x: f64, (top, bottom): &([f64; TOP], [f64; BOTTOM])) -> f64 {
    polynomial(x, top) / polynomial(x, bottom)
}

/// [`super::normal::mills`], for 0 <= x < 1e30.
#[inline(always)]
pub fn mills(x: f64) -> f64 {
    rational(x, &fitted::MILLS)
}

/// P(Z <= z) for a standard normal Z, with a small relative error down to z = -26. Below that it keeps its value at
/// -26.
#[inline(always)]
pub fn normal_cdf(z: f64) -> f64 {
    let x = at_most(z.abs(), 26.0);
    let tail = super::normal::PEAK * exp(-0.5 * x * x) * mills(x);
    if z < 0.0 { tail } else { 1.0 - tail }
}

/// P(Z > x) for a standard normal Z and x >= 0, with an absolute error near 1e-15. Beyond 8.5 it keeps its value there.
///
/// The eighth power of a rational function follows a normal tail with half the work of an exponential and Mills' ratio.
#[inline(always)]
pub fn normal_tail(x: f64) -> f64 {
    rational(at_most(x, 8.5), &fitted::NORMAL_TAIL).powi(8)
}

/// The same for E max(Z - x, 0).
#[inline(always)]
pub fn normal_excess(x: f64) -> f64 {
    rational(at_most(x, 8.5), &fitted::NORMAL_EXCESS).powi(8)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::special::normal;
    use scorecast_testing::{assert_close, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn they_agree_with_the_libraries(power in -690.0..690.0f64, near in -1.0..1.0f64) {
            for x in [power, near] {
                assert_close(super::exp(x), x.exp(), 1e-15, 0.0);
                assert_close(super::exp_m1(x), x.exp_m1(), 2e-15, 0.0);
                assert_close(super::ln(x.exp()), x.exp().ln(), 1e-15, 0.0);
                assert_close(super::ln_1p(x.exp()), x.exp().ln_1p(), 1e-15, 0.0);
            }
            assert_close(super::ln_1p(near), near.ln_1p(), 1e-15, 0.0);
            for x in [(power / 30.0).exp(), 8.0 * near.abs()] {
                assert_close(super::normal_tail(x), normal::cdf(-x), 3e-15, 1.0);
                assert_close(super::normal_excess(x), normal::pdf(x) - x * normal::cdf(-x), 3e-15, 1.0);
                assert_close(super::mills(x), normal::mills(x), 1e-14, 0.0);
            }
        }
    }
}
