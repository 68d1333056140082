//! The beta distribution, and the binomial mass, which has the same formula as the beta density.

use cdflib::special::{beta_log, try_beta_inc};

use super::gamma::{deviance, ln_factorial_rest};
use super::{TINY, Tails};

/// The regularised incomplete beta function and its complement, where `rest` is 1 - x.
pub fn tails(a: f64, b: f64, x: f64, rest: f64) -> Tails {
    if rest < x {
        tails(b, a, rest, x).flipped()
    } else if x < TINY {
        Tails::from_ln_below(a * x.ln() - a.ln() - beta_log(a, b))
    } else {
        Tails::from_library(try_beta_inc(a, b, x, 1.0 - x))
    }
}

/// The log probability of `hits` successes and `misses` failures, which need not be whole numbers. `q` is 1 - p. Like
/// [`super::gamma::ln_poisson`], it is in the saddle-point form.
pub fn ln_binomial(hits: f64, misses: f64, p: f64, q: f64) -> f64 {
    let ln_share = |share: f64, rest: f64| if rest < 0.5 { (-rest).ln_1p() } else { share.ln() };
    let trials = hits + misses;
    if misses == 0.0 {
        super::times(hits, ln_share(p, q))
    } else if hits == 0.0 {
        misses * ln_share(q, p)
    } else {
        let choices = ln_factorial_rest(trials) - ln_factorial_rest(hits) - ln_factorial_rest(misses);
        choices - deviance(hits, trials * p) - deviance(misses, trials * q)
    }
}
