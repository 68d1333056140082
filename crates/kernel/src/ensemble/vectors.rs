//! Members that are vectors.

use smallvec::SmallVec;

use crate::{Error, Result};

/// The members that an aggregate has gathered, in one flat list. Up to 52 of 2 dimensions need no allocation. A larger
/// state would not let a database's table of groups fit into a few hundred megabytes.
#[derive(Default)]
pub struct Vectors {
    count: usize,
    /// The length of the first member.
    dimension: usize,
    /// The length of a later member, if one differs from the first.
    other_length: Option<usize>,
    has_null: bool,
    values: SmallVec<[f64; 104]>,
}

impl Vectors {
    /// Adds a member. `None` stands for a member that has a NULL coordinate.
    #[inline]
    pub fn push(&mut self, member: Option<&[f64]>) {
        match member {
            Some(member) => self.append(1, member.len(), member),
            None => self.has_null = true,
        }
    }

    pub fn merge(&mut self, other: &Self) {
        if other.count > 0 {
            self.append(other.count, other.dimension, &other.values);
        }
        self.other_length = self.other_length.or(other.other_length);
        self.has_null |= other.has_null;
    }

    #[inline]
    fn append(&mut self, count: usize, dimension: usize, values: &[f64]) {
        if self.count == 0 {
            self.dimension = dimension;
        } else if dimension != self.dimension {
            self.other_length = Some(dimension);
        }
        self.count += count;
        self.values.extend_from_slice(values);
    }

    /// Checks the members' lengths, and applies `score` to them. `like` is the name and value of an argument whose
    /// length they must all have. Without it, they need only match each other. Gives `None` if there are no members, or
    /// if one has a NULL coordinate.
    pub fn with<T>(
        &self,
        like: Option<(&'static str, &[f64])>,
        score: impl FnOnce(Matrix<'_>) -> Result<T>,
    ) -> Result<Option<T>> {
        if self.has_null || self.count == 0 {
            return Ok(None);
        }
        let (name, dimension) = like.map_or(("another member", self.dimension), |(name, vector)| (name, vector.len()));
        for length in self.other_length.into_iter().chain([self.dimension]) {
            Error::same_length([name, "a member"], [dimension, length])?;
        }
        if dimension == 0 {
            return Err(Error::Empty("member"));
        }
        score(Matrix { dimension, values: &self.values }).map(Some)
    }
}

impl<'a> FromIterator<Option<&'a [f64]>> for Vectors {
    fn from_iter<I: IntoIterator<Item = Option<&'a [f64]>>>(members: I) -> Self {
        let mut vectors = Self::default();
        members.into_iter().for_each(|member| vectors.push(member));
        vectors
    }
}

/// The coordinates of one or more members in a flat list, member after member. Each has `dimension` of them, which is
/// at least 1.
#[derive(Clone, Copy)]
pub struct Matrix<'a> {
    pub dimension: usize,
    pub values: &'a [f64],
}

impl<'a> Matrix<'a> {
    pub fn count(self) -> usize {
        self.values.len() / self.dimension
    }

    pub fn members(self) -> std::slice::ChunksExact<'a, f64> {
        self.values.chunks_exact(self.dimension)
    }

    pub fn has_nan(self, point: &[f64]) -> bool {
        // Without an early exit, the loops run on vector instructions.
        [self.values, point].iter().any(|values| values.iter().fold(false, |any, value| any | value.is_nan()))
    }

    /// The first coordinate of every member, then the second, and so on.
    pub fn by_axis(self) -> Vec<f64> {
        let (mut columns, count) = (vec![0.0; self.values.len()], self.count());
        for (axis, column) in columns.chunks_exact_mut(count.max(1)).enumerate() {
            column.iter_mut().zip(self.members()).for_each(|(value, member)| *value = member[axis]);
        }
        columns
    }
}
