//! A copula family's name and parameters, and Kendall's tau.

use std::f64::consts::FRAC_PI_2;

use nalgebra::DMatrix;

use super::Shape;
use crate::copula::archimedean::Archimedean::{self, Clayton, Frank, Gumbel, Independence, Joe};
use crate::copula::tawn::Tawn;
use crate::copula::{gaussian, orthant};
use crate::special::roots;
use crate::{Error, Result, check};

/// Beyond this limit on Frank's theta, exp(theta) overflows.
const MOST_FRANK: f64 = 700.0;
/// Beyond this limit on theta, the other families cannot be told from perfect dependence.
const MOST_THETA: f64 = 1e6;

#[derive(Clone, Copy)]
enum Family {
    Independence,
    Gumbel,
    Clayton,
    Frank,
    Joe,
    Tawn,
    Gaussian,
}

impl Family {
    fn named(name: &str) -> Result<Self> {
        let known = [
            ("gumbel", Self::Gumbel),
            ("clayton", Self::Clayton),
            ("frank", Self::Frank),
            ("joe", Self::Joe),
            ("gaussian", Self::Gaussian),
            ("tawn", Self::Tawn),
            ("independence", Self::Independence),
        ];
        Error::choose("family", name, &known)
    }
}

/// Checks a family's parameters and builds its copula. Gives `None` if a parameter is NaN.
pub(super) fn shape(family: &str, params: &[f64], dimension: usize) -> Result<Option<Shape>> {
    let kind = Family::named(family)?;
    let (wanted, what) = match kind {
        Family::Independence => (0, "nothing"),
        Family::Tawn => (2, "theta and psi"),
        Family::Gaussian => (dimension * (dimension - 1) / 2, "the correlations above the diagonal, row by row"),
        _ => (1, "theta"),
    };
    if params.len() != wanted {
        return Err(Error::Parameters { given: params.len(), wanted, what, dimension });
    } else if params.iter().any(|param| param.is_nan()) {
        return Ok(None);
    }
    let theta = params.first().copied().unwrap_or(0.0);
    let from_one = || check::that((1.0..=MOST_THETA).contains(&theta), "theta", theta, "from 1 to 1e6");
    let archimedean = |copula: Archimedean, neutral: f64| {
        Shape::Archimedean(if (theta - neutral).abs() < 1e-100 { Independence } else { copula })
    };
    if matches!(kind, Family::Clayton | Family::Frank) {
        check::that(theta >= 0.0 || dimension <= 2, "theta", theta, "at least 0 in more than two dimensions")?;
    }
    Ok(Some(match kind {
        Family::Independence => Shape::Archimedean(Independence),
        Family::Gumbel => archimedean(Gumbel(from_one()?), 1.0),
        Family::Joe => archimedean(Joe(from_one()?), 1.0),
        Family::Clayton => archimedean(
            Clayton(check::that(theta > -1.0 && theta <= MOST_THETA, "theta", theta, "above -1 and at most 1e6")?),
            0.0,
        ),
        Family::Frank => {
            archimedean(Frank(check::that(theta.abs() <= MOST_FRANK, "theta", theta, "from -700 to 700")?), 0.0)
        }
        Family::Tawn => {
            check::that(dimension == 2, "the dimension", dimension as f64, "2 for the family 'tawn'")?;
            let (theta, psi) = (from_one()?, check::probability("psi", params[1])?);
            if theta == 1.0 || psi == 0.0 { Shape::Archimedean(Independence) } else { Shape::Tawn(Tawn { theta, psi }) }
        }
        Family::Gaussian => {
            params.iter().try_for_each(|&rho| {
                check::that(rho.abs() < 1.0, "a correlation", rho, "strictly between -1 and 1").map(drop)
            })?;
            let place = |i: usize, j: usize| i * (2 * dimension - i - 1) / 2 + j - i - 1;
            normal(dimension, "params", |i, j| params[place(i, j)])?
        }
    }))
}

/// The Gaussian copula whose `correlation` at row i and column j > i is given.
pub(super) fn normal(dimension: usize, name: &'static str, correlation: impl Fn(usize, usize) -> f64) -> Result<Shape> {
    Error::limit("the dimension of a Gaussian copula", dimension, orthant::MOST_DIMENSIONS)?;
    // Above two dimensions, K is simulated and cached. Rounding the correlations lets covariances that differ only in
    // scale share one entry of the cache.
    let rounded = |rho: f64| if dimension > 2 { (rho * 1e10).round() / 1e10 + 0.0 } else { rho };
    let matrix =
        DMatrix::from_fn(
            dimension,
            dimension,
            |i, j| if i == j { 1.0 } else { rounded(correlation(i.min(j), i.max(j))) },
        );
    gaussian::cholesky_factor(matrix.clone(), name)?;
    Ok(if matrix.is_identity(0.0) { Shape::Archimedean(Independence) } else { Shape::Gaussian(matrix) })
}

/// Kendall's tau of the copula in two dimensions.
pub fn tau(family: &str, params: &[f64]) -> Result<f64> {
    Ok(match shape(family, params, 2)? {
        None => f64::NAN,
        Some(Shape::Archimedean(copula)) => copula.tau(),
        Some(Shape::Tawn(copula)) => copula.tau(),
        Some(Shape::Gaussian(matrix)) => matrix[(0, 1)].asin() / FRAC_PI_2,
    })
}

/// The parameter at which a one-parameter family has this Kendall's tau.
pub fn theta(family: &str, tau: f64) -> Result<f64> {
    let within = |possible: bool, allowed| check::that(possible || tau.is_nan(), "tau", tau, allowed);
    let solve = |copula: fn(f64) -> Archimedean, least: f64, most: f64, guess: f64| match tau.abs() {
        0.0 => least,
        tau if tau.is_nan() => tau,
        tau => roots::increasing_root(least, most, guess, |theta| {
            let (here, step) = (copula(theta).tau(), 1e-5 * theta.max(1.0));
            (here - tau, (copula(theta + step).tau() - here) / step)
        }),
    };
    let odds = tau.abs() / (1.0 - tau.abs());
    Ok(match Family::named(family)? {
        Family::Gumbel => 1.0 / (1.0 - within((0.0..1.0).contains(&tau), "at least 0 and below 1")?),
        Family::Clayton => 2.0 * within(tau > -1.0 && tau < 1.0, "strictly between -1 and 1")? / (1.0 - tau),
        Family::Gaussian => (FRAC_PI_2 * within(tau.abs() < 1.0, "strictly between -1 and 1")?).sin(),
        Family::Frank => within(tau.abs() <= 0.994, "from -0.994 to 0.994")
            .map(|_| solve(Frank, 0.0, MOST_FRANK, 4.0 * odds).copysign(tau))?,
        Family::Joe => within((0.0..=0.99999).contains(&tau), "from 0 to 0.99999")
            .map(|_| solve(Joe, 1.0, MOST_THETA, 1.0 + 1.7 * odds))?,
        Family::Tawn | Family::Independence => {
            return Err(Error::choice("family", family, ["gumbel", "clayton", "frank", "joe", "gaussian"]));
        }
    })
}
