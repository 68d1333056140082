//! Archimedean copulas: C(u) = g(t(u1) + ... + t(ud)), for a generator g and its inverse t.
//!
//! Under strong dependence t overflows or underflows, so each formula is written without it where it can be.

use smallvec::{SmallVec, smallvec};

use super::bivariate::Bivariate;
use crate::special::quadrature::tanh_sinh;
use crate::special::{ln_sum_exp, roots};

/// A family and its parameter theta. A theta that gives independence is always stored as `Independence` instead.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Archimedean {
    Independence,
    Gumbel(f64),
    Clayton(f64),
    Frank(f64),
    Joe(f64),
}

/// Where ln x is below this, 1 - exp(-x) equals x to double precision.
const NEGLIGIBLE: f64 = -40.0;

/// ln(1 - exp(x)), for x <= 0.
fn ln_1m_exp(x: f64) -> f64 {
    if x > -0.7 { (-x.exp_m1()).ln() } else { (-x.exp()).ln_1p() }
}

/// The norm (x1^theta + ... + xd^theta)^(1 / theta) of numbers that are not negative.
pub(super) fn norm(values: impl Iterator<Item = f64> + Clone, theta: f64) -> f64 {
    let largest = values.clone().fold(0.0, f64::max);
    if largest == 0.0 {
        0.0
    } else {
        largest * values.map(|value| (value / largest).powf(theta)).sum::<f64>().powf(1.0 / theta)
    }
}

fn frank_t(theta: f64, u: f64) -> f64 {
    let rest = (-theta * u).exp() * ((-theta * (1.0 - u)).exp_m1() / (-theta).exp_m1());
    if rest < 0.5 { -(-rest).ln_1p() } else { -((-theta * u).exp_m1() / (-theta).exp_m1()).ln() }
}

fn frank_g(theta: f64, t: f64) -> f64 {
    -if theta > 1.0 { ln_1m_exp(ln_1m_exp(-theta) - t) } else { ((-theta).exp_m1() * (-t).exp()).ln_1p() } / theta
}

/// Joe's generator g, evaluated at `share` times the sum of t(u) over the coordinates.
fn joe_g(theta: f64, u: &[f64], share: f64) -> f64 {
    let powers = u.iter().map(|u| theta * (-u).ln_1p());
    let ln_rest = match powers.clone().all(|power| power < NEGLIGIBLE) {
        true => share.ln() + ln_sum_exp(powers),
        false => ln_1m_exp(share * powers.map(ln_1m_exp).sum::<f64>()),
    };
    -(ln_rest / theta).exp_m1()
}

impl Archimedean {
    pub fn cdf(self, u: &[f64]) -> f64 {
        let (at, lowest) =
            u.iter().copied().enumerate().fold((0, 1.0), |low, next| if next.1 < low.1 { next } else { low });
        match self {
            _ if lowest == 0.0 => 0.0,
            Self::Independence => u.iter().product(),
            Self::Gumbel(theta) => (-norm(u.iter().map(|u| -u.ln()), theta)).exp(),
            Self::Clayton(theta) => {
                let others = u.iter().enumerate().filter(|&(index, _)| index != at);
                let rest: f64 = others.map(|(_, u)| -(lowest / u).powf(theta) * (theta * u.ln()).exp_m1()).sum();
                lowest * (-rest.max(-1.0).ln_1p() / theta).exp()
            }
            Self::Frank(theta) => frank_g(theta, u.iter().map(|&u| frank_t(theta, u)).sum()),
            Self::Joe(theta) => joe_g(theta, u, 1.0),
        }
    }

