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
    pub fn checked(self, name: &'static str) -> Result<Self> {
        for end in [self.lower, self.upper].into_iter().filter(|end| !end.is_nan()) {
            check::probability(name, end)?;
        }
        Error::ordered(["lower", "upper"], [self.lower, self.upper]).map(|()| self)
    }

    /// How much of it lies between two levels. A point on the upper one lies between them, and so does a point at 0.
    pub fn share_between(self, from: f64, to: f64) -> f64 {
        let Self { lower, upper } = self;
        match upper > lower {
            true => (upper.min(to) - lower.max(from)).max(0.0) / (upper - lower),
            false => f64::from((from < upper || from == 0.0) && upper <= to),
        }
    }

    /// The point a share v of the way along it.
    pub fn at(self, v: f64) -> Result<f64> {
        let Self { lower, upper } = self.checked("interval")?;
        Ok(lower + if v.is_nan() { v } else { check::probability("v", v)? } * (upper - lower))
    }
}
