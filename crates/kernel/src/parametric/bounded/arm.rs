//! The stretch from the anchor out to one bound, along which the density only falls.

use super::Truncatable;
use crate::special::quadrature::{AtNodes, NODES, RULE, dot};
use crate::special::times;

#[derive(Clone, Copy)]
pub struct Arm<B> {
    pub base: B,
    /// How far the anchor is from the base's centre.
    pub start: f64,
    pub len: f64,
}

/// A piece of an arm, with the density at the nodes of a Gauss rule.
pub struct Panel {
    pub width: f64,
    pub density: AtNodes,
}

impl Panel {
    pub fn mass(&self) -> f64 {
        times(self.width, dot(&RULE.weights, &self.density))
    }
}

impl<B: Truncatable> Arm<B> {
    /// The density at the distance `out` from the anchor, relative to the density at the anchor.
    pub fn density(self, out: f64) -> f64 {
        if out == 0.0 {
            1.0
        } else if out.is_finite() {
            self.base.ln_pdf_ratio(self.start, out).exp()
        } else {
            0.0
        }
    }

    /// The integral of the relative density from `out` to `out + width`.
    pub fn mass(self, out: f64, width: f64) -> f64 {
        let beyond = |out: f64| times(self.density(out), self.base.mills(self.start + out));
        if width == 0.0 {
            return 0.0;
        }
        let (near, far) = (beyond(out), beyond(out + width));
        // If `far` is closer to `near` than this, their difference would lose over two digits, so quadrature is used.
        if far <= 0.99 * near { near - far } else { self.panels(out, width).iter().map(Panel::mass).sum() }
    }

    /// Splits the stretch from `out` to `out + width` into panels. They widen as the density flattens, and once the
    /// remaining mass is negligible, one panel of zero density covers the rest. So a few thousand panels cover the
    /// whole range of a double.
    pub fn panels(self, out: f64, width: f64) -> Vec<Panel> {
        const MOST: usize = 4_000;
        let (mut panels, mut done, mut mass) = (Vec::new(), 0.0, 0.0);
        while done < width {
            let rest = width - done;
            if panels.len() == MOST || (done > 0.0 && self.density(out + done) * (out + done) <= 1e-18 * mass) {
                panels.push(Panel { width: rest, density: [if panels.len() == MOST { f64::NAN } else { 0.0 }; NODES] });
                break;
            }
            let step = self.base.panel_width(self.start + out + done).min(rest);
            let panel = Panel { width: step, density: RULE.nodes.map(|node| self.density(out + done + step * node)) };
            (done, mass) = (if step == rest { width } else { done + step }, mass + panel.mass());
            panels.push(panel);
        }
        panels
    }
}
