//! The checks that every kind of forecast gets.

use crate::problem::{Fault, Metrics};
use crate::transform::Scale;

/// A forecast as an input gives it.
#[derive(Clone, Copy)]
pub struct Given<'a> {
    pub observed: Option<f64>,
    /// Each row's id and value, [`packed`](super::packed).
    pub rows: &'a [u8],
    /// Why the input already knows that it cannot be scored.
    pub problem: Option<&'a str>,
}

/// One kind of forecast, whose rows each have a value and an id.
pub trait Kind: Default {
    /// What the id is called in a message.
    const ID: &str;
    type Id<'a>;
    type Metrics: Metrics;
    /// What its scores depend on, besides the scale.
    type Options<'a>: Copy;

    /// The id and the value of each packed row.
    fn unpack(rows: &[u8]) -> impl Iterator<Item = (Option<Self::Id<'_>>, Option<f64>)>;

    fn add(&mut self, value: f64, id: Self::Id<'_>);

    /// A shortcut to the forecast and its number of rows, for rows that are all usable.
    fn of_usual_rows(_rows: &[u8]) -> Option<(Self, usize)> {
        None
    }

    fn metrics(&self, observed: f64, options: Self::Options<'_>) -> Self::Metrics;
}

/// How many rows a forecast has, and how many of them have both a value and an id.
#[derive(Clone, Copy, Default)]
pub struct RowCount {
    pub all: usize,
    pub usable: usize,
}

impl RowCount {
    /// The metrics, or every reason for having none. They note any rows that were skipped.
    ///
    /// `observed` is the observation, or why there is none. `score` then gets `None`, and takes any observation that suits
    /// it, so that the forecast's own faults show on the day that it is submitted.
    #[inline]
    pub fn metrics_or_problem<T, M: Metrics>(
        self,
        id: &'static str,
        observed: Result<T, Fault>,
        score: impl FnOnce(Option<T>) -> M,
    ) -> M {
        let Self { all, usable } = self;
        let of_rows = |observed: Option<T>| match usable {
            0 => M::failed(Fault::NoUsableRow { id }),
            _ if usable == all => score(observed),
            _ => score(observed).with_faults([Fault::IncompleteRows { id, incomplete: all - usable, rows: all }]),
        };
        match observed {
            Ok(observed) => of_rows(Some(observed)),
            Err(fault) if all == 0 => M::failed(fault),
            Err(fault) => {
                let own = std::mem::take(of_rows(None).problem());
                M::failed(fault).with_faults(own.0.into_iter().filter(Fault::is_the_forecast_s_own))
            }
        }
    }
}

/// A forecast on the scale on which it is to be scored, with what was found on the way there.
pub struct Checked<'a, K> {
    pub given: Given<'a>,
    scale: Scale,
    rows: RowCount,
    /// The lowest value outside the transform's domain.
    outside: Option<f64>,
    /// The number of negative values that count as 0.
    raised: usize,
    forecast: K,
}

impl<'a, K: Kind> Checked<'a, K> {
    #[inline]
    pub fn new(given: Given<'a>, scale: Scale) -> Self {
        if let Some((forecast, all)) = (scale == Scale::NATURAL).then(|| K::of_usual_rows(given.rows)).flatten() {
            return Self { given, scale, rows: RowCount { all, usable: all }, outside: None, raised: 0, forecast };
        }
        let mut checked =
            Self { given, scale, rows: RowCount::default(), outside: None, raised: 0, forecast: K::default() };
        let lowest = if scale.raises_negatives(given.observed) { 0.0 } else { f64::NEG_INFINITY };
        for (id, value) in K::unpack(given.rows) {
            checked.rows.all += 1;
            let Some((id, value)) = id.zip(value) else { continue };
            checked.rows.usable += 1;
            checked.raised += usize::from(value < lowest);
            match scale.of(if value < lowest { lowest } else { value }) {
                Some(value) => checked.forecast.add(value, id),
                None => checked.outside = Some(checked.outside.map_or(value, |lowest| lowest.min(value))),
            }
        }
        checked
    }

    /// The usable rows on the scale, or the reason why the forecast cannot be used with any observation.
    #[inline]
    pub fn forecast(&self) -> Result<&K, Fault> {
        if let Some(problem) = self.given.problem {
            return Err(Fault::OfInput(problem.into()));
        }
        self.on_scale()
    }

    #[inline]
    fn on_scale(&self) -> Result<&K, Fault> {
        self.outside.map(|value| self.scale.apply("predicted", value)).transpose()?;
        Ok(&self.forecast)
    }

    /// The observation on the scale, if there is a finite one and the scale takes it.
    pub fn observed(&self) -> Option<f64> {
        self.scale.of(self.given.observed.filter(|observed| !observed.is_infinite())?)
    }

    #[inline]
    pub fn metrics(&self, options: K::Options<'_>) -> K::Metrics {
        let observed = match (self.given.problem, self.given.observed) {
            (Some(problem), _) => Err(Fault::OfInput(problem.into())),
            (None, None) => Err(Fault::NoObservation),
            (None, Some(observed)) if observed.is_infinite() => Err(Fault::InfiniteObservation),
            (None, Some(observed)) => self.scale.apply("observed", observed).map_err(Fault::from),
        };
        self.rows.metrics_or_problem(K::ID, observed, |observed| match self.on_scale() {
            Ok(forecast) if self.raised == 0 => forecast.metrics(observed.unwrap_or(0.0), options),
            Ok(forecast) => {
                forecast.metrics(observed.unwrap_or(0.0), options).with_faults([Fault::NegativeValues(self.raised)])
            }
            Err(fault) => K::Metrics::failed(fault),
        })
    }
}
