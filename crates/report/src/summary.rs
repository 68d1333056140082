//! What a report keeps of one forecast.

use scorecast_kernel::copula::{self, Cone, Oriented};
use scorecast_kernel::diagnostics::SpreadSums;
use scorecast_kernel::ensemble::{Estimator, Matrix, Members, PathMetrics, Rank, Tally, quantile};
use scorecast_kernel::forecast::{Checked, Samples};
use scorecast_kernel::pit::Interval;
use scorecast_kernel::problem::{Fault, Problem};
use scorecast_kernel::quantile::level::{MEDIAN, millionths};
use scorecast_kernel::quantile::{CommonLevels, Quantiles, SortedQuantiles};
use scorecast_kernel::series::SeriesMetrics;
use scorecast_kernel::{Error, Result};
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::kind::{OF_EVENTS, OF_PATHS, OF_QUANTILES, OF_SAMPLES, OF_SERIES};

/// The ranges of the outer and the inner interval of a fan, in percent. Quantiles give their nearest.
const FAN_RANGES: [f32; 2] = [90.0, 50.0];

/// A forecast's score, its [`Details`] as bytes, and its problem.
pub struct ForecastSummary {
    pub score: Option<f64>,
    pub details: Vec<u8>,
    pub problem: Problem,
}

/// A central interval. Its ends are NaN if the forecast has none.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct CentralInterval {
    /// In percent.
    pub range: f32,
    pub ends: [f64; 2],
}

/// NaN stands for what a forecast lacks. All but `observed` are on the scale of the scores.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct ForecastNumbers {
    pub observed: f64,
    /// Overprediction, underprediction and dispersion.
    pub parts: [f64; 3],
    /// The median or, for an event, its probability.
    pub centre: f64,
    /// The outer and the inner interval of its fan.
    pub intervals: [CentralInterval; 2],
    /// An ensemble's spread, and the error of its mean.
    pub spread_and_error: [f64; 2],
}

impl ForecastNumbers {
    pub fn has_fan(&self) -> bool {
        !self.centre.is_nan() || self.intervals.iter().flat_map(|interval| interval.ends).any(|end| !end.is_nan())
    }
}

/// Where the observation fell.
#[derive(Default, Serialize, Deserialize)]
pub struct Calibration {
    /// The levels, or the shares of the ranks, between which it lies.
    pub pit: Option<[f64; 2]>,
    /// 0 if it is no ensemble.
    pub members: usize,
    /// Each central interval's nominal coverage in millionths, and whether it holds the observation.
    pub covered: Vec<(u32, bool)>,
    /// For a path, the predicted and the observed share at each point of the Kendall diagram.
    pub kendall: Vec<[f64; 2]>,
}

#[derive(Serialize, Deserialize)]
pub struct Details {
    pub numbers: ForecastNumbers,
    pub calibration: Calibration,
}

impl Details {
    fn new(observed: Option<f64>, parts: [Option<f64>; 3]) -> Self {
        let none = f64::NAN;
        let numbers = ForecastNumbers {
            observed: observed.unwrap_or(none),
            parts: parts.map(|part| part.unwrap_or(none)),
            centre: none,
            intervals: FAN_RANGES.map(|range| CentralInterval { range, ends: [none; 2] }),
            spread_and_error: [none; 2],
        };
        Self { numbers, calibration: Calibration::default() }
    }

    /// No bytes are no details.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        postcard::from_bytes(bytes).unwrap_or_else(|_| Self::new(None, [None; 3]))
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_extend(self, Vec::with_capacity(192)).unwrap_or_default()
    }

    /// From a table of scores, which may have the parts and each interval's coverage, by its range in percent.
    pub fn of_scores(
        observed: Option<f64>,
        parts: [Option<f64>; 3],
        covered: impl Iterator<Item = (f64, f64)>,
        pit: Option<Interval>,
    ) -> Self {
        let mut details = Self::new(observed, parts);
        details.calibration.pit = pit.map(|pit| [pit.lower, pit.upper]);
        let of_one_forecast = covered.filter(|&(_, held)| held == 0.0 || held == 1.0);
        details.calibration.covered =
            of_one_forecast.map(|(range, held)| (millionths(range / 100.0), held == 1.0)).collect();
        details
    }

    fn add_quantiles(&mut self, forecast: &SortedQuantiles, observed: Option<f64>) {
        let ranges: SmallVec<[f64; 12]> = forecast.ranges().collect();
        self.numbers.centre = forecast.at(MEDIAN).unwrap_or(f64::NAN);
        for interval in &mut self.numbers.intervals {
            let distance = |range: &f64| millionths((range - f64::from(interval.range)).abs() / 100.0);
            let nearest = ranges.iter().copied().min_by_key(distance);
            if let Some((range, ends)) = nearest.and_then(|range| Some((range, forecast.interval(range)?))) {
                *interval = CentralInterval { range: range as f32, ends: ends.into() };
            }
        }
        if let Some(observed) = observed {
            let pit = forecast.pit(observed);
            self.calibration.pit = Some([pit.lower, pit.upper]);
            let covered = |&range: &f64| Some((millionths(range / 100.0), forecast.covers(observed, range)?));
            self.calibration.covered = ranges.iter().filter_map(covered).collect();
        }
    }

    fn add_rank(&mut self, rank: Option<Rank>, members: usize) {
        self.calibration.pit =
            rank.map(|rank| [rank.lower - 1, rank.upper].map(|end| end as f64 / (members + 1) as f64));
        self.calibration.members = members;
    }

    /// The multivariate rank of a path's observations, and its part in the Kendall diagram.
    pub fn of_path(observed: &[f64], members: Matrix<'_>) -> Result<Self> {
        const KENDALL_STEPS: f64 = 20.0;
        let (mut details, oriented) =
            (Self::new(None, [None; 3]), Oriented::new(observed, members, &Cone::Named("SW"))?);
        details.add_rank(oriented.rank()?, members.values.len() / members.dimension);
        let mut diagram = copula::Calibration::default();
        diagram.add_ensemble(&oriented, KENDALL_STEPS)?;
        details.calibration.kendall =
            diagram.points().into_iter().flatten().map(|point| [point.predicted, point.observed]).collect();
        Ok(details)
    }

    /// The members are in order, and there is at least one.
    fn add_members(&mut self, members: &[f64], observed: Option<f64>) {
        self.numbers.centre = quantile(members, MEDIAN);
        for interval in &mut self.numbers.intervals {
            let tail = f64::from(100.0 - interval.range) / 200.0;
            interval.ends = [tail, 1.0 - tail].map(|level| quantile(members, level));
        }
        if let Some(observed) = observed {
            self.add_rank(Tally::of(observed, members.iter().copied()).rank(), members.len());
            let mut sums = SpreadSums::default();
            sums.add(observed, members);
            self.numbers.spread_and_error = sums.result().map_or([f64::NAN; 2], |own| [own.spread, own.rmse]);
        }
    }
}

