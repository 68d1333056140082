//! The Kendall calibration diagram: at each w, the share of forecasts with H(y) <= w against the mean of K(w).

use smallvec::SmallVec;

use super::{Copula, Oriented};
use crate::{Result, check};

const MOST_POINTS: usize = 1_000;

/// One value for each w on the grid. A grid of up to a hundred steps needs no allocation.
type AtPoints<T> = SmallVec<[T; 101]>;

#[derive(Clone, Copy)]
pub struct KendallPoint {
    pub w: f64,
    pub observed: f64,
    pub predicted: f64,
}

#[derive(Default)]
pub struct Calibration {
    forecasts: f64,
    /// The observed and the predicted sum at w = 0, 1 / points, ..., 1.
    sums: AtPoints<[f64; 2]>,
    /// The last copula and its K at those points. It is kept because the next row often has the same copula.
    last: Option<(Copula, AtPoints<f64>)>,
}

impl Calibration {
    fn add(&mut self, values: impl ExactSizeIterator<Item = [f64; 2]>, forecasts: f64) {
        self.sums.resize(values.len().max(self.sums.len()), [0.0; 2]);
        self.sums.iter_mut().zip(values).for_each(|(sums, values)| *sums = [sums[0] + values[0], sums[1] + values[1]]);
        self.forecasts += forecasts;
    }

    /// The observation is pooled with the members, and each point's H is the share of the others in its cone. In a
    /// calibrated ensemble of any size, the observation's H is then distributed as a member's is. One with a NaN is missing.
    pub fn add_ensemble(&mut self, forecast: &Oriented, points: f64) -> Result<()> {
        let (points, members) = (check::whole("points", points, MOST_POINTS)?, forecast.members().count());
        if forecast.has_nan {
            return Ok(());
        }
        let first_reaching = |count: usize| (count * points).div_ceil(members);
        let mut reached = vec![0.0; points + 1];
        forecast.others_below_members()?.for_each(|count| reached[first_reaching(count)] += 1.0);
        let (own, mut passed) = (first_reaching(forecast.below_point()), 0.0);
        let values = reached.into_iter().enumerate().map(|(point, count)| {
            passed += count;
            [f64::from(own <= point), passed / members as f64]
        });
        self.add(values, 1.0);
        Ok(())
    }

    /// The copula is `None` if a parameter is NaN. The forecast is then missing, as it is with a NaN in `u`.
    pub fn add_copula(&mut self, u: &[f64], copula: Option<Copula>, points: f64) -> Result<()> {
        let points = check::whole("points", points, MOST_POINTS)?;
        let grid = || (0..points + 1).map(|point| point as f64 / points as f64);
        let Some(copula) = copula.filter(|_| !u.iter().any(|u| u.is_nan())) else {
            return Ok(());
        };
        let own = copula.cdf(u)?;
        let kendall = match self.last.take() {
            Some((last, kendall)) if last == copula => kendall,
            _ => grid().map(|w| copula.kendall(w)).collect::<Result<_>>()?,
        };
        self.add(grid().zip(&kendall).map(|(w, &kendall)| [f64::from(own <= w), kendall]), 1.0);
        self.last = Some((copula, kendall));
        Ok(())
    }

    pub fn merge(&mut self, other: &Self) {
        self.add(other.sums.iter().copied(), other.forecasts);
    }

    /// `None` if there was no forecast.
    pub fn points(&self) -> Option<Vec<KendallPoint>> {
        let point = |(index, sums): (usize, &[f64; 2])| KendallPoint {
            w: index as f64 / (self.sums.len() - 1) as f64,
            observed: sums[0] / self.forecasts,
            predicted: sums[1] / self.forecasts,
        };
        (self.forecasts > 0.0).then(|| self.sums.iter().enumerate().map(point).collect())
    }
}
