//! Whether two models' mean scores differ, and the intervals of their difference and their ratio.

use super::rules::{Confidence, Dependence, chance_of_a_clean_sweep};
use super::variance::Estimator;
use crate::parametric::student::Student;
use crate::parametric::symmetric::Symmetric;
use crate::special::dispatch::{dispatch, inlined};

/// Scores whose relative difference is below this count as equal.
pub const ROUNDING: f64 = 1e-13;

/// Whether the first of two totals is lower by more than rounding error.
#[inline]
pub fn wins(own: f64, other: f64) -> bool {
    own + ROUNDING * own.abs().min(other.abs()) < other
}

/// Some tasks that two models have: their number, the sum of their weights, and the sums of weight times score.
#[derive(Clone, Copy, Default)]
pub struct Total {
    pub tasks: usize,
    pub weight: f64,
    pub scores: [f64; 2],
    /// The first model's less the second's. It is summed on its own, so that it keeps its digits when they are close.
    pub difference: f64,
}

/// The parts of a [`Total`] for each observation, in order.
#[derive(Default)]
pub struct Totals {
    /// Of all the observations.
    pub tasks: usize,
    pub weights: Vec<f64>,
    pub scores: [Vec<f64>; 2],
    pub differences: Vec<f64>,
}

impl Totals {
    pub fn total(&self) -> Total {
        let [own, other] = &self.scores;
        Total {
            tasks: self.tasks,
            weight: sum(&self.weights),
            scores: [sum(own), sum(other)],
            difference: sum(&self.differences),
        }
    }

    /// For each model, the number of observations at which its total is the lower.
    pub fn wins(&self) -> [usize; 2] {
        let [own, other] = &self.scores;
        [(own, other), (other, own)].map(|(own, other)| own.iter().zip(other).filter(|&(&a, &b)| wins(a, b)).count())
    }
}

/// It keeps several sums side by side, so that no addition waits for the one before.
fn sum(values: &[f64]) -> f64 {
    let (blocks, rest) = values.as_chunks::<8>();
    let sums = dispatch(inlined!(|| {
        let mut sums = [0.0; 8];
        for block in blocks {
            sums = std::array::from_fn(|lane| sums[lane] + block[lane]);
        }
        sums
    }));
    sums.iter().chain(rest).sum()
}

/// Sums of products of components, as [`TwoMeans::products`] makes them.
pub type Products = [f64; 6];

#[inline]
pub fn add_products(sums: Products, more: Products) -> Products {
    std::array::from_fn(|index| sums[index] + more[index])
}

#[derive(Clone, Copy)]
pub struct TwoMeans {
    pub observations: usize,
    /// NaN if there are no tasks, as is the difference.
    pub means: [f64; 2],
    pub difference: f64,
    /// Residuals are measured in this, so that their products neither overflow nor vanish.
    size: f64,
    /// What turns a total's distance from its expected value into such a residual.
    pub to_residual: f64,
    uncertainty: Option<Uncertainty>,
}

#[derive(Clone, Copy)]
struct Uncertainty {
    estimator: Estimator,
    standard_error: f64,
    products: Products,
}

/// The result of `diebold_mariano`.
pub struct TestResult {
    pub n: i64,
    pub difference: f64,
    pub standard_error: Option<f64>,
    pub statistic: Option<f64>,
    pub df: Option<i64>,
    pub pval: Option<f64>,
}

impl TwoMeans {
    /// The means alone, which have no test yet.
    pub fn new(all: Total, observations: usize) -> Self {
        let (means, difference) = (all.scores.map(|sum| sum / all.weight), all.difference / all.weight);
        let size = Some(means[0].abs().max(means[1].abs())).filter(|size| size.is_normal());
        let is_rounding_error = size.is_some_and(|size| difference.abs() < ROUNDING * size);
        let size = size.unwrap_or(1.0);
        Self {
            observations,
            means,
            difference: if is_rounding_error { 0.0 } else { difference },
            size,
            to_residual: observations as f64 / all.weight / size,
            uncertainty: None,
        }
    }

    #[inline(always)]
    pub fn residual(&self, sum: f64, weight: f64, mean: f64) -> f64 {
        (sum - weight * mean) * self.to_residual
    }

    /// Takes one component of the difference's residuals, and of each model's. `apart` is what is left of the first
    /// model's when the second's is scaled to it. It is 0 if their ratio never changes.
    #[inline(always)]
    pub fn products(&self, difference: f64, [first, second]: [f64; 2]) -> Products {
        let apart = if self.means[1] == 0.0 { 0.0 } else { first - self.means[0] / self.means[1] * second };
        [difference * difference, first * first, second * second, first * second, apart * apart, apart * second]
    }

