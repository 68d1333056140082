//! Tawn's asymmetric extreme-value copula.

use super::archimedean::{Archimedean, norm};
use super::bivariate::Bivariate;
use crate::special::quadrature::tanh_sinh;

/// With a = -ln u1 and b = -ln u2, C = exp(-(1 - psi) b - (a^theta + (psi b)^theta)^(1 / theta)), for theta > 1 and psi in (0, 1].
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Tawn {
    pub theta: f64,
    pub psi: f64,
}

impl Tawn {
    /// Kendall's tau is the integral of t (1 - t) A''(t) / A(t), for the Pickands function A. The integrand has a spike
    /// for large theta, which the change of variable to q = (psi t)^theta / ((1 - t)^theta + (psi t)^theta) removes.
    /// For theta = 2.8 and psi = 1 / 2.8, tau is 0.285.
    pub fn tau(self) -> f64 {
        let Self { theta, psi } = self;
        (1.0 - 1.0 / theta) * tanh_sinh(0.0, 1.0, 1e-13, |q| psi / (psi + (1.0 - psi) * q.powf(1.0 / theta)))
    }

    /// K(w) = w - (1 - tau) w ln w, as for every extreme-value copula.
    pub fn kendall(self, w: f64) -> f64 {
        w - (1.0 - self.tau()) * w * w.ln()
    }

    /// The copula is Gumbel's at (u1, u2^psi) times u2^(1 - psi). So u2 is drawn as the larger of a power of Gumbel's
    /// second coordinate and a power of an independent uniform.
    pub fn sample(self, uniform: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let pair = Archimedean::Gumbel(self.theta).sample(2, uniform);
        vec![pair[0], pair[1].powf(1.0 / self.psi).max(uniform().powf(1.0 / (1.0 - self.psi)))]
    }
}

impl Bivariate for Tawn {
    fn with_slopes(&self, u: [f64; 2]) -> (f64, [f64; 2]) {
        let Self { theta, psi } = *self;
        let (a, b) = (-u[0].ln(), -u[1].ln());
        let norm = norm([a, psi * b].into_iter(), theta);
        let (value, norm_slope) = ((-(1.0 - psi) * b - norm).exp(), |part: f64| (part / norm).powf(theta - 1.0));
        (value, [value / u[0] * norm_slope(a), value / u[1] * (1.0 - psi + psi * norm_slope(psi * b))])
    }
}
