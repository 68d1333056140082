//! The scores of one quantile and of one interval.

use super::level;
use crate::special::{excess, minus, times};
use crate::{Error, Result};

/// The quantile score 2([y <= q] - t)(q - y), for a level t in [0, 1]: twice the pinball loss
/// (Bracher, Ray, Gneiting and Reich, 2021). Unless `weigh`, it is divided by min(t, 1 - t).
///
/// ```
/// # use scorecast_kernel::quantile::quantile_score;
/// assert_eq!(quantile_score(10.0, 9.0, 0.75, true)?, 1.5);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn quantile_score(observed: f64, predicted: f64, level: f64, weigh: bool) -> Result<f64> {
    Ok(term(observed, predicted, level::checked(level)?, weigh))
}

/// [`quantile_score`] for a level that is already snapped and checked.
#[inline]
pub(crate) fn term(observed: f64, predicted: f64, level: f64, weigh: bool) -> f64 {
    let miss = predicted - observed;
    if weigh && miss.is_finite() {
        finite_term(miss, level)
    } else {
        term_with_limits(observed, predicted, level, weigh)
    }
}

/// [`quantile_score`] with `weigh` on, for a finite `miss`, which is q - y.
#[inline]
pub(crate) fn finite_term(miss: f64, level: f64) -> f64 {
    // The score is the larger of two straight lines. Taking that avoids a branch on the sign of the miss, which the
    // processor could not predict.
    let (too_high, too_low) = ((1.0 - level) * miss, -level * miss);
    2.0 * if too_low > too_high { too_low } else { too_high }
}

/// [`quantile_score`] in the general case, where `weigh` may be off and values may be infinite.
#[cold]
fn term_with_limits(observed: f64, predicted: f64, level: f64, weigh: bool) -> f64 {
    let slope = if observed < predicted { 1.0 - level } else { level };
    let slope = if weigh {
        slope
    } else {
        // At levels 0 and 1 the ratio is 0/0 on the inner side, where its limit is 1.
        let tail = level.min(1.0 - level);
        if slope == tail { 1.0 } else { slope / tail }
    };
    times(2.0 * slope, minus(predicted, observed).abs())
}

/// The interval score (u - l) + (2/alpha)(max(l - y, 0) + max(y - u, 0)), for l <= u and alpha in
/// (0, 1] (Gneiting and Raftery, 2007).
///
/// ```
/// # use scorecast_kernel::quantile::interval_score;
/// assert_eq!(interval_score(10.0, 4.0, 9.0, 0.5)?, 9.0);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn interval_score(observed: f64, lower: f64, upper: f64, alpha: f64) -> Result<f64> {
    Error::refuse(alpha <= 0.0 || alpha > 1.0, "alpha", alpha, "above 0 and at most 1 (0.1 for a 90% interval)")?;
    Error::ordered(["lower", "upper"], [lower, upper])?;
    Ok(minus(upper, lower) + (excess(lower, observed) + excess(observed, upper)) / alpha * 2.0)
}
