//! The CRPS of many ensembles. Each lane of a vector holds one ensemble, and a sorting network sorts all the lanes at
//! once.

use std::borrow::Cow;

use pulp::Simd;
use pulp::bytemuck::{cast_slice, cast_slice_mut};

use super::{Estimator, crps};
use crate::special::dispatch::{Work, dispatch};

/// For m members, a sorting network takes time in proportion to m (ln m)^2, so larger ensembles get an ordinary sort.
const MOST_MEMBERS: usize = 4_096;

/// The number of lanes in the widest vector.
const MOST_LANES: usize = 8;

/// An observation, the members, and the estimator.
pub type Row<'a> = (f64, Cow<'a, [f64]>, Estimator);

/// Gives the same result as [`crps`] for each row, apart from rounding.
pub fn crps_column(rows: &[Row<'_>]) -> Vec<Option<f64>> {
    let quick = dispatch(NetworkCrps(rows));
    let careful = |(observed, members, estimator): &Row<'_>| crps(*observed, members, *estimator);
    rows.iter().zip(quick).map(|(row, score)| if score.is_finite() { Some(score) } else { careful(row) }).collect()
}

/// Scores the rows with the sorting network. It gives NaN or infinity for a row that has a value that is not finite, or
/// too few or too many members.
struct NetworkCrps<'a>(&'a [Row<'a>]);

/// Four members of each ensemble. The block is aligned because a vector that straddled two cache lines would be slower
/// to store.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Block<V>([V; 4]);

impl Work for NetworkCrps<'_> {
    type Output = Vec<f64>;

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) -> Vec<f64> {
        let (mut scores, mut blocks) = (Vec::with_capacity(self.0.len()), Vec::new());
        for rows in self.0.chunks(S::F64_LANES) {
            let (mut observed, mut members) = ([0.0; MOST_LANES], [&[][..]; MOST_LANES]);
            let (mut counts, mut partners) = ([0.0; MOST_LANES], [0.0; MOST_LANES]);
            for lane in 0..S::F64_LANES {
                let (y, ref own, estimator) = rows[lane.min(rows.len() - 1)];
                (observed[lane], members[lane]) = (y, if own.len() <= MOST_MEMBERS { &**own } else { &[] });
                (counts[lane], partners[lane]) = (members[lane].len() as f64, estimator.partners(members[lane].len()));
            }
            let zero_or_nan = load(simd, &observed, &members[..S::F64_LANES], &mut blocks);
            sort(simd, &mut blocks);
            let sum = weighted_sum(simd, &blocks, vector(simd, |lane| 1.0 - (counts[lane] - partners[lane])));
            let pairs = vector(simd, |lane| counts[lane] * partners[lane]);
            let all = [simd.div_f64s(simd.add_f64s(sum, zero_or_nan), pairs)];
            scores.extend(cast_slice::<_, f64>(&all).iter().take(rows.len()));
        }
        scores
    }
}

#[inline(always)]
fn vector<S: Simd>(simd: S, value: impl Fn(usize) -> f64) -> S::f64s {
    let mut vector = [simd.splat_f64s(0.0)];
    for (lane, own) in cast_slice_mut(&mut vector).iter_mut().enumerate() {
        *own = value(lane);
    }
    vector[0]
}

/// Fills the blocks with the members minus the observation, and pads them with zeros, which add nothing to a score.
/// Sorting would lose a NaN, so the result marks each lane: NaN if the ensemble is not finite, and 0 otherwise.
#[inline(always)]
fn load<S: Simd>(
    simd: S,
    observed: &[f64; MOST_LANES],
    members: &[&[f64]],
    blocks: &mut Vec<Block<S::f64s>>,
) -> S::f64s {
    let lens = || members.iter().map(|own| own.len());
    let (full, most) = (lens().min().unwrap_or(0) / 4, lens().max().unwrap_or(0));
    let (origin, mut total) = (vector(simd, |lane| observed[lane]), simd.splat_f64s(0.0));
    let mut fours = [&[][..]; MOST_LANES];
    fours.iter_mut().zip(members).for_each(|(fours, own)| *fours = &own.as_chunks::<4>().0[..full]);
    blocks.resize(most.div_ceil(4), Block([origin; 4]));
    for (index, Block(gaps)) in blocks.iter_mut().enumerate() {
        for (place, gap) in gaps.iter_mut().enumerate() {
            let member = match index < full {
                true => vector(simd, |lane| fours[lane][index][place]),
                false => vector(simd, |lane| *members[lane].get(4 * index + place).unwrap_or(&observed[lane])),
            };
            *gap = simd.sub_f64s(member, origin);
        }
        let [a, b, c, d] = *gaps;
        total = simd.add_f64s(total, simd.add_f64s(simd.add_f64s(a, b), simd.add_f64s(c, d)));
    }
    simd.sub_f64s(total, total)
}

