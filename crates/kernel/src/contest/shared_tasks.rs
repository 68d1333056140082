//! Adding up two models' scores on the tasks that both have.

use pulp::Simd;

use super::panel::TimedSeries;
use super::rules::Dependence;
use super::two_means::{Products, Total, Totals, TwoMeans, add_products, wins};
use crate::special::dispatch::{Work, dispatch};
use crate::special::lanes::{LANES, Lanes};

type Numbers<'a> = &'a [[u8; 8]];

/// Two models' scores on some tasks, with NaN where one has none.
#[derive(Clone, Copy)]
pub struct Tasks<'a> {
    scores: [Numbers<'a>; 2],
    /// Empty if each is 1.
    weights: Numbers<'a>,
}

/// Eight numbers from `start` on, with `beyond` in place of those past the end.
#[inline(always)]
fn load<S: Simd>(simd: S, numbers: Numbers<'_>, start: usize, beyond: f64) -> Lanes<S> {
    let rest = numbers.get(start..).unwrap_or_default();
    match rest.first_chunk::<LANES>() {
        Some(whole) => Lanes::new(simd, pulp::cast(*whole)),
        None if rest.is_empty() => Lanes::splat(simd, beyond),
        None => {
            Lanes::new(simd, std::array::from_fn(|lane| rest.get(lane).copied().map_or(beyond, f64::from_ne_bytes)))
        }
    }
}

impl<'a> Tasks<'a> {
    pub fn new(series: [TimedSeries<&'a [u8]>; 2]) -> Self {
        Self { scores: series.map(|own| own.scores.as_chunks().0), weights: series[0].weights.as_chunks().0 }
    }

    /// The two scores and the weight of each shared task.
    fn shared(self) -> impl Iterator<Item = [f64; 3]> {
        let weights = self.weights.iter().copied().chain(std::iter::repeat(1f64.to_ne_bytes()));
        let tasks = self.scores[0].iter().zip(self.scores[1]).zip(weights);
        tasks
            .map(|((&a, &b), weight)| [a, b, weight].map(f64::from_ne_bytes))
            .filter(|[a, b, _]| !a.is_nan() && !b.is_nan())
    }

    /// For eight tasks from `start` on: the two scores, the weight and 1. All are 0 for a task that is not shared.
    #[inline(always)]
    fn block<S: Simd>(self, simd: S, start: usize) -> [Lanes<S>; 4] {
        let (a, b) = (load(simd, self.scores[0], start, f64::NAN), load(simd, self.scores[1], start, f64::NAN));
        let (test, weight, one) = (a.abs() + b.abs(), load(simd, self.weights, start, 1.0), Lanes::splat(simd, 1.0));
        [a.zero_where_nan(test), b.zero_where_nan(test), weight.zero_where_nan(test), one.zero_where_nan(test)]
    }

    #[inline(always)]
    fn total_on<S: Simd>(self, simd: S) -> Total {
        let [mut tasks, mut weights, mut own, mut other, mut differences] = [Lanes::splat(simd, 0.0); 5];
        for start in (0..self.scores[0].len()).step_by(LANES) {
            let [a, b, weight, one] = self.block(simd, start);
            (tasks, weights, differences) = (tasks + one, weights + weight, differences + weight * (a - b));
            (own, other) = (own + weight * a, other + weight * b);
        }
        let (tasks, weight) = (tasks.sum() as u32 as usize, weights.sum());
        Total { tasks, weight, scores: [own.sum(), other.sum()], difference: differences.sum() }
    }

    /// Takes off the first `count` tasks.
    #[inline(always)]
    fn split_off(&mut self, count: usize) -> Option<Self> {
        let scores = [self.scores[0].split_off(..count)?, self.scores[1].split_off(..count)?];
        Some(Self { scores, weights: self.weights.split_off(..count).unwrap_or_default() })
    }

    pub fn total(self) -> Total {
        dispatch(AddUp(self))
    }

    /// For each model, the number of tasks on which it has the lower score.
    pub fn wins(self) -> [usize; 2] {
        self.shared()
            .fold([0; 2], |won, [a, b, _]| [won[0] + usize::from(wins(a, b)), won[1] + usize::from(wins(b, a))])
    }

    /// The paired t test, in which each task is an observation.
    pub fn test_each_alone(self, means: TwoMeans, for_ratio: bool) -> TwoMeans {
        means.tested_by(Dependence::None, |_| {
            if !for_ratio {
                return means.products(dispatch(SumOfSquares(self, means)).sqrt(), [0.0; 2]);
            }
            self.shared().fold(Products::default(), |sums, [a, b, weight]| {
                let residual = |score: f64, mean: f64| means.residual(weight * score, weight, mean);
                let of_models = [residual(a, means.means[0]), residual(b, means.means[1])];
                add_products(sums, means.products(residual(a - b, means.difference), of_models))
            })
        })
    }

    /// Fills `totals`, whose memory can so serve pair after pair. `sizes` has the number of tasks of each observation. One
    /// at which the models share none is left out.
    pub fn add_up_by_observation(self, sizes: &[[u8; 4]], totals: &mut Totals) {
        dispatch(AddUpByObservation { tasks: self, sizes, totals });
    }
}

struct AddUp<'a>(Tasks<'a>);

