//! Mixtures of normal distributions, and of log-normal ones.

use super::log_scale::{CrpsOfExp, LogScale};
use super::lognormal::{self, Component};
use super::normal::{HALF_SPREAD, Normal};
use super::symmetric::Symmetric;
use super::{Density, Distribution, check};
use crate::special::{Tails, ln_sum_exp, normal, roots, vector};
use crate::{Error, Result};

/// The number of components is limited because the time for the CRPS grows with its square.
pub(super) const MOST_COMPONENTS: usize = 2_000;

/// The means, the standard deviations and the weights of the components. `None` means equal weights.
pub type Lists<'a> = (&'a [f64], &'a [f64], Option<&'a [f64]>);

#[derive(Clone, Copy)]
pub struct Mixture<'a> {
    means: &'a [f64],
    sds: &'a [f64],
    weights: Option<&'a [f64]>,
    total_weight: f64,
}

/// The CRPS is E |X - y| - E |X - X'| / 2, which has a closed form because the difference of two normal components is
/// normal (Grimit and others, 2006). Gives `None` if a parameter is NaN.
#[inline]
pub fn mixnorm(lists: Lists<'_>) -> Result<Option<Mixture<'_>>> {
    Mixture::new(["means", "sds"], lists)
}

/// ```
/// # use scorecast_kernel::parametric::{Distribution, mixture::mixlognorm};
/// let forecast = mixlognorm((&[4.0, 5.0, 4.5], &[0.3, 0.6, 0.1], Some(&[0.5, 0.3, 0.2])))?.unwrap();
/// assert!((forecast.crps(95.0)? - 13.662785).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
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
        self.check_size()?;
        let (mut components, mut sum) = (self.components(), 0.0);
        while let Some((mean, sd, share)) = components.next() {
            let others: f64 =
                components.clone().map(|other| other.2 * mean_distance(mean - other.0, sd.hypot(other.1))).sum();
            sum += share * (mean_distance(y - mean, sd) - share * sd * HALF_SPREAD - others);
        }
        Ok(sum)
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

impl CrpsOfExp for Mixture<'_> {
    fn crps_of_exp(&self, y: f64) -> Result<f64> {
        self.check_size()?;
        Ok(lognormal::mixture_crps(y, self.components().map(|(mu, s, share)| (Component { mu, s }, share))))
    }
}

/// E |X| for a normal X with the mean `gap` and the standard deviation `sd`.
#[inline(always)]
fn mean_distance(gap: f64, sd: f64) -> f64 {
    gap.abs() + 2.0 * vector::normal_excess(gap.abs() / sd) * sd
}
