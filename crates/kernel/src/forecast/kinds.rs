//! The kinds of forecast whose observation is a number.

use std::hash::BuildHasher;
use std::marker::PhantomData;
use std::ops::Range;

use foldhash::quality::FixedState;
use smallvec::SmallVec;

use super::checked::{Checked, Given, Kind};
use super::packed;
use crate::Error;
use crate::ensemble::{EnsembleMetrics, Estimator, Members, crps_column};
use crate::problem::{Fault, Metrics, Problem, has_problem};
use crate::quantile::{CommonLevels, QuantileMetrics, Quantiles};
use crate::special::minus;
use crate::transform::Scale;

impl Kind for Quantiles {
    const ID: &str = "level";
    type Id<'a> = f64;
    type Metrics = QuantileMetrics;
    /// `None` scores it on its own levels.
    type Options<'a> = Option<&'a CommonLevels>;

    /// A level that is no number costs only its row.
    #[inline]
    fn unpack(rows: &[u8]) -> impl Iterator<Item = (Option<f64>, Option<f64>)> {
        packed::quantiles(rows)
    }

    #[inline]
    fn add(&mut self, value: f64, level: f64) {
        self.push(value, level);
    }

    #[inline]
    fn of_usual_rows(rows: &[u8]) -> Option<(Self, usize)> {
        // The natural scale adds a shift of 0, which turns -0 into 0.
        let forecast = Self::of_steps(packed::steps(rows)?.map(|(step, value)| (step, value + 0.0)))?;
        let count = forecast.len();
        Some((forecast, count))
    }

    #[inline]
    fn metrics(&self, observed: f64, common: Option<&CommonLevels>) -> QuantileMetrics {
        common.map_or_else(|| QuantileMetrics::new(self, observed), |common| common.metrics(self, observed))
    }
}

/// An ensemble whose members have ids.
#[derive(Default)]
pub struct Samples {
    pub members: Members,
    /// A hash of each member's id, by which a repeat is found. Members that came in a list have none.
    ids: Members<u64>,
}

impl Kind for Samples {
    const ID: &str = "sample id";
    type Id<'a> = &'a str;
    type Metrics = EnsembleMetrics;
    type Options<'a> = Estimator;

    /// Arrays of ensembles that differ in size are padded with NaN, so that is a missing member.
    #[inline]
    fn unpack(rows: &[u8]) -> impl Iterator<Item = (Option<&str>, Option<f64>)> {
        packed::rows(rows).map(|(id, value)| (id, value.filter(|value| !value.is_nan())))
    }

    #[inline]
    fn add(&mut self, value: f64, id: &str) {
        self.members.push(value);
        if !id.is_empty() {
            self.ids.push(FixedState::default().hash_one(id));
        }
    }

    fn metrics(&self, observed: f64, estimator: Estimator) -> EnsembleMetrics {
        let mut ids = self.ids.clone();
        ids.sort_unstable();
        if ids.windows(2).any(|pair| pair[0] == pair[1]) {
            return EnsembleMetrics::failed(Fault::RepeatedSampleId);
        }
        EnsembleMetrics::new(observed, &self.members, estimator)
    }
}

impl Samples {
    /// The CRPS that [`Checked::metrics`] gives for each forecast, apart from rounding. Ensembles that came in lists, and
    /// have nothing wrong with them, are scored many at a time.
    pub fn crps_of_each(forecasts: &[Given<'_>], scale: Scale, estimator: Estimator) -> Vec<Option<f64>> {
        /// So many ensembles stay in the processor's nearest cache.
        const AT_A_TIME: usize = 32;
        let (mut scores, mut members, mut ends) = (Vec::with_capacity(forecasts.len()), Vec::new(), Vec::new());
        for part in forecasts.chunks(AT_A_TIME) {
            members.clear();
            ends.clear();
            for given in part {
                let start = members.len();
                let listed =
                    packed::listed_members(given.rows).filter(|_| scale == Scale::NATURAL && given.problem.is_none());
                listed.into_iter().for_each(|listed| members.extend(listed));
                ends.push(start..members.len());
            }
            let row = |(given, own): (&Given<'_>, &Range<usize>)| {
                (given.observed.unwrap_or(f64::NAN), members[own.clone()].into(), estimator)
            };
            let quick = crps_column(&part.iter().zip(&ends).map(row).collect::<Vec<_>>());
            scores.extend(part.iter().zip(quick).map(|(&given, quick)| {
                quick
                    .filter(|score| score.is_finite())
                    .or_else(|| Checked::<Self>::new(given, scale).metrics(estimator).crps)
            }));
        }
        scores
    }
}

#[derive(Default)]
pub struct MeanMetrics {
    pub se_point: Option<f64>,
    pub problem: Problem,
}

#[derive(Default)]
pub struct MedianMetrics {
    pub ae_point: Option<f64>,
    pub problem: Problem,
}

has_problem!(MeanMetrics);
has_problem!(MedianMetrics);

/// The metrics of a forecast that is one number.
pub trait PointMetrics: Metrics {
    fn of_absolute_error(error: f64) -> Self;
}

impl PointMetrics for MeanMetrics {
    fn of_absolute_error(error: f64) -> Self {
        Self { se_point: Some(error * error), ..Self::default() }
    }
}

impl PointMetrics for MedianMetrics {
    fn of_absolute_error(error: f64) -> Self {
        Self { ae_point: Some(error), ..Self::default() }
    }
}

/// A mean or a median, which is scored by the metrics `M`. It should have one row.
#[derive(Default)]
pub struct Point<M> {
    values: SmallVec<[f64; 1]>,
    metrics: PhantomData<M>,
}

impl<M: PointMetrics> Kind for Point<M> {
    const ID: &str = "number";
    type Id<'a> = ();
    type Metrics = M;
    type Options<'a> = ();

    fn unpack(rows: &[u8]) -> impl Iterator<Item = (Option<()>, Option<f64>)> {
        packed::rows(rows).map(|(_, value)| (Some(()), value))
    }

    fn add(&mut self, value: f64, (): ()) {
        self.values.push(value);
    }

    fn metrics(&self, observed: f64, (): ()) -> M {
        let [value] = self.values[..] else { return M::failed(Fault::SeveralPoints(self.values.len())) };
        let error = minus(value, observed).abs();
        M::of_absolute_error(error)
            .with_faults(error.is_nan().then(|| Error::NotANumber("the value or the observation").into()))
    }
}
