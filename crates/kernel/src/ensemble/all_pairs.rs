//! The sums of distances that the CRPS and the energy score need, computed with vector instructions.
//!
//! Each block of eight members is compared with itself and with every later member. The members left over after the
//! last full block are compared one pair at a time.

use pulp::Simd;

use super::Matrix;
use crate::special::dispatch::{Work, dispatch};
use crate::special::lanes::{LANES, Lanes};

/// Two sums of distances. They are NaN or infinite if an input is, or on overflow.
pub struct Distances {
    /// The sum of the distances from each member to the observation.
    pub to_observed: f64,
    /// The sum of the distances between members, with each distinct pair counted once.
    pub between: f64,
}

/// Turns the square of a Euclidean distance into the distance that is summed.
pub trait Metric: Copy {
    fn of_square(self, square: f64) -> f64;

    #[inline(always)]
    fn of_squares<S: Simd>(self, mut squares: Lanes<S>) -> Lanes<S> {
        for square in &mut squares.values {
            *square = self.of_square(*square);
        }
        squares
    }
}

#[derive(Clone, Copy)]
pub struct Euclidean;

impl Metric for Euclidean {
    #[inline(always)]
    fn of_square(self, square: f64) -> f64 {
        square.sqrt()
    }

    #[inline(always)]
    fn of_squares<S: Simd>(self, squares: Lanes<S>) -> Lanes<S> {
        squares.sqrt()
    }
}

impl Distances {
    #[inline]
    pub fn of_numbers(observed: f64, members: &[f64]) -> Self {
        dispatch(Numbers { observed, members })
    }

    pub fn of_vectors(observed: &[f64], members: Matrix<'_>, metric: impl Metric) -> Self {
        dispatch(Points { observed, members, metric })
    }

    #[inline]
    pub fn is_finite(&self) -> bool {
        (self.to_observed + self.between).is_finite()
    }

    /// Totals the sums from the full blocks, and adds the distances of the leftover members, whose coordinates are in
    /// the flat list `left`. `within` has counted each pair twice, so it is halved.
    #[inline(always)]
    fn with_leftovers<S: Simd>(
        [to_observed, within, across]: [Lanes<S>; 3],
        observed: &[f64],
        left: &[f64],
        distance: impl Fn(&[f64], &[f64]) -> f64,
    ) -> Self {
        let mut sums = Self { to_observed: to_observed.sum(), between: 0.5 * within.sum() + across.sum() };
        let members = left.chunks_exact(observed.len());
        for (index, member) in members.clone().enumerate() {
            sums.to_observed += distance(member, observed);
            sums.between += members.clone().take(index).map(|other| distance(member, other)).sum::<f64>();
        }
        sums
    }
}

struct Numbers<'a> {
    observed: f64,
    members: &'a [f64],
}

impl Work for Numbers<'_> {
    type Output = Distances;

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) -> Distances {
        #[inline(always)]
        fn to_all<S: Simd>(simd: S, own: Lanes<S>, others: &[f64]) -> Lanes<S> {
            let mut sum = Lanes::splat(simd, 0.0);
            for &other in others {
                sum = sum + (own - Lanes::splat(simd, other)).abs();
            }
            sum
        }
        let mut members = self.members;
        let [mut to_observed, mut within, mut across] = [Lanes::splat(simd, 0.0); 3];
        while let Some((block, later)) = members.split_first_chunk() {
            let own = Lanes::new(simd, *block);
            to_observed = to_observed + to_all(simd, own, &[self.observed]);
            (within, across, members) = (within + to_all(simd, own, block), across + to_all(simd, own, later), later);
        }
        Distances::with_leftovers([to_observed, within, across], &[self.observed], members, |a, b| (a[0] - b[0]).abs())
    }
}

struct Points<'a, M> {
    observed: &'a [f64],
    members: Matrix<'a>,
    metric: M,
}

impl<M: Metric> Work for Points<'_, M> {
    type Output = Distances;

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) -> Distances {
        /// For each member of a block, its squared distance to each of these points.
        #[inline(always)]
        fn squares<S: Simd, const N: usize>(simd: S, axes: &[Lanes<S>], points: [&[f64]; N]) -> [Lanes<S>; N] {
            let (mut sums, mut points) = ([Lanes::splat(simd, 0.0); N], points);
            // With their length known, the loop needs no checks of bounds.
            for point in &mut points {
                *point = &point[..axes.len()];
            }
            for (axis, &own) in axes.iter().enumerate() {
                for (sum, point) in sums.iter_mut().zip(points) {
                    let gap = own - Lanes::splat(simd, point[axis]);
                    *sum = *sum + gap * gap;
                }
            }
            sums
        }

        /// For each member of a block, sums its distances to the points in a flat list.
        #[inline(always)]
        fn to_all<S: Simd>(simd: S, metric: impl Metric, axes: &[Lanes<S>], mut points: &[f64]) -> Lanes<S> {
            let (mut sum, dimension) = (Lanes::splat(simd, 0.0), axes.len());
            // Each addition waits for the one before, so four points are measured side by side.
            while let Some((four, rest)) = points.split_at_checked(4 * dimension) {
                let [a, b, c, d] =
                    squares(simd, axes, [four, &four[dimension..], &four[2 * dimension..], &four[3 * dimension..]]);
                let roots =
                    (metric.of_squares(a) + metric.of_squares(b)) + (metric.of_squares(c) + metric.of_squares(d));
                (sum, points) = (sum + roots, rest);
            }
            while let Some((point, rest)) = points.split_at_checked(dimension) {
                (sum, points) = (sum + metric.of_squares(squares(simd, axes, [point])[0]), rest);
            }
            sum
        }
        let Matrix { dimension, mut values } = self.members;
        let mut axes = vec![Lanes::splat(simd, 0.0); if self.members.count() < LANES { 0 } else { dimension }];
        let [mut to_observed, mut within, mut across] = [Lanes::splat(simd, 0.0); 3];
        while let Some((block, later)) = values.split_at_checked(LANES * dimension) {
            for (lane, member) in block.chunks_exact(dimension).enumerate() {
                axes.iter_mut().zip(member).for_each(|(axis, &value)| axis.values[lane] = value);
            }
            to_observed = to_observed + to_all(simd, self.metric, &axes, self.observed);
            (within, across, values) = (
                within + to_all(simd, self.metric, &axes, block),
                across + to_all(simd, self.metric, &axes, later),
                later,
            );
        }
        let distance =
            |a: &[f64], b: &[f64]| self.metric.of_square(a.iter().zip(b).map(|(a, b)| (a - b) * (a - b)).sum());
        Distances::with_leftovers([to_observed, within, across], self.observed, values, distance)
    }
}
