//! The CRPS of a distribution that is given by points of its distribution function.

use smallvec::SmallVec;

use super::category::TOLERANCE;
use super::special::times;
use super::{Error, Number, Result, check};

/// The exact integral of (F(x) - [y <= x])^2. F is 0 below the first point and 1 from the last on. Between them it is
/// linear or, with the `interpolation` 'step', stays at the last value.
///
/// ```
/// # use scorecast_kernel::crps_cdf::crps;
/// assert!((crps(0.0, &[0.0, 1.0], &[0.0, 1.0], "linear")? - 1.0 / 3.0).abs() < 1e-12);
/// assert_eq!(crps(0.0, &[0.0, 1.0], &[0.0, 1.0], "step")?, 1.0);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn crps(observed: f64, xs: &[f64], cdf: &[f64], interpolation: &str) -> Result<f64> {
    let is_linear = Error::choose("interpolation", interpolation, &[("linear", true), ("step", false)])?;
    Error::same_length(["x", "cdf"], [xs.len(), cdf.len()])?;
    if xs.iter().chain(cdf).chain([&observed]).any(|value| value.is_nan()) {
        return Ok(f64::NAN);
    }
    let points = sorted_points(xs, cdf)?;
    let (&(first, _), &(last, _)) = points.first().zip(points.last()).ok_or(Error::Empty("x"))?;
    // The integral of the square of a straight line from a to b.
    let area = |width: f64, a: f64, b: f64| times(width, (a * a + a * b + b * b) / 3.0);
    let between = |pair: &[(f64, f64)]| {
        let ((start, low), (end, next)) = (pair[0], pair[1]);
        let (y, high) = (observed.clamp(start, end), if is_linear { next } else { low });
        // Halving first keeps the width from overflowing.
        let share = (0.5 * y - 0.5 * start) / (0.5 * end - 0.5 * start).max(f64::MIN_POSITIVE);
        let at_y = low + (high - low) * share;
        area(y - start, low, at_y) + area(end - y, 1.0 - at_y, 1.0 - high)
    };
    Ok((observed - observed.clamp(first, last)).abs() + points.windows(2).map(between).sum::<f64>())
}

/// A sum of rounded probabilities may pass 1 by a little, and then counts as 1.
fn sorted_points(xs: &[f64], cdf: &[f64]) -> Result<SmallVec<[(f64, f64); 32]>> {
    let mut points = SmallVec::<[(f64, f64); 32]>::with_capacity(xs.len());
    for (&x, &p) in xs.iter().zip(cdf) {
        check::that((0.0..=1.0 + TOLERANCE).contains(&p), "cdf", p, "between 0 and 1")?;
        points.push((check::finite("x", x)?, p.min(1.0)));
    }
    points.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
    if let Some(pair) = points.windows(2).find(|pair| pair[0].0 == pair[1].0) {
        return Err(Error::Repeated { what: "in x, the point", value: Number(pair[0].0).to_string() });
    }
    match points.windows(2).find(|pair| pair[1].1 < pair[0].1) {
        Some(pair) => Err(Error::FallingCdf { xs: [pair[0].0, pair[1].0], values: [pair[0].1, pair[1].1] }),
        None => Ok(points),
    }
}
