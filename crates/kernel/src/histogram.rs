//! Histograms of PITs and of ranks.

use smallvec::SmallVec;

use super::pit::Interval;
use super::{Error, Result, check};

const MOST_BINS: usize = 100_000;

/// A value at most this far above a bin's edge, in units of the bin width, counts as lying on that edge.
const EDGE_TOLERANCE: f64 = 1e-9;

#[derive(Clone, Copy)]
pub struct Bin {
    pub lower: f64,
    pub upper: f64,
    pub density: f64,
}

/// Equal bins on [0, 1]. Each includes its right edge, and the first also includes 0.
#[derive(Default)]
pub struct Histogram {
    /// The mass in each bin. The 101 ranks among a hundred members need no allocation.
    masses: SmallVec<[f64; 101]>,
    count: f64,
}

impl Histogram {
    /// Spreads one forecast's mass evenly over its interval (Czado, Gneiting and Held, 2009).
    pub fn add_pit(&mut self, pit: Interval, bins: f64) -> Result<()> {
        let bins = check::whole("bins", bins, MOST_BINS)?;
        let Interval { lower, upper } = pit.checked("pit")?;
        self.spread(lower * bins as f64, upper * bins as f64, bins);
        Ok(())
    }

    /// Spreads one forecast's mass evenly over its tied ranks.
    pub fn add_rank(&mut self, Interval { lower, upper }: Interval, members: f64) -> Result<()> {
        let bins = check::whole("members", members, MOST_BINS)? + 1;
        if !(lower + upper).is_nan() {
            Error::ordered(["the rank's lower", "upper"], [lower, upper])?;
            Error::ordered(["rank", "members + 1"], [upper, bins as f64])?;
            [lower, upper].into_iter().try_for_each(|rank| check::whole("rank", rank, bins).map(drop))?;
        }
        self.spread(lower - 1.0, upper, bins);
        Ok(())
    }

    /// Spreads a mass of 1 evenly between `from` and `to`, which are in units of the bin width. NaN is missing.
    fn spread(&mut self, from: f64, to: f64, bins: usize) {
        if (from + to).is_nan() {
            return;
        }
        self.masses.resize(bins, 0.0);
        self.count += 1.0;
        if to - from > EDGE_TOLERANCE {
            for bin in from as usize..(to.ceil() as usize).min(bins) {
                self.masses[bin] += (to.min(bin as f64 + 1.0) - from.max(bin as f64)) / (to - from);
            }
        } else {
            self.masses[((to - EDGE_TOLERANCE) as usize).min(bins - 1)] += 1.0;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.masses.resize(self.masses.len().max(other.masses.len()), 0.0);
        self.masses.iter_mut().zip(&other.masses).for_each(|(ours, theirs)| *ours += theirs);
        self.count += other.count;
    }

    /// `None` if there was no forecast.
    pub fn bins(&self) -> Option<Vec<Bin>> {
        let bins = self.masses.len() as f64;
        let bin = |(index, mass): (usize, &f64)| Bin {
            lower: index as f64 / bins,
            upper: (index + 1) as f64 / bins,
            density: mass * bins / self.count,
        };
        (self.count > 0.0).then(|| self.masses.iter().enumerate().map(bin).collect())
    }
}
