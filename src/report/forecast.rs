//! What a report keeps of one forecast.

use std::hash::BuildHasher;

use foldhash::fast::FixedState;
use serde::{Deserialize, Serialize};
use smallvec::SmallVec;

use super::kind::Kind;
use crate::kernel::diagnostics::SpreadSums;
use crate::kernel::ensemble::{Members, Tally, quantile};
use crate::kernel::quantile::{Quantiles, level};
use crate::kernel::screening::{CheckedForecast, Metrics, Samples};
use crate::kernel::transform::Scale;
use crate::kernel::{Error, category};

/// The ranges of the outer and the inner interval of a fan, in percent. Quantiles give their nearest.
const FAN_RANGES: [f32; 2] = [90.0, 50.0];

/// A score, and the [`Details`] as bytes.
#[derive(Default)]
pub struct Assessed {
    pub score: Option<f64>,
    pub details: Vec<u8>,
    pub problem: Option<String>,
}

impl Metrics for Assessed {
    fn problem(&mut self) -> &mut Option<String> {
        &mut self.problem
    }
}

/// NaN stands for what a forecast lacks. All but `observed` are on the scale of the scores.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Numbers {
    pub observed: f64,
    /// Overprediction, underprediction and dispersion.
    pub parts: [f64; 3],
    /// The ends of two central intervals and the median, in order. For an event, the middle one is its probability.
    pub fan: [f64; 5],
    pub fan_ranges: [f32; 2],
    /// An ensemble's spread, and the error of its mean.
    pub spread_and_error: [f64; 2],
    /// A hash of the quantiles' levels, or 0 if the score does not depend on them.
    pub levels: u64,
}

impl Default for Numbers {
    fn default() -> Self {
        let none = f64::NAN;
        Self {
            observed: none,
            parts: [none; 3],
            fan: [none; 5],
            fan_ranges: FAN_RANGES,
            spread_and_error: [none; 2],
            levels: 0,
        }
    }
}

/// Where the observation fell. Shares are in millionths, so that equal ones can be counted together.
#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Calibration {
    /// The levels, or the shares of the ranks, between which it lies.
    pub between: Option<[u32; 2]>,
    /// 0 if it is no ensemble.
    pub members: usize,
    /// Each central interval's nominal coverage, and whether it holds the observation.
    pub covered: Vec<(u32, bool)>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Details {
    pub numbers: Numbers,
    pub calibration: Calibration,
}

fn millionths(share: f64) -> u32 {
    (share * 1e6).round() as u32
}

fn or_nan<const N: usize>(values: [Option<f64>; N]) -> [f64; N] {
    values.map(|value| value.unwrap_or(f64::NAN))
}

impl Details {
    fn of_observation(observed: Option<f64>) -> Self {
        Self { numbers: Numbers { observed: observed.unwrap_or(f64::NAN), ..Numbers::default() }, ..Self::default() }
    }

    /// No bytes are no details.
    pub fn from_bytes(bytes: &[u8]) -> Self {
        postcard::from_bytes(bytes).unwrap_or_default()
    }

    pub fn to_bytes(&self) -> Vec<u8> {
        postcard::to_extend(self, Vec::with_capacity(192)).unwrap_or_default()
    }

    /// From a table of scores, which may have the parts and each interval's coverage, by its range in percent.
    pub fn of_scores(
        observed: Option<f64>,
        parts: [Option<f64>; 3],
        covered: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        let mut details = Self::of_observation(observed);
        details.numbers.parts = or_nan(parts);
        let of_one_forecast = covered.filter(|&(_, held)| held == 0.0 || held == 1.0);
        details.calibration.covered =
            of_one_forecast.map(|(range, held)| (millionths(range / 100.0), held == 1.0)).collect();
        details
    }
}

