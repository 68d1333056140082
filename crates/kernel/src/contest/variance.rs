//! The variance of a mean of observations that may depend on each other.
//!
//! Each estimator turns a series of residuals into some components. The covariance of two means is then a factor times
//! the sum of the products of their components.

use std::f64::consts::PI;

use super::cosines;
use super::rules::Dependence;

/// The estimate by cosines is unbiased for an AR(1) series with this correlation.
const ALLOWED_CORRELATION: f64 = 0.7;

#[derive(Clone, Copy)]
pub struct Estimator {
    dependence: Dependence,
    pub degrees_of_freedom: usize,
    pub factor: f64,
}

impl Estimator {
    /// `None` if there are too few observations.
    pub fn new(dependence: Dependence, observations: usize) -> Option<Self> {
        let t = observations as f64;
        let lags = match dependence {
            Dependence::Unknown if observations >= 2 => {
                let count = cosine_count(observations);
                let factor = correction(observations) * 2.0 / (t * t * count as f64);
                return Some(Self { dependence, degrees_of_freedom: count, factor });
            }
            Dependence::Lags(lags) => lags,
            Dependence::Unknown | Dependence::None => 0,
        };
        let h = lags as f64 + 1.0;
        (observations >= lags.saturating_add(2)).then(|| Self {
            dependence,
            degrees_of_freedom: observations - 1,
            factor: 1.0 / (h * (t - h) * (t - h + 1.0)),
        })
    }

    pub fn is_by_cosines(self) -> bool {
        self.dependence == Dependence::Unknown
    }

    pub fn components(self, residuals: Vec<f64>) -> Vec<f64> {
        match self.dependence {
            Dependence::Unknown => cosines::projections(residuals, self.degrees_of_freedom),
            Dependence::None | Dependence::Lags(0) => residuals,
            Dependence::Lags(lags) => moving_sums(residuals, lags + 1),
        }
    }
}

/// 0.4 T^(2/3) rounded down, but at least 8 if there are that many. Integers decide, since a cube root can fall just
/// short of a whole number.
pub(super) fn cosine_count(times: usize) -> usize {
    let at_most = (0.4 * (times as f64).powf(2.0 / 3.0)) as usize + 1;
    let count = (1..=at_most).rfind(|&count| 125 * (count as u128).pow(3) <= 8 * (times as u128).pow(2));
    count.unwrap_or(0).max(8.min(times - 1))
}

/// For the AR(1) series, T times the variance of its mean, over the expected mean square of its projections.
pub(super) fn correction(times: usize) -> f64 {
    let (r, t, count) = (ALLOWED_CORRELATION, times as f64, cosine_count(times));
    let r_to_the_t = r.powf(t);
    let expected_square = |j: usize| {
        let cosine = (PI * j as f64 / t).cos();
        let divisor = 1.0 - 2.0 * r * cosine + r * r;
        let of_ends = if j.is_multiple_of(2) { 1.0 - r_to_the_t } else { 1.0 + r_to_the_t };
        (1.0 - r * r) / divisor - 4.0 * r / t * of_ends * ((1.0 - r) / divisor).powi(2) * (1.0 + cosine) / 2.0
    };
    let of_mean = (1.0 + r) / (1.0 - r) - 2.0 * r * (1.0 - r_to_the_t) / (t * (1.0 - r) * (1.0 - r));
    of_mean * count as f64 / (1..=count).map(expected_square).sum::<f64>()
}

/// The squares of these add up to the autocovariances under Bartlett's weights. That takes one pass, however many lags
/// there are.
fn moving_sums(mut series: Vec<f64>, window: usize) -> Vec<f64> {
    let times = series.len();
    for time in 1..times {
        series[time] += series[time - 1];
    }
    let sum_up_to = |time: Option<usize>| time.map_or(0.0, |time| series[time.min(times - 1)]);
    (0..times + window - 1).map(|end| sum_up_to(Some(end)) - sum_up_to(end.checked_sub(window))).collect()
}
