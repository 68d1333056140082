//! The probability integral transform (PIT), which is an interval where a forecast has a point mass.

/// From P(X < y) to P(X <= y).
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Interval {
    pub lower: f64,
    pub upper: f64,
}

impl Interval {
    pub const fn point(at: f64) -> Self {
        Self { lower: at, upper: at }
    }
}
