//! Every usual metric of one quantile forecast, as far as it can be computed.

use super::forecast::{Quantiles, SortedQuantiles};
use super::level::{self, MEDIAN};
use super::usual;
use crate::problem::{Metrics, Problem, has_problem};
use crate::special::{excess, minus, times};
use crate::{Error, Result};

#[derive(Debug, Default, PartialEq)]
pub struct QuantileMetrics {
    pub wis: Option<f64>,
    pub overprediction: Option<f64>,
    pub underprediction: Option<f64>,
    pub dispersion: Option<f64>,
    pub quantile_score: Option<f64>,
    pub bias: Option<f64>,
    pub interval_coverage_50: Option<bool>,
    pub interval_coverage_90: Option<bool>,
    pub interval_coverage_95: Option<bool>,
    pub ae_median: Option<f64>,
    pub problem: Problem,
}

has_problem!(QuantileMetrics);

impl QuantileMetrics {
    #[inline]
    pub fn new(quantiles: &Quantiles, observed: f64) -> Self {
        let usual = quantiles.with_sorted_steps(|steps, values| usual::metrics(steps, values, observed));
        usual.unwrap_or_else(|| Self::of_any(quantiles, observed))
    }

    /// Computes the metrics of any forecast, including those that the fast path in [`usual`] declines.
    pub(super) fn of_any(quantiles: &Quantiles, observed: f64) -> Self {
        let forecast = match quantiles.sorted() {
            Ok(forecast) => forecast,
            Err(error) => return Self::failed(error),
        };
        let score = forecast.mean_score(observed, true);
        // Only a NaN among the inputs makes the score NaN, so the inputs are searched for one only then.
        let nan = score.is_nan().then(|| which_is_nan(&forecast, observed));
        let (parts, bias) = match nan {
            Some(_) => (Ok([f64::NAN; 3]), Ok(Some(f64::NAN))),
            None => (wis_parts(&forecast, observed), bias(&forecast, observed)),
        };
        let problems = [nan.as_ref(), parts.as_ref().err(), bias.as_ref().err()];
        let part = |index: usize| parts.as_ref().ok().map(|parts| parts[index]);
        Self {
            wis: parts.is_ok().then_some(score),
            overprediction: part(0),
            underprediction: part(1),
            dispersion: part(2),
            quantile_score: Some(score),
            problem: problems.into_iter().flatten().cloned().collect(),
            bias: bias.unwrap_or(None),
            interval_coverage_50: forecast.covers(observed, 50.0),
            interval_coverage_90: forecast.covers(observed, 90.0),
            interval_coverage_95: forecast.covers(observed, 95.0),
            ae_median: forecast.at(MEDIAN).map(|median| minus(median, observed).abs()),
        }
    }
}

fn which_is_nan(forecast: &SortedQuantiles, observed: f64) -> Error {
    let in_level = forecast.0.iter().any(|quantile| quantile.level.is_nan());
    Error::NotANumber(if observed.is_nan() {
        "observed"
    } else if in_level {
        "level"
    } else {
        "predicted"
    })
}

/// Overprediction, underprediction and dispersion: the means over the central intervals [l, u], at
/// levels t and 1 - t, of max(l - y, 0), max(y - u, 0) and t(u - l). The median counts as half an interval.
fn wis_parts(forecast: &SortedQuantiles, observed: f64) -> Result<[f64; 3]> {
    let quantiles = &forecast.0;
    level::check_paired(quantiles, |quantile| quantile.level)?;
    let (mut over, mut under, mut dispersion) = (0.0, 0.0, 0.0);
    for (lower, upper) in quantiles.iter().zip(quantiles.iter().rev()).take(quantiles.len().div_ceil(2)) {
        let weight = if lower.level == upper.level { 0.5 } else { 1.0 };
        over += weight * excess(lower.value, observed);
        under += weight * excess(observed, upper.value);
        dispersion += times(lower.level, minus(upper.value, lower.value));
    }
    Ok([over, under, dispersion].map(|sum| sum / (quantiles.len() as f64 / 2.0)))
}

/// The bias is 1 - 2t, as in scoringutils. Going outwards from the median, t is the level of the first quantile that
/// reaches or passes the observation. The bias is 0 at the median, and 1 or -1 beyond every quantile.
fn bias(forecast: &SortedQuantiles, observed: f64) -> Result<Option<f64>> {
    let quantiles = &forecast.0;
    if let Some([a, b]) = quantiles.windows(2).find(|pair| pair[1].value < pair[0].value) {
        return Err(Error::Crossing { levels: [a.level, b.level], values: [a.value, b.value] });
    }
    Ok(median(forecast).map(|median| {
        let level = if observed < median {
            let reached = quantiles.partition_point(|quantile| quantile.value <= observed);
            quantiles[..reached].last().map_or(0.0, |quantile| quantile.level)
        } else if observed > median {
            let short = quantiles.partition_point(|quantile| quantile.value < observed);
            quantiles.get(short).map_or(1.0, |quantile| quantile.level)
        } else {
            MEDIAN
        };
        1.0 - 2.0 * level
    }))
}

/// Gives the quantile at 0.5, or else interpolates linearly between the nearest level on each side.
fn median(forecast: &SortedQuantiles) -> Option<f64> {
    forecast.at(MEDIAN).or_else(|| {
        let below = forecast.0.iter().rfind(|quantile| quantile.level < MEDIAN)?;
        let above = forecast.0.iter().find(|quantile| quantile.level > MEDIAN)?;
        // For levels t and 1 - t the share is exactly 1/2, so that an observation at the midpoint has no bias.
        let paired = level::same(below.level, 1.0 - above.level);
        let share = if paired { 0.5 } else { (MEDIAN - below.level) / (above.level - below.level) };
        Some(below.value + share * minus(above.value, below.value)).filter(|median| !median.is_nan())
    })
}
