//! Mixtures of normal distributions, and of log-normal ones.

use super::log_scale::{Exponent, LogScale};
use super::lognormal::{self, Component};
use super::normal::{HALF_SPREAD, Normal};
use super::symmetric::Symmetric;
use super::{Density, Distribution, check, scores};
use crate::kernel::special::{Tails, ln_sum_exp, normal, roots, vector};
use crate::kernel::{Error, Result};

/// The CRPS takes time in the square of this.
const MOST_COMPONENTS: usize = 2_000;

/// The means, the standard deviations and, unless they are equal, the weights.
pub type Lists<'a> = (&'a [f64], &'a [f64], Option<&'a [f64]>);

#[derive(Clone, Copy)]
pub struct Mixture<'a> {
    means: &'a [f64],
    sds: &'a [f64],
    weights: Option<&'a [f64]>,
    total_weight: f64,
}

/// The CRPS is E |X - y| - E |X - X'| / 2, where each pair of components differs by a normal (Grimit and others, 2006).
/// `None` if a parameter is NaN.
#[inline]
pub fn mixnorm(lists: Lists<'_>) -> Result<Option<Mixture<'_>>> {
    Mixture::new(["means", "sds"], lists)
}

/// For y = 95, meanlogs 4, 5, 4.5, sdlogs 0.3, 0.6, 0.1 and weights 0.5, 0.3, 0.2, the CRPS is 13.662785.
pub fn mixlognorm(lists: Lists<'_>) -> Result<Option<LogScale<Mixture<'_>>>> {
    Ok(Mixture::new(["meanlogs", "sdlogs"], lists)?.map(LogScale))
}

impl<'a> Mixture<'a> {
    #[inline]
    fn new(names: [&'static str; 2], (means, sds, weights): Lists<'a>) -> Result<Option<Self>> {
        Error::same_length([names[0], names[1]], [means.len(), sds.len()])?;
        Error::same_length([names[0], "weights"], [means.len(), weights.unwrap_or(means).len()])?;
        if means.is_empty() {
            return Err(Error::Empty(names[0]));
        }
        let checked = || {
            let mut total_weight = 0.0;
            for index in 0..means.len() {
                check::finite(names[0], means[index])?;
                check::positive(names[1], sds[index])?;
                total_weight += weights.map_or(Ok(1.0), |weights| check::not_negative("weights", weights[index]))?;
            }
            check::positive("the sum of weights", total_weight)
        };
        match checked() {
            Ok(total_weight) => Ok(Some(Self { means, sds, weights, total_weight })),
            Err(_) if means.iter().chain(sds).chain(weights.unwrap_or(&[])).any(|value| value.is_nan()) => Ok(None),
            Err(error) => Err(error),
        }
    }

    /// The mean, standard deviation and share of each component that has any weight.
    #[inline]
    fn components(self) -> impl Iterator<Item = (f64, f64, f64)> + Clone {
        let share = move |index| self.weights.map_or(1.0, |weights: &[f64]| weights[index]) / self.total_weight;
        let all =
            self.means.iter().zip(self.sds).enumerate().map(move |(index, (&mean, &sd))| (mean, sd, share(index)));
        all.filter(|&(_, _, share)| share > 0.0)
    }

    fn check_size(self) -> Result<()> {
        Error::limit("the number of components", self.means.len(), MOST_COMPONENTS)
    }

    fn tails_and_density(self, x: f64) -> (Tails, f64) {
        let (mut below, mut above, mut density) = (0.0, 0.0, 0.0);
        for (mean, sd, share) in self.components() {
            let z = (x - mean) / sd;
            let tails = Normal.tails(z);
            (below, above) = (below + share * tails.below, above + share * tails.above);
            density += share * normal::pdf(z) / sd;
        }
        (Tails { below, above }, density)
    }
}

impl Distribution for Mixture<'_> {
    fn crps(&self, y: f64) -> Result<f64> {
        let (mut terms, mut score) = (Terms::default(), [0.0]);
        terms.add_crps(0, y, *self, &mut score)?;
        terms.flush(&mut score);
        Ok(score[0])
    }

    fn cdf(&self, x: f64) -> f64 {
        self.tails_and_density(x).0.below
    }

    fn icdf(&self, p: f64) -> f64 {
        let z = normal::icdf(p);
        let quantiles = self.components().map(|(mean, sd, _)| mean + sd * z);
        let range = quantiles.fold((f64::INFINITY, f64::NEG_INFINITY), |(low, high), x| (low.min(x), high.max(x)));
        roots::invert(p, range, range.0.midpoint(range.1), |x| self.tails_and_density(x))
    }
}

impl Density for Mixture<'_> {
    fn ln_density(&self, x: f64) -> f64 {
        ln_sum_exp(self.components().map(|(mean, sd, share)| share.ln() - sd.ln() + Normal.ln_pdf((x - mean) / sd)))
    }
}

impl Exponent for Mixture<'_> {
    fn crps_of_exp(&self, y: f64) -> Result<f64> {
        self.check_size()?;
        Ok(lognormal::mixture_crps(y, self.components().map(|(mu, s, share)| (Component { mu, s }, share))))
    }
}

