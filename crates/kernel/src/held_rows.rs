//! The rows of an aggregate that must sort them all.

use std::sync::{Mutex, MutexGuard, PoisonError};

use smallvec::SmallVec;

use super::{Error, Result};

/// Each takes up to 24 bytes.
pub const MOST_ROWS: usize = 100_000_000;

/// Rows in no order, of which `INLINE` need no allocation. The lock lets a result be computed by sorting them where
/// they are, though a window may be reading the same state on another thread.
pub struct HeldRows<T, const INLINE: usize>(Mutex<SmallVec<[T; INLINE]>>);

impl<T, const INLINE: usize> Default for HeldRows<T, INLINE> {
    fn default() -> Self {
        Self(Mutex::default())
    }
}

/// Fails if one group has too many rows.
#[inline]
pub fn check_count(rows: usize) -> Result<()> {
    Error::limit("the number of rows in a group", rows, MOST_ROWS)
}

impl<T: Copy, const INLINE: usize> HeldRows<T, INLINE> {
    #[inline]
    pub fn push(&mut self, row: T) -> Result<()> {
        let rows = self.0.get_mut().unwrap_or_else(PoisonError::into_inner);
        check_count(rows.len() + 1).map(|()| rows.push(row))
    }

    pub fn merge(&mut self, other: &Self) -> Result<()> {
        let (mut ours, theirs) = (self.rows(), other.rows());
        check_count(ours.len() + theirs.len()).map(|()| ours.extend_from_slice(&theirs))
    }

    pub fn rows(&self) -> MutexGuard<'_, SmallVec<[T; INLINE]>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
