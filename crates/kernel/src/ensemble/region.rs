//! Scores of ensembles of vectors that stress the outcomes in a box (Allen, Ginsbourger and Ziegel, 2023).

use super::Matrix;
use crate::special::vector::{at_least, at_most};
use crate::{Error, Result, check};

#[derive(Clone, Copy)]
pub enum Weighting {
    /// Each coordinate of the observation and of the members is clamped to the box.
    Threshold,
    /// The score is 0 if the observation is outside the box, and else that of the members inside, or `None` if there
    /// are none. The box's sides are inside.
    Outcome,
}

impl Weighting {
    /// Applies `score` to what this weighting leaves of the observation and the members.
    pub fn score(
        self,
        observed: &[f64],
        members: Matrix<'_>,
        [lower, upper]: [&[f64]; 2],
        score: impl FnOnce(&[f64], Matrix<'_>) -> Result<Option<f64>>,
    ) -> Result<Option<f64>> {
        Error::same_length(["observed", "lower"], [observed.len(), lower.len()])?;
        Error::same_length(["observed", "upper"], [observed.len(), upper.len()])?;
        if members.has_nan(observed) || lower.iter().chain(upper).any(|bound| bound.is_nan()) {
            return Ok(Some(f64::NAN));
        }
        let sides = || lower.iter().zip(upper);
        sides().try_for_each(|(&low, &high)| check::ascending(["lower", "upper"], [low, high]).map(drop))?;
        let is_inside =
            |point: &[f64]| point.iter().zip(sides()).all(|(value, (low, high))| low <= value && value <= high);
        let mut values = Vec::with_capacity(observed.len() + members.values.len());
        let points = [observed].into_iter().chain(members.members());
        match self {
            Self::Threshold => {
                points.for_each(|point| values.extend_from_slice(point));
                for point in values.chunks_exact_mut(observed.len()) {
                    point
                        .iter_mut()
                        .zip(sides())
                        .for_each(|(value, (&low, &high))| *value = at_most(at_least(*value, low), high));
                }
            }
            Self::Outcome if is_inside(observed) => {
                points.filter(|point| is_inside(point)).for_each(|point| values.extend_from_slice(point));
            }
            // A forecast that is sure of the observation scores 0, and has its other arguments checked too.
            Self::Outcome => values.extend(observed.iter().chain(observed)),
        }
        let (observed, values) = values.split_at(observed.len());
        if values.is_empty() { Ok(None) } else { score(observed, Matrix { values, ..members }) }
    }
}
