//! Numbers as short text.

/// Each letter holds five bits of a number, and says whether more follow. None needs escaping in HTML or JSON.
const LETTERS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";

/// Values are rounded to a multiple of `step`, or to so many `digits` if that is coarser. The rounded values are numbered in order.
pub struct Rounding {
    pub step: f64,
    pub digits: i32,
}

impl Rounding {
    /// It is fine enough for a series with these observations or, if those do not vary, with these forecasts too. A series that is
    /// far from 0 beside its own range, as temperatures in kelvin are, gets more digits.
    pub fn suiting(observed: impl Iterator<Item = f64>, forecasts: impl Iterator<Item = f64>) -> Self {
        let widen = |[low, high]: [f64; 2], value: f64| {
            if value.is_finite() { [low.min(value), high.max(value)] } else { [low, high] }
        };
        let of_observed = observed.fold([f64::INFINITY, f64::NEG_INFINITY], widen);
        let [low, high] =
            if of_observed[0] < of_observed[1] { of_observed } else { forecasts.fold(of_observed, widen) };
        let size = Some(low.abs().max(high.abs())).filter(|size| size.is_normal()).unwrap_or(1.0);
        let range = Some(high - low).filter(|range| range.is_normal()).unwrap_or(size);
        Self {
            step: 10f64.powf((range.log10().floor() - 3.0).max(-290.0)),
            digits: (3 + (size / range).log10().round() as i32).clamp(3, 9),
        }
    }

    /// `None` for a value that is not finite.
    pub fn index(&self, value: f64) -> Option<i64> {
        let (steps, most) = (value.abs() / self.step, 10f64.powi(self.digits));
        let dropped_digits = if steps < most { 0.0 } else { (steps / most).log10().floor() + 1.0 };
        let index = (steps / 10f64.powf(dropped_digits)).round() + dropped_digits * (most - most / 10.0);
        index.is_finite().then_some(index.copysign(value) as i64)
    }
}

/// Each number is written as its difference from one before it, which is small.
#[derive(Default)]
pub struct Packer {
    pub text: String,
    last: i64,
    next_task: usize,
}

impl Packer {
    fn push(&mut self, number: i64) {
        let mut bits = ((number << 1) ^ (number >> 63)) as u64;
        while bits >= 32 {
            self.text.push(LETTERS[32 + (bits % 32) as usize].into());
            bits /= 32;
        }
        self.text.push(LETTERS[bits as usize].into());
    }

    pub fn push_task(&mut self, round: i64, time: i64) {
        self.push(round - self.last);
        self.push(time - round);
        self.last = round;
    }

    /// The values are the centre, and the ends of the inner interval and of the outer.
    pub fn push_forecast(&mut self, task: usize, values: [Option<i64>; 5]) {
        let absent: i64 = (0..).zip(values).map(|(bit, value)| i64::from(value.is_none()) << bit).sum();
        self.push(32 * (task as i64 - self.next_task as i64) + absent);
        self.next_task = task + 1;
        let mut known = [self.last; 5];
        for (place, from) in [0, 0, 0, 1, 2].into_iter().enumerate() {
            let before = known[from];
            known[place] = values[place].unwrap_or(before);
            values[place].into_iter().for_each(|value| self.push(value - before));
        }
        self.last = known[0];
    }
}
