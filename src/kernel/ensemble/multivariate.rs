//! Scores for ensembles of vectors.

use super::{Estimator, Matrix};
use crate::kernel::check;
use crate::kernel::special::{minus, vector};
use crate::kernel::{Error, Result};

/// Each limit is about a second's work.
const MOST_ENERGY_TERMS: usize = 4_000_000_000;
const MOST_VARIOGRAM_TERMS: usize = 200_000_000;

const LANES: usize = 8;

/// E ||X - y|| - E ||X - X'|| / 2 (Gneiting and Raftery, 2007). For y = (0, 0) and members (3, 4), (-3, -4) it is 2.5.
pub fn energy_score(observed: &[f64], members: Matrix<'_>, estimator: Estimator) -> Result<Option<f64>> {
    let count = members.count();
    Error::limit("members squared times dimensions", count.saturating_mul(members.values.len()), MOST_ENERGY_TERMS)?;
    if members.has_nan(observed) {
        return Ok(Some(f64::NAN));
    }
    // Measured from the observation and in units of the furthest coordinate, no square overflows.
    let mut columns = members.by_axis(|axis, value| minus(value, observed[axis]));
    let unit = columns.iter().fold(f64::MIN_POSITIVE, |unit, value| vector::at_least(value.abs(), unit));
    if unit.is_infinite() {
        return Ok(Some(unit));
    }
    columns.iter_mut().for_each(|value| *value *= 1.0 / unit);
    columns.extend([0.0; LANES]);

    let (to_observed, between) = vector::dispatch(
        #[inline(always)]
        || {
            let (mut point, mut between) = (vec![0.0; members.dimension], 0.0);
            let to_observed = distances(&columns, count, count, &point);
            for member in 1..count {
                point.iter_mut().enumerate().for_each(|(axis, value)| *value = columns[axis * count + member]);
                between += distances(&columns, count, member, &point);
            }
            (to_observed, between)
        },
    );
    Ok(estimator.score(count, to_observed, between).map(|score| score * unit))
}

/// The sum of the distances from a point to the `first` members. The columns are padded to a whole block.
#[inline(always)]
fn distances(columns: &[f64], count: usize, first: usize, point: &[f64]) -> f64 {
    let mut sums = [0.0; LANES];
    for start in (0..first).step_by(LANES) {
        let mut squares = [0.0; LANES];
        for (axis, own) in point.iter().enumerate() {
            let block = &columns[axis * count + start..][..LANES];
            for lane in 0..LANES {
                squares[lane] += (block[lane] - own) * (block[lane] - own);
            }
        }
        let left = (first - start) as f64;
        for lane in 0..LANES {
            sums[lane] += (if (lane as f64) < left { squares[lane] } else { 0.0 }).sqrt();
        }
    }
    sums.iter().sum()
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
    let columns = members.by_axis(|_, value| value);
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
