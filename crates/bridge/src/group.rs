//! An aggregate's state for one group.

use super::fixed::Fixed;

/// The fixed arguments `P` that a group has shown, and its rows so far. A conflict is held inline,
/// because DuckDB does not destroy states after an error.
#[repr(align(8))]
pub enum Group<P: Fixed, S> {
    Empty,
    Open(P::Kept, S),
    Conflict(P::Kept, P::Kept),
    /// A NULL among the fixed arguments makes the result NULL, whatever else the group holds.
    Null,
}

impl<P: Fixed, S: Default> Group<P, S> {
    /// Notes one row's fixed arguments. Gives the rows so far, if the group can still be scored.
    pub fn enter(&mut self, fixed: Option<P::Values<'_>>) -> Option<&mut S> {
        self.enter_if(fixed, P::same)
    }

    /// The same, with a test of whether the kept arguments are the given ones.
    #[inline(always)]
    pub fn enter_if(
        &mut self,
        fixed: Option<P::Values<'_>>,
        same: impl Fn(P::Values<'_>, P::Values<'_>) -> bool,
    ) -> Option<&mut S> {
        if !matches!((&*self, fixed), (Self::Open(kept, _), Some(fixed)) if same(P::view(kept), fixed)) {
            self.change(fixed);
        }
        if let Self::Open(_, rows) = self { Some(rows) } else { None }
    }

    #[cold]
    fn change(&mut self, fixed: Option<P::Values<'_>>) {
        *self = match (&mut *self, fixed) {
            (_, None) => Self::Null,
            (Self::Empty, Some(fixed)) => Self::Open(P::keep(fixed), S::default()),
            (Self::Open(first, _), Some(second)) => Self::Conflict(std::mem::take(first), P::keep(second)),
            (Self::Conflict(..) | Self::Null, Some(_)) => return,
        };
    }

    /// Adds another part of the same group.
    pub fn merge(&mut self, other: &Self, merge_rows: fn(&mut S, &S)) {
        match other {
            Self::Empty => {}
            Self::Open(fixed, theirs) => {
                if let Some(ours) = self.enter(Some(P::view(fixed))) {
                    merge_rows(ours, theirs);
                }
            }
            Self::Conflict(first, second) => {
                self.enter(Some(P::view(first)));
                self.enter(Some(P::view(second)));
            }
            Self::Null => *self = Self::Null,
        }
    }

    /// The fixed arguments and the rows, `None` for no rows or a NULL, or the conflict in words.
    pub fn contents(&self, params: &P) -> Result<Option<(P::Values<'_>, &S)>, String> {
        match self {
            Self::Empty | Self::Null => Ok(None),
            Self::Open(fixed, rows) => Ok(Some((P::view(fixed), rows))),
            Self::Conflict(first, second) => Err(format!(
                "{}, but must be the same on all rows of a group; is a GROUP BY column missing?",
                params.difference(P::view(first), P::view(second)).unwrap_or_default()
            )),
        }
    }
}
