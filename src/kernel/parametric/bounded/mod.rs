//! Censoring, truncation and point masses, for any symmetric base distribution.
//!
//! Far in a tail the base's probabilities underflow, and between close bounds they cancel. So all is
//! measured from an anchor, the point within the bounds that is nearest the location. Distances are
//! in scales from it, along an [`Arm`] on each side, and densities are relative to the one there.
//!
//! The CRPS of a column comes from [`closed`]. Only the rows where that would cancel are integrated.

mod arm;
pub mod closed;
mod quadrature;

use arm::Arm;

use super::symmetric::{Placed, Symmetric};
use super::{Density, Distribution, check};
use crate::kernel::Result;
use crate::kernel::special::{Tails, roots};

/// A base distribution with density f and tail S. Each method takes x >= 0.
pub trait Truncatable: Symmetric {
    /// ln(f(x + further) / f(x)).
    fn ln_pdf_ratio(self, x: f64, further: f64) -> f64;

    /// S(x) / f(x).
    fn mills(self, x: f64) -> f64;

    /// How far from x the density stays smooth enough for one Gauss rule.
    fn panel_width(self, x: f64) -> f64;
}

pub struct Bounded<B> {
    whole: Placed<B>,
    bounds: [f64; 2],
    anchor: f64,
    /// The point masses on the bounds.
    masses: [f64; 2],
    /// The probability between the bounds, unless the base's own density holds there.
    rescaled_to: Option<f64>,
}

/// Each tail moves onto its bound.
pub fn censored<B: Truncatable>(base: B, params: [f64; 4]) -> Result<Bounded<B>> {
    let bounded = truncated(base, params)?;
    let [lower, upper] = bounded.bounds.map(|bound| (bound - bounded.whole.location) / bounded.whole.scale());
    Ok(Bounded { masses: [base.tails(lower).below, base.tails(upper).above], rescaled_to: None, ..bounded })
}

/// The tails are removed, and the rest is rescaled.
pub fn truncated<B: Truncatable>(base: B, [location, scale, lower, upper]: [f64; 4]) -> Result<Bounded<B>> {
    with_masses(base, [location, scale, lower, upper, 0.0, 0.0])
}

/// Chosen masses on the bounds, and the truncated distribution between (Jordan, Krüger and Lerch, 2019).
///
/// For t with 2 degrees of freedom at 0.1 with scale 0.4, on [-1, 1] with 0.1 on each, the CRPS at 0 is 0.139978.
pub fn with_masses<B: Truncatable>(
    base: B,
    [location, scale, lower, upper, lmass, umass]: [f64; 6],
) -> Result<Bounded<B>> {
    let whole = Placed::new(base, ["location", "scale"], [location, scale])?;
    let bounds = check::ascending(["lower", "upper"], [lower, upper])?;
    let rescaled_to = Some(check::end_masses(lmass, umass)?);
    check::that(lower.is_finite() || lmass == 0.0, "lmass", lmass, "0 where lower is infinite")?;
    check::that(upper.is_finite() || umass == 0.0, "umass", umass, "0 where upper is infinite")?;
    Ok(Bounded { whole, bounds, anchor: location.clamp(lower, upper), masses: [lmass, umass], rescaled_to })
}

impl<B: Truncatable> Bounded<B> {
    /// The base itself, with no bounds.
    pub fn whole(whole: Placed<B>) -> Self {
        let bounds = [f64::NEG_INFINITY, f64::INFINITY];
        Self { whole, bounds, anchor: whole.location, masses: [0.0; 2], rescaled_to: None }
    }

    /// The distance between two points, in scales.
    fn span(&self, a: f64, b: f64) -> f64 {
        (a - b).abs() / self.whole.scale()
    }

    fn arms(&self) -> [Arm<B>; 2] {
        let start = self.span(self.anchor, self.whole.location).min(f64::MAX);
        self.bounds.map(|bound| Arm { base: self.whole.base, start, len: self.span(bound, self.anchor) })
    }

    /// The side of the anchor that x is on. The anchor itself counts to an arm that has some length.
    fn side(&self, x: f64) -> usize {
        usize::from(x > self.anchor || self.anchor == self.bounds[0])
    }

    /// The density at the anchor, per scale. `relative_mass` gives the mass of both arms if that density were 1.
    fn height(&self, relative_mass: impl FnOnce() -> f64) -> f64 {
        match self.rescaled_to {
            Some(inner) => inner / relative_mass(),
            None => self.whole.base.ln_pdf(self.arms()[0].start).exp(),
        }
    }

    /// A function for the tails and the density at a point between the bounds.
    fn evaluator(&self) -> impl Fn(f64) -> (Tails, f64) {
        let arms = self.arms();
        let arm_masses = arms.map(|arm| arm.mass(0.0, arm.len));
        let height = self.height(|| arm_masses[0] + arm_masses[1]);
        move |x| {
            let (side, out) = (self.side(x), self.span(x, self.anchor));
            let inward = self.masses[1 - side] + height * (arm_masses[1 - side] + arms[side].mass(0.0, out));
            let outward = self.masses[side] + height * arms[side].mass(out, self.span(self.bounds[side], x));
            let tails = Tails { below: inward, above: outward };
            (if side == 0 { tails.flipped() } else { tails }, height * arms[side].density(out) / self.whole.scale())
        }
    }
}

impl<B: Truncatable> Distribution for Bounded<B> {
    fn crps(&self, y: f64) -> Result<f64> {
        self.whole.base.check_mean()?;
        let inside = y.clamp(self.bounds[0], self.bounds[1]);
        Ok((y - inside).abs() + self.crps_by_quadrature(inside))
    }

    fn cdf(&self, x: f64) -> f64 {
        if x < self.bounds[0] {
            0.0
        } else if x >= self.bounds[1] {
            1.0
        } else if self.rescaled_to.is_none() {
            self.whole.cdf(x)
        } else {
            self.evaluator()(x).0.below
        }
    }

    fn before_mass(&self, x: f64) -> Option<f64> {
        let below_upper = || if self.rescaled_to.is_none() { self.whole.cdf(x) } else { 1.0 - self.masses[1] };
        (x == self.bounds[0]).then_some(0.0).or_else(|| (x == self.bounds[1]).then(below_upper))
    }

    fn icdf(&self, p: f64) -> f64 {
        let [lower, upper] = self.bounds;
        let Some(inner) = self.rescaled_to else { return self.whole.icdf(p).clamp(lower, upper) };
        if p <= self.masses[0] {
            lower
        } else if 1.0 - p <= self.masses[1] {
            upper
        } else {
            // Exact but for rounding, which far in a tail leaves nothing of it.
            let [low, high] = self.bounds.map(|bound| self.whole.cdf(bound));
            let guess = self.whole.icdf((low + (high - low) * (p - self.masses[0]) / inner).clamp(0.0, 1.0));
            roots::invert(p, (lower, upper), guess, self.evaluator())
        }
    }
}

impl<B: Truncatable> Density for Bounded<B> {
    fn ln_density(&self, x: f64) -> f64 {
        if x < self.bounds[0] || x > self.bounds[1] {
            return f64::NEG_INFINITY;
        }
        let arms = self.arms();
        let height = self.height(|| arms.iter().map(|arm| arm.mass(0.0, arm.len)).sum());
        self.whole.base.ln_pdf_ratio(arms[0].start, self.span(x, self.anchor)) + height.ln() - self.whole.scale().ln()
    }
}
