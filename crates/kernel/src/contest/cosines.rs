//! A series' projections on its slowest cosines.
//!
//! Each pair of models may share a different number of times, and a Fourier transform of an arbitrary length is slow.
//! Only the slowest cosines are wanted, so the series is smoothed and halved until it is a few times as long as their
//! number. The smoothing shrinks each cosine by a known factor, which is undone at the end.

use std::f64::consts::PI;

use crate::special::dispatch::{dispatch, inlined};

/// The smoothing takes the mean of neighbours so many times.
const PASSES: usize = 32;

/// Halving mixes a faster wave into the one of frequency w, at tan(w/2)^PASSES of its size. Up to this w, that is below 1e-15.
const HIGHEST_FREQUENCY_TO_HALVE: f64 = 0.65;

/// Twice the weights that those passes give, which are the binomial probabilities.
const WEIGHTS: [f64; PASSES + 1] = {
    let (mut weights, mut index) = ([2.0 / (1u64 << PASSES) as f64; PASSES + 1], 1);
    while index <= PASSES {
        weights[index] = weights[index - 1] * (PASSES + 1 - index) as f64 / index as f64;
        index += 1;
    }
    weights
};

/// Every second value of the smoothed series, which begins `PASSES / 2` places before the given one.
#[inline(always)]
fn smoothed_and_halved(series: &[f64]) -> Vec<f64> {
    const REACH: usize = PASSES / 2;
    let length = series.len().div_ceil(2) + REACH;
    let [mut even, mut odd] = [(); 2].map(|()| vec![0.0; length + REACH]);
    let (pairs, last) = series.as_chunks::<2>();
    for ((even, odd), pair) in even[REACH..].iter_mut().zip(&mut odd[REACH..]).zip(pairs) {
        (*even, *odd) = (pair[0], pair[1]);
    }
    even[REACH + pairs.len()] = last.first().copied().unwrap_or(0.0);
    let mut halved = vec![0.0; length];
    for (value, (even, odd)) in halved.iter_mut().zip(even.windows(REACH + 1).zip(odd.windows(REACH))) {
        let mut sum = WEIGHTS[PASSES] * even[REACH];
        for index in 0..REACH {
            sum += WEIGHTS[2 * index] * even[index] + WEIGHTS[2 * index + 1] * odd[index];
        }
        *value = sum;
    }
    halved
}

/// For each angle a, the sums of x(m) cos(a m) and of x(m) sin(a m), by Horner's rule.
#[inline(always)]
fn sums_of_waves(series: &[f64], angles: impl Iterator<Item = f64>) -> [Vec<f64>; 2] {
    let (sines, cosines): (Vec<f64>, Vec<f64>) = angles.map(f64::sin_cos).unzip();
    let [mut reals, mut imaginaries] = [(); 2].map(|()| vec![0.0; sines.len()]);
    for &value in series.iter().rev() {
        for (((real, imaginary), sine), cosine) in reals.iter_mut().zip(&mut imaginaries).zip(&sines).zip(&cosines) {
            (*real, *imaginary) = (*real * cosine - *imaginary * sine + value, *real * sine + *imaginary * cosine);
        }
    }
    [reals, imaginaries]
}

/// For j from 1 to `count`, the sum of x(t) cos(pi j (t + 1/2) / T) over the T values, with t counted from 0.
pub fn projections(mut series: Vec<f64>, count: usize) -> Vec<f64> {
    let slowest = PI / series.len() as f64;
    let frequencies = || (1..=count).map(move |j| j as f64 * slowest);
    // The place of the first value, and the distance between values.
    let (mut start, mut step) = (0.5, 1.0);
    while series.len() > 4 * PASSES && count as f64 * slowest * step <= HIGHEST_FREQUENCY_TO_HALVE {
        series = dispatch(inlined!(|| smoothed_and_halved(&series)));
        (start, step) = (start - (PASSES / 2) as f64 * step, 2.0 * step);
    }
    let [reals, imaginaries] = dispatch(inlined!(|| sums_of_waves(&series, frequencies().map(|w| w * step))));
    let projection = |((w, real), imaginary): ((f64, f64), f64)| {
        // Each halving has shrunk the wave by cos(w step / 2)^PASSES, and Viete's formula gives the product of those.
        let shrinking = ((w * step / 2.0).sin() / (step * (w / 2.0).sin())).powi(PASSES as i32);
        let (sine, cosine) = (w * start).sin_cos();
        (real * cosine - imaginary * sine) / shrinking
    };
    frequencies().zip(reals).zip(imaginaries).map(projection).collect()
}
