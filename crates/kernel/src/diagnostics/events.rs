//! The reliability diagram and the ROC curve of an event's probabilities (Dimitriadis, Gneiting, Jordan and Vogel, 2024).

use super::ScoreParts;
use crate::held_rows::HeldRows;
use crate::{Result, check};

pub struct Reliability {
    pub score: f64,
    pub miscalibration: f64,
    pub discrimination: f64,
    pub uncertainty: f64,
    pub curve: Vec<ReliabilityStep>,
}

/// The event followed the `n` probabilities from `lower` to `upper` with this `frequency`.
#[derive(Clone, Copy)]
pub struct ReliabilityStep {
    pub lower: f64,
    pub upper: f64,
    pub frequency: f64,
    pub n: i64,
}

pub struct Roc {
    pub auc: f64,
    /// The false alarms and the hits at each point. They take half the memory of their rates.
    pub counts: Vec<[u32; 2]>,
}

#[derive(Clone, Copy)]
pub struct RocPoint {
    pub false_alarm_rate: f64,
    pub hit_rate: f64,
}

impl Roc {
    /// Gives a function that turns one of the `counts` into its point.
    pub fn to_point(&self) -> impl Fn(&[u32; 2]) -> RocPoint + use<> {
        let [others, events] = self.counts.last().copied().unwrap_or_default().map(f64::from);
        move |&[false_alarms, hits]| RocPoint {
            false_alarm_rate: f64::from(false_alarms) / others,
            hit_rate: f64::from(hits) / events,
        }
    }
}

/// The rows whose probabilities run from `lower` to `upper`.
#[derive(Clone, Copy)]
struct Pool {
    lower: f64,
    upper: f64,
    events: u64,
    rows: u64,
}

/// Each row is a probability's bits, which sort as it does, followed by one bit for the outcome.
#[derive(Default)]
pub struct Events {
    rows: HeldRows<u64, 100>,
}

/// A pool for each distinct probability.
fn ties(sorted: &[u64]) -> impl DoubleEndedIterator<Item = Pool> {
    sorted.chunk_by(|a, b| a >> 1 == b >> 1).map(|rows| {
        let probability = f64::from_bits(rows[0] >> 1);
        Pool { lower: probability, upper: probability, events: count_events(rows), rows: rows.len() as u64 }
    })
}

fn count_events(rows: &[u64]) -> u64 {
    rows.iter().map(|row| row & 1).sum()
}

/// The sum of the Brier scores, had each of the rows been given the frequency of events among them.
fn least_total(events: u64, rows: u64) -> f64 {
    (events * (rows - events)) as f64 / rows as f64
}

impl Events {
    #[inline]
    pub fn add(&mut self, observed: f64, probability: f64) -> Result<()> {
        if observed.is_nan() || probability.is_nan() {
            return Ok(());
        }
        let happened = check::event(observed)?;
        self.rows.push(check::probability("probability", probability)?.to_bits() << 1 | u64::from(happened))
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        self.rows.merge(&other.rows)
    }

    /// Fits the isotonic regression by pooling neighbours until the frequencies rise. `None` if there is no row.
    ///
    /// ```
    /// # use scorecast_kernel::diagnostics::Events;
    /// let mut events = Events::default();
    /// [(0.0, 0.2), (1.0, 0.4), (0.0, 0.6), (1.0, 0.8)].into_iter().try_for_each(|(y, p)| events.add(y, p))?;
    /// let found = events.reliability().unwrap();
    /// assert!((found.miscalibration - 0.075).abs() < 1e-12);
    /// assert_eq!((found.discrimination, found.uncertainty), (0.125, 0.25));
    /// assert_eq!(events.roc().unwrap().auc, 0.75);
    /// # Ok::<(), scorecast_kernel::Error>(())
    /// ```
    pub fn reliability(&self) -> Option<Reliability> {
        let mut rows = Some(self.rows.rows()).filter(|rows| !rows.is_empty())?;
        rows.sort_unstable();
        let (mut pools, mut total) = (Vec::<Pool>::new(), 0.0);
        for mut pool in ties(&rows) {
            let p = pool.lower;
            total += pool.events as f64 * (1.0 - p).powi(2) + (pool.rows - pool.events) as f64 * p * p;
            while let Some(last) = pools.pop_if(|last| last.events * pool.rows >= pool.events * last.rows) {
                pool =
                    Pool { lower: last.lower, events: last.events + pool.events, rows: last.rows + pool.rows, ..pool };
            }
            pools.push(pool);
        }
        let recalibrated = pools.iter().map(|pool| least_total(pool.events, pool.rows)).sum();
        let totals = [total, recalibrated, least_total(count_events(&rows), rows.len() as u64)];
        let ScoreParts { score, miscalibration, discrimination, uncertainty } =
            ScoreParts::new(totals.map(|total| total / rows.len() as f64));
        let step = |Pool { lower, upper, events, rows }| ReliabilityStep {
            lower,
            upper,
            frequency: events as f64 / rows as f64,
            n: rows as i64,
        };
        Some(Reliability {
            score,
            miscalibration,
            discrimination,
            uncertainty,
            curve: pools.into_iter().map(step).collect(),
        })
    }

    /// `None` if there is only one outcome. For the example of [`Self::reliability`], the area is 0.75.
    pub fn roc(&self) -> Option<Roc> {
        let mut rows = self.rows.rows();
        rows.sort_unstable();
        let events = count_events(&rows);
        let others = rows.len() as u64 - events;
        if events == 0 || others == 0 {
            return None;
        }
        let mut counts = Vec::with_capacity(1 + ties(&rows).count());
        counts.push([0, 0]);
        let (mut hits, mut false_alarms, mut twice_the_area) = (0, 0, 0);
        for pool in ties(&rows).rev() {
            twice_the_area += (pool.rows - pool.events) * (2 * hits + pool.events);
            (hits, false_alarms) = (hits + pool.events, false_alarms + pool.rows - pool.events);
            counts.push([false_alarms as u32, hits as u32]);
        }
        Some(Roc { auc: twice_the_area as f64 / (2 * events * others) as f64, counts })
    }
}
