//! Making each time count alike, whatever the size of its scores.

use pulp::Simd;

use super::two_means::Totals;
use crate::special::dispatch::{Work, dispatch};
use crate::special::lanes::{LANES, Lanes};

/// The level of a time is taken from about so many tasks on each side of it.
const NEIGHBOURING_TASKS: usize = 10;

/// Divides each time's totals by its level: the mean of both models' totals at the times around it. The time itself is
/// left out, since a weight that depends on the outcome would reward overconfidence. A level of 0 gives totals of 0.
pub fn balance(totals: &mut Totals) {
    dispatch(Balance(totals));
}

struct Balance<'a>(&'a mut Totals);

impl Work for Balance<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) {
        let Totals { tasks, weights, scores: [own, other], differences } = &mut *self.0;
        let times = weights.len();
        let reach = (NEIGHBOURING_TASKS * times / (*tasks).max(1)).max(1);
        let mut both = Vec::with_capacity(times + 2 * reach + LANES);
        both.resize(reach, 0.0);
        both.extend(own.iter().zip(other.iter()).map(|(own, other)| own + other));
        both.resize(times + 2 * reach + LANES, 0.0);

        // The weights end as 1, and until then hold the levels.
        let levels = weights;
        levels.clear();
        for near in both.windows(2 * reach + LANES).step_by(LANES) {
            // A running sum would be quicker, but one huge score would spoil all the later levels.
            let [mut before, mut after] = [Lanes::splat(simd, 0.0); 2];
            for offset in 0..reach {
                before = before + Lanes::load(simd, &near[offset..]);
                after = after + Lanes::load(simd, &near[reach + 1 + offset..]);
            }
            levels.extend_from_slice(&((before + after) * Lanes::splat(simd, 0.5 / reach as f64)).values);
        }
        levels.truncate(times);
        for time in (0..reach.min(times)).chain(times.saturating_sub(reach).max(reach)..times) {
            let neighbours = time.min(reach) + (times - 1 - time).min(reach);
            levels[time] *= (2 * reach) as f64 / neighbours.max(1) as f64;
        }

        let totals = own.iter_mut().zip(other.iter_mut()).zip(differences.iter_mut());
        for (((own, other), difference), level) in totals.zip(levels.iter_mut()) {
            let factor = if *level == 0.0 { 0.0 } else { 1.0 / *level };
            (*own, *other, *difference, *level) = (*own * factor, *other * factor, *difference * factor, 1.0);
        }
    }
}
