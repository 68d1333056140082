//! Scoring the rows of a table, where nothing may fail and nothing is dropped in silence.

use std::hash::{DefaultHasher, Hash, Hasher};

use super::ensemble::{EnsembleMetrics, Members};
use super::quantile::{QuantileMetrics, Quantiles};
use super::special::minus;
use super::transform::Transform;

/// A struct of metrics, all NULL by default, whose last field says what went wrong.
pub trait Metrics: Default {
    fn problem(&mut self) -> &mut Option<String>;

    fn failed(problem: String) -> Self {
        let mut metrics = Self::default();
        *metrics.problem() = Some(problem);
        metrics
    }

    fn note(mut self, note: Option<String>) -> Self {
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

metrics!(QuantileMetrics, EnsembleMetrics, PointMetrics, super::category::CategoryMetrics);

/// One kind of forecast, gathered from rows of a value and an id.
pub trait Forecast: Default {
    /// What the id is called.
    const ID: &str;
    type Id<'a>;
    type Metrics: Metrics;

    fn push(&mut self, value: f64, id: Self::Id<'_>);

    fn merge(&mut self, other: &Self);

    fn metrics(&self, observed: f64) -> Self::Metrics;
}

/// How many rows a forecast has, and how many of them could be used.
#[derive(Clone, Copy, Default)]
pub struct RowCount {
    pub all: usize,
    pub whole: usize,
}

impl RowCount {
    /// The metrics, or the reason for having none. They note any rows that were skipped.
    pub fn judge<T, M: Metrics>(self, id: &str, observed: Option<T>, score: impl FnOnce(T) -> M) -> M {
        let Self { all, whole } = self;
        match observed {
            None => M::failed("no observation".into()),
            Some(_) if whole == 0 => M::failed(format!("no forecast: every row lacks its value or its {id}")),
            Some(observed) => score(observed)
                .note((whole < all).then(|| format!("no value or no {id} in {} of {all} rows", all - whole))),
        }
    }
}

pub struct Scored<M> {
    /// On the natural scale.
    pub observed: Option<f64>,
    pub metrics: M,
}

#[derive(Default)]
pub struct Screened<F> {
    rows: RowCount,
    /// The lowest value outside the transform's domain.
    outside: Option<f64>,
    forecast: F,
}

impl<F: Forecast> Screened<F> {
    #[inline]
    pub fn push(&mut self, row: Option<(f64, F::Id<'_>)>, transform: Transform) {
        self.rows.all += 1;
        let Some((value, id)) = row else { return };
        self.rows.whole += 1;
        match transform.apply("predicted", value) {
            Ok(value) => self.forecast.push(value, id),
            Err(_) => self.outside = Some(self.outside.map_or(value, |lowest| lowest.min(value))),
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.rows = RowCount { all: self.rows.all + other.rows.all, whole: self.rows.whole + other.rows.whole };
        self.outside = self.outside.into_iter().chain(other.outside).reduce(f64::min);
        self.forecast.merge(&other.forecast);
    }

    pub fn finish(&self, observed: Option<f64>, transform: Transform) -> Scored<F::Metrics> {
        let metrics = self.rows.judge(F::ID, observed, |observed| {
            let outside = self.outside.map_or(Ok(0.0), |value| transform.apply("predicted", value));
            match outside.and(transform.apply("observed", observed)) {
                Ok(observed) => self.forecast.metrics(observed),
                Err(error) => F::Metrics::failed(error.to_string()),
            }
        });
        Scored { observed, metrics }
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
}

/// Members, and a hash of each one's id, by which a repeat is found.
#[derive(Default)]
pub struct Samples(Members, Members<u64>);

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
}

/// A mean or a median, and how many rows gave one.
#[derive(Default)]
pub struct Point(f64, usize);

#[derive(Default)]
pub struct PointMetrics {
    pub ae_point: Option<f64>,
    pub se_point: Option<f64>,
    pub problem: Option<String>,
}

impl Forecast for Point {
    const ID: &str = "number";
    type Id<'a> = ();
    type Metrics = PointMetrics;

    fn push(&mut self, value: f64, (): ()) {
        self.merge(&Self(value, 1));
    }

    fn merge(&mut self, other: &Self) {
        *self = Self(self.0 + other.0, self.1 + other.1);
    }

    fn metrics(&self, observed: f64) -> PointMetrics {
        if self.1 > 1 {
            return PointMetrics::failed(format!(
                "{} rows, but a mean or a median has one; is a row duplicated?",
                self.1
            ));
        }
        let error = minus(self.0, observed).abs();
        let problem = error.is_nan().then(|| "the value or the observation is NaN".to_owned());
        PointMetrics { ae_point: Some(error), se_point: Some(error * error), problem }
    }
}
