//! A copula of a named family, in a dimension and a direction.

mod parameters;

use nalgebra::DMatrix;
pub use parameters::{tau, theta};
use rand::SeedableRng;
use rand::distr::{Distribution, Open01};

use super::archimedean::Archimedean;
use super::gaussian::{self, BivariateGaussian};
use super::tawn::Tawn;
use super::{Direction, bivariate, orthant, simulated};
use crate::copula::Cone;
use crate::ensemble::Matrix;
use crate::special::normal;
use crate::{Error, Result, check};

/// In more dimensions than this, H underflows.
const MOST_DIMENSIONS: usize = 100;

/// The dimension d is limited in the direction 'NE' because an Archimedean copula's survival function has 2^d terms.
const MOST_SURVIVAL_DIMENSIONS: usize = 10;

/// The number of blocks of quasi-random points used to integrate a Gaussian H that is then passed to K.
const COPPIT_BLOCKS: usize = 8;
/// The same number for the H of each draw from which K is simulated.
const DRAW_BLOCKS: usize = 1;

#[derive(PartialEq)]
enum Shape {
    Archimedean(Archimedean),
    Tawn(Tawn),
    /// The Gaussian copula holds its correlation matrix.
    Gaussian(DMatrix<f64>),
}

#[derive(PartialEq)]
pub struct Copula {
    shape: Shape,
    dimension: usize,
    direction: Direction,
}

impl Copula {
    /// Gives `None` if the dimension or a parameter is NaN.
    pub fn new(family: &str, params: &[f64], dimension: f64, direction: &str) -> Result<Option<Self>> {
        if dimension.is_nan() {
            return Ok(None);
        }
        let dimension = check::whole("the dimension", dimension, MOST_DIMENSIONS)?;
        parameters::shape(family, params, dimension)?.map(|shape| Self::of(shape, dimension, direction)).transpose()
    }

    fn of(shape: Shape, dimension: usize, direction: &str) -> Result<Self> {
        let shape = if dimension == 1 { Shape::Archimedean(Archimedean::Independence) } else { shape };
        let copula = Self { shape, dimension, direction: Direction::named(direction, dimension)? };
        if matches!(copula.shape, Shape::Archimedean(_)) && !copula.has_closed_form() {
            Error::limit(
                "the dimension of an Archimedean copula in the direction 'NE'",
                dimension,
                MOST_SURVIVAL_DIMENSIONS,
            )?;
        }
        Ok(copula)
    }

    /// Whether H is the copula's own distribution function, evaluated at the marginal probabilities of the cone.
    fn has_closed_form(&self) -> bool {
        self.direction == Direction::SouthWest || self.shape == Shape::Archimedean(Archimedean::Independence)
    }

    /// H at the observation whose marginal PITs are `u`.
    pub fn cdf(&self, u: &[f64]) -> Result<f64> {
        self.cdf_with(u, orthant::MOST_BLOCKS)
    }

    fn cdf_with(&self, u: &[f64], blocks: usize) -> Result<f64> {
        if u.iter().any(|u| u.is_nan()) {
            return Ok(f64::NAN);
        }
        u.iter().try_for_each(|&u| check::probability("an element of u", u).map(drop))?;
        let reflected =
            || u.iter().enumerate().map(|(axis, &u)| if self.direction.is_upward(axis) { 1.0 - u } else { u });
        let value = match &self.shape {
            Shape::Archimedean(copula) if self.has_closed_form() => copula.cdf(&reflected().collect::<Vec<_>>()),
            Shape::Archimedean(copula) if self.dimension == 2 => bivariate::cdf(copula, self.direction, u),
            Shape::Archimedean(copula) => survival(*copula, u),
            Shape::Tawn(copula) => bivariate::cdf(copula, self.direction, u),
            Shape::Gaussian(matrix) if self.dimension == 2 => {
                bivariate::cdf(&BivariateGaussian::new(matrix[(0, 1)]), self.direction, u)
            }
            Shape::Gaussian(matrix) => {
                orthant::probability(matrix, &reflected().map(normal::icdf).collect::<Vec<_>>(), blocks)?
            }
        };
        Ok(value.clamp(0.0, reflected().fold(1.0, f64::min)))
    }

    pub fn kendall(&self, w: f64) -> Result<f64> {
        if w.is_nan() || check::probability("w", w)? == 0.0 || w == 1.0 {
            return Ok(w);
        }
        let value = match &self.shape {
            Shape::Archimedean(copula) if self.has_closed_form() => copula.kendall(w.max(1e-300), self.dimension),
            Shape::Tawn(copula) if self.has_closed_form() => copula.kendall(w),
            Shape::Tawn(copula) => bivariate::kendall(copula, self.direction, w),
            Shape::Archimedean(copula) if self.dimension == 2 => bivariate::kendall(copula, self.direction, w),
            Shape::Gaussian(matrix) if self.dimension == 2 => {
                bivariate::kendall(&BivariateGaussian::new(matrix[(0, 1)]), self.direction, w)
            }
            Shape::Archimedean(copula) => {
                let key = format!("{copula:?} {}", self.dimension).bytes().map(u64::from).collect();
                simulated::kendall(key, w, |uniform| Ok(survival(*copula, &copula.sample(self.dimension, uniform))))?
            }
            Shape::Gaussian(matrix) => gaussian_kendall(matrix, w)?,
        };
        Ok(value.clamp(w, 1.0))
    }

