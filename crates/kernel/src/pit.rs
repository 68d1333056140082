//! The probability integral transform (PIT), which is an interval where a forecast has a point mass.

use super::{Error, Result, check};

/// The PIT of an observation y, as the interval from P(X < y) to P(X <= y).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
}

impl From<f64> for Interval {
    fn from(point: f64) -> Self {
        Self { lower: point, upper: point }
    }
}

impl Interval {
    /// Fails unless both ends are within [0, 1] and in order. NaN passes.
    pub(super) fn checked(self, name: &'static str) -> Result<Self> {
        for end in [self.lower, self.upper].into_iter().filter(|end| !end.is_nan()) {
            check::probability(name, end)?;
        }
        Error::ordered(["lower", "upper"], [self.lower, self.upper]).map(|()| self)
    }

    /// The point a share v of the way along it.
    pub fn at(self, v: f64) -> Result<f64> {
        let Self { lower, upper } = self.checked("interval")?;
        Ok(lower + if v.is_nan() { v } else { check::probability("v", v)? } * (upper - lower))
    }
}
