//! The cone at a point x: the region, such as X <= x in every coordinate, whose forecast probability is H(x).

use crate::special::quadrature::dot;
use crate::special::times;
use crate::{Error, Result};

/// The size of a basis is limited because the time to check it grows with the cube of that size.
const MOST_BASIS_VECTORS: usize = 100;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Direction {
    SouthWest,
    SouthEast,
    NorthEast,
    NorthWest,
}

impl Direction {
    pub fn named(name: &str, dimension: usize) -> Result<Self> {
        let known =
            [("SW", Self::SouthWest), ("NE", Self::NorthEast), ("SE", Self::SouthEast), ("NW", Self::NorthWest)];
        let direction = Error::choose("direction", name, &known)?;
        if dimension != 2 && direction.is_upward(0) != direction.is_upward(1) {
            return Err(Error::Choice {
                argument: "direction",
                value: name.into(),
                allowed: format!("'SW' or 'NE' in {dimension} dimensions"),
            });
        }
        Ok(direction)
    }

    /// Whether the cone at x is X >= x on this axis. If not, it is X <= x.
    pub fn is_upward(self, axis: usize) -> bool {
        self == Self::NorthEast || self == if axis == 0 { Self::SouthEast } else { Self::NorthWest }
    }
}

/// A cone as the user gave it.
pub enum Cone<'a> {
    Named(&'a str),
    /// The points X with (X - x) . e >= 0 for each of these orthonormal e.
    Basis(Vec<&'a [f64]>),
}

impl Cone<'_> {
    /// Transforms a flat list of points to coordinates in which the cone at x is the set X <= x.
    /// `what` names a point, for an error.
    pub(super) fn orient(&self, points: &[f64], dimension: usize, what: &'static str) -> Result<Vec<f64>> {
        let points = points.chunks_exact(dimension);
        let mut oriented = Vec::with_capacity(points.len() * dimension);
        match self {
            Self::Named(name) => {
                let direction = Direction::named(name, dimension)?;
                let signs: Vec<f64> =
                    (0..dimension).map(|axis| if direction.is_upward(axis) { -1.0 } else { 1.0 }).collect();
                points.for_each(|point| oriented.extend(point.iter().zip(&signs).map(|(value, sign)| value * sign)));
            }
            Self::Basis(basis) => {
                check_basis(basis, dimension, what)?;
                let along =
                    |point: &[f64], e: &[f64]| point.iter().zip(e).map(|(&value, &e)| times(value, e)).sum::<f64>();
                points.for_each(|point| oriented.extend(basis.iter().map(|e| -along(point, e))));
            }
        }
        Ok(oriented)
    }
}

fn check_basis(basis: &[&[f64]], dimension: usize, what: &'static str) -> Result<()> {
    Error::same_length([what, "basis"], [dimension, basis.len()])?;
    Error::limit("the number of vectors in basis", basis.len(), MOST_BASIS_VECTORS)?;
    for (i, e) in basis.iter().enumerate() {
        Error::same_length([what, "a vector of basis"], [dimension, e.len()])?;
        for (j, other) in basis[..=i].iter().enumerate() {
            // The tolerance is loose enough for a basis typed with five digits.
            let (product, wanted) = (dot(e, other), f64::from(i == j));
            if (product - wanted).abs() > 1e-4 {
                return Err(Error::NotOrthonormal { vectors: [j + 1, i + 1], product, wanted });
            }
        }
    }
    Ok(())
}
