//! Counts, for each member of an ensemble, the members that are at or below it in every coordinate, itself included.

use crate::ensemble::Matrix;
use crate::{Error, Result};

/// Above two dimensions, this many comparisons take about a second.
const MOST_COMPARISONS: usize = 100_000_000_000;

/// Gives each member's count. The members must not contain NaN.
pub fn counts(members: Matrix<'_>) -> Result<Vec<usize>> {
    if members.dimension <= 2 {
        return Ok(by_fenwick_tree(members));
    }
    Error::limit(
        "members squared times dimensions",
        members.count().saturating_mul(members.values.len()),
        MOST_COMPARISONS,
    )?;
    Ok(by_bit_sets(members))
}

/// Gives a whole number that sorts as the value does, and is the same for 0 and -0.
fn sort_key(value: f64) -> i64 {
    let bits = (value + 0.0).to_bits() as i64;
    bits ^ ((bits >> 63) as u64 >> 1) as i64
}

/// Each member's key on an axis and its index, in ascending order.
fn sorted(members: Matrix<'_>, axis: usize) -> Vec<(i64, usize)> {
    let mut order: Vec<_> = members.members().map(|member| sort_key(member[axis])).zip(0..).collect();
    order.sort_unstable_by_key(|&(key, _)| key);
    order
}

fn ties(order: &[(i64, usize)]) -> impl Iterator<Item = &[(i64, usize)]> {
    order.chunk_by(|a, b| a.0 == b.0)
}

/// Counts in one or two dimensions, in O(m log m) time for m members. It sweeps along the first axis, while a Fenwick
/// tree records the rank on the last axis of each member visited so far.
fn by_fenwick_tree(members: Matrix<'_>) -> Vec<usize> {
    let (mut counts, mut passed) = (vec![0; members.count()], 0);
    for tied in ties(&sorted(members, members.dimension - 1)) {
        passed += tied.len();
        tied.iter().for_each(|&(_, member)| counts[member] = passed);
    }
    // `counts` now holds each member's rank on the last axis. The sweep replaces each rank with the member's count.
    let mut tree = vec![0u32; members.count() + 1];
    for tied in ties(&sorted(members, 0)) {
        for &(_, member) in tied {
            let mut node = counts[member];
            while let Some(count) = tree.get_mut(node) {
                (*count, node) = (*count + 1, node + (node & node.wrapping_neg()));
            }
        }
        for &(_, member) in tied {
            let mut node = std::mem::take(&mut counts[member]);
            while node > 0 {
                (counts[member], node) = (counts[member] + tree[node] as usize, node & (node - 1));
            }
        }
    }
    counts
}

/// Counts in any dimension d. For each member, it intersects over the axes the bit sets of the members at or below it
/// on that axis. The sets hold one block of members at a time, so that the memory is O(m d).
fn by_bit_sets(members: Matrix<'_>) -> Vec<usize> {
    const WORDS: usize = 16;
    let orders: Vec<_> = (0..members.dimension).map(|axis| sorted(members, axis)).collect();
    let mut counts = vec![0; members.count()];
    for first in (0..members.count()).step_by(64 * WORDS) {
        let mut below = vec![[u64::MAX; WORDS]; members.count()];
        for order in &orders {
            let mut passed = [0u64; WORDS];
            for tied in ties(order) {
                for bit in tied.iter().map(|&(_, member)| member.wrapping_sub(first)).filter(|&bit| bit < 64 * WORDS) {
                    passed[bit / 64] |= 1 << (bit % 64);
                }
                for &(_, member) in tied {
                    below[member].iter_mut().zip(passed).for_each(|(word, passed)| *word &= passed);
                }
            }
        }
        for (count, set) in counts.iter_mut().zip(&below) {
            *count += set.iter().map(|word| word.count_ones() as usize).sum::<usize>();
        }
    }
    counts
}
