//! Forecasts given as the probability of being at or below each of some thresholds.

use std::collections::BTreeSet;

use super::problem::{Fault, Metrics, Problem, has_problem};
use super::{Error, check, shortened};

#[derive(Default)]
pub struct CdfMetrics {
    pub rps: Option<f64>,
    pub problem: Problem,
}

has_problem!(CdfMetrics);

pub struct Threshold {
    /// The same for all spellings of one threshold.
    pub name: String,
    /// Where it lies among the others, if that is known.
    pub position: Option<f64>,
    pub probability: f64,
    /// Whether the observation is at or below it, if that is known.
    pub is_reached: Option<bool>,
}

impl CdfMetrics {
    /// The ranked probability score: the sum over the thresholds of (F - [observed <= threshold])^2 (Epstein, 1969).
    /// For F(10) = 0.2, F(20) = 0.7 and an observation of 14 it is 0.13.
    ///
    /// Fewer thresholds give a smaller sum, so it is over those that are `common` to the task's forecasts. The problem
    /// also names any that the hub has `listed`, and the forecast lacks.
    pub fn new(mut thresholds: Vec<Threshold>, common: &BTreeSet<String>, listed: &[String]) -> Self {
        thresholds
            .sort_by(|a, b| a.position.unwrap_or(0.0).total_cmp(&b.position.unwrap_or(0.0)).then(a.name.cmp(&b.name)));
        if let Some(pair) = thresholds.windows(2).find(|pair| pair[0].name == pair[1].name) {
            return Self::failed(Error::Repeated { what: "the threshold", value: pair[0].name.clone() });
        }
        let mut rps = 0.0;
        for Threshold { name, probability, is_reached, .. } in &thresholds {
            if let Some(error) = check::probability("value", *probability).err().filter(|_| !probability.is_nan()) {
                return Self::failed(error);
            }
            match is_reached {
                _ if !common.contains(name) => {}
                Some(is_reached) => rps += (probability - f64::from(*is_reached)).powi(2),
                None => return Self::failed(Fault::UnobservedThreshold(name.clone())),
            }
        }
        let falls = |pair: &&[Threshold]| {
            pair.iter().all(|end| end.position.is_some()) && pair[1].probability < pair[0].probability
        };
        let fall =
            thresholds.windows(2).find(falls).map(|pair| Fault::FallingCdf(pair[0].name.clone(), pair[1].name.clone()));
        let given: foldhash::HashSet<&String> = thresholds.iter().map(|threshold| &threshold.name).collect();
        let lacking = shortened(common.iter().filter(|name| !given.contains(name)));
        if common.is_empty() || !lacking.is_empty() {
            let fault =
                if common.is_empty() { Fault::NoCommonThresholds } else { Fault::LacksCommonThresholds(lacking) };
            return Self::failed(fault).with_faults(fall);
        }
        let extra =
            shortened(thresholds.iter().map(|threshold| &threshold.name).filter(|name| !common.contains(*name)));
        let extra = (!extra.is_empty()).then_some(Fault::ExtraThresholds(extra));
        let lacking = shortened(listed.iter().filter(|name| !given.contains(name)));
        let nan = rps.is_nan().then(|| Error::NotANumber("a probability").into());
        let lacking = (!lacking.is_empty()).then_some(Fault::MissingThresholds(lacking));
        Self { rps: Some(rps), problem: [nan, fall, extra, lacking].into_iter().flatten().collect() }
    }
}
