//! The Kendall function K where it has no closed form: the empirical distribution of H over fixed quasi-random draws.

use std::collections::HashMap;
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use crate::Result;

const DRAWS: usize = 4_096;

/// The cache holds the sorted draws of at most this many copulas, which take at most 17 MB.
const MOST_CACHED: usize = 512;

type Sorted = Arc<OnceLock<Result<Vec<f64>>>>;

static CACHE: LazyLock<Mutex<HashMap<Vec<u64>, Sorted>>> = LazyLock::new(Mutex::default);

/// One coordinate of a point of a scrambled Sobol sequence, strictly between 0 and 1.
pub fn quasi_uniform(point: usize, axis: usize, scramble: u32) -> f64 {
    f64::from(sobol_burley::sample(point as u32, axis as u32, scramble)) + 0.25 * f64::from(f32::EPSILON)
}

/// The share of draws whose H is at most w. `draw` gives H at a point made from uniform numbers, and runs only
/// the first time that the `key` is seen.
pub fn kendall(key: Vec<u64>, w: f64, draw: impl Fn(&mut dyn FnMut() -> f64) -> Result<f64>) -> Result<f64> {
    let sorted = {
        let mut cache = CACHE.lock().unwrap_or_else(PoisonError::into_inner);
        if cache.len() >= MOST_CACHED && !cache.contains_key(&key) {
            cache.clear();
        }
        cache.entry(key).or_default().clone()
    };
    let values = sorted.get_or_init(|| {
        let one = |point| {
            let mut axes = 0..;
            draw(&mut || quasi_uniform(point, axes.next().unwrap_or(0), 2))
        };
        let mut values = (0..DRAWS).map(one).collect::<Result<Vec<f64>>>()?;
        values.sort_unstable_by(f64::total_cmp);
        Ok(values)
    });
    Ok(values.as_ref().map_err(Clone::clone)?.partition_point(|&value| value <= w) as f64 / DRAWS as f64)
}
