//! H and K of any copula of two dimensions, in any direction.

use super::Direction;
use crate::special::quadrature::tanh_sinh;
use crate::special::roots;

pub trait Bivariate {
    /// C and its two partial derivatives, inside the unit square.
    fn with_slopes(&self, u: [f64; 2]) -> (f64, [f64; 2]);
}

/// Gives C and its partial derivatives at v, for the copula reflected along each axis on which the cone points upward.
/// The value of that reflected copula is the probability of the cone.
fn reflected(copula: &dyn Bivariate, direction: Direction, v: [f64; 2]) -> (f64, [f64; 2]) {
    let up = [0, 1].map(|axis| direction.is_upward(axis));
    let u =
        [0, 1].map(|axis| if up[axis] { 1.0 - v[axis] } else { v[axis] }.clamp(f64::MIN_POSITIVE, 1f64.next_down()));
    let (mut value, mut slopes) = copula.with_slopes(u);
    if up[0] {
        (value, slopes[1]) = (u[1] - value, 1.0 - slopes[1]);
    }
    if up[1] {
        (value, slopes[0]) = (v[0] - value, 1.0 - slopes[0]);
    }
    (value, slopes)
}

/// H at the observation whose marginal PITs are `u`.
pub fn cdf(copula: &dyn Bivariate, direction: Direction, u: &[f64]) -> f64 {
    let v = [0, 1].map(|axis| if direction.is_upward(axis) { 1.0 - u[axis] } else { u[axis] });
    // The result is clamped to the Fréchet bounds, within which every copula lies. They meet on the edges of the
    // square.
    reflected(copula, direction, v).0.max(v[0] + v[1] - 1.0).max(0.0).min(v[0].min(v[1]))
}

/// K(w) is w plus the integral of dH/du along the curve H = w (Genest and Rivest, 2001). It is good to 1e-6.
pub fn kendall(copula: &dyn Bivariate, direction: Direction, w: f64) -> f64 {
    let slope_on_curve = |first: f64| {
        let second = roots::increasing_root(w, (1.0 + w - first).min(1.0), w / first, |second| {
            let (value, slopes) = reflected(copula, direction, [first, second]);
            (value - w, slopes[1])
        });
        reflected(copula, direction, [first, second]).1[0].clamp(0.0, 1.0)
    };
    w + tanh_sinh(w, 1.0, 1e-7, slope_on_curve)
}
