//! Every usual metric of one ensemble, as scoringutils defines them.

use super::crps::{Estimator, sorted_crps};
use super::sorting::sorted_members;
use super::{Members, Tally};
use crate::Error;
use crate::problem::{Fault, Problem, has_problem};
use crate::special::dispatch::{dispatch, inlined};
use crate::special::minus;
use crate::special::normal::LN_SQRT_2PI;
use crate::special::vector::{at_least, exp};

#[derive(Debug, Default)]
pub struct EnsembleMetrics {
    pub crps: Option<f64>,
    pub overprediction: Option<f64>,
    pub underprediction: Option<f64>,
    pub dispersion: Option<f64>,
    pub log_score: Option<f64>,
    pub dss: Option<f64>,
    pub bias: Option<f64>,
    pub mad: Option<f64>,
    pub ae_median: Option<f64>,
    pub se_mean: Option<f64>,
    pub problem: Problem,
}

has_problem!(EnsembleMetrics);

impl EnsembleMetrics {
    /// ```
    /// # use scorecast_kernel::ensemble::{EnsembleMetrics, Estimator};
    /// let metrics = EnsembleMetrics::new(4.0, &[1.5, 2.5, 4.0, 7.25], Estimator::Empirical);
    /// assert_eq!(metrics.crps, Some(0.640625));
    /// assert!((metrics.dss.unwrap() - 1.561456).abs() < 1e-6);
    /// assert!((metrics.log_score.unwrap() - 2.044645).abs() < 1e-6);
    /// assert!((metrics.mad.unwrap() - 1.85325).abs() < 1e-6);
    /// ```
    pub fn new(observed: f64, members: &[f64], estimator: Estimator) -> Self {
        if observed.is_nan() || members.iter().any(|member| member.is_nan()) {
            return Self::all_nan(if observed.is_nan() { "observed" } else { "member" });
        }
        let pit = Tally::of(observed, members.iter().copied()).pit();
        let mut sorted = sorted_members(members);
        // Everything is measured from a middle member, so that a large common offset costs no digits.
        let origin = Some(sorted[sorted.len() / 2]).filter(|origin| origin.is_finite()).unwrap_or(0.0);
        sorted.iter_mut().for_each(|member| *member -= origin);
        let (y, median, count) = (observed - origin, quantile(&sorted, 0.5), sorted.len() as f64);

        let mean = sorted.iter().sum::<f64>() / count;
        let variance = sorted.iter().map(|member| (member - mean).powi(2)).sum::<f64>() / count;
        let spread =
            (variance * count / (count - 1.0)).sqrt().min((quantile(&sorted, 0.75) - quantile(&sorted, 0.25)) / 1.34);
        let bandwidth = 1.06 * spread * count.powf(-0.2);

        let [crps, dispersion] = [y, median].map(|at| sorted_crps(at, &sorted, estimator));
        let penalty = |applies: bool| {
            crps.zip(dispersion).map(|(crps, least)| if applies { minus(crps, least).max(0.0) } else { 0.0 })
        };
        let problem = if !variance.is_finite() {
            Some(Fault::InfiniteVariance)
        } else if variance == 0.0 {
            Some(Fault::EqualMembers)
        } else {
            (bandwidth == 0.0).then_some(Fault::EqualQuartiles)
        };
        Self {
            crps,
            overprediction: penalty(y < median),
            underprediction: penalty(y > median),
            dispersion,
            log_score: (bandwidth > 0.0 && bandwidth.is_finite())
                .then(|| (count * bandwidth).ln() + LN_SQRT_2PI - ln_of_kernels(y, &sorted, bandwidth)),
            dss: (variance > 0.0 && variance.is_finite()).then(|| (y - mean).powi(2) / variance + variance.ln()),
            bias: Some(1.0 - (pit.lower + pit.upper)),
            mad: Some(1.4826 * median_deviation(&sorted, median)),
            ae_median: Some(minus(y, median).abs()),
            se_mean: Some(minus(y, mean).powi(2)),
            problem: crps.is_none().then_some(Fault::OneMember).into_iter().chain(problem).collect(),
        }
    }

    fn all_nan(argument: &'static str) -> Self {
        let [crps, overprediction, underprediction, dispersion, log_score, dss, bias, mad, ae_median, se_mean] =
            [Some(f64::NAN); 10];
        let problem = Problem(vec![Error::NotANumber(argument).into()]);
        Self {
            crps,
            overprediction,
            underprediction,
            dispersion,
            log_score,
            dss,
            bias,
            mad,
            ae_median,
            se_mean,
            problem,
        }
    }
}

/// The log of the sum of the members' Gaussian kernels at y. Each is taken relative to the nearest member's, so that the
/// sum cannot underflow.
fn ln_of_kernels(y: f64, sorted: &[f64], bandwidth: f64) -> f64 {
    let power = |member: f64| -0.5 * ((y - member) / bandwidth).powi(2);
    let above = sorted.partition_point(|&member| member < y);
    let largest = power(sorted[above.saturating_sub(1)]).max(power(sorted[above.min(sorted.len() - 1)]));
    if !largest.is_finite() {
        return largest;
    }
    let mut kernels = Members::from_slice(sorted);
    let each = &mut kernels[..];
    dispatch(inlined!(|| {
        for kernel in each.iter_mut() {
            *kernel = exp(at_least(-0.5 * ((y - *kernel) / bandwidth).powi(2) - largest, -700.0));
        }
    }));
    largest + kernels.iter().sum::<f64>().ln()
}

/// The median of the members' distances from their median. The k nearest members are always neighbours, so the k-th
/// distance is the least, over all runs of k members, of the distance to the run's further end.
fn median_deviation(sorted: &[f64], median: f64) -> f64 {
    let of_rank = |rank: usize| {
        let further =
            sorted.iter().zip(&sorted[rank..]).map(|(&low, &high)| at_least(minus(median, low), minus(high, median)));
        further.fold(f64::INFINITY, |least, distance| if distance < least { distance } else { least })
    };
    let [low, high] = [(sorted.len() - 1) / 2, sorted.len() / 2].map(of_rank);
    if median.is_nan() { median } else { quantile(&[low, high], 0.5) }
}

/// Interpolates linearly between the sorted values, as R's quantile type 7 does.
pub fn quantile(sorted: &[f64], level: f64) -> f64 {
    let place = level * (sorted.len() - 1) as f64;
    let (below, share) = (place as usize, place - (place as usize) as f64);
    let (low, high) = (sorted[below], sorted[below + usize::from(share > 0.0)]);
    if low == high { low } else { (1.0 - share) * low + share * high }
}