/// Each of these fails only if such a forecast has no such `metric`.
impl ForecastSummary {
    pub fn of_quantiles(checked: &Checked<'_, Quantiles>, common: Option<&CommonLevels>, metric: &str) -> Result<Self> {
        let found = checked.metrics(common);
        let mut details =
            Details::new(checked.given.observed, [found.overprediction, found.underprediction, found.dispersion]);
        if let Some(forecast) = checked.forecast().ok().and_then(|quantiles| quantiles.sorted().ok()) {
            details.add_quantiles(&forecast, checked.observed());
        }
        let score = Error::choose("metric", metric, OF_QUANTILES)?(&found);
        Ok(Self { score, details: details.to_bytes(), problem: found.problem })
    }

    pub fn of_samples(checked: &Checked<'_, Samples>, estimator: Estimator, metric: &str) -> Result<Self> {
        let mut found = checked.metrics(estimator);
        let mut details =
            Details::new(checked.given.observed, [found.overprediction, found.underprediction, found.dispersion]);
        if let Some(samples) = checked.forecast().ok().filter(|samples| !samples.members.is_empty()) {
            let mut members = Members::from_slice(&samples.members);
            members.sort_unstable_by(f64::total_cmp);
            details.add_members(&members, checked.observed());
        }
        let score = Error::choose("metric", metric, OF_SAMPLES)?(&found);
        // That a score which the page does not use is missing is no problem of the page's.
        found.problem.0.retain(|fault| score.is_none() || !fault.is_about_densities());
        Ok(Self { score, details: details.to_bytes(), problem: found.problem })
    }

    pub fn of_path(metrics: PathMetrics, details: Option<Details>, metric: &str) -> Result<Self> {
        let score = Error::choose("metric", metric, OF_PATHS)?(&metrics);
        Ok(Self {
            score,
            details: details.map(|details| details.to_bytes()).unwrap_or_default(),
            problem: metrics.problem,
        })
    }

    /// The fan has the intervals that are nearest to the widest and the narrowest of the `ranges`.
    pub fn of_series(
        metrics: SeriesMetrics,
        (point, quantiles): (Option<f64>, &Quantiles),
        observed: Option<f64>,
        (common, ranges): (&CommonLevels, &[f64]),
        metric: &str,
    ) -> Result<Self> {
        let observed = observed.filter(|observed| observed.is_finite());
        let found = observed
            .filter(|_| !quantiles.is_empty())
            .map(|observed| common.metrics(quantiles, observed))
            .unwrap_or_default();
        let mut details = Details::new(observed, [found.overprediction, found.underprediction, found.dispersion]);
        for (interval, pick) in details.numbers.intervals.iter_mut().zip([f64::max, f64::min]) {
            interval.range = ranges.iter().copied().reduce(pick).map_or(interval.range, |range| range as f32);
        }
        if let Some(forecast) = quantiles.sorted().ok().filter(|forecast| !forecast.0.is_empty()) {
            details.add_quantiles(&forecast, observed);
        }
        details.numbers.centre = point.unwrap_or(f64::NAN);
        let score = Error::choose("metric", metric, OF_SERIES)?(&metrics);
        Ok(Self { score, details: details.to_bytes(), problem: metrics.problem })
    }

    pub fn of_event(probability: Option<f64>, observed: Option<f64>, metric: &str) -> Result<Self> {
        let score_event = Error::choose("metric", metric, OF_EVENTS)?;
        let score =
            || match score_event(observed.ok_or(Fault::NoObservation)?, probability.ok_or(Fault::NoProbability)?)? {
                score if score.is_nan() => Err(Fault::from(Error::NotANumber("predicted or observed"))),
                score => Ok(score),
            };
        let mut details = Details::new(observed, [None; 3]);
        details.numbers.centre = probability.unwrap_or(f64::NAN);
        let score = score();
        Ok(Self { score: score.clone().ok(), details: details.to_bytes(), problem: score.err().into_iter().collect() })
    }
}