impl Work for AddUp<'_> {
    type Output = Total;

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) -> Total {
        self.0.total_on(simd)
    }
}

/// Of the residuals of the differences.
struct SumOfSquares<'a>(Tasks<'a>, TwoMeans);

impl Work for SumOfSquares<'_> {
    type Output = f64;

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) -> f64 {
        let Self(tasks, means) = *self;
        let (mean, factor) = (Lanes::splat(simd, means.difference), Lanes::splat(simd, means.to_residual));
        let mut squares = Lanes::splat(simd, 0.0);
        for start in (0..tasks.scores[0].len()).step_by(LANES) {
            let [a, b, weight, _] = tasks.block(simd, start);
            let residual = weight * (a - b - mean) * factor;
            squares = squares + residual * residual;
        }
        squares.sum()
    }
}

struct AddUpByObservation<'a> {
    tasks: Tasks<'a>,
    sizes: &'a [[u8; 4]],
    totals: &'a mut Totals,
}

impl Work for AddUpByObservation<'_> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) {
        let (mut rest, sizes) = (self.tasks, self.sizes);
        let Totals { tasks: all_tasks, weights, scores: [own, other], differences } = &mut *self.totals;
        let mut columns = [weights, own, other, differences];
        columns.iter_mut().for_each(|column| column.resize(sizes.len(), 0.0));
        let [weights, own, other, differences] = columns.each_mut().map(|column| &mut column[..sizes.len()]);
        let (mut kept, mut tasks) = (0, 0);
        let mut keep = |total: Total| {
            (weights[kept], [own[kept], other[kept]], differences[kept]) =
                (total.weight, total.scores, total.difference);
            (kept, tasks) = (kept + usize::from(total.tasks > 0), tasks + total.tasks);
        };
        if rest.weights.is_empty() && sizes.len() == rest.scores[0].len() {
            // One long series has a task for each time, and needs no sums.
            for (&a, &b) in rest.scores[0].iter().zip(rest.scores[1]) {
                let (a, b) = (f64::from_ne_bytes(a), f64::from_ne_bytes(b));
                keep(Total {
                    tasks: usize::from(!(a.is_nan() | b.is_nan())),
                    weight: 1.0,
                    scores: [a, b],
                    difference: a - b,
                });
            }
        } else {
            for &size in sizes {
                let Some(part) = rest.split_off(u32::from_ne_bytes(size) as usize) else { break };
                keep(part.total_on(simd));
            }
        }
        columns.into_iter().for_each(|column| column.truncate(kept));
        *all_tasks = tasks;
    }
}
