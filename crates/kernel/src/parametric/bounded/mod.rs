//! Censoring, truncation and point masses, for any symmetric base distribution.
//!
//! Far in a tail the base's probabilities underflow, and between close bounds they cancel. So everything is measured
//! from the anchor, which is the point within the bounds that is nearest the location. The stretch from the anchor to
//! each bound is an [`Arm`]. Distances along it are in units of the scale, and densities are relative to the density at
//! the anchor.
//!
//! The CRPS of a column comes from [`closed`]. Only the rows where that would cancel are integrated numerically.

mod arm;
pub mod closed;
mod quadrature;

use arm::Arm;

use super::symmetric::{LocationScale, Symmetric};
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::{Tails, roots};

/// A base distribution with density f and tail S. Each method takes x >= 0.
pub trait Truncatable: Symmetric {
    /// ln(f(x + further) / f(x)).
    fn ln_pdf_ratio(self, x: f64, further: f64) -> f64;

    /// S(x) / f(x).
    fn mills(self, x: f64) -> f64;

    /// The width of a panel starting at x over which the density is smooth enough for one Gauss rule.
    fn panel_width(self, x: f64) -> f64;
}

pub struct Bounded<B> {
    unbounded: LocationScale<B>,
    bounds: [f64; 2],
    anchor: f64,
    /// The point masses on the bounds.
    masses: [f64; 2],
    /// The probability strictly between the bounds. It is `None` if the base's density is not rescaled there, as when
    /// censoring.
    rescaled_to: Option<f64>,
}

/// Censors the base: the probability beyond each bound becomes a point mass on that bound.
pub fn censored<B: Truncatable>(base: B, params: [f64; 4]) -> Result<Bounded<B>> {
    let bounded = truncated(base, params)?;
    let [lower, upper] = bounded.bounds.map(|bound| (bound - bounded.unbounded.location) / bounded.unbounded.scale());
    Ok(Bounded { masses: [base.tails(lower).below, base.tails(upper).above], rescaled_to: None, ..bounded })
}

/// Truncates the base: the tails beyond the bounds are removed, and the rest is rescaled to sum to 1.
pub fn truncated<B: Truncatable>(base: B, [location, scale, lower, upper]: [f64; 4]) -> Result<Bounded<B>> {
    with_masses(base, [location, scale, lower, upper, 0.0, 0.0])
}

/// Puts the given point masses on the bounds, and the truncated distribution between them (Jordan, Krüger and Lerch,
/// 2019).
///
/// ```
/// # use scorecast_kernel::parametric::{Distribution, bounded::with_masses, student::Student};
/// let forecast = with_masses(Student::new(2.0)?, [0.1, 0.4, -1.0, 1.0, 0.1, 0.1])?;
/// assert!((forecast.crps(0.0)? - 0.139978).abs() < 1e-6);
/// # Ok::<(), scorecast_kernel::Error>(())
/// ```
pub fn with_masses<B: Truncatable>(
    base: B,
    [location, scale, lower, upper, lmass, umass]: [f64; 6],
) -> Result<Bounded<B>> {
    let unbounded = LocationScale::new(base, ["location", "scale"], [location, scale])?;
    let bounds = check::ascending(["lower", "upper"], [lower, upper])?;
    let rescaled_to = Some(check::end_masses(lmass, umass)?);
    check::that(lower.is_finite() || lmass == 0.0, "lmass", lmass, "0 where lower is infinite")?;
    check::that(upper.is_finite() || umass == 0.0, "umass", umass, "0 where upper is infinite")?;
    Ok(Bounded { unbounded, bounds, anchor: location.clamp(lower, upper), masses: [lmass, umass], rescaled_to })
}

impl<B: Truncatable> Bounded<B> {
    /// Wraps a distribution with infinite bounds, which leave it unchanged.
    pub fn unbounded(unbounded: LocationScale<B>) -> Self {
        let bounds = [f64::NEG_INFINITY, f64::INFINITY];
        Self { unbounded, bounds, anchor: unbounded.location, masses: [0.0; 2], rescaled_to: None }
    }

    /// The distance between two points, in units of the scale.
    fn scaled_distance(&self, a: f64, b: f64) -> f64 {
        (a - b).abs() / self.unbounded.scale()
    }

    fn arms(&self) -> [Arm<B>; 2] {
        let start = self.scaled_distance(self.anchor, self.unbounded.location).min(f64::MAX);
        self.bounds.map(|bound| Arm { base: self.unbounded.base, start, len: self.scaled_distance(bound, self.anchor) })
    }

