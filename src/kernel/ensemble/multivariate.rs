//! Scores for ensembles of vectors.

use super::all_pairs::Distances;
use super::{Estimator, Matrix};
use crate::kernel::check;
use crate::kernel::special::minus;
use crate::kernel::{Error, Result};

/// Each of these two limits allows about a second's work.
const MOST_ENERGY_TERMS: usize = 4_000_000_000;
const MOST_VARIOGRAM_TERMS: usize = 200_000_000;

/// E ||X - y|| - E ||X - X'|| / 2 (Gneiting and Raftery, 2007). For y = (0, 0) and members (3, 4), (-3, -4) it is 2.5.
pub fn energy_score(observed: &[f64], members: Matrix<'_>, estimator: Estimator) -> Result<Option<f64>> {
    let count = members.count();
    Error::limit("members squared times dimensions", count.saturating_mul(members.values.len()), MOST_ENERGY_TERMS)?;
    let sums = Distances::of_vectors(observed, members);
    // If the sum is smaller than this, squares that underflowed may have mattered, so the members are rescaled below.
    if sums.is_finite() && sums.to_observed > 1e-120 {
        return Ok(estimator.score(count, sums));
    }
    // The members are measured from the observation, in units of the largest difference, so that no square overflows.
    let mut gaps: Vec<f64> = members.values.iter().zip(observed.iter().cycle()).map(|(&x, &y)| minus(x, y)).collect();
    if gaps.iter().any(|gap| gap.is_nan()) {
        return Ok(Some(f64::NAN));
    }
    let unit = gaps.iter().fold(f64::MIN_POSITIVE, |unit, gap| unit.max(gap.abs()));
    if unit.is_infinite() {
        return Ok(Some(unit));
    }
    gaps.iter_mut().for_each(|gap| *gap /= unit);
    let sums = Distances::of_vectors(&vec![0.0; members.dimension], Matrix { values: &gaps, ..members });
    Ok(estimator.score(count, sums).map(|score| score * unit))
}

/// The sum over ordered pairs of axes of (|y_i - y_j|^p - E |X_i - X_j|^p)^2 (Scheuerer and Hamill, 2015).
/// For y = (0, 4), one member (0, 1) and p = 1/2 it is 2.
pub fn variogram_score(observed: &[f64], members: Matrix<'_>, p: f64) -> Result<f64> {
    let terms = members.dimension.saturating_mul(members.values.len());
    Error::limit("members times dimensions squared", terms, MOST_VARIOGRAM_TERMS)?;
    if members.has_nan(observed) || p.is_nan() {
        return Ok(f64::NAN);
    }
    check::positive("p", p)?;
    let power = |a: f64, b: f64| if p == 0.5 { minus(a, b).abs().sqrt() } else { minus(a, b).abs().powf(p) };
    let columns = members.by_axis();
    let axes = || columns.chunks_exact(members.count()).zip(observed);
    let mut sum = 0.0;
    for (index, (xs, &y)) in axes().enumerate() {
        for (other_xs, &other_y) in axes().take(index) {
            let mean = xs.iter().zip(other_xs).map(|(&a, &b)| power(a, b)).sum::<f64>() / members.count() as f64;
            sum += 2.0 * minus(power(y, other_y), mean).powi(2);
        }
    }
    Ok(sum)
}
