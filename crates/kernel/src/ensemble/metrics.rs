//! Every usual metric of one ensemble, as scoringutils defines them.

use super::crps::{Estimator, sorted_crps};
use super::{Members, Tally};
use crate::Error;
use crate::problem::{Fault, Problem, has_problem};
use crate::special::normal::LN_SQRT_2PI;
use crate::special::{ln_sum_exp, minus};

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
        let mut sorted = Members::from_slice(members);
        sorted.sort_unstable_by(f64::total_cmp);
        // Everything is measured from a middle member, so that a large common offset costs no digits.
        let origin = Some(sorted[sorted.len() / 2]).filter(|origin| origin.is_finite()).unwrap_or(0.0);
        sorted.iter_mut().for_each(|member| *member -= origin);
        let (y, median, count) = (observed - origin, quantile(&sorted, 0.5), sorted.len() as f64);

        let mean = sorted.iter().sum::<f64>() / count;
        let variance = sorted.iter().map(|member| (member - mean).powi(2)).sum::<f64>() / count;
        let spread =
            (variance * count / (count - 1.0)).sqrt().min((quantile(&sorted, 0.75) - quantile(&sorted, 0.25)) / 1.34);
        let bandwidth = 1.06 * spread * count.powf(-0.2);
        let kernels = sorted.iter().map(|member| -0.5 * (minus(y, *member) / bandwidth).powi(2));

        let [crps, dispersion] = [y, median].map(|at| sorted_crps(at, &sorted, estimator));
        let penalty = |applies: bool| {
            crps.zip(dispersion).map(|(crps, least)| if applies { minus(crps, least).max(0.0) } else { 0.0 })
        };
        let mut deviations: Members = sorted.iter().map(|&member| minus(member, median).abs()).collect();
        deviations.sort_unstable_by(f64::total_cmp);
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
                .then(|| (count * bandwidth).ln() + LN_SQRT_2PI - ln_sum_exp(kernels)),
            dss: (variance > 0.0 && variance.is_finite()).then(|| (y - mean).powi(2) / variance + variance.ln()),
            bias: Some(1.0 - (pit.lower + pit.upper)),
            mad: Some(1.4826 * quantile(&deviations, 0.5)),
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

/// Interpolates linearly between the sorted values, as R's quantile type 7 does.
pub fn quantile(sorted: &[f64], level: f64) -> f64 {
    let place = level * (sorted.len() - 1) as f64;
    let (low, high) = (sorted[place.floor() as usize], sorted[place.ceil() as usize]);
    if low == high { low } else { (1.0 - place.fract()) * low + place.fract() * high }
}
