//! How far a share, such as an interval's coverage, would stray by chance alone, when forecasts move together.

use super::rules::{Dependence, Rules};
use super::variance::Estimator;

/// What some forecasts are worth as evidence.
///
/// ```
/// # use scorecast_kernel::contest::{Chance, Dependence, Rules};
/// // 400 forecasts in 40 clusters, each of which holds or misses as one, are worth about 40.
/// let rules = Rules { dependence: Dependence::None, ..Rules::default() };
/// let rows = (0..400).map(|row| (Some(row / 10), 1.0, [(row / 10 % 2) as f64]));
/// assert_eq!(Chance::of(rules, rows).unwrap().count.round(), 39.0);
/// ```
#[derive(Clone, Copy)]
pub struct Chance {
    /// The number of independent forecasts of equal weight whose mean would vary as much.
    pub count: f64,
    /// How many standard errors a band reaches to each side.
    reach: f64,
}

impl Chance {
    /// Each row has the number of its time or cluster, its weight, and some values, such as whether an interval held. The rows
    /// are in order of that number, and without one they are independent. `None` if there are too few observations.
    ///
    /// The count is Kish's (1965) for the weights, over the design effect: the variance of the means as a test of two models
    /// would take it, over what that is for independent rows. The effect is at least 1.
    pub fn of<const N: usize>(
        rules: Rules,
        rows: impl Iterator<Item = (Option<i64>, f64, [f64; N])> + Clone,
    ) -> Option<Self> {
        let (mut total, mut squared_weights, mut means) = (0.0, 0.0, [0.0; N]);
        for (_, weight, values) in rows.clone() {
            (total, squared_weights) = (total + weight, squared_weights + weight * weight);
            means.iter_mut().zip(values).for_each(|(mean, value)| *mean += weight * value);
        }
        let (means, count) = (means.map(|sum| sum / total), total * total / squared_weights);
        let (mut residuals, mut last, mut spread) = (Vec::<[f64; N]>::new(), None, 0.0);
        for (observation, weight, values) in rows {
            if observation.is_none() || observation != last {
                residuals.push([0.0; N]);
            }
            last = observation;
            for ((sum, value), mean) in residuals.last_mut()?.iter_mut().zip(values).zip(means) {
                (*sum, spread) = (*sum + weight * (value - mean), spread + weight * (value - mean).powi(2));
            }
        }
        let observations = residuals.len();
        let estimator = Estimator::new(if last.is_some() { rules.dependence } else { Dependence::None }, observations)?;
        let variance = |index: usize| {
            let own = residuals.iter().map(|sums| sums[index] * observations as f64 / total).collect();
            estimator.factor * estimator.components(own).iter().map(|component| component * component).sum::<f64>()
        };
        // Values that never vary show nothing of how they move together, so each observation then counts once.
        let by_variance = if spread > 1e-12 * total {
            spread / total / (0..N).map(variance).sum::<f64>()
        } else {
            observations as f64
        };
        Some(Self { count: count.min(by_variance), reach: rules.confidence.reach(estimator.degrees_of_freedom) })
    }

    /// The range in which a share would lie, with the rules' confidence, if this were its true value.
    pub fn band(self, share: f64) -> [f64; 2] {
        let margin = self.reach * (share * (1.0 - share) / self.count).sqrt();
        [(share - margin).max(0.0), (share + margin).min(1.0)]
    }
}
