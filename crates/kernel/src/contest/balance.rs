//! Making each time count alike, whatever the size of its scores.

use super::two_means::Totals;
use crate::special::dispatch::{dispatch, inlined};

/// The level of a time is taken from about so many tasks on each side of it.
const NEIGHBOURING_TASKS: usize = 10;

/// So many sums are made side by side, with vector instructions.
const BLOCK: usize = 32;

/// Divides each time's totals by its level: the mean of both models' totals at the times around it. The time itself is
/// left out, since a weight that depends on the outcome would reward overconfidence. A level of 0 gives totals of 0.
pub fn balance(totals: &mut Totals) {
    let Totals { tasks, weights, scores: [own, other], differences } = totals;
    let times = weights.len();
    let reach = (NEIGHBOURING_TASKS * times / (*tasks).max(1)).max(1);
    dispatch(inlined!(|| {
        let mut sums = Vec::with_capacity(times + 2 * reach + BLOCK);
        sums.resize(reach, 0.0);
        sums.extend(own.iter().zip(other.iter()).map(|(own, other)| own + other));
        sums.resize(times + 2 * reach + BLOCK, 0.0);
        add_up_windows(&mut sums, reach);

        // The weights end as 1, and until then hold the levels.
        let levels = &mut weights[..];
        for ((level, before), after) in levels.iter_mut().zip(&sums).zip(&sums[reach + 1..]) {
            *level = (before + after) * (0.5 / reach as f64);
        }
        for time in (0..reach.min(times)).chain(times.saturating_sub(reach).max(reach)..times) {
            let neighbours = time.min(reach) + (times - 1 - time).min(reach);
            levels[time] *= (2 * reach) as f64 / neighbours.max(1) as f64;
        }

        let totals = own.iter_mut().zip(other.iter_mut()).zip(differences.iter_mut());
        for (((own, other), difference), level) in totals.zip(levels) {
            let factor = if *level == 0.0 { 0.0 } else { 1.0 / *level };
            (*own, *other, *difference, *level) = (*own * factor, *other * factor, *difference * factor, 1.0);
        }
    }));
}

/// Replaces each value by the sum of the `width` values from it on. Fewer than `width + BLOCK - 1` at the end are left as they are.
///
/// A running sum would be quicker, but one huge score would spoil all the later sums.
#[inline(always)]
fn add_up_windows(values: &mut [f64], width: usize) {
    let mut rest = values;
    while let Some(near) = rest.get(..width + BLOCK - 1) {
        let mut sums = [0.0; BLOCK];
        for shifted in near.windows(BLOCK) {
            sums.iter_mut().zip(shifted).for_each(|(sum, value)| *sum += value);
        }
        let block;
        (block, rest) = rest.split_at_mut(BLOCK);
        block.copy_from_slice(&sums);
    }
}
