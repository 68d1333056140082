//! Whether two forecasts differ in level or in spread (after Resin, Wolffram, Bracher and Dimitriadis, 2024).

use super::{Curve, Method};
use crate::quantile::{Quantiles, level};
use crate::special::{excess, minus};
use crate::{Error, Result};

/// The work grows with the square of this.
const MOST_LEVELS: usize = 10_000;

/// The last four are at least 0, and add up to the `distance` by the method 'wis'.
#[derive(Clone, Copy, Debug)]
pub struct CramerParts {
    pub distance: f64,
    pub f_higher: f64,
    pub g_higher: f64,
    pub f_wider: f64,
    pub g_wider: f64,
}

/// `None` if either forecast has no quantiles.
///
/// ```
/// # use scorecast_kernel::{cramer::decompose, quantile::Quantiles};
/// let [f, g] = [[1.0, 2.0, 4.0], [3.0, 5.0, 8.0]].map(|own| Quantiles::from_iter(own.into_iter().zip([0.25, 0.5, 0.75])));
/// let parts = decompose(&[f, g])?.unwrap();
/// assert!((parts.g_higher - 9.0 / 6.0).abs() < 1e-12);
/// assert!((parts.g_wider - 2.0 / 6.0).abs() < 1e-12);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn decompose([f, g]: &[Quantiles; 2]) -> Result<Option<CramerParts>> {
    let Some((f, g)) = Curve::new(f)?.zip(Curve::new(g)?) else { return Ok(None) };
    let (count, distance) = (f.points.len(), f.distance(&g, Method::Wis).map_err(|_| Error::LevelsNotShared)?);
    let mut sums = [f64::NAN; 4];
    if !distance.is_nan() {
        Error::limit("the number of levels", count, MOST_LEVELS)?;
        level::check_paired(&f.points, |point| point.level).map_err(|error| match error {
            Error::UnpairedLevels(levels) => Error::NoCentralInterval(levels),
            other => other,
        })?;
        sums = sums_over_intervals(|i| f.points[i].value, |j| g.points[j].value, count);
    }
    let [f_higher, g_higher, f_wider, g_wider] = sums.map(|sum| 2.0 * sum / (count * (count + 1)) as f64);
    Ok(Some(CramerParts { distance, f_higher, g_higher, f_wider, g_wider }))
}

/// Shares out the terms of each central interval of F against each of G. Intervals are numbered from the outside.
fn sums_over_intervals(f: impl Fn(usize) -> f64, g: impl Fn(usize) -> f64, count: usize) -> [f64; 4] {
    // Two quantiles add their distance if their order contradicts that of their levels.
    let term = |i: usize, j: usize| {
        let (f_above, g_above) = (excess(f(i), g(j)), excess(g(j), f(i)));
        (if i <= j { f_above } else { 0.0 }) + if i >= j { g_above } else { 0.0 }
    };
    let ends = |interval: usize| {
        [interval, count - 1 - interval].into_iter().take(if 2 * interval + 1 == count { 1 } else { 2 })
    };
    let mut sums = [0.0; 4];
    for a in 0..count.div_ceil(2) {
        for c in 0..count.div_ceil(2) {
            let ([f_low, f_high], [g_low, g_high]) = ([f(a), f(count - 1 - a)], [g(c), g(count - 1 - c)]);
            // Comparing end with end leaves out an infinite end that both share.
            let (lower_shift, upper_shift) = (minus(f_low, g_low), minus(f_high, g_high));
            let f_wider = if a >= c { excess(upper_shift, lower_shift) } else { 0.0 };
            let g_wider = if a <= c { excess(lower_shift, upper_shift) } else { 0.0 };
            let total: f64 = ends(a).flat_map(|i| ends(c).map(move |j| (i, j))).map(|(i, j)| term(i, j)).sum();
            sums[usize::from(lower_shift + upper_shift < 0.0)] += excess(total, f_wider + g_wider);
            (sums[2], sums[3]) = (sums[2] + f_wider, sums[3] + g_wider);
        }
    }
    sums
}
