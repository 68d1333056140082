//! The Murphy curve of an event's probabilities (Ehm, Gneiting, Jordan and Krüger, 2016).

use smallvec::SmallVec;

use crate::{Result, check};

const MOST_POINTS: usize = 100_000;

#[derive(Clone, Copy)]
pub struct MurphyPoint {
    pub threshold: f64,
    pub score: f64,
}

/// Counts of the rows around one threshold.
#[derive(Clone, Copy, Default)]
struct Counts {
    /// Those with no event, for which it is the highest threshold below the probability.
    false_alarms: u64,
    /// Those with an event, for which it is the lowest threshold above the probability.
    misses: u64,
    /// Those whose probability it is.
    ties: u64,
}

#[derive(Default)]
pub struct Murphy {
    counts: SmallVec<[Counts; 100]>,
    rows: f64,
}

fn threshold(index: usize, points: usize) -> f64 {
    (index as f64 + 0.5) / points as f64
}

impl Murphy {
    #[inline]
    pub fn add(&mut self, observed: f64, probability: f64, points: f64) -> Result<()> {
        let points = check::whole("points", points, MOST_POINTS)?;
        self.counts.resize(points, Counts::default());
        if observed.is_nan() || probability.is_nan() {
            return Ok(());
        }
        let (happened, p) = (check::event(observed)?, check::probability("probability", probability)?);
        let nearest = ((p * points as f64) as usize).min(points - 1);
        let at = threshold(nearest, points);
        self.rows += 1.0;
        self.counts[nearest].ties += u64::from(p == at);
        if happened {
            self.counts.get_mut(nearest + usize::from(p >= at)).into_iter().for_each(|counts| counts.misses += 1);
        } else if let Some(below) = nearest.checked_sub(usize::from(p <= at)) {
            self.counts[below].false_alarms += 1;
        }
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) {
        self.counts.resize(self.counts.len().max(other.counts.len()), Counts::default());
        for (ours, theirs) in self.counts.iter_mut().zip(&other.counts) {
            ours.false_alarms += theirs.false_alarms;
            ours.misses += theirs.misses;
            ours.ties += theirs.ties;
        }
        self.rows += other.rows;
    }

    /// At the threshold h, a false alarm costs 2h, a miss 2(1 - h), and a probability of exactly h costs 2h(1 - h).
    ///
    /// ```
    /// # use scorecast_kernel::diagnostics::Murphy;
    /// let mut murphy = Murphy::default();
    /// murphy.add(1.0, 0.5, 2.0)?;
    /// let curve: Vec<_> = murphy.curve().unwrap().iter().map(|point| (point.threshold, point.score)).collect();
    /// assert_eq!(curve, [(0.25, 0.0), (0.75, 0.5)]);
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn curve(&self) -> Option<Vec<MurphyPoint>> {
        let (mut false_alarms, mut misses) = (self.counts.iter().map(|counts| counts.false_alarms).sum::<u64>(), 0);
        let point = |(index, counts): (usize, &Counts)| {
            let h = threshold(index, self.counts.len());
            misses += counts.misses;
            let cost = h * false_alarms as f64 + (1.0 - h) * (misses as f64 + h * counts.ties as f64);
            false_alarms -= counts.false_alarms;
            MurphyPoint { threshold: h, score: 2.0 * cost / self.rows }
        };
        (self.rows > 0.0).then(|| self.counts.iter().enumerate().map(point).collect())
    }
}
