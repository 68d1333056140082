//! Mills' ratio of Student's t, with no branch and the same few terms for every df and x.
//!
//! With a = df / 2 and u = df / (df + x^2), the tail is a multiple of J(a), the integral of v^(a - 1) / sqrt(1 - v)
//! from 0 to u. A recurrence writes J(a) as a few terms plus a multiple of J(a + `STEPS`), and that remainder is a
//! normal tail with corrections (DiDonato and Morris, 1992). The corrections come from a series in ln u. That series
//! fails for large x, but only where the remainder is negligible.

use super::vector::{self, at_least, at_most};

/// With the terms of `SERIES`, this many steps leave a relative error near 1e-16.
const STEPS: usize = 9;

/// The coefficients of the series of sqrt(s / (2 sinh(s / 2))) in powers of s^2.
const SERIES: [f64; 8] = [
    1.0,
    -1.0 / 48.0,
    1.0 / 2560.0,
    -61.0 / 7741440.0,
    1261.0 / 7431782400.0,
    -79.0 / 20761804800.0,
    66643.0 / 761775532277760.0,
    -16820653.0 / 8227175748599808000.0,
];

/// P(T > x) over the density at x, for df up to 1e100 and x from 0 to 1e25.
///
/// In a formula that calls it more than once, the compiler shares the half that depends on df alone.
#[inline(always)]
pub fn mills(df: f64, x: f64) -> f64 {
    let a = 0.5 * df;
    let (mut steps, mut product) = ([0.0; STEPS], 1.0);
    for (step, coefficient) in steps.iter_mut().enumerate() {
        *coefficient = product * (1.0 / (a + step as f64));
        product += 0.5 * *coefficient;
    }
    // Integrating by parts lowers each power of s in turn, until only a multiple of the normal tail is left.
    let rate = a + (STEPS as f64 - 0.25);
    let (mut corrections, mut normal) = ([0.0; 2 * SERIES.len() - 2], SERIES[SERIES.len() - 1]);
    for power in (0..corrections.len()).rev() {
        corrections[power] = normal * (1.0 / rate);
        normal = (power as f64 + 0.5) * corrections[power] + if power % 2 == 0 { SERIES[power / 2] } else { 0.0 };
    }

    let (s, stretch) = (vector::ln_1p(at_most(x * x * (1.0 / df), 1e100)), (2.0 * rate).sqrt());
    let rest =
        normal * (2.0 / stretch) * vector::mills(stretch * s.sqrt()) + s.sqrt() * vector::polynomial(s, &corrections);
    // Below this floor, a power of u adds nothing to the result, and may be a subnormal number, which is slow.
    let u = at_least(df / (df + x * x), 1e-20);
    let weight = df.sqrt() * u.powi(STEPS as i32 - 1) * u.sqrt().sqrt();
    0.5 * (x * vector::polynomial(u, &steps) + weight * rest * product)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use crate::special::{beta, gamma, normal};
    use scorecast_testing::{assert_close, seeded};

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn it_agrees_with_the_incomplete_beta_function(ln_df in -9.0..9.0f64, ln_x in -9.0..2.5f64) {
            let (df, x) = (ln_df.exp(), ln_x.exp());
            let tail = 0.5 * beta::tails(0.5 * df, 0.5, df / (df + x * x), x * x / (df + x * x)).below;
            let density =
                normal::PEAK * gamma::half_gamma_ratio(0.5 * df) * (-0.5 * (df + 1.0) * (x * x / df).ln_1p()).exp();
            assert_close(super::mills(df, x), tail / density, 2e-13, 0.0);
        }

        #[test]
        fn it_meets_its_closed_forms(ln_x in -30.0..45.0f64) {
            let x = ln_x.exp();
            let root = (2.0 + x * x).sqrt();
            assert_close(super::mills(1.0, x), (1.0 + x * x) * (1.0 / x).atan(), 3e-15, 0.0);
            assert_close(super::mills(2.0, x), root * root / (root + x), 3e-15, 0.0);
            assert_close(super::mills(1e100, x), normal::mills(x), 1e-14, 0.0);
        }
    }
}