/// For each pair of indices, moves the smaller value to the first index and the larger to the second, in every lane.
#[inline(always)]
fn exchange<S: Simd, const N: usize>(simd: S, values: &mut [S::f64s], pairs: [(usize, usize); N]) {
    for (low, high) in pairs {
        (values[low], values[high]) =
            (simd.min_f64s(values[low], values[high]), simd.max_f64s(values[low], values[high]));
    }
}

/// Sorts within each block, and then runs Batcher's merge exchange (Knuth, 5.2.2 M) on the blocks, with a merge of two
/// blocks in place of each exchange of two values. A merge stays in registers, so this stores half as much as the same
/// network on single values.
#[inline(always)]
fn sort<S: Simd>(simd: S, blocks: &mut [Block<S::f64s>]) {
    for Block(block) in &mut *blocks {
        exchange(simd, block, [(0, 1), (2, 3), (0, 2), (1, 3), (1, 2)]);
    }
    let half = blocks.len().next_power_of_two() / 2;
    let mut bit = half;
    while bit > 0 {
        let (mut reach, mut side, mut apart) = (half, 0, bit);
        while apart > 0 {
            let mut low = side;
            while low + apart < blocks.len() {
                let ([a, b, c, d], [e, f, g, h]) = (blocks[low].0, blocks[low + apart].0);
                let mut both = [a, b, c, d, e, f, g, h];
                exchange(simd, &mut both, [(0, 4), (1, 5), (2, 6), (3, 7), (2, 4), (3, 5), (1, 2), (3, 4), (5, 6)]);
                let [a, b, c, d, e, f, g, h] = both;
                (blocks[low].0, blocks[low + apart].0) = ([a, b, c, d], [e, f, g, h]);
                // Moves to the next index in which `bit` has the same value.
                low = ((low | bit) + 1) & !bit | side;
            }
            (apart, reach, side) = (reach - bit, reach / 2, bit);
        }
        bit /= 2;
    }
}

/// Gives the CRPS times the number of pairs. That is the sum of each member's distance from the observation times 2
/// b + `own`, where b is the number of members further out on the same side. `own` is 1 if the estimator pairs a member
/// with itself, and 0 if not. Every term is positive, so nothing cancels.
#[inline(always)]
fn weighted_sum<S: Simd>(simd: S, blocks: &[Block<S::f64s>], own: S::f64s) -> S::f64s {
    let (mut sum, two) = (simd.splat_f64s(0.0), simd.splat_f64s(2.0));
    let mut if_below = simd.sub_f64s(sum, own);
    let span = simd.add_f64s(simd.add_f64s(own, own), simd.splat_f64s(8.0 * blocks.len() as f64 - 2.0));
    for Block(gaps) in blocks {
        for &gap in gaps {
            let if_above = simd.add_f64s(if_below, span);
            sum = simd.add_f64s(sum, simd.max_f64s(simd.mul_f64s(gap, if_above), simd.mul_f64s(gap, if_below)));
            if_below = simd.sub_f64s(if_below, two);
        }
    }
    sum
}

#[cfg(test)]
mod tests {
    use super::{Estimator, NetworkCrps, Row, Work};

    /// Few machines have the widest vectors, so this test uses pulp's emulation of them.
    #[test]
    fn eight_lanes_give_what_one_does() {
        let members = |count: u32| (0..count).map(|member| f64::from(member * count).sin()).collect();
        let rows: Vec<Row<'_>> = (2..70).map(|count| (0.3, members(count), Estimator::Fair)).collect();
        assert_eq!(NetworkCrps(&rows).run(pulp::Scalar512b), NetworkCrps(&rows).run(pulp::Scalar));
    }
}
