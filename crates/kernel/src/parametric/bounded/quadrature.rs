//! The CRPS of a bounded distribution from its definition, for where the closed form cancels.

use super::arm::Panel;
use super::{Bounded, Truncatable};
use crate::special::quadrature::{RULE, dot};
use crate::special::times;

impl<B: Truncatable> Bounded<B> {
    /// Applies a fixed Gauss rule to each panel, for y within the bounds. Every term is positive, so nothing cancels.
    pub(super) fn crps_by_quadrature(&self, y: f64) -> f64 {
        let (arms, side, out) = (self.arms(), self.side(y), self.scaled_distance(y, self.anchor));
        let other = arms[1 - side].panels(0.0, arms[1 - side].len);
        let (before, after) =
            (arms[side].panels(0.0, out), arms[side].panels(out, self.scaled_distance(self.bounds[side], y)));
        let height = self.height(|| other.iter().chain(&before).chain(&after).map(Panel::mass).sum());

        // A sweep integrates the squared probability passed so far, from one bound to y. It goes `inward` to the anchor
        // or to y, and then `outward` from the anchor.
        let sweep = |start: f64, inward: &[Panel], outward: &[Panel]| {
            let (mut level, mut sum) = (start, 0.0);
            for (panel, reversed) in
                inward.iter().rev().map(|panel| (panel, true)).chain(outward.iter().map(|panel| (panel, false)))
            {
                let mut density = panel.density;
                if reversed {
                    density.reverse();
                }
                let gain = |weights: &[f64]| height * times(panel.width, dot(weights, &density));
                let squares = RULE.partial_weights.each_ref().map(|weights| (level + gain(weights)).powi(2));
                sum += times(panel.width, dot(&RULE.weights, &squares));
                level += gain(&RULE.weights);
            }
            sum
        };
        (sweep(self.masses[1 - side], &other, &before) + sweep(self.masses[side], &after, &[])) * self.unbounded.scale()
    }
}
