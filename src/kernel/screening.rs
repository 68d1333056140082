//! Scoring the rows of a table, where nothing may fail and nothing is dropped in silence.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::marker::PhantomData;

use smallvec::SmallVec;

use super::category::CategoryMetrics;
use super::cdf::CdfMetrics;
use super::ensemble::{EnsembleMetrics, Members, PathMetrics};
use super::quantile::{QuantileMetrics, Quantiles};
use super::special::minus;
use super::transform::Scale;
use super::unit::Outline;

/// A struct of metrics, all NULL by default, whose last field says what went wrong.
pub trait Metrics: Default {
    fn problem(&mut self) -> &mut Option<String>;

    fn failed(problem: String) -> Self {
        let mut metrics = Self::default();
        *metrics.problem() = Some(problem);
        metrics
    }

    fn with_note(mut self, note: Option<String>) -> Self {
        *self.problem() = self.problem().take().into_iter().chain(note).reduce(|a, b| format!("{a}; {b}"));
        self
    }
}

macro_rules! metrics {
    ($($name:ty),+) => {$(
        impl Metrics for $name {
            fn problem(&mut self) -> &mut Option<String> {
                &mut self.problem
            }
        }
    )+};
}

metrics!(QuantileMetrics, EnsembleMetrics, MeanMetrics, MedianMetrics, CategoryMetrics, CdfMetrics, PathMetrics);

/// One kind of forecast, gathered from rows of a value and an id.
pub trait Forecast: Default {
    /// What the id is called.
    const ID: &str;
    type Id<'a>;
    type Metrics: Metrics;

