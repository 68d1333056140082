//! Shifts and scales a symmetric distribution. The two sides of the location may have different scales.

use super::scores::nan_unless;
use super::{Density, Distribution, check};
use crate::Result;
use crate::special::Tails;

/// A standard distribution that is symmetric about 0. With S(x) = P(X > x), each method takes x >= 0.
pub trait Symmetric: Copy {
    fn ln_pdf(self, x: f64) -> f64;

    /// S(x).
    fn tail(self, x: f64) -> f64;

    /// The x with S(x) = p, for p in [0, 1/2].
    fn inverse_tail(self, p: f64) -> f64;

    /// The integral of S from 0 to x.
    fn tail_integral(self, x: f64) -> f64;

    /// The integral of S^2 from 0 on.
    fn squared_tail_integral(self) -> f64;

    /// Fails if there is no mean, and so no CRPS.
    fn check_mean(self) -> Result<()> {
        Ok(())
    }

    /// Both tails, at any z.
    fn tails(self, z: f64) -> Tails {
        let above = self.tail(z.abs());
        let right = Tails { below: 1.0 - above, above };
        if z < 0.0 { right.flipped() } else { right }
    }
}

/// One side of the location.
#[derive(Clone, Copy)]
struct Half {
    scale: f64,
    /// Twice the probability of this side, so 1 where both sides have the same scale.
    weight: f64,
}

/// A symmetric base distribution with a location, and a scale for each side of it.
#[derive(Clone, Copy)]
pub struct LocationScale<B> {
    pub(super) base: B,
    pub(super) location: f64,
    halves: [Half; 2],
}

impl<B: Symmetric> LocationScale<B> {
    /// `names` are the argument names of the location and the scale, for error messages.
    #[inline]
    pub fn new(base: B, names: [&'static str; 2], [location, scale]: [f64; 2]) -> Result<Self> {
        let location = check::finite(names[0], location)?;
        Ok(Self { base, location, halves: [Half { scale: check::positive(names[1], scale)?, weight: 1.0 }; 2] })
    }

    /// `scale1` holds left of the location and `scale2` right of it, and the density is continuous.
    #[inline]
    pub fn two_piece(base: B, [scale1, scale2, location]: [f64; 3]) -> Result<Self> {
        let mean = check::positive("scale1", scale1)?.midpoint(check::positive("scale2", scale2)?);
        let halves = [scale1, scale2].map(|scale| Half { scale, weight: scale / mean });
        Ok(Self { base, location: check::finite("location", location)?, halves })
    }

    /// The scale of a distribution whose two halves have the same one.
    #[inline]
    pub(super) fn scale(&self) -> f64 {
        self.halves[0].scale
    }

    /// Gives the half that holds x, and the distance from the location to x in units of that half's scale.
    #[inline]
    fn locate(&self, x: f64) -> (Half, f64) {
        let half = self.halves[usize::from(x >= self.location)];
        (half, (x - self.location).abs() / half.scale)
    }
}

/// The vector formula for the CRPS of a two-piece distribution. The base's `tail_integral` must have no branch.
#[inline(always)]
pub fn quick_two_piece(base: impl Symmetric, y: f64, [scale1, scale2, location]: [f64; 3]) -> f64 {
    let (distance, own) = ((y - location).abs(), if y < location { scale1 } else { scale2 });
    let per_mean = 2.0 / (scale1 + scale2);
    let spread = (scale1.powi(3) + scale2.powi(3)) * per_mean * base.squared_tail_integral();
    let score = distance + per_mean * (spread - 2.0 * own * own * base.tail_integral(distance / own));
    nan_unless((scale1 > 1e-90) & (scale1 < 1e90) & (scale2 > 1e-90) & (scale2 < 1e90), score)
}

impl<B: Symmetric> Distribution for LocationScale<B> {
    /// Let T(x) be the probability of lying further from the location than x, on the same side. The CRPS is the
    /// distance from the location to y, minus twice the integral of T over that stretch, plus the integral of T^2
    /// everywhere.
    #[inline]
    fn crps(&self, y: f64) -> Result<f64> {
        self.base.check_mean()?;
        let (half, z) = self.locate(y);
        let squared = self.base.squared_tail_integral();
        let spread: f64 = self.halves.iter().map(|half| half.weight * half.weight * squared * half.scale).sum();
        Ok((y - self.location).abs() - 2.0 * half.weight * self.base.tail_integral(z) * half.scale + spread)
    }

    fn cdf(&self, x: f64) -> f64 {
        let (half, z) = self.locate(x);
        let beyond = half.weight * self.base.tail(z);
        if x < self.location { beyond } else { 1.0 - beyond }
    }

    fn icdf(&self, p: f64) -> f64 {
        let [left, right] = self.halves;
        let out = |half: Half, beyond: f64| half.scale * self.base.inverse_tail((beyond / half.weight).min(0.5));
        if 2.0 * p <= left.weight && p < 1.0 {
            self.location - out(left, p)
        } else {
            self.location + out(right, 1.0 - p)
        }
    }
}

impl<B: Symmetric> Density for LocationScale<B> {
    fn ln_density(&self, x: f64) -> f64 {
        self.base.ln_pdf(self.locate(x).1) - self.halves[0].scale.midpoint(self.halves[1].scale).ln()
    }
}
