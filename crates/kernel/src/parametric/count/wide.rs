//! The CRPS of a wide Poisson, binomial or negative binomial, in a time that does not grow with its width.
//!
//! The CRPS is E |X - y| - E |X - X'| / 2. For all three families, the second term is the variance times a
//! hypergeometric function (Wei and Held, 2014). The series for that function overflows or converges slowly, so Euler's
//! integral for it is used instead.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use super::{Count, Counts};
use crate::special::dispatch::{dispatch, inlined};

/// Below this variance, summing over the counts is quicker than the closed form.
pub const LEAST_VARIANCE: f64 = 64.0;

/// Computes the CRPS, given the family's factor in Euler's integral as `kernel`. That function must have no branch, and
/// must fall from 1 at t = 0, at first as exp(-rate t).
pub fn crps<C: Counts + Copy>(counts: &C, y: f64, rate: f64, kernel: impl Fn(f64) -> f64) -> f64 {
    let (mean, variance, tails, next) = (counts.mean(), counts.variance(), Count(*counts).tails(y), y.floor() + 1.0);
    // The sum of (mean - k) P(k) up to y telescopes.
    let is_inside = next > 0.0 && next <= counts.support().1.min(1e30);
    let shortfall = if is_inside { next * counts.ln_mass(next).exp() * (variance / mean) } else { 0.0 };
    (y - mean) * (tails.below - tails.above) + 2.0 * shortfall - variance * euler_integral(rate, kernel)
}

/// 2 / pi times the integral of sqrt((1 - t) / t) kernel(t) from 0 to 1.
///
/// With t / (1 - t) = sinh(x)^2 / rate, the integrand is smooth and even in x, and falls at least exponentially.
/// The trapezoid rule is then good to 1e-14 at this step.
pub fn euler_integral(rate: f64, kernel: impl Fn(f64) -> f64) -> f64 {
    const STEP: f64 = 0.14;
    const BLOCK: usize = 16;
    static GROWTHS: LazyLock<[f64; BLOCK]> = LazyLock::new(|| from_fn(|node| (STEP * (node + 1) as f64).exp()));
    let unit = 1.0 / rate.max(1.0).sqrt();
    let (mut start, mut sum) = (1.0, 0.5 * kernel(0.0));
    loop {
        let terms = dispatch(inlined!(|| {
            let mut terms = *GROWTHS;
            for term in &mut terms {
                let grown = start * *term;
                let (sinh, cosh) = (0.5 * (grown - 1.0 / grown), 0.5 * (grown + 1.0 / grown));
                let odds = (unit * sinh).powi(2);
                let rest = 1.0 / (1.0 + odds);
                *term = cosh * rest * rest * kernel(odds * rest);
            }
            terms
        }));
        (start, sum) = (start * GROWTHS[BLOCK - 1], sum + terms.iter().sum::<f64>());
        if terms[BLOCK - 1] <= 1e-16 * sum || sum.is_nan() {
            return 4.0 / PI * unit * STEP * sum;
        }
    }
}
