//! Solving for x, in a bounded number of steps.

use super::Tails;

/// The x in [low, high] at which a continuous distribution function reaches p, for 0 < p < 1.
/// `at` gives the tails and the density.
///
/// The search works on the logarithm of the smaller tail, which is nearly a straight line far out.
pub fn invert(p: f64, (low, high): (f64, f64), guess: f64, at: impl Fn(f64) -> (Tails, f64)) -> f64 {
    increasing_root(low, high, guess, |x| {
        let (Tails { below, above }, density) = at(x);
        if p <= 0.5 { ((below / p).ln(), density / below) } else { (((1.0 - p) / above).ln(), density / above) }
    })
}

/// Finds where an increasing function reaches 0, by Newton's method, falling back on bisection. `f` gives the
/// function's value and its slope.
pub fn increasing_root(mut low: f64, mut high: f64, guess: f64, f: impl Fn(f64) -> (f64, f64)) -> f64 {
    const NEWTON_STEPS: usize = 40;
    // Once the value is this close to 0, one more Newton step reaches the function's own rounding error.
    const CLOSE: f64 = 1e-12;
    let mut next = guess;
    for step in 0.. {
        let x = if step < NEWTON_STEPS && low < next && next < high { next } else { midpoint_in_bits(low, high) };
        if !(low < x && x < high) {
            break;
        }
        let (value, slope) = f(x);
        *(if value >= 0.0 { &mut high } else { &mut low }) = x;
        next = x - value / slope;
        if value.abs() < CLOSE {
            return if low <= next && next <= high { next } else { x };
        } else if next == x {
            next = if value < 0.0 { x.next_up() } else { x.next_down() };
        }
    }
    high
}

/// Gives the double that has as many doubles between it and `low` as between it and `high`. Bisecting this way closes
/// any bracket in 64 steps.
fn midpoint_in_bits(low: f64, high: f64) -> f64 {
    let reorder = |bits: i64| if bits < 0 { i64::MIN - bits } else { bits };
    f64::from_bits(reorder(reorder(low.to_bits() as i64).midpoint(reorder(high.to_bits() as i64))) as u64)
}