    pub fn coppit(&self, u: &[f64]) -> Result<f64> {
        self.kendall(self.cdf_with(u, COPPIT_BLOCKS)?)
    }

    /// One draw, which depends on the seed alone.
    pub fn sample(&self, seed: u64) -> Result<Vec<f64>> {
        let mut generator = rand_pcg::Pcg64::seed_from_u64(seed);
        let mut uniform = || Open01.sample(&mut generator);
        let draw = match &self.shape {
            Shape::Archimedean(copula) => copula.sample(self.dimension, &mut uniform),
            Shape::Tawn(copula) => copula.sample(&mut uniform),
            Shape::Gaussian(matrix) => {
                gaussian::sample(&gaussian::cholesky_factor(matrix.clone(), "params")?, &mut uniform)
            }
        };
        Ok(draw.into_iter().map(|u| u.clamp(f64::MIN_POSITIVE, 1f64.next_down())).collect())
    }
}

/// Simulates K for a Gaussian copula. By symmetry, it is the same in the directions 'SW' and 'NE'.
fn gaussian_kendall(matrix: &DMatrix<f64>, w: f64) -> Result<f64> {
    // The axes are sorted by a key made from their correlations, so that permuting them gives the same draws.
    let axis_keys: Vec<i64> =
        matrix.column_iter().map(|column| column.iter().map(|rho| (1e9 * rho.exp()) as i64).sum()).collect();
    let mut order: Vec<usize> = (0..axis_keys.len()).collect();
    order.sort_by_key(|&axis| axis_keys[axis]);
    let matrix = matrix.select_rows(&order).select_columns(&order);
    let lower = gaussian::cholesky_factor(matrix.clone(), "params")?;
    simulated::kendall(matrix.iter().map(|rho| rho.to_bits()).collect(), w, |uniform| {
        let limits: Vec<f64> = gaussian::sample(&lower, uniform).into_iter().map(normal::icdf).collect();
        orthant::probability(&matrix, &limits, DRAW_BLOCKS)
    })
}

/// P(U >= u), by inclusion and exclusion.
fn survival(copula: Archimedean, u: &[f64]) -> f64 {
    let mut chosen = Vec::with_capacity(u.len());
    let term = |subset: u32| {
        chosen.clear();
        chosen.extend((0..u.len()).filter(|axis| subset >> axis & 1 == 1).map(|axis| u[axis]));
        copula.cdf(&chosen) * if chosen.len() % 2 == 0 { 1.0 } else { -1.0 }
    };
    1.0 + (1..1 << u.len()).map(term).sum::<f64>()
}

/// The CopPIT of a multivariate normal forecast.
pub fn coppit_normal(observed: &[f64], mean: &[f64], covariance: &[&[f64]], cone: &Cone<'_>) -> Result<f64> {
    let dimension = check::whole("the length of observed", observed.len() as f64, orthant::MOST_DIMENSIONS)?;
    Error::same_length(["observed", "mean"], [dimension, mean.len()])?;
    Error::same_length(["observed", "covariance"], [dimension, covariance.len()])?;
    covariance
        .iter()
        .try_for_each(|row| Error::same_length(["observed", "a row of covariance"], [dimension, row.len()]))?;
    if covariance.iter().copied().chain([observed, mean]).flatten().any(|value| value.is_nan()) {
        return Ok(f64::NAN);
    }
    let direction = match cone {
        Cone::Named(direction) => direction,
        // In the basis's own coordinates, the forecast is another normal distribution.
        Cone::Basis(_) => {
            mean.iter().try_for_each(|&mean| check::finite("mean", mean).map(drop))?;
            let turn = |points: &[f64]| cone.orient(points, dimension, "observed");
            let half_turned = Matrix { dimension, values: &turn(&covariance.concat())? }.by_axis();
            let turned = turn(&half_turned)?;
            let rows: Vec<&[f64]> = turned.chunks_exact(dimension).collect();
            return coppit_normal(&turn(observed)?, &turn(mean)?, &rows, &Cone::Named("SW"));
        }
    };
    let sd = |axis: usize| covariance[axis][axis].sqrt();
    let correlation = |i: usize, j: usize| covariance[i][j] / sd(i) / sd(j);
    let is_symmetric = |i: usize| (0..=i).all(|j| (correlation(i, j) - correlation(j, i)).abs() <= 1e-6);
    if !(0..dimension).all(is_symmetric) {
        return Err(Error::NotPositiveDefinite("covariance"));
    }
    let pit = |axis: usize| Ok(normal::cdf((observed[axis] - check::finite("mean", mean[axis])?) / sd(axis)));
    let u = (0..dimension).map(pit).collect::<Result<Vec<f64>>>()?;
    Copula::of(parameters::normal(dimension, "covariance", correlation)?, dimension, direction)?.coppit(&u)
}