impl Assessed {
    /// `metric` is a place in [`Kind::metrics`], here and below.
    pub fn of_quantiles(
        checked: &CheckedForecast<Quantiles>,
        observed: Option<f64>,
        scale: Scale,
        metric: usize,
    ) -> Self {
        let (found, mut details) = (checked.metrics(observed, scale), Details::of_observation(observed));
        let parts = [found.overprediction, found.underprediction, found.dispersion];
        details.numbers.parts = or_nan(parts);
        if let Some(forecast) = checked.forecast().and_then(|quantiles| quantiles.sorted().ok()) {
            let lower_ends = forecast.0.iter().take_while(|quantile| level::below(quantile.level, level::MEDIAN));
            let intervals = lower_ends
                .map(|lower| 100.0 - 200.0 * lower.level)
                .filter_map(|range| Some((range, forecast.interval(range)?)));
            let intervals: SmallVec<[_; 12]> = intervals.collect();
            details.numbers.fan[2] = forecast.at(level::MEDIAN).unwrap_or(f64::NAN);
            if Kind::Quantile.metrics().get(metric) != Some(&"ae_median") {
                let levels: SmallVec<[u32; 32]> =
                    forecast.0.iter().map(|quantile| millionths(quantile.level)).collect();
                details.numbers.levels = FixedState::default().hash_one(levels);
            }
            for (side, wanted) in FAN_RANGES.into_iter().enumerate() {
                let distance = |range: f64| millionths((range - f64::from(wanted)).abs() / 100.0);
                if let Some(&(range, ends)) = intervals.iter().min_by_key(|(range, _)| distance(*range)) {
                    (details.numbers.fan[side], details.numbers.fan[4 - side]) = ends;
                    details.numbers.fan_ranges[side] = range as f32;
                }
            }
            if let Some(y) = observed.and_then(|observed| scale.of(observed)) {
                let below = forecast.0.iter().filter(|quantile| quantile.value < y).count();
                let reached = forecast.0.iter().filter(|quantile| quantile.value <= y).count();
                let level_at =
                    |place: usize, end: f64| millionths(forecast.0.get(place).map_or(end, |quantile| quantile.level));
                details.calibration.between = Some([level_at(below.wrapping_sub(1), 0.0), level_at(reached, 1.0)]);
                let covered = |&(range, (lower, upper)): &(f64, (f64, f64))| {
                    (millionths(range / 100.0), lower <= y && y <= upper)
                };
                details.calibration.covered = intervals.iter().map(covered).collect();
            }
        }
        let scores = [found.wis, found.quantile_score, found.ae_median, parts[0], parts[1], parts[2]];
        Self::new(scores.get(metric).copied().flatten(), &details, found.problem)
    }

    pub fn of_samples(checked: &CheckedForecast<Samples>, observed: Option<f64>, scale: Scale, metric: usize) -> Self {
        let (found, mut details) = (checked.metrics(observed, scale), Details::of_observation(observed));
        let parts = [found.overprediction, found.underprediction, found.dispersion];
        details.numbers.parts = or_nan(parts);
        let mut members = Members::from_slice(checked.forecast().map_or(&[], Samples::members));
        members.sort_unstable_by(f64::total_cmp);
        if !members.is_empty() {
            let [outer, inner] = FAN_RANGES.map(|range| f64::from(100.0 - range) / 200.0);
            details.numbers.fan = [outer, inner, 0.5, 1.0 - inner, 1.0 - outer].map(|level| quantile(&members, level));
        }
        if let Some(y) = observed.and_then(|observed| scale.of(observed)) {
            let (rank, ranks) = (Tally::of(y, members.iter().copied()).rank(), members.len() as f64 + 1.0);
            details.calibration.between =
                rank.map(|rank| [rank.lower - 1, rank.upper].map(|end| millionths(end as f64 / ranks)));
            details.calibration.members = members.len();
            let mut sums = SpreadSums::default();
            sums.add(y, &members);
            details.numbers.spread_and_error = sums.result().map_or([f64::NAN; 2], |own| [own.spread, own.rmse]);
        }
        let scores =
            [found.crps, found.log_score, found.dss, found.ae_median, found.se_mean, parts[0], parts[1], parts[2]];
        let score = scores.get(metric).copied().flatten();
        // That a score which the page does not use is missing is no problem of the page's.
        let is_about_another = |problem: &String| {
            score.is_some() && (problem.starts_with("no log_score") || problem.starts_with("no dss"))
        };
        Self::new(score, &details, found.problem.filter(|problem| !is_about_another(problem)))
    }

    pub fn of_probability(probability: Option<f64>, observed: Option<f64>, metric: usize) -> Self {
        let Some((probability, outcome)) = probability.zip(observed) else {
            return Self::failed(
                if observed.is_none() { "no observation" } else { "no forecast: predicted is missing" }.into(),
            );
        };
        let mut details = Details::of_observation(observed);
        details.numbers.fan[2] = probability;
        let score = if Kind::Probability.metrics().get(metric) == Some(&"brier_score") {
            category::brier_score
        } else {
            category::binary_log_score
        };
        match score(outcome, probability) {
            Ok(score) if score.is_nan() => Self::failed(Error::NotANumber("predicted or observed").to_string()),
            Ok(score) => Self::new(Some(score), &details, None),
            Err(error) => Self::failed(error.to_string()),
        }
    }

    fn new(score: Option<f64>, details: &Details, problem: Option<String>) -> Self {
        Self { score, details: details.to_bytes(), problem }
    }
}
