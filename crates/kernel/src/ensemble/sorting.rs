//! Sorting one ensemble.

use smallvec::smallvec;

use super::Members;
use crate::special::dispatch::{dispatch, inlined};

/// Up to this many members, comparing all pairs with vector instructions is quicker than a sort, which has branches.
const MOST_FOR_ALL_PAIRS: usize = 100;

/// The members in ascending order. None may be NaN.
pub fn sorted_members(members: &[f64]) -> Members {
    if members.len() > MOST_FOR_ALL_PAIRS {
        let mut sorted = Members::from_slice(members);
        sorted.sort_unstable_by(f64::total_cmp);
        return sorted;
    }
    // A member's place is the number of lower ones. Tied members have one place, and leave the next ones empty.
    let mut sorted: Members = smallvec![f64::NEG_INFINITY; members.len()];
    let places = &mut sorted[..];
    dispatch(inlined!(|| {
        for group in members.chunks(16) {
            let (mut own, mut lower) = ([0.0; 16], [0u64; 16]);
            own[..group.len()].copy_from_slice(group);
            for &other in members {
                for lane in 0..16 {
                    lower[lane] += u64::from(other < own[lane]);
                }
            }
            group.iter().zip(lower).for_each(|(&member, place)| places[place as usize] = member);
        }
    }));
    let mut last = f64::NEG_INFINITY;
    for member in &mut sorted {
        last = if *member > last { *member } else { last };
        *member = last;
    }
    sorted
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use scorecast_testing::seeded;

    proptest! {
        #![proptest_config(seeded())]

        #[test]
        fn it_agrees_with_the_library(mut members in prop::collection::vec(prop_oneof![-9.0..9.0f64, Just(1.0), Just(f64::INFINITY), Just(f64::NEG_INFINITY)], 0..120)) {
            let sorted = super::sorted_members(&members);
            members.sort_by(f64::total_cmp);
            prop_assert_eq!(&sorted[..], &members[..]);
        }
    }
}
