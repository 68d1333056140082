//! Where the observation falls among the members.

use crate::pit::Interval;

/// The lowest and highest of the observation's tied ranks, from 1 to m + 1.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rank {
    pub lower: i64,
    pub upper: i64,
}

/// How many members are below the observation, equal to it and above it.
#[derive(Default)]
pub struct Tally {
    counts: [i64; 3],
    has_nan: bool,
}

impl Tally {
    pub fn of(observed: f64, members: impl IntoIterator<Item = f64>) -> Self {
        let mut tally = Self::default();
        members.into_iter().for_each(|member| tally.push(observed, member));
        tally
    }

    #[inline]
    pub fn push(&mut self, observed: f64, member: f64) {
        self.counts[usize::from(member >= observed) + usize::from(member > observed)] += 1;
        self.has_nan |= observed.is_nan() || member.is_nan();
    }

    pub fn merge(&mut self, other: &Self) {
        self.counts = std::array::from_fn(|index| self.counts[index] + other.counts[index]);
        self.has_nan |= other.has_nan;
    }

    pub fn pit(&self) -> Interval {
        let [below, equal, above] = self.counts.map(|count| count as f64);
        let all = if self.has_nan { f64::NAN } else { below + equal + above };
        Interval { lower: below / all, upper: (below + equal) / all }
    }

    /// Gives `None` if the observation or a member was NaN.
    pub fn rank(&self) -> Option<Rank> {
        let [below, equal, _] = self.counts;
        (!self.has_nan).then_some(Rank { lower: below + 1, upper: below + equal + 1 })
    }
}
