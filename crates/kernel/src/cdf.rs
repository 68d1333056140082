//! Forecasts given as the probability of being at or below each of some thresholds.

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
    /// A forecast that lacks some of the thresholds that were `asked` for has a smaller sum, and a problem that says so.
    pub fn new(mut thresholds: Vec<Threshold>, asked: &[String]) -> Self {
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
            let Some(is_reached) = *is_reached else {
                return Self::failed(Fault::UnobservedThreshold(name.clone()));
            };
            rps += (probability - f64::from(is_reached)).powi(2);
        }
        let falls = |pair: &&[Threshold]| {
            pair.iter().all(|end| end.position.is_some()) && pair[1].probability < pair[0].probability
        };
        let fall =
            thresholds.windows(2).find(falls).map(|pair| Fault::FallingCdf(pair[0].name.clone(), pair[1].name.clone()));
        let given: foldhash::HashSet<&String> = thresholds.iter().map(|threshold| &threshold.name).collect();
        let lacking = shortened(asked.iter().filter(|name| !given.contains(name)));
        let nan = rps.is_nan().then(|| Error::NotANumber("a probability").into());
        let lacking = (!lacking.is_empty()).then_some(Fault::MissingThresholds(lacking));
        Self { rps: Some(rps), problem: [nan, fall, lacking].into_iter().flatten().collect() }
    }
}
