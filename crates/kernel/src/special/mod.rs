//! Special functions and numerical tools. Each comes from a library where one is exact enough.

pub mod beta;
pub mod block;
pub mod dispatch;
#[cfg(test)]
pub mod every_path;
pub mod fitted;
pub mod gamma;
pub mod lanes;
pub mod normal;
pub mod quadrature;
pub mod roots;
pub mod stirling;
pub mod student;
pub mod vector;

/// Below this, products inside the libraries underflow, and the first term of a series is already exact.
pub const TINY: f64 = 1e-300;

/// P(X <= x) and P(X > x), each with a small relative error.
#[derive(Clone, Copy)]
pub struct Tails {
    pub below: f64,
    pub above: f64,
}

impl Tails {
    pub const NONE_BELOW: Self = Self { below: 0.0, above: 1.0 };
    pub const ALL_BELOW: Self = Self { below: 1.0, above: 0.0 };

    /// Swaps the two tails, which gives those of -X at -x.
    pub fn flipped(self) -> Self {
        Self { below: self.above, above: self.below }
    }

    fn from_ln_below(ln_below: f64) -> Self {
        Self { below: ln_below.exp(), above: -ln_below.exp_m1() }
    }

    /// Converts a library's result, with NaN for an error. The library fails only for input far outside our limits.
    fn from_library<E>(pair: Result<(f64, f64), E>) -> Self {
        let (below, above) = pair.unwrap_or((f64::NAN, f64::NAN));
        Self { below, above }
    }
}

/// a - b, except that the difference of equal infinities is 0 and not NaN.
#[inline]
pub fn minus(a: f64, b: f64) -> f64 {
    if a == b { 0.0 } else { a - b }
}

/// max(a - b, 0), or NaN if either is NaN.
#[inline]
pub fn excess(a: f64, b: f64) -> f64 {
    if a <= b { 0.0 } else { a - b }
}

/// The product of a and b, except that zero times infinity is zero. So an infinite quantile or bound that has no weight
/// adds nothing.
#[inline]
pub fn times(a: f64, b: f64) -> f64 {
    let product = a * b;
    if product.is_nan() && !a.is_nan() && !b.is_nan() { 0.0 } else { product }
}

/// The logarithm of the sum of the terms' exponentials, none of which need fit in a double.
pub fn ln_sum_exp(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let largest = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    largest + terms.map(|term| minus(term, largest).exp()).sum::<f64>().ln()
}
