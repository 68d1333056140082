//! The parts of the mean CRPS of ensembles (Hersbach, 2000).

use smallvec::SmallVec;

use crate::ensemble::Members;
use crate::held_rows::HeldRows;
use crate::special::{excess, minus, times};
use crate::{Error, Result};

/// crps = reliability - resolution + uncertainty.
#[derive(Clone, Copy, Debug)]
pub struct CrpsParts {
    pub crps: f64,
    pub reliability: f64,
    pub resolution: f64,
    pub uncertainty: f64,
}

/// The total lengths of one gap between sorted members that lie below the observations, and above them.
#[derive(Clone, Copy, Default)]
struct Gap {
    below: f64,
    above: f64,
}

#[derive(Default)]
pub struct Gaps {
    /// For m members there are m + 1. The first and the last reach only as far as an observation outside the members.
    gaps: SmallVec<[Gap; 101]>,
    /// How many observations are in the first gap, and in the last.
    outside: [f64; 2],
    observations: HeldRows<f64, 100>,
}

impl Gaps {
    /// An ensemble without members or without an observation is skipped.
    pub fn add(&mut self, observed: f64, members: &[f64]) -> Result<()> {
        let mut sorted: Members =
            members.iter().copied().filter(|member| !member.is_nan() && !observed.is_nan()).collect();
        sorted.sort_unstable_by(f64::total_cmp);
        let (Some(&first), Some(&last)) = (sorted.first(), sorted.last()) else { return Ok(()) };
        self.make_gaps(sorted.len() + 1)?;
        self.outside = [self.outside[0] + f64::from(observed < first), self.outside[1] + f64::from(observed > last)];
        self.gaps[0].above += excess(first, observed);
        self.gaps[sorted.len()].below += excess(observed, last);
        for (gap, ends) in self.gaps[1..].iter_mut().zip(sorted.windows(2)) {
            let within = observed.max(ends[0]).min(ends[1]);
            *gap = Gap { below: gap.below + minus(within, ends[0]), above: gap.above + minus(ends[1], within) };
        }
        self.observations.push(observed)
    }

    fn make_gaps(&mut self, count: usize) -> Result<()> {
        match self.gaps.len() {
            0 => self.gaps.resize(count, Gap::default()),
            known if known != count => return Err(Error::DifferentSizes([known.min(count) - 1, known.max(count) - 1])),
            _ => {}
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        if !other.gaps.is_empty() {
            self.make_gaps(other.gaps.len())?;
        }
        for (ours, theirs) in self.gaps.iter_mut().zip(&other.gaps) {
            *ours = Gap { below: ours.below + theirs.below, above: ours.above + theirs.above };
        }
        self.outside = [0, 1].map(|end| self.outside[end] + other.outside[end]);
        self.observations.merge(&other.observations)
    }

    /// `None` if no ensemble has members.
    ///
    /// ```
    /// # use scorecast_kernel::diagnostics::Gaps;
    /// let mut gaps = Gaps::default();
    /// [1.0, 3.0].into_iter().try_for_each(|observed| gaps.add(observed, &[0.0, 2.0]))?;
    /// let parts = gaps.parts().unwrap();
    /// assert_eq!([parts.crps, parts.reliability, parts.resolution, parts.uncertainty], [1.0, 0.375, -0.125, 0.5]);
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn parts(&self) -> Option<CrpsParts> {
        let size = self.gaps.len().checked_sub(1)?;
        let mut observations = self.observations.rows();
        observations.sort_unstable_by(f64::total_cmp);
        let count = observations.len() as f64;
        let (mut crps, mut reliability) = (0.0, 0.0);
        for (index, &Gap { below, above }) in self.gaps.iter().enumerate() {
            let (p, length) = (index as f64 / size as f64, below + above);
            crps += (times(below, p * p) + times(above, (1.0 - p).powi(2))) / count;
            // In an outer gap, (the mean distance) (the share of observations there)^2.
            reliability += match index {
                0 => length * self.outside[0] / (count * count),
                _ if index == size => length * self.outside[1] / (count * count),
                _ if length == 0.0 => 0.0,
                _ => length / count * (above / length - p).powi(2),
            };
        }
        let between = |(index, pair): (usize, &[f64])| {
            let share = (index + 1) as f64 / count;
            minus(pair[1], pair[0]) * share * (1.0 - share)
        };
        let uncertainty = observations.windows(2).enumerate().map(between).fold(0.0, |sum, term| sum + term);
        Some(CrpsParts { crps, reliability, resolution: uncertainty + reliability - crps, uncertainty })
    }
}
