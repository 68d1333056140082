//! Scores for ensembles of vectors.

use pulp::Simd;

use super::all_pairs::{Distances, Euclidean, Metric};
use super::{Estimator, Matrix};
use crate::check;
use crate::special::dispatch::{Work, dispatch};
use crate::special::lanes::Lanes;
use crate::special::{minus, vector};
use crate::{Error, Result};

/// Each of these two limits allows about a second's work.
const MOST_ENERGY_TERMS: usize = 4_000_000_000;
const MOST_VARIOGRAM_TERMS: usize = 200_000_000;

/// The number of members, unless comparing every pair would take too long.
fn checked_count(members: Matrix<'_>) -> Result<usize> {
    let terms = members.count().saturating_mul(members.values.len());
    Error::limit("members squared times dimensions", terms, MOST_ENERGY_TERMS).map(|()| members.count())
}

/// E ||X - y|| - E ||X - X'|| / 2 (Gneiting and Raftery, 2007).
///
/// ```
/// # use scorecast_kernel::ensemble::{Estimator, Matrix, energy_score};
/// let members = Matrix { dimension: 2, values: &[3.0, 4.0, -3.0, -4.0] };
/// assert_eq!(energy_score(&[0.0, 0.0], members, Estimator::Empirical)?, Some(2.5));
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn energy_score(observed: &[f64], members: Matrix<'_>, estimator: Estimator) -> Result<Option<f64>> {
    let count = checked_count(members)?;
    let sums = Distances::of_vectors(observed, members, Euclidean);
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
    let sums = Distances::of_vectors(&vec![0.0; members.dimension], Matrix { values: &gaps, ..members }, Euclidean);
    Ok(estimator.score(count, sums).map(|score| score * unit))
}

/// The sum over ordered pairs of axes of (|y_i - y_j|^p - E |X_i - X_j|^p)^2 (Scheuerer and Hamill, 2015).
///
/// ```
/// # use scorecast_kernel::ensemble::{Matrix, variogram_score};
/// let members = Matrix { dimension: 2, values: &[0.0, 1.0] };
/// assert_eq!(variogram_score(&[0.0, 4.0], members, 0.5)?, 2.0);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn variogram_score(observed: &[f64], members: Matrix<'_>, p: f64) -> Result<f64> {
    let terms = members.dimension.saturating_mul(members.values.len());
    Error::limit("members times dimensions squared", terms, MOST_VARIOGRAM_TERMS)?;
    let columns = members.by_axis();
    // With one dimension there is no term, through which a NaN would show.
    if p == 0.5 && members.dimension > 1 {
        let score = dispatch(RootVariogram { observed, columns: &columns });
        if score.is_finite() {
            return Ok(score);
        }
    }
    if members.has_nan(observed) || p.is_nan() {
        return Ok(f64::NAN);
    }
    check::positive("p", p)?;
    let power = |a: f64, b: f64| if p == 0.5 { minus(a, b).abs().sqrt() } else { minus(a, b).abs().powf(p) };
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

/// The variogram score of order 1/2, on vector instructions. It is not finite if an input is not.
struct RootVariogram<'a> {
    observed: &'a [f64],
    /// As [`Matrix::by_axis`] gives them.
    columns: &'a [f64],
}

impl Work for RootVariogram<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) -> f64 {
        let (count, mut sum) = (self.columns.len() / self.observed.len(), 0.0);
        for axis in 0..self.observed.len() {
            let (blocks, left) = self.columns[axis * count..][..count].as_chunks();
            for other in 0..axis {
                let (other_blocks, other_left) = self.columns[other * count..][..count].as_chunks();
                let mut roots = Lanes::splat(simd, 0.0);
                for (&a, &b) in blocks.iter().zip(other_blocks) {
                    roots = roots + (Lanes::new(simd, a) - Lanes::new(simd, b)).abs().sqrt();
                }
                let total = left.iter().zip(other_left).fold(roots.sum(), |total, (a, b)| total + (a - b).abs().sqrt());
                sum += 2.0 * ((self.observed[axis] - self.observed[other]).abs().sqrt() - total / count as f64).powi(2);
            }
        }
        sum
    }
}

/// One minus the Gaussian kernel. It holds -1 / (2 bandwidth^2).
#[derive(Clone, Copy)]
struct Gaussian(f64);

impl Metric for Gaussian {
    #[inline(always)]
    fn of_square(self, square: f64) -> f64 {
        0.0 - vector::exp_m1(self.0 * square)
    }
}

/// 1/2 + E k(X, X') / 2 - E k(X, y), with k(a, b) = exp(-||a - b||^2 / (2 bandwidth^2)). That is the energy score with
/// 1 - k for the distance (Gneiting and Raftery, 2007).
///
/// ```
/// # use scorecast_kernel::ensemble::{Matrix, kernel_score};
/// let members = Matrix { dimension: 1, values: &[1.0] };
/// assert!((kernel_score(&[0.0], members, 1.0)?.unwrap() - 0.393469).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn kernel_score(observed: &[f64], members: Matrix<'_>, bandwidth: f64) -> Result<Option<f64>> {
    let count = checked_count(members)?;
    if members.has_nan(observed) || bandwidth.is_nan() {
        return Ok(Some(f64::NAN));
    }
    check::that((1e-100..=1e100).contains(&bandwidth), "bandwidth", bandwidth, "from 1e-100 to 1e100")?;
    let metric = Gaussian(-0.5 / (bandwidth * bandwidth));
    let sums = if members.values.iter().chain(observed).all(|value| value.is_finite()) {
        Distances::of_vectors(observed, members, metric)
    } else {
        // Equal infinities are no distance apart, and neither are the largest finite numbers in their place.
        let finite = |values: &[f64]| values.iter().map(|value| value.clamp(f64::MIN, f64::MAX)).collect::<Vec<_>>();
        Distances::of_vectors(&finite(observed), Matrix { values: &finite(members.values), ..members }, metric)
    };
    Ok(Estimator::Empirical.score(count, sums))
}
