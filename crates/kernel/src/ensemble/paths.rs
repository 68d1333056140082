//! Joint samples: each sample id is one draw of a whole path, such as the values at several horizons.

use super::{Estimator, Matrix, energy_score, variogram_score};
use crate::Error;
use crate::problem::{Fault, Metrics, Problem, has_problem};
use crate::transform::Scale;

/// The usual order of the variogram score (Scheuerer and Hamill, 2015).
const VARIOGRAM_ORDER: f64 = 0.5;

#[derive(Default)]
pub struct PathMetrics {
    pub energy_score: Option<f64>,
    pub variogram_score: Option<f64>,
    pub problem: Problem,
}

has_problem!(PathMetrics);

/// One point of a path.
pub struct PathPoint<'a> {
    /// Tells it from the path's other points.
    pub label: u64,
    pub observed: Option<f64>,
    /// Each sample's id and value.
    pub samples: Vec<(Option<&'a str>, Option<f64>)>,
}

impl PathMetrics {
    /// A path is scored whole or not at all, since one that lacks a point would have a smaller score.
    /// `visit` is shown the observations and the members of a path that is scored, on the scale.
    pub fn new(
        points: &mut [PathPoint<'_>],
        scale: Scale,
        estimator: Estimator,
        visit: impl FnOnce(&[f64], Matrix<'_>),
    ) -> Self {
        points.sort_unstable_by_key(|point| point.label);
        points.iter_mut().for_each(|point| point.samples.sort_unstable_by_key(|sample| sample.0));
        match [fault_of_observations(points), fault_of_samples(points)] {
            [None, None] => Self::scored(points, scale, estimator, visit).unwrap_or_else(Self::failed),
            faults => Self::default().with_faults(faults.into_iter().flatten()),
        }
    }

    fn scored(
        points: &mut [PathPoint<'_>],
        scale: Scale,
        estimator: Estimator,
        visit: impl FnOnce(&[f64], Matrix<'_>),
    ) -> Result<Self, Fault> {
        let on_scale = |name, value: Option<f64>| scale.apply(name, value.unwrap_or(f64::NAN));
        let observed =
            points.iter().map(|point| on_scale("observed", point.observed)).collect::<Result<Vec<_>, _>>()?;
        let mut raised = 0;
        for point in points.iter_mut().filter(|point| scale.raises_negatives(point.observed)) {
            for (_, value) in point.samples.iter_mut().filter(|sample| sample.1 < Some(0.0)) {
                (*value, raised) = (Some(0.0), raised + 1);
            }
        }
        let by_sample =
            (0..points[0].samples.len()).flat_map(|sample| points.iter().map(move |point| point.samples[sample].1));
        let values = by_sample.map(|value| on_scale("predicted", value)).collect::<Result<Vec<_>, _>>()?;

        let members = Matrix { dimension: points.len(), values: &values };
        let energy = energy_score(&observed, members, estimator)?;
        let variogram = variogram_score(&observed, members, VARIOGRAM_ORDER)?;
        visit(&observed, members);
        let problem = [
            energy.is_some_and(f64::is_nan).then(|| Error::NotANumber("a value or an observation").into()),
            energy.is_none().then_some(Fault::OneMember),
            (raised > 0).then_some(Fault::NegativeValues(raised)),
        ];
        let problem = problem.into_iter().flatten().collect();
        Ok(Self { energy_score: energy, variogram_score: Some(variogram), problem })
    }
}

fn fault_of_observations(points: &[PathPoint<'_>]) -> Option<Fault> {
    match points.iter().filter(|point| point.observed.is_none()).count() {
        unobserved if unobserved == points.len() => Some(Fault::NoObservation),
        0 => points
            .iter()
            .any(|point| point.observed.is_some_and(f64::is_infinite))
            .then_some(Fault::InfiniteObservation),
        unobserved => Some(Fault::UnobservedPoints { unobserved, points: points.len() }),
    }
}

/// The points and their samples are sorted.
fn fault_of_samples(points: &[PathPoint<'_>]) -> Option<Fault> {
    let ids =
        |point: &PathPoint<'_>| point.samples.iter().map(|sample| sample.0.map(str::to_owned)).collect::<Vec<_>>();
    let first_ids = points.first().map(ids).unwrap_or_default();
    Some(if points.windows(2).any(|pair| pair[0].label == pair[1].label) {
        Fault::RepeatedPoint
    } else if first_ids.is_empty()
        || points.iter().flat_map(|point| &point.samples).any(|(id, value)| id.zip(*value).is_none())
    {
        Fault::IncompletePath
    } else if first_ids.windows(2).any(|pair| pair[0] == pair[1]) {
        Fault::RepeatedSampleId
    } else if points
        .iter()
        .any(|point| !point.samples.iter().map(|sample| sample.0).eq(first_ids.iter().map(Option::as_deref)))
    {
        Fault::DifferentSampleIds
    } else {
        return None;
    })
}