    /// Gives 0 if x is on the lower arm and 1 if it is on the upper. The anchor itself belongs to an arm whose length
    /// is not 0.
    fn side(&self, x: f64) -> usize {
        usize::from(x > self.anchor || self.anchor == self.bounds[0])
    }

    /// The density at the anchor, times the scale. `relative_mass` gives the mass that both arms would have if that
    /// value were 1.
    fn height(&self, relative_mass: impl FnOnce() -> f64) -> f64 {
        match self.rescaled_to {
            Some(inner) => inner / relative_mass(),
            None => self.unbounded.base.ln_pdf(self.arms()[0].start).exp(),
        }
    }

    /// Returns a function that gives the tails and the density at any point between the bounds.
    fn evaluator(&self) -> impl Fn(f64) -> (Tails, f64) {
        let arms = self.arms();
        let arm_masses = arms.map(|arm| arm.mass(0.0, arm.len));
        let height = self.height(|| arm_masses[0] + arm_masses[1]);
        move |x| {
            let (side, out) = (self.side(x), self.scaled_distance(x, self.anchor));
            let inward = self.masses[1 - side] + height * (arm_masses[1 - side] + arms[side].mass(0.0, out));
            let outward = self.masses[side] + height * arms[side].mass(out, self.scaled_distance(self.bounds[side], x));
            let tails = Tails { below: inward, above: outward };
            (if side == 0 { tails.flipped() } else { tails }, height * arms[side].density(out) / self.unbounded.scale())
        }
    }
}

impl<B: Truncatable> Distribution for Bounded<B> {
    fn crps(&self, y: f64) -> Result<f64> {
        self.unbounded.base.check_mean()?;
        let inside = y.clamp(self.bounds[0], self.bounds[1]);
        Ok((y - inside).abs() + self.crps_by_quadrature(inside))
    }

    fn cdf(&self, x: f64) -> f64 {
        if x < self.bounds[0] {
            0.0
        } else if x >= self.bounds[1] {
            1.0
        } else if self.rescaled_to.is_none() {
            self.unbounded.cdf(x)
        } else {
            self.evaluator()(x).0.below
        }
    }

    fn cdf_before_mass(&self, x: f64) -> Option<f64> {
        let below_upper = || if self.rescaled_to.is_none() { self.unbounded.cdf(x) } else { 1.0 - self.masses[1] };
        (x == self.bounds[0]).then_some(0.0).or_else(|| (x == self.bounds[1]).then(below_upper))
    }

    fn icdf(&self, p: f64) -> f64 {
        let [lower, upper] = self.bounds;
        let Some(inner) = self.rescaled_to else { return self.unbounded.icdf(p).clamp(lower, upper) };
        if p <= self.masses[0] {
            lower
        } else if 1.0 - p <= self.masses[1] {
            upper
        } else {
            // This guess is exact apart from rounding. Far in a tail, rounding destroys it, so a search follows.
            let [low, high] = self.bounds.map(|bound| self.unbounded.cdf(bound));
            let guess = self.unbounded.icdf((low + (high - low) * (p - self.masses[0]) / inner).clamp(0.0, 1.0));
            roots::invert(p, (lower, upper), guess, self.evaluator())
        }
    }
}

/// ln P(X > z), which is exact even where that probability underflows, or rounds to 1.
fn ln_tail(base: impl Truncatable, z: f64) -> f64 {
    if z > 0.0 { base.ln_pdf(z) + base.mills(z).ln() } else { (-base.tail(-z)).ln_1p() }
}

impl<B: Truncatable> Density for Bounded<B> {
    /// On a bound of a censored distribution, it is the log of the mass there.
    fn ln_density(&self, x: f64) -> f64 {
        if x < self.bounds[0] || x > self.bounds[1] {
            return f64::NEG_INFINITY;
        } else if self.rescaled_to.is_none() {
            let z = (x - self.unbounded.location) / self.unbounded.scale();
            return match self.bounds.map(|bound| bound == x) {
                [true, _] => ln_tail(self.unbounded.base, -z),
                [_, true] => ln_tail(self.unbounded.base, z),
                _ => self.unbounded.ln_density(x),
            };
        }
        let arms = self.arms();
        let height = self.height(|| arms.iter().map(|arm| arm.mass(0.0, arm.len)).sum());
        self.unbounded.base.ln_pdf_ratio(arms[0].start, self.scaled_distance(x, self.anchor)) + height.ln()
            - self.unbounded.scale().ln()
    }
}
