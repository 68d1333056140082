//! Functions with no branch and no call, so that a loop over a column compiles to vector instructions.
//!
//! No library offers these functions with instructions chosen at run time. Run such a loop through [`super::dispatch`].

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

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

/// The coefficients of the odd powers in the series of 2 artanh(x), starting with that of x^`first`.
pub const fn artanh_series<const N: usize>(first: usize) -> [f64; N] {
    let (mut terms, mut k) = ([0.0; N], 0);
    while k < N {
        terms[k] = 2.0 / (2 * k + first) as f64;
        k += 1;
    }
    terms
}

/// The logarithm of a finite x above 1e-300: 2 artanh((m - 1) / (m + 1)), for its mantissa m near 1.
#[inline(always)]
pub fn ln(x: f64) -> f64 {
    let shifted = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let doublings = f64::from_bits(ROUNDER.to_bits() + (shifted >> 52)) - (ROUNDER + 1023.0);
    let mantissa = f64::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits());
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    doublings * LN_2 + ratio * polynomial(ratio * ratio, &const { artanh_series::<10>(1) })
}

/// ln(1 + x), for -1 < x < 1e300. The second term undoes the rounding of 1 + x.
#[inline(always)]
pub fn ln_1p(x: f64) -> f64 {
    let sum = 1.0 + x;
    ln(sum) + (x - (sum - 1.0)) / sum
}

/// [`super::normal::mills`], for 0 <= x < 1e30.
///
/// This is a rational function, fitted for relative error by least squares at 60 digits, on 160 Chebyshev points of
/// (x - 4) / (x + 4). It is good to 5e-16.
#[inline(always)]
pub fn mills(x: f64) -> f64 {
    #[rustfmt::skip]
    const TOP: [f64; 10] = [
        1.2533141373155, 2.008905939651221, 1.587142243157604, 0.7963535757167786, 0.2772860239653719,
        0.06926368176792257, 0.012421716654499182, 0.0015493301275613265, 0.00012310128684156398, 4.834352751062897e-6,
    ];
    #[rustfmt::skip]
    const BOTTOM: [f64; 11] = [
        1.0, 2.4007595941556876, 2.681885305991476, 1.840814825667562, 0.8625669847411598, 0.28946153670227387,
        0.07080334321728618, 0.012544817941005336, 0.0015541644803145258, 0.00012310128684155872, 4.8343527510629e-6,
    ];
    polynomial(x, &TOP) / polynomial(x, &BOTTOM)
}

/// P(Z <= z) for a standard normal Z, with a small relative error down to z = -26. Below that it keeps its value at
/// -26.
#[inline(always)]
pub fn normal_cdf(z: f64) -> f64 {
    let x = at_most(z.abs(), 26.0);
    let tail = super::normal::PEAK * exp(-0.5 * x * x) * mills(x);
    if z < 0.0 { tail } else { 1.0 - tail }
}

/// Evaluates (top(x) / bottom(x))^8 for two polynomials. Such a function can follow a normal tail with half the work of
/// an exponential and Mills' ratio. The callers' coefficients were fitted by the same method as those of [`mills`], but
/// for absolute error on [0, 8.5]. Beyond 8.5 the result keeps its value there, which is below 1e-15.
#[inline(always)]
fn rational_eighth_power<const TOP: usize, const BOTTOM: usize>(
    x: f64,
    top: &[f64; TOP],
    bottom: &[f64; BOTTOM],
) -> f64 {
    let x = at_most(x, 8.5);
    (polynomial(x, top) / polynomial(x, bottom)).powi(8)
}

/// P(Z > x) for a standard normal Z and x >= 0, with an absolute error near 1e-15.
#[inline(always)]
pub fn normal_tail(x: f64) -> f64 {
    #[rustfmt::skip]
    const TOP: [f64; 10] = [
        0.9170040432046713, 0.0443161496150461, 0.015060644896705118, -0.014023817865392965, 0.0014270615354459125,
        -8.717368333629674e-5, 3.7577834799180937e-5, -6.6335266076063246e-6, 4.571633161611988e-7,
        -1.1336258787453572e-8,
    ];
    #[rustfmt::skip]
    const BOTTOM: [f64; 10] = [
        1.0, 0.14806267393754624, 0.06600600871484949, -0.002816165556780401, 0.0020342091279005356,
        -0.00021622242502322762, 3.625348524375515e-5, -3.65968513594285e-6, 2.7398549897496145e-7,
        -1.6123446058471394e-8,
    ];
    rational_eighth_power(x, &TOP, &BOTTOM)
}

/// E max(Z - x, 0) for a standard normal Z and x >= 0, with an absolute error near 1e-15.
#[inline(always)]
pub fn normal_excess(x: f64) -> f64 {
    #[rustfmt::skip]
    const TOP: [f64; 9] = [
        0.891484421198901, -0.07871789016255754, 0.03530750105725684, -0.011231639324873519, 0.001500503508865581,
        -0.00019068403132843485, 2.4801451205361812e-5, -1.809971033956841e-6, 5.0268559823365874e-8,
    ];
    #[rustfmt::skip]
    const BOTTOM: [f64; 10] = [
        1.0, 0.06836447381900056, 0.07371848658356814, -0.0007008483876459895, 0.0021750534826067303,
        -6.41615994983909e-5, 2.792741209379089e-5, -7.039147376581602e-8, 8.729615415241011e-8, 8.917188620250598e-9,
    ];
    rational_eighth_power(x, &TOP, &BOTTOM)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::kernel::special::normal;
    use crate::kernel::testing::{assert_close, seeded};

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
