//! Testing whether two models' mean scores differ, when successive times depend on each other.
//!
//! All tasks of one time count as one observation.

use foldhash::HashMap;
use rustdct::Dct2;
use rustdct::algorithm::Type2And3ConvertToFft;
use rustdct::rustfft::FftPlannerScalar;

use super::rules::Dependence;
use crate::parametric::student::Student;
use crate::parametric::symmetric::Symmetric;

/// Cosine transforms are kept for reuse until their lengths add up to this.
const MOST_KEPT_LENGTH: usize = 100_000;

/// Scores whose relative difference is below this count as equal.
pub const ROUNDING: f64 = 1e-13;

/// The tasks of one time that both models have: their number, and the sum of the differences in score.
#[derive(Clone, Copy, Default)]
pub struct Total {
    pub tasks: f64,
    pub difference: f64,
}

#[derive(Clone, Copy)]
pub struct MeanDifference {
    pub tasks: usize,
    pub times: usize,
    /// NaN if there are no tasks.
    pub mean: f64,
    pub uncertainty: Option<Uncertainty>,
}

#[derive(Clone, Copy)]
pub struct Uncertainty {
    pub standard_error: f64,
    pub degrees_of_freedom: usize,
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

impl MeanDifference {
    /// For tasks that are each a time of their own, with no lags. `squares` is the sum of squares about the mean.
    pub fn of_independent(tasks: usize, mean: f64, squares: f64) -> Self {
        let variance = (tasks >= 2).then(|| (squares / (tasks - 1) as f64, tasks - 1));
        Self::new(tasks, tasks, mean, variance)
    }

    /// The variance is the mean square of the differences' projections on the slowest cosines.
    pub fn of_projections(
        tasks: usize,
        times: usize,
        mean: f64,
        projections: impl ExactSizeIterator<Item = f64>,
    ) -> Self {
        let count = projections.len();
        let squares: f64 = projections.map(|projection| projection * projection).sum();
        Self::new(tasks, times, mean, (count > 0).then_some((squares / count as f64, count)))
    }

    /// `variance` is the long-run variance, with its degrees of freedom.
    fn new(tasks: usize, times: usize, mean: f64, variance: Option<(f64, usize)>) -> Self {
        let uncertainty =
            variance.filter(|(variance, _)| variance.is_finite()).map(|(variance, degrees_of_freedom)| Uncertainty {
                standard_error: (variance / times as f64).sqrt(),
                degrees_of_freedom,
            });
        Self { tasks, times, mean, uncertainty }
    }

    /// Takes a difference for none if rounding could have made it. `sums` are the two models' total scores.
    pub fn without_rounding_error(self, sums: [f64; 2]) -> Self {
        let size = sums[0].abs().min(sums[1].abs()) / self.tasks as f64;
        if self.mean.abs() < ROUNDING * size { Self { mean: 0.0, ..self } } else { self }
    }

    /// Two models that never differ have the statistic 0.
    fn statistic(&self) -> Option<f64> {
        self.uncertainty.map(|known| if self.mean == 0.0 { 0.0 } else { self.mean / known.standard_error })
    }

    /// Two-sided, from Student's t.
    pub fn p_value(&self) -> Option<f64> {
        let student = Student::with_df(self.uncertainty?.degrees_of_freedom as f64);
        self.statistic()
            .map(|statistic| if statistic.is_infinite() { 0.0 } else { 2.0 * student.tail(statistic.abs()) })
    }

    pub fn result(&self) -> TestResult {
        TestResult {
            n: self.tasks as i64,
            difference: self.mean,
            standard_error: self.uncertainty.map(|known| known.standard_error),
            statistic: self.statistic(),
            df: self.uncertainty.map(|known| known.degrees_of_freedom as i64),
            pval: self.p_value(),
        }
    }
}

/// Makes many tests, and keeps what they can share.
#[derive(Default)]
pub struct Tester {
    transforms: HashMap<usize, Type2And3ConvertToFft<f64>>,
}

impl Tester {
    /// `totals` has each time that has tasks, in order.
    pub fn test(&mut self, totals: &[Total], dependence: Dependence) -> MeanDifference {
        let (tasks, mean, deviations) = deviations(totals);
        let times = totals.len();
        match dependence {
            Dependence::Unknown => {
                MeanDifference::of_projections(tasks, times, mean, self.project(deviations).into_iter())
            }
            Dependence::Lags(lags) => {
                let variance = (times >= lags.saturating_add(2)).then(|| by_lags(deviations, lags));
                MeanDifference::new(tasks, times, mean, variance)
            }
        }
    }

    /// Those of the differences between two models are the differences of each model's own, if they have the same tasks.
    pub fn projections(&mut self, totals: &[Total]) -> Vec<f64> {
        self.project(deviations(totals).2)
    }

    /// A series' projections on its slowest cosines. It has none if it has fewer than two times.
    fn project(&mut self, mut series: Vec<f64>) -> Vec<f64> {
        let times = series.len();
        if times < 2 {
            return Vec::new();
        }
        if !self.transforms.contains_key(&times) && self.transforms.keys().sum::<usize>() > MOST_KEPT_LENGTH {
            self.transforms.clear();
        }
        // The planner without vector instructions is a third of the code, and gives the same bits on every processor.
        let plan = || Type2And3ConvertToFft::new(FftPlannerScalar::new().plan_fft_forward(times));
        self.transforms.entry(times).or_insert_with(plan).process_dct2(&mut series);
        series[1..=cosine_count(times)].iter().map(|sum| sum * (2.0 / times as f64).sqrt()).collect()
    }
}

/// The number of tasks, their mean, and what each time adds to that mean, scaled so that the times weigh as they should.
fn deviations(totals: &[Total]) -> (usize, f64, Vec<f64>) {
    let (tasks, sum) =
        totals.iter().fold((0.0, 0.0), |(tasks, sum), total| (tasks + total.tasks, sum + total.difference));
    let (mean, times_per_task) = (sum / tasks, totals.len() as f64 / tasks);
    (
        tasks as usize,
        mean,
        totals.iter().map(|total| (total.difference - total.tasks * mean) * times_per_task).collect(),
    )
}

/// 0.4 T^(2/3) rounded down, and at least 1. Integers decide, since a cube root can fall just short of a whole number.
pub(super) fn cosine_count(times: usize) -> usize {
    let at_least = (0.4 * (times as f64).powf(2.0 / 3.0)) as usize + 1;
    (1..=at_least).rfind(|&count| 125 * (count as u128).pow(3) <= 8 * (times as u128).pow(2)).unwrap_or(1)
}

/// With h = lags + 1, the autocovariances under Bartlett's weights add up to the sum of the squares of all moving sums
/// of h values, over h T. That takes one pass, however many lags there are.
fn by_lags(mut series: Vec<f64>, lags: usize) -> (f64, usize) {
    let (times, window) = (series.len(), lags + 1);
    for time in 1..times {
        series[time] += series[time - 1];
    }
    let sum_up_to = |time: Option<usize>| time.map_or(0.0, |time| series[time.min(times - 1)]);
    let moving_sums = (0..times + lags).map(|end| sum_up_to(Some(end)) - sum_up_to(end.checked_sub(window)));
    let squares: f64 = moving_sums.map(|sum| sum * sum).sum();
    let (t, h) = (times as f64, window as f64);
    let correction = (t - h) * (t - h + 1.0) / (t * t);
    (squares / (h * t) / correction, times - 1)
}
