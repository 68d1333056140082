//! Scores for ensembles of vectors.

use pulp::{Simd, WithSimd};

use super::{Estimator, Matrix};
use crate::kernel::check;
use crate::kernel::special::minus;
use crate::kernel::special::vector::{self, LANES, Lanes};
use crate::kernel::{Error, Result};

/// Each limit is about a second's work.
const MOST_ENERGY_TERMS: usize = 4_000_000_000;
const MOST_VARIOGRAM_TERMS: usize = 200_000_000;

/// E ||X - y|| - E ||X - X'|| / 2 (Gneiting and Raftery, 2007). For y = (0, 0) and members (3, 4), (-3, -4) it is 2.5.
pub fn energy_score(observed: &[f64], members: Matrix<'_>, estimator: Estimator) -> Result<Option<f64>> {
    let count = members.count();
    Error::limit("members squared times dimensions", count.saturating_mul(members.values.len()), MOST_ENERGY_TERMS)?;
    // Measured from the observation and in units of the furthest coordinate, no square overflows.
    let (dimension, mut unit, mut has_nan) = (members.dimension, f64::MIN_POSITIVE, false);
    let mut blocks = vec![[0.0; LANES]; count.div_ceil(LANES) * dimension];
    for (index, member) in members.members().enumerate() {
        for ((block, &value), &y) in blocks[index / LANES * dimension..].iter_mut().zip(member).zip(observed) {
            block[index % LANES] = minus(value, y);
        }
    }
    for value in blocks.as_flattened() {
        (unit, has_nan) = (vector::at_least(value.abs(), unit), has_nan | value.is_nan());
    }
    if has_nan || unit.is_infinite() {
        return Ok(Some(if has_nan { f64::NAN } else { unit }));
    }
    blocks.as_flattened_mut().iter_mut().for_each(|value| *value *= 1.0 / unit);
    let (to_observed, between) = vector::dispatch(AllDistances { blocks: &blocks, dimension, count });
    Ok(estimator.score(count, to_observed, between).map(|score| score * unit))
}

/// The sums of the distances from the origin to the members, and between the distinct pairs.
struct AllDistances<'a> {
    /// For each eight members, their values on each axis. The last ones may be padding.
    blocks: &'a [Lanes],
    dimension: usize,
    count: usize,
}

impl AllDistances<'_> {
    /// Adds the distances from a point, which is in one `lane` of a block, to the `first` members.
    #[inline(always)]
    fn add<S: Simd>(&self, simd: S, sums: &mut Lanes, (point, lane): (&[Lanes], usize), first: usize) {
        /// The window that starts n from the middle keeps n lanes.
        const KEPT: [f64; 2 * LANES] = [1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0];
        for start in (0..first).step_by(LANES) {
            let mut squares = [0.0; LANES];
            for (values, own) in self.blocks[start / LANES * self.dimension..].iter().zip(point) {
                let own = simd.splat_f64s(own[lane % LANES]);
                vector::update::<S>(
                    &mut squares,
                    values,
                    #[inline(always)]
                    |sum, value| {
                        let gap = simd.sub_f64s(value, own);
                        simd.add_f64s(sum, simd.mul_f64s(gap, gap))
                    },
                );
            }
            if let Some(kept) = KEPT[LANES.saturating_sub(first - start)..].first_chunk() {
                vector::update::<S>(
                    &mut squares,
                    kept,
                    #[inline(always)]
                    |square, kept| simd.mul_f64s(square, kept),
                );
            }
            vector::update::<S>(
                sums,
                &squares,
                #[inline(always)]
                |sum, square| simd.add_f64s(sum, simd.sqrt_f64s(square)),
            );
        }
    }
}

impl WithSimd for AllDistances<'_> {
    type Output = (f64, f64);

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> (f64, f64) {
        let [mut to_origin, mut between] = [[0.0; LANES]; 2];
        self.add(simd, &mut to_origin, (&vec![[0.0; LANES]; self.dimension], 0), self.count);
        for member in 1..self.count {
            self.add(
                simd,
                &mut between,
                (&self.blocks[member / LANES * self.dimension..][..self.dimension], member),
                member,
            );
        }
        (to_origin.iter().sum(), between.iter().sum())
    }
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
