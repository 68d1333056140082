//! Adding up two models' scores on the tasks that both have.

use super::panel::TimedSeries;
use super::rules::Dependence;
use super::two_means::{ROUNDING, Total, Totals, TwoMeans};
use crate::special::dispatch::{dispatch, inlined};

/// The level of a time is taken from about so many tasks on each side of it.
const NEIGHBOURING_TASKS: usize = 10;

type Numbers<'a> = &'a [[u8; 8]];

/// Two models' scores on some tasks, with NaN where one has none.
#[derive(Clone, Copy)]
pub struct Tasks<'a> {
    scores: [Numbers<'a>; 2],
    /// Empty if each is 1.
    weights: Numbers<'a>,
}

/// What two models have in common.
#[derive(Default)]
pub struct Shared {
    pub tasks: usize,
    pub all: Total,
    /// Empty if each task is an observation of its own.
    pub by_observation: Totals,
    /// For each model, the number of observations at which its total is the lower.
    pub wins: [usize; 2],
}

/// 1 if the first of two totals is lower by more than rounding error, and otherwise 0.
#[inline(always)]
fn win(own: f64, other: f64) -> f64 {
    f64::from(u8::from(own + ROUNDING * own.abs().min(other.abs()) < other))
}

/// Adds up `terms` over the tasks that both models have. It keeps four sums side by side, so as to run on vectors.
#[inline(always)]
fn sums_of<const N: usize>(columns: [Numbers<'_>; 3], terms: impl Fn([f64; 3]) -> [f64; N]) -> [f64; N] {
    let shared_terms = |a: [u8; 8], b: [u8; 8], weight: [u8; 8]| {
        let (a, b) = (f64::from_ne_bytes(a), f64::from_ne_bytes(b));
        let mut terms = terms([a, b, f64::from_ne_bytes(weight)]);
        terms.iter_mut().for_each(|term| *term = if a.is_nan() | b.is_nan() { 0.0 } else { *term });
        terms
    };
    let [(own_fours, own_rest), (other_fours, other_rest), (weight_fours, weight_rest)] =
        [columns[0].as_chunks::<4>(), columns[1].as_chunks::<4>(), columns[2].as_chunks::<4>()];
    let mut sums = [0.0; N];
    if !own_fours.is_empty() {
        let mut lanes = [[0.0; 4]; N];
        for ((a, b), weights) in own_fours.iter().zip(other_fours).zip(weight_fours) {
            for lane in 0..4 {
                let terms = shared_terms(a[lane], b[lane], weights[lane]);
                lanes.iter_mut().zip(terms).for_each(|(sums, term)| sums[lane] += term);
            }
        }
        sums.iter_mut().zip(lanes).for_each(|(sum, lanes)| *sum = lanes.iter().sum());
    }
    for ((&a, &b), &weight) in own_rest.iter().zip(other_rest).zip(weight_rest) {
        sums.iter_mut().zip(shared_terms(a, b, weight)).for_each(|(sum, term)| *sum += term);
    }
    sums
}

impl<'a> Tasks<'a> {
    pub fn new(series: [TimedSeries<&'a [u8]>; 2]) -> Self {
        Self { scores: series.map(|own| own.scores.as_chunks().0), weights: series[0].weights.as_chunks().0 }
    }

    /// `terms` takes a task's two scores and its weight.
    #[inline(always)]
    fn sums<const N: usize>(self, terms: impl Fn(f64, f64, f64) -> [f64; N]) -> [f64; N] {
        let [own, other] = self.scores;
        match self.weights {
            [] => sums_of([own, other, own], inlined!(|[a, b, _]| terms(a, b, 1.0))),
            weights => sums_of([own, other, weights], inlined!(|[a, b, weight]| terms(a, b, weight))),
        }
    }

    /// The number of shared tasks, and their total.
    #[inline(always)]
    fn total(self) -> (usize, Total) {
        let [tasks, weight, own, other, difference] =
            self.sums(inlined!(|a, b, weight| [1.0, weight, weight * a, weight * b, weight * (a - b)]));
        (tasks as u32 as usize, Total { weight, scores: [own, other], difference })
    }

    /// Takes off the first `count` tasks.
    #[inline(always)]
    fn split_off(&mut self, count: usize) -> Option<Self> {
        let scores = [self.scores[0].split_off(..count)?, self.scores[1].split_off(..count)?];
        Some(Self { scores, weights: self.weights.split_off(..count).unwrap_or_default() })
    }

    /// For tasks that are each an observation. The wins are counted only `in_full`.
    pub fn each_alone(self, in_full: bool) -> Shared {
        let (tasks, all) = dispatch(inlined!(|| self.total()));
        let count_wins = || dispatch(inlined!(|| self.sums(inlined!(|a, b, _| [win(a, b), win(b, a)]))));
        let wins = if in_full { count_wins().map(|wins| wins as usize) } else { [0; 2] };
        Shared { tasks, all, by_observation: Totals::default(), wins }
    }

    /// The paired t test of such tasks.
    pub fn test_each_alone(self, means: TwoMeans, for_ratio: bool) -> TwoMeans {
        let of_difference = |a: f64, b: f64, weight: f64| means.residual(weight * (a - b), weight, means.difference);
        let of_model =
            |model: usize, score: f64, weight: f64| means.residual(weight * score, weight, means.means[model]);
        means.tested_by(Dependence::None, |_| match for_ratio {
            true => self.sums(|a, b, weight| {
                means.products(of_difference(a, b, weight), [of_model(0, a, weight), of_model(1, b, weight)])
            }),
            false => {
                let [squares] = dispatch(inlined!(|| self.sums(inlined!(|a, b, w| [of_difference(a, b, w).powi(2)]))));
                means.products(squares.sqrt(), [0.0; 2])
            }
        })
    }

    /// `sizes` has the number of tasks of each observation. One at which the models share none is left out.
    pub fn by_observation(self, sizes: &[[u8; 4]]) -> Shared {
        dispatch(inlined!(|| {
            let [mut weights, mut own, mut other, mut differences] = [(); 4].map(|()| vec![0.0; sizes.len()]);
            let (mut rest, mut kept, mut tasks) = (self, 0, 0);
            for &size in sizes {
                let Some(part) = rest.split_off(u32::from_ne_bytes(size) as usize) else { break };
                let (count, total) = part.total();
                (weights[kept], [own[kept], other[kept]], differences[kept]) =
                    (total.weight, total.scores, total.difference);
                (kept, tasks) = (kept + usize::from(count > 0), tasks + count);
            }
            [&mut weights, &mut own, &mut other, &mut differences].into_iter().for_each(|all| all.truncate(kept));
            let mut wins = [0, 0];
            for (&a, &b) in own.iter().zip(&other) {
                wins = [wins[0] + usize::from(win(a, b) > 0.0), wins[1] + usize::from(win(b, a) > 0.0)];
            }
            let by_observation = Totals { weights, scores: [own, other], differences };
            Shared { tasks, all: total_of(&by_observation), by_observation, wins }
        }))
    }
}

#[inline(always)]
fn total_of(totals: &Totals) -> Total {
    let mut all = Total::default();
    let [own, other] = &totals.scores;
    for (((weight, own), other), difference) in totals.weights.iter().zip(own).zip(other).zip(&totals.differences) {
        let scores = [all.scores[0] + own, all.scores[1] + other];
        all = Total { weight: all.weight + weight, scores, difference: all.difference + difference };
    }
    all
}

impl Shared {
    /// Makes each time count alike, by dividing its totals by its level: the mean of both models' totals at the times
    /// around it. The time itself is left out, since a weight that depends on the outcome would reward overconfidence.
    pub fn balanced(mut self) -> Self {
        let Totals { weights, scores: [own, other], differences } = &mut self.by_observation;
        let times = weights.len();
        let reach = (NEIGHBOURING_TASKS * times / self.tasks.max(1)).max(1);
        dispatch(inlined!(|| {
            // A running sum would be quicker, but one huge score would spoil all the later levels.
            let both: Vec<f64> = own.iter().zip(other.iter()).map(|(own, other)| own + other).collect();
            let (around, mut neighbours) = (&mut weights[..], vec![2.0 * reach as f64; times]);
            around.fill(0.0);
            for distance in 1..=reach {
                let shift = distance.min(times);
                around.iter_mut().zip(&both[shift..]).for_each(|(sum, later)| *sum += later);
                around[shift..].iter_mut().zip(&both).for_each(|(sum, earlier)| *sum += earlier);
                neighbours[..shift].iter_mut().for_each(|count| *count -= 1.0);
                neighbours[times - shift..].iter_mut().for_each(|count| *count -= 1.0);
            }
            for (sum, count) in around.iter_mut().zip(&neighbours) {
                *sum = if *sum == 0.0 { 0.0 } else { count / *sum };
            }
            for totals in [&mut *own, &mut *other, &mut *differences] {
                totals.iter_mut().zip(around.iter()).for_each(|(total, over_level)| *total *= over_level);
            }
            around.fill(1.0);
        }));
        Self { all: total_of(&self.by_observation), ..self }
    }
}
