//! Tests of whether two models' scores differ.

use crate::special::normal;

/// Below this many differences, with no zeros and no ties, the exact distribution is used.
const EXACT_BELOW: usize = 50;

/// The two-sided p-value of Wilcoxon's signed-rank test, as R computes it. Zeros are dropped, and it is NaN if all are.
///
/// For differences 1, 2, 3, 4, 5 it is 0.0625.
pub fn signed_rank(differences: impl Iterator<Item = f64>) -> f64 {
    // A size's bits sort as it does, which leaves the lowest bit for the sign.
    let mut keys: Vec<u64> = differences
        .filter(|difference| !difference.is_nan())
        .map(|difference| difference.to_bits().rotate_left(1))
        .collect();
    keys.sort_unstable();
    let zeros = keys.partition_point(|&key| key < 2);
    let (mut positive_ranks, mut passed, mut tie_term) = (0.0, 0.0, 0.0);
    for tied in keys[zeros..].chunk_by(|a, b| a >> 1 == b >> 1) {
        let size = tied.len() as f64;
        positive_ranks += tied.iter().filter(|&key| key & 1 == 0).count() as f64 * (passed + 0.5 * (size + 1.0));
        (passed, tie_term) = (passed + size, tie_term + size * size * size - size);
    }
    let (n, all_ranks) = (passed, 0.5 * passed * (passed + 1.0));
    let lesser = positive_ranks.min(all_ranks - positive_ranks);
    let tail = if n == 0.0 {
        f64::NAN
    } else if keys.len() < EXACT_BELOW && zeros == 0 && tie_term == 0.0 {
        exact_tail(keys.len(), lesser as usize)
    } else {
        let variance = n * (n + 1.0) * (2.0 * n + 1.0) / 24.0 - tie_term / 48.0;
        normal::cdf((lesser + 0.5 - 0.5 * all_ranks).min(0.0) / variance.sqrt())
    };
    (2.0 * tail).clamp(0.0, 1.0)
}

/// The share of the subsets of 1 to n whose sum is at most `most`.
fn exact_tail(n: usize, most: usize) -> f64 {
    let mut ways = vec![0u64; most + 1];
    ways[0] = 1;
    for rank in 1..=n {
        (rank..=most).rev().for_each(|sum| ways[sum] += ways[sum - rank]);
    }
    ways.iter().sum::<u64>() as f64 / (1u64 << n) as f64
}
