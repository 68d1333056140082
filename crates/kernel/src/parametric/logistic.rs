//! The logistic and log-logistic distributions.

use std::f64::consts::LN_2;

use super::bounded::Truncatable;
use super::bounded::closed::{ClosedForm, ScaledTail};
use super::log_scale::{LogScale, Tilted};
use super::scores::nan_unless;
use super::symmetric::{LocationScale, Symmetric};
use crate::Result;
use crate::special::{fitted, vector};

#[derive(Clone, Copy)]
pub struct Logistic;

/// With z = (y - mu) / sigma, the CRPS is sigma (z - 2 ln F(z) - 1).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, logistic::logistic};
/// assert!((logistic([0.0, 1.0])?.crps(0.0)? - 0.386294).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
#[inline]
pub fn logistic(params: [f64; 2]) -> Result<LocationScale<Logistic>> {
    LocationScale::new(Logistic, ["mu", "sigma"], params)
}

#[inline]
pub fn loglogistic(params: [f64; 2]) -> Result<LogScale<LocationScale<Logistic>>> {
    LocationScale::new(Logistic, ["mulog", Logistic::SCALE_NAME], params).map(LogScale)
}

#[inline(always)]
pub fn quick_crps(y: f64, [mu, sigma]: [f64; 2]) -> f64 {
    let distance = (y - mu).abs();
    let score = distance + sigma * (2.0 * vector::ln(1.0 + vector::exp(-distance / sigma)) - 1.0);
    nan_unless((sigma > 0.0) & (sigma < f64::INFINITY), score)
}

/// ln(1 + exp(-x)), which is also the integral of the tail from x on. Its error is small in absolute terms.
fn softplus(x: f64) -> f64 {
    (1.0 + (-x).exp()).ln()
}

impl Symmetric for Logistic {
    fn ln_pdf(self, x: f64) -> f64 {
        -x - 2.0 * softplus(x)
    }

    fn tail(self, x: f64) -> f64 {
        let odds = (-x).exp();
        odds / (1.0 + odds)
    }

    fn inverse_tail(self, p: f64) -> f64 {
        if p < 0.25 { (-p).ln_1p() - p.ln() } else { ((1.0 - 2.0 * p) / p).ln_1p() }
    }

    fn tail_integral(self, x: f64) -> f64 {
        LN_2 - softplus(x)
    }

    fn squared_tail_integral(self) -> f64 {
        LN_2 - 0.5
    }
}

impl Truncatable for Logistic {
    fn ln_pdf_ratio(self, x: f64, further: f64) -> f64 {
        -further + 2.0 * (self.mills(x) / self.mills(x + further)).ln()
    }

    #[inline(always)]
    fn mills(self, x: f64) -> f64 {
        1.0 + vector::exp(-vector::at_most(x, 40.0))
    }

    fn panel_width(self, _: f64) -> f64 {
        2.0
    }
}

impl ClosedForm for Logistic {
    #[inline(always)]
    fn peak(self) -> f64 {
        0.25
    }

    #[inline(always)]
    fn quick_pdf(self, x: f64) -> f64 {
        vector::exp(-x) / self.mills(x).powi(2)
    }

    #[inline(always)]
    fn quick_tail(self, x: f64) -> f64 {
        let odds = vector::exp(-x);
        odds / (1.0 + odds)
    }

    #[inline(always)]
    fn scaled_tail(self, x: f64) -> ScaledTail {
        decayed_tail(x, 1.0)
    }

    #[inline(always)]
    fn tail_beyond(self, x: f64, further: f64) -> ScaledTail {
        // A smaller decay adds nothing to the score, and could lead to subnormal numbers, which are slow.
        decayed_tail(x, if further < 200.0 { vector::exp(-further) } else { 0.0 })
    }
}

/// The tail where its odds are `decay` times those at x, divided by the density at x.
///
/// The density is S (1 - S). So with the odds u, the integral of S is ln(1 + u), and that of S^2 is the same less S.
/// Those two would cancel, so their difference is a fitted function, which shares its division with S = u / (1 + u).
#[inline(always)]
fn decayed_tail(x: f64, decay: f64) -> ScaledTail {
    let odds_at_x = vector::exp(-vector::at_most(x, 40.0));
    let (odds, scaled_odds) = (odds_at_x * decay, decay * (1.0 + odds_at_x).powi(2));
    let (top, bottom) = &fitted::LOGISTIC_SQUARES;
    let (top, bottom) = (vector::polynomial(odds, top), vector::polynomial(odds, bottom));
    let shared = scaled_odds / (bottom * (1.0 + odds));
    let (mills, excess) = (shared * bottom, shared * top);
    let integral = mills + excess * odds;
    ScaledTail { mills, integral, squares: excess * scaled_odds, term_size: integral }
}

impl Tilted for Logistic {
    const SCALE_NAME: &str = "sigmalog";

    /// The tail is the alternating sum of exp(-k t) over k >= 1, so the integral is the alternating sum of
    /// (1 - exp((s - k) x)) / (k - s). The usual form, an incomplete beta function, is slower and cancels for small s.
    #[inline(always)]
    fn tilted_tail(s: f64, x: f64) -> f64 {
        // These weights sum an alternating series in 20 terms with an error of 5.8^-20 (Cohen, Rodriguez Villegas and
        // Zagier, 2000).
        const WEIGHTS: [f64; 20] = {
            let mut weights = [0.0; 20];
            let (n, mut k, mut term, mut total) = (weights.len() as f64, 0, 1.0, 1.0);
            while k < weights.len() {
                weights[k] = total;
                term *= (n + k as f64) * (n - k as f64) / ((k as f64 + 0.5) * (k as f64 + 1.0));
                (total, k) = (total + term, k + 1);
            }
            while k > 0 {
                k -= 1;
                weights[k] = (1.0 - weights[k] / total) * if k % 2 == 0 { 1.0 } else { -1.0 };
            }
            weights
        };
        let (step, mut decayed, mut sum) = (-vector::exp_m1(-x), -vector::exp_m1((s - 1.0) * x), 0.0);
        for pair in 0..WEIGHTS.len() / 2 {
            // Two terms are put over a common denominator, which saves a division.
            let (k, next_decayed) = (2.0 * pair as f64 + 1.0, decayed + (1.0 - decayed) * step);
            let tops = [WEIGHTS[2 * pair] * decayed, WEIGHTS[2 * pair + 1] * next_decayed];
            sum += (tops[0] * (k + 1.0 - s) + tops[1] * (k - s)) / ((k - s) * (k + 1.0 - s));
            decayed = next_decayed + (1.0 - next_decayed) * step;
        }
        sum
    }

    #[inline(always)]
    fn tilted_squares(s: f64) -> f64 {
        (1.0 - s) * Self::tilted_tail(s, f64::INFINITY) + (1.0 + s) * Self::tilted_tail(-s, f64::INFINITY) - 1.0
    }
}
