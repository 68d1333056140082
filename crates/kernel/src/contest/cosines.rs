//! A series' projections on its slowest cosines.
//!
//! Each pair of models may share a different number of times, and a Fourier transform of an arbitrary length is slow.
//! Only the slowest cosines are wanted, so the series is smoothed and halved until it is a few times as long as their
//! number. The smoothing shrinks each cosine by a known factor, which is undone at the end.

use std::f64::consts::PI;

use pulp::Simd;

use crate::special::dispatch::{Work, dispatch};
use crate::special::lanes::{LANES, Lanes};

/// The smoothing takes the mean of neighbours so many times. The slower the cosines are, the fewer passes they need.
const FEW_PASSES: usize = 12;
const MANY_PASSES: usize = 32;

/// Halving mixes a faster wave into the one of frequency w, at tan(w/2)^passes of its size. Up to these w, that is below 1e-15.
const HIGHEST_FREQUENCY_FOR_FEW: f64 = 0.11;
const HIGHEST_FREQUENCY_FOR_MANY: f64 = 0.65;

/// Twice the weights that the passes give, which are the binomial probabilities.
const fn weights(passes: usize) -> [f64; MANY_PASSES + 1] {
    let (mut weights, mut index) = ([2.0 / (1u64 << passes) as f64; MANY_PASSES + 1], 1);
    while index <= passes {
        weights[index] = weights[index - 1] * (passes + 1 - index) as f64 / index as f64;
        index += 1;
    }
    weights
}

/// So many vectors are worked on at once, since each step of a recurrence must wait for the one before.
const VECTORS: usize = 4;

/// Leaves every second value of the smoothed series, which begins `PASSES / 2` places before the given one.
struct SmoothAndHalve<'a, const PASSES: usize>(&'a mut Vec<f64>);

impl<const PASSES: usize> Work for SmoothAndHalve<'_, PASSES> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) {
        let (reach, weights) = (PASSES / 2, const { weights(PASSES) });
        let length = (self.0.len().div_ceil(2) + reach).next_multiple_of(LANES);
        let [mut even, mut odd] = [(); 2].map(|()| vec![0.0; length + reach]);
        let (pairs, last) = self.0.as_chunks::<2>();
        for ((even, odd), pair) in even[reach..].iter_mut().zip(&mut odd[reach..]).zip(pairs) {
            (*even, *odd) = (pair[0], pair[1]);
        }
        even[reach + pairs.len()] = last.first().copied().unwrap_or(0.0);
        self.0.resize(length, 0.0);
        let near = even.windows(reach + LANES).zip(odd.windows(reach + LANES)).step_by(LANES);
        for (halved, (even, odd)) in self.0.as_chunks_mut::<LANES>().0.iter_mut().zip(near) {
            // The weights are symmetric about the middle one.
            let mut sum = Lanes::splat(simd, weights[reach]) * Lanes::load(simd, &even[reach / 2..]);
            for index in 0..reach / 2 {
                let evens = Lanes::load(simd, &even[index..]) + Lanes::load(simd, &even[reach - index..]);
                let odds = Lanes::load(simd, &odd[index..]) + Lanes::load(simd, &odd[reach - 1 - index..]);
                sum = sum
                    + (Lanes::splat(simd, weights[2 * index]) * evens
                        + Lanes::splat(simd, weights[2 * index + 1]) * odds);
            }
            *halved = sum.values;
        }
    }
}

/// For each angle a, the sums of x(m) cos(a m) and of x(m) sin(a m). This is Clenshaw's recurrence in Reinsch's form,
/// which keeps its digits for small angles.
struct SumsOfWaves<'a> {
    series: &'a [f64],
    angles: &'a [f64],
}

impl Work for SumsOfWaves<'_> {
    type Output = Vec<(f64, f64)>;

    #[inline(always)]
    fn run<S: Simd>(&mut self, simd: S) -> Self::Output {
        let mut sums = Vec::with_capacity(self.angles.len());
        for angles in self.angles.chunks(VECTORS * LANES) {
            let mut factors = [[0.0; LANES]; VECTORS];
            for (factor, angle) in factors.as_flattened_mut().iter_mut().zip(angles) {
                *factor = -4.0 * (angle / 2.0).sin().powi(2);
            }
            let [mut terms, mut steps] = [[Lanes::splat(simd, 0.0); VECTORS]; 2];
            for &value in self.series.iter().rev() {
                for vector in 0..VECTORS {
                    terms[vector] = terms[vector] + steps[vector];
                    steps[vector] =
                        (steps[vector] + Lanes::splat(simd, value)) + Lanes::new(simd, factors[vector]) * terms[vector];
                }
            }
            let all = [factors, terms.map(|own| own.values), steps.map(|own| own.values)];
            for (index, angle) in angles.iter().enumerate() {
                let [factor, term, step] = all.each_ref().map(|own| own.as_flattened()[index]);
                sums.push((step - factor / 2.0 * term, term * angle.sin()));
            }
        }
        sums
    }
}

/// A series that may have been smoothed and halved.
struct Shortened {
    values: Vec<f64>,
    /// The place of the first value, and the distance between values.
    start: f64,
    step: f64,
}

impl Shortened {
    /// Halves it while the `fastest` cosine's frequency is at most the `highest`. It gives the factor by which that has shrunk a
    /// wave of any frequency.
    fn halve<const PASSES: usize>(&mut self, fastest: f64, highest: f64) -> impl Fn(f64) -> f64 + use<PASSES> {
        let before = self.step;
        while self.values.len() > 4 * MANY_PASSES && fastest * self.step <= highest {
            dispatch(SmoothAndHalve::<PASSES>(&mut self.values));
            (self.start, self.step) = (self.start - (PASSES / 2) as f64 * self.step, 2.0 * self.step);
        }
        let after = self.step;
        // Each halving has shrunk the wave by cos(w step / 2)^PASSES, and Viete's formula gives the product of those.
        move |w| match after > before {
            true => (before * (w * after / 2.0).sin() / (after * (w * before / 2.0).sin())).powi(PASSES as i32),
            false => 1.0,
        }
    }
}

/// For j from 1 to `count`, the sum of x(t) cos(pi j (t + 1/2) / T) over the T values, with t counted from 0.
pub fn projections(series: Vec<f64>, count: usize) -> Vec<f64> {
    let slowest = PI / series.len() as f64;
    let frequencies = || (1..=count).map(move |j| j as f64 * slowest);
    let mut short = Shortened { values: series, start: 0.5, step: 1.0 };
    let first_shrinking = short.halve::<FEW_PASSES>(count as f64 * slowest, HIGHEST_FREQUENCY_FOR_FEW);
    let second_shrinking = short.halve::<MANY_PASSES>(count as f64 * slowest, HIGHEST_FREQUENCY_FOR_MANY);
    let angles: Vec<f64> = frequencies().map(|w| w * short.step).collect();
    let projection = |(w, (real, imaginary)): (f64, (f64, f64))| {
        let (sine, cosine) = (w * short.start).sin_cos();
        (real * cosine - imaginary * sine) / (first_shrinking(w) * second_shrinking(w))
    };
    frequencies().zip(dispatch(SumsOfWaves { series: &short.values, angles: &angles })).map(projection).collect()
}