    /// Adds the test. `products` gives their sums over an estimator's components.
    pub fn tested_by(self, dependence: Dependence, products: impl FnOnce(Estimator) -> Products) -> Self {
        let uncertainty = Estimator::new(dependence, self.observations).and_then(|estimator| {
            let products = products(estimator).map(|sum| sum * estimator.factor);
            let error = products[0].sqrt();
            let standard_error = if error < ROUNDING { 0.0 } else { error * self.size };
            standard_error.is_finite().then_some(Uncertainty { estimator, standard_error, products })
        });
        Self { uncertainty, ..self }
    }

    /// Adds the test. Only [`Self::ratio_ends`] needs the totals' `scores`, which may otherwise be empty.
    pub fn tested(self, totals: &Totals, dependence: Dependence, for_ratio: bool) -> Self {
        self.tested_by(dependence, |estimator| {
            let components = |sums: &[f64], mean: f64| {
                let residuals =
                    sums.iter().zip(&totals.weights).map(|(&sum, &weight)| self.residual(sum, weight, mean));
                estimator.components(residuals.collect())
            };
            let differences = components(&totals.differences, self.difference);
            if !for_ratio {
                return self.products(differences.iter().map(|value| value * value).sum::<f64>().sqrt(), [0.0; 2]);
            }
            let [firsts, seconds] = [0, 1].map(|model| components(&totals.scores[model], self.means[model]));
            let all = differences.into_iter().zip(firsts.into_iter().zip(seconds));
            all.map(|(difference, both)| self.products(difference, both.into())).fold(Products::default(), add_products)
        })
    }

    /// Two models that never differ have the statistic 0.
    fn statistic(&self) -> Option<f64> {
        self.uncertainty.map(|known| if self.difference == 0.0 { 0.0 } else { self.difference / known.standard_error })
    }

    fn lowest_p_value(&self, known: Uncertainty) -> f64 {
        let is_bounded = known.estimator.is_by_cosines() || (known.standard_error == 0.0 && self.difference != 0.0);
        if is_bounded { chance_of_a_clean_sweep(self.observations) } else { 0.0 }
    }

    /// Two-sided, from Student's t.
    pub fn p_value(&self) -> Option<f64> {
        let (known, statistic) = self.uncertainty.zip(self.statistic())?;
        let student = Student::with_df(known.estimator.degrees_of_freedom as f64);
        let by_student = if statistic.is_infinite() { 0.0 } else { 2.0 * student.tail(statistic.abs()) };
        Some(by_student.max(self.lowest_p_value(known)))
    }

    /// Those of the intervals. `None` if there is no test, or it has too few observations ever to reject.
    pub fn degrees_of_freedom(&self, confidence: Confidence) -> Option<usize> {
        let can_reject = |&known: &Uncertainty| confidence.rejects(self.lowest_p_value(known));
        self.uncertainty.filter(can_reject).map(|known| known.estimator.degrees_of_freedom)
    }

    /// How far the difference's interval goes to each side, if that is `reach` standard errors.
    pub fn margin(&self, reach: f64) -> Option<f64> {
        self.uncertainty.map(|known| reach * known.standard_error)
    }

    /// The interval of Fieller (1954) for one model's mean over the other's, where no score is negative. If a mean is not
    /// clearly above 0, that interval is open at an end, so it is then cut to what the difference's interval allows. It
    /// excludes 1 exactly when the test rejects.
    pub fn ratio_ends(&self, own: usize, reach: f64) -> Option<[f64; 2]> {
        let [_, first, second, between, apart, apart_and_second] =
            self.uncertainty?.products.map(|covariance| covariance * reach * reach);
        let means = self.means.map(|mean| mean / self.size);
        // Each is above 0 if that model's mean clearly is.
        let excesses = [means[0] * means[0] - first, means[1] * means[1] - second];
        // This form of the discriminant loses no digits when the ratio hardly changes.
        let root = (excesses[1] * apart + apart_and_second * apart_and_second).max(0.0).sqrt();
        let middle = means[0] * means[1] - between + root;
        let (a, b, above, below) = (means[own], means[1 - own], excesses[own], excesses[1 - own]);
        let lower = if above > 0.0 { above / middle } else { 0.0 };
        let upper = if below > 0.0 { middle / below } else { f64::INFINITY };
        if above > 0.0 && below > 0.0 {
            return Some([lower, upper]);
        }
        let margin = self.margin(reach)? / self.size;
        let highest = if 2.0 * b > margin { (2.0 * a + margin) / (2.0 * b - margin) } else { f64::INFINITY };
        Some([lower.max((2.0 * a - margin) / (2.0 * b + margin)), upper.min(highest)])
    }

    pub fn result(&self, tasks: usize) -> TestResult {
        TestResult {
            n: tasks as i64,
            difference: self.difference,
            standard_error: self.uncertainty.map(|known| known.standard_error),
            statistic: self.statistic(),
            df: self.uncertainty.map(|known| known.estimator.degrees_of_freedom as i64),
            pval: self.p_value(),
        }
    }
}