    /// The first `count` of the terms (-t)^k g_k(t) / k! at t = t(w), where g_k is the k-th derivative and 0 < w < 1.
    ///
    /// They are the coefficients of g(t - t s) in s, which come from recurrences for the exponential, the logarithm
    /// and the power of a series. Unlike the derivatives' closed forms, those do not cancel in many dimensions.
    fn terms(self, w: f64, count: usize) -> SmallVec<[f64; 24]> {
        let mut terms: SmallVec<[f64; 24]> = smallvec![w; count];
        // Builds the coefficients of the inner series from the first one, and the ratio of each to the one before it.
        let series = |first: f64, ratio: &dyn Fn(f64) -> f64| {
            let mut inner: SmallVec<[f64; 24]> = smallvec![first; count];
            (2..count).for_each(|k| inner[k] = inner[k - 1] * ratio(k as f64));
            inner
        };
        // Fills `terms` with the coefficients of `factor` (1 - (1 - A)^power) / power, where A is a multiple of exp(t
        // s) - 1.
        let mut power_of = |first: f64, t: f64, power: f64, factor: f64| {
            let inner = series(first, &|k| t / k);
            for k in 1..count {
                let earlier: f64 = (1..k).map(|j| inner[j] * terms[k - j] * ((k - j) as f64 - power * j as f64)).sum();
                terms[k] = factor * inner[k] + earlier / k as f64;
            }
        };
        match self {
            Self::Frank(theta) => {
                power_of((theta * w).exp_m1() * frank_t(theta, w), frank_t(theta, w), 0.0, 1.0 / theta)
            }
            Self::Joe(theta) => {
                let power = (theta * (-w).ln_1p()).max(NEGLIGIBLE);
                power_of((-power).exp_m1() * -ln_1m_exp(power), -ln_1m_exp(power), 1.0 / theta, (1.0 - w) / theta);
            }
            Self::Independence => (1..count).for_each(|k| terms[k] = terms[k - 1] * -w.ln() / k as f64),
            Self::Clayton(theta) => {
                let rest = -(theta * w.ln()).exp_m1();
                (1..count).for_each(|k| terms[k] = terms[k - 1] * rest * (1.0 / theta + (k - 1) as f64) / k as f64);
            }
            Self::Gumbel(theta) => {
                let inner = series(-w.ln() / theta, &|k| (k - 1.0 - 1.0 / theta) / k);
                (1..count).for_each(|k| {
                    terms[k] = (1..=k).map(|j| j as f64 * inner[j] * terms[k - j]).sum::<f64>() / k as f64
                });
            }
        }
        terms
    }

    /// K(w) for 0 < w < 1 (Barbe and others, 1996). For Gumbel's theta = 2 in two dimensions, K(1/2) is 0.673287.
    pub fn kendall(self, w: f64, dimension: usize) -> f64 {
        self.terms(w, dimension).iter().sum()
    }

    pub fn tau(self) -> f64 {
        match self {
            Self::Independence => 0.0,
            Self::Gumbel(theta) => 1.0 - 1.0 / theta,
            Self::Clayton(theta) => theta / (theta + 2.0),
            Self::Frank(_) | Self::Joe(_) => 1.0 - 4.0 * tanh_sinh(0.0, 1.0, 1e-13, |w| self.terms(w, 2)[1]),
        }
    }

    /// Draws w = C(U) from K, and then splits t(w) among the coordinates in uniformly random shares (McNeil and
    /// Nešlehová, 2009).
    pub fn sample(self, dimension: usize, uniform: &mut dyn FnMut() -> f64) -> Vec<f64> {
        let p = uniform();
        let w = roots::increasing_root(0.0, 1.0, p.powi(dimension as i32), |w| {
            let terms = self.terms(w, dimension + 1);
            let kendall: f64 = terms[..dimension].iter().sum();
            ((kendall / p).ln(), dimension as f64 * terms[dimension] / terms[1] / kendall)
        });
        let gaps: Vec<f64> = (0..dimension).map(|_| -uniform().ln()).collect();
        let total: f64 = gaps.iter().sum();
        let coordinate = |share: f64| match self {
            Self::Independence => w.powf(share),
            Self::Gumbel(theta) => w.powf(share.powf(1.0 / theta)),
            Self::Clayton(theta) => w * (-((1.0 - share) * (theta * w.ln()).exp_m1()).ln_1p() / theta).exp(),
            Self::Frank(theta) => frank_g(theta, share * frank_t(theta, w)),
            Self::Joe(theta) => joe_g(theta, &[w], share),
        };
        gaps.iter().map(|gap| coordinate(gap / total)).collect()
    }

    /// ln |t'(w)|, up to an added constant.
    fn ln_slope(self, w: f64) -> f64 {
        match self {
            Self::Independence => -w.ln(),
            Self::Gumbel(theta) => (theta - 1.0) * (-w.ln()).ln() - w.ln(),
            Self::Clayton(theta) => -(theta + 1.0) * w.ln(),
            Self::Frank(theta) => -(theta * w).exp_m1().abs().ln(),
            Self::Joe(theta) => (theta - 1.0) * (-w).ln_1p() - ln_1m_exp(theta * (-w).ln_1p()),
        }
    }
}

impl Bivariate for Archimedean {
    fn with_slopes(&self, u: [f64; 2]) -> (f64, [f64; 2]) {
        let value = self.cdf(&u);
        let at_value = self.ln_slope(value);
        (value, u.map(|u| (self.ln_slope(u) - at_value).exp()))
    }
}
