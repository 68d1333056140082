//! The multivariate normal distribution function, by quasi-random integration.

use std::sync::LazyLock;

use nalgebra::DMatrix;

use super::gaussian::cholesky_factor;
use super::simulated::quasi_uniform;
use crate::Result;
use crate::special::dispatch::{dispatch, inlined};
use crate::special::normal::{PEAK, cdf};
use crate::special::vector::{self, at_least, at_most, normal_cdf};

/// The dimension is limited because the time to compute K grows a little faster than in proportion to it.
pub const MOST_DIMENSIONS: usize = 50;

/// Points are taken in blocks of this many.
const BLOCK: usize = 128;
pub const MOST_BLOCKS: usize = 32;

type Block = [f64; BLOCK];

/// For each block, the points' coordinates on each axis.
static POINTS: LazyLock<Vec<Vec<Block>>> = LazyLock::new(|| {
    let axis = |block: usize, axis: usize| std::array::from_fn(|point| quasi_uniform(block * BLOCK + point, axis, 1));
    (0..MOST_BLOCKS).map(|block| (0..MOST_DIMENSIONS).map(|index| axis(block, index)).collect()).collect()
});

/// P(Z <= limits), for standard normals with these correlations.
///
/// Each variable in turn is drawn below its limit, given the earlier ones, and the probabilities of falling below the
/// limits are multiplied (Genz, 1992). The error is relative, so even a tiny probability is meaningful. Taking the
/// lowest limits first makes the error smaller, and makes the result the same for any order of the axes.
pub fn probability(correlations: &DMatrix<f64>, limits: &[f64], blocks: usize) -> Result<f64> {
    let mut order: Vec<usize> = (0..limits.len()).collect();
    order.sort_by(|&a, &b| limits[a].total_cmp(&limits[b]));
    let lower = cholesky_factor(correlations.select_rows(&order).select_columns(&order), "params")?;
    let (mut draws, mut sum) = (vec![[0.0; BLOCK]; order.len()], 0.0);
    for points in &POINTS[..blocks] {
        let mut products = [1.0; BLOCK];
        for (axis, uniforms) in points[..order.len()].iter().enumerate() {
            let mut bounds = [limits[order[axis]] / lower[(axis, axis)]; BLOCK];
            dispatch(inlined!(|| {
                for (earlier, drawn) in draws[..axis].iter().enumerate() {
                    let weight = lower[(axis, earlier)] / lower[(axis, axis)];
                    (0..BLOCK).for_each(|point| bounds[point] -= weight * drawn[point]);
                }
                for point in 0..BLOCK {
                    let chance = normal_cdf(bounds[point]);
                    // The floor keeps the product from becoming a subnormal number, which is slow.
                    products[point] = at_least(products[point] * chance, 1e-150);
                    bounds[point] = normal_icdf(uniforms[point] * chance);
                }
            }));
            draws[axis] = bounds;
        }
        sum += products.iter().sum::<f64>();
    }
    Ok((sum / (blocks * BLOCK) as f64).min(cdf(limits[order[0]])))
}

/// The standard normal quantile, by Hastings' approximation (Abramowitz and Stegun, 26.2.23) and one Newton step. It is
/// good to 1e-7.
#[inline(always)]
fn normal_icdf(p: f64) -> f64 {
    let ln_tail = vector::ln(at_most(p, 1.0 - p));
    let t = (-2.0 * ln_tail).sqrt();
    let x = t - vector::polynomial(t, &[2.515517, 0.802853, 0.010328])
        / vector::polynomial(t, &[1.0, 1.432788, 0.189269, 0.001308]);
    let mills = vector::mills(x);
    (x + mills * (vector::ln(PEAK * mills) - 0.5 * x * x - ln_tail)) * if p < 0.5 { -1.0 } else { 1.0 }
}