/// The CRPS of a column of normal mixtures.
pub fn crps_column<'a>(rows: impl ExactSizeIterator<Item = (f64, Lists<'a>)> + Clone) -> Result<Vec<f64>> {
    let (mut terms, mut scores) = (Terms::default(), vec![0.0; rows.len()]);
    for (row, (y, lists)) in rows.clone().enumerate() {
        match mixnorm(lists)? {
            Some(mixture) => terms.add_crps(row, y, mixture, &mut scores)?,
            None => scores[row] = f64::NAN,
        }
    }
    terms.flush(&mut scores);
    for ((y, lists), score) in rows.zip(&mut scores).filter(|(_, score)| !(0.0..f64::INFINITY).contains(*score)) {
        *score = scores::crps(y, mixnorm(lists)?.as_ref())?;
    }
    Ok(scores)
}

/// Terms `factor` E |N(gap, sd^2 + other_sd^2)| from any number of rows, gathered so that they fill whole vectors.
struct Terms {
    len: usize,
    rows: [usize; Self::ROOM],
    factors: [f64; Self::ROOM],
    gaps: [f64; Self::ROOM],
    sds: [[f64; Self::ROOM]; 2],
}

impl Default for Terms {
    fn default() -> Self {
        let zeros = [0.0; Self::ROOM];
        Self { len: 0, rows: [0; Self::ROOM], factors: zeros, gaps: zeros, sds: [zeros; 2] }
    }
}

impl Terms {
    const ROOM: usize = 128;

    #[inline]
    fn add_crps(&mut self, row: usize, y: f64, mixture: Mixture<'_>, scores: &mut [f64]) -> Result<()> {
        mixture.check_size()?;
        let mut components = mixture.components();
        while let Some((mean, sd, share)) = components.next() {
            scores[row] -= share * share * sd * HALF_SPREAD;
            self.push(row, share, y - mean, [sd, 0.0], scores);
            for (other_mean, other_sd, other_share) in components.clone() {
                self.push(row, -share * other_share, mean - other_mean, [sd, other_sd], scores);
            }
        }
        Ok(())
    }

    #[inline]
    fn push(&mut self, row: usize, factor: f64, gap: f64, sds: [f64; 2], scores: &mut [f64]) {
        let at = self.len % Self::ROOM;
        (self.rows[at], self.factors[at], self.gaps[at]) = (row, factor, gap);
        [self.sds[0][at], self.sds[1][at]] = sds;
        self.len += 1;
        if self.len == Self::ROOM {
            self.flush(scores);
        }
    }

    /// Adds each term to its row's score.
    fn flush(&mut self, scores: &mut [f64]) {
        let len = std::mem::take(&mut self.len).min(Self::ROOM);
        vector::dispatch(
            #[inline(always)]
            || {
                for at in 0..len {
                    let (gap, a, b) = (self.gaps[at].abs(), self.sds[0][at], self.sds[1][at]);
                    let (small, large) = (vector::at_most(a, b), vector::at_least(a, b));
                    let sd = large * (1.0 + (small / large).powi(2)).sqrt();
                    self.factors[at] *= gap + 2.0 * vector::normal_excess(gap / sd) * sd;
                }
            },
        );
        self.rows[..len].iter().zip(&self.factors).for_each(|(&row, term)| scores[row] += term);
    }
}