    fn push(&mut self, value: f64, id: Self::Id<'_>);

    fn merge(&mut self, other: &Self);

    fn metrics(&self, observed: f64) -> Self::Metrics;

    /// `None` if it has no rows, or no ids.
    fn outline(&self) -> Option<Outline> {
        None
    }
}

/// How many rows a forecast has, and how many of them could be used.
#[derive(Clone, Copy, Default)]
pub struct RowCount {
    pub all: usize,
    pub usable: usize,
}

impl RowCount {
    /// The metrics, or the reason for having none. They note any rows that were skipped.
    pub fn metrics_or_problem<T, M: Metrics>(self, id: &str, observed: Option<T>, score: impl FnOnce(T) -> M) -> M {
        let Self { all, usable } = self;
        match observed {
            None => M::failed("no observation".into()),
            Some(_) if usable == 0 => M::failed(format!("no forecast: every row lacks its value or its {id}")),
            Some(observed) => score(observed)
                .with_note((usable < all).then(|| format!("no value or no {id} in {} of {all} rows", all - usable))),
        }
    }
}

/// A forecast whose rows may lack a value or an id, or lie outside the transform's domain.
#[derive(Default)]
pub struct CheckedForecast<F> {
    rows: RowCount,
    /// The lowest value outside the transform's domain.
    outside: Option<f64>,
    forecast: F,
}

impl<F: Forecast> CheckedForecast<F> {
    #[inline]
    pub fn push(&mut self, row: Option<(f64, F::Id<'_>)>, scale: Scale) {
        self.rows.all += 1;
        let Some((value, id)) = row else { return };
        self.rows.usable += 1;
        match scale.of(value) {
            Some(value) => self.forecast.push(value, id),
            None => self.outside = Some(self.outside.map_or(value, |lowest| lowest.min(value))),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.rows = RowCount { all: self.rows.all + other.rows.all, usable: self.rows.usable + other.rows.usable };
        self.outside = self.outside.into_iter().chain(other.outside).reduce(f64::min);
        self.forecast.merge(&other.forecast);
    }

    pub fn metrics(&self, observed: Option<f64>, scale: Scale) -> F::Metrics {
        self.rows.metrics_or_problem(F::ID, observed, |observed| {
            let outside = self.outside.map_or(Ok(0.0), |value| scale.apply("predicted", value));
            match outside.and(scale.apply("observed", observed)) {
                Ok(observed) => self.forecast.metrics(observed),
                Err(error) => F::Metrics::failed(error.to_string()),
            }
        })
    }

    /// The usable rows on the scale, unless one lies outside its domain.
    pub fn forecast(&self) -> Option<&F> {
        self.outside.is_none().then_some(&self.forecast)
    }

    /// `None` if no row could be used.
    pub fn outline(&self) -> Option<Outline> {
        self.forecast.outline()
    }
}

impl CheckedForecast<Quantiles> {
    /// Whether each central interval holds the observation. `ranges` are in percent.
    pub fn covers(&self, observed: Option<f64>, scale: Scale, ranges: &[f64]) -> Vec<Option<bool>> {
        let observed = observed.filter(|_| self.outside.is_none()).and_then(|observed| scale.of(observed));
        let scorable = observed.zip(self.forecast.sorted().ok());
        let covers = |&range| scorable.as_ref().and_then(|(observed, forecast)| forecast.covers(*observed, range));
        ranges.iter().map(covers).collect()
    }
}

impl Forecast for Quantiles {
    const ID: &str = "level";
    type Id<'a> = f64;
    type Metrics = QuantileMetrics;

    #[inline]
    fn push(&mut self, value: f64, level: f64) {
        Quantiles::push(self, value, level);
    }

    fn merge(&mut self, other: &Self) {
        Quantiles::merge(self, other);
    }

    fn metrics(&self, observed: f64) -> QuantileMetrics {
        QuantileMetrics::new(self, observed)
    }

    fn outline(&self) -> Option<Outline> {
        Quantiles::outline(self)
    }
}

/// Members, and a hash of each one's id, by which a repeat is found.
#[derive(Default)]
pub struct Samples(Members, Members<u64>);

impl Samples {
    pub fn members(&self) -> &[f64] {
        &self.0
    }
}

impl Forecast for Samples {
    const ID: &str = "sample id";
    type Id<'a> = &'a str;
    type Metrics = EnsembleMetrics;

    fn push(&mut self, value: f64, id: &str) {
        let mut hasher = DefaultHasher::new();
        id.hash(&mut hasher);
        self.0.push(value);
        self.1.push(hasher.finish());
    }

    fn merge(&mut self, other: &Self) {
        self.0.extend_from_slice(&other.0);
        self.1.extend_from_slice(&other.1);
    }

    fn metrics(&self, observed: f64) -> EnsembleMetrics {
        let mut ids = self.1.clone();
        ids.sort_unstable();
        if ids.windows(2).any(|pair| pair[0] == pair[1]) {
            return EnsembleMetrics::failed(
                "a sample id is repeated; is a row duplicated, or a column that tells forecasts apart missing?".into(),
            );
        }
        EnsembleMetrics::new(observed, &self.0)
    }

    fn outline(&self) -> Option<Outline> {
        Outline::new(self.0.len(), self.0.iter().copied().zip(self.1.iter().copied()))
    }
}

#[derive(Default)]
pub struct MeanMetrics {
    pub se_point: Option<f64>,
    pub problem: Option<String>,
}

#[derive(Default)]
pub struct MedianMetrics {
    pub ae_point: Option<f64>,
    pub problem: Option<String>,
}

/// The metrics of a forecast that is one number.
pub trait PointMetrics: Metrics {
    fn of_absolute_error(error: f64) -> Self;
}

impl PointMetrics for MeanMetrics {
    fn of_absolute_error(error: f64) -> Self {
        Self { se_point: Some(error * error), problem: None }
    }
}

impl PointMetrics for MedianMetrics {
    fn of_absolute_error(error: f64) -> Self {
        Self { ae_point: Some(error), problem: None }
    }
}

/// A mean or a median, which is scored by the metrics `M`. It should have one row.
#[derive(Default)]
pub struct Point<M> {
    values: SmallVec<[f64; 1]>,
    metrics: PhantomData<M>,
}

impl<M: PointMetrics> Forecast for Point<M> {
    const ID: &str = "number";
    type Id<'a> = ();
    type Metrics = M;

    fn push(&mut self, value: f64, (): ()) {
        self.values.push(value);
    }

    fn merge(&mut self, other: &Self) {
        self.values.extend_from_slice(&other.values);
    }

    fn metrics(&self, observed: f64) -> M {
        let [value] = self.values[..] else {
            let rows = self.values.len();
            return M::failed(format!("{rows} rows, but a mean or a median has one; is a row duplicated?"));
        };
        let error = minus(value, observed).abs();
        M::of_absolute_error(error).with_note(error.is_nan().then(|| "the value or the observation is NaN".to_owned()))
    }
}
