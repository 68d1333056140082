//! An aggregate's arguments that must not change within a group: the observation and the options.

use super::input::Input;
use super::params::{Param, Params, for_tuples};

/// An input that an aggregate's state can hold on to.
pub trait Keep: Input {
    type Kept: Default + Send;

    fn keep(value: Self::Value<'_>) -> Self::Kept;

    fn view(kept: &Self::Kept) -> Self::Value<'_>;

    fn same(a: Self::Value<'_>, b: Self::Value<'_>) -> bool;

    fn show(value: Self::Value<'_>) -> String;
}

macro_rules! keep_by_copy {
    ($rust:ty, $same:expr) => {
        impl Keep for $rust {
            type Kept = Self;

            #[inline]
            fn keep(value: Self) -> Self {
                value
            }

            #[inline]
            fn view(kept: &Self) -> Self {
                *kept
            }

            #[inline]
            fn same(a: Self, b: Self) -> bool {
                $same(a, b)
            }

            fn show(value: Self) -> String {
                format!("{value:?}").trim_end_matches(".0").to_owned()
            }
        }
    };
}

keep_by_copy!(f64, |a: f64, b: f64| a == b || (a.is_nan() && b.is_nan()));
keep_by_copy!(bool, |a, b| a == b);

/// Parameters that a state can hold on to.
pub trait Fixed: Params + Clone {
    type Kept: Default + Send;

    fn keep(values: Self::Values<'_>) -> Self::Kept;

    fn view(kept: &Self::Kept) -> Self::Values<'_>;

    fn same(a: Self::Values<'_>, b: Self::Values<'_>) -> bool;

    /// Names the first parameter that differs, with both of its values.
    fn difference(&self, a: Self::Values<'_>, b: Self::Values<'_>) -> Option<String>;
}

impl<T: Keep> Fixed for Param<T> {
    type Kept = T::Kept;

    #[inline]
    fn keep(values: Self::Values<'_>) -> Self::Kept {
        T::keep(values)
    }

    #[inline]
    fn view(kept: &Self::Kept) -> Self::Values<'_> {
        T::view(kept)
    }

    #[inline]
    fn same(a: Self::Values<'_>, b: Self::Values<'_>) -> bool {
        T::same(a, b)
    }

    fn difference(&self, a: Self::Values<'_>, b: Self::Values<'_>) -> Option<String> {
        let mut shown = [T::show(a), T::show(b)];
        shown.sort();
        (!T::same(a, b)).then(|| format!("{} is both {} and {}", self.name, shown[0], shown[1]))
    }
}

macro_rules! tuple_fixed {
    ($($member:ident $index:tt),*) => {
        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($member: Fixed),*> Fixed for ($($member,)*) {
            type Kept = ($($member::Kept,)*);

            #[inline]
            fn keep(values: Self::Values<'_>) -> Self::Kept {
                ($($member::keep(values.$index),)*)
            }

            #[inline]
            fn view(kept: &Self::Kept) -> Self::Values<'_> {
                ($($member::view(&kept.$index),)*)
            }

            #[inline]
            fn same(a: Self::Values<'_>, b: Self::Values<'_>) -> bool {
                true $(&& $member::same(a.$index, b.$index))*
            }

            fn difference(&self, a: Self::Values<'_>, b: Self::Values<'_>) -> Option<String> {
                None$(.or_else(|| self.$index.difference(a.$index, b.$index)))*
            }
        }
    };
}

tuple_fixed!();
for_tuples!(tuple_fixed);

/// What a group has shown of its fixed arguments. It holds a conflict inline, because DuckDB
/// does not destroy states after an error.
pub struct Seen<P: Fixed> {
    first: P::Kept,
    second: P::Kept,
    status: Status,
}

#[derive(Clone, Copy, PartialEq)]
enum Status {
    Nothing,
    One,
    Two,
    /// A NULL makes the result NULL, whatever else the group holds.
    Null,
}

impl<P: Fixed> Default for Seen<P> {
    fn default() -> Self {
        Self { first: P::Kept::default(), second: P::Kept::default(), status: Status::Nothing }
    }
}

impl<P: Fixed> Seen<P> {
    /// Notes one row's values, and says whether the group can still be scored.
    #[inline]
    pub fn note(&mut self, values: Option<P::Values<'_>>) -> bool {
        match (self.status, values) {
            (Status::One, Some(values)) if P::same(P::view(&self.first), values) => {}
            (Status::One, Some(values)) => (self.second, self.status) = (P::keep(values), Status::Two),
            (Status::Nothing, Some(values)) => (self.first, self.status) = (P::keep(values), Status::One),
            (Status::Two | Status::Null, Some(_)) => {}
            (_, None) => self.status = Status::Null,
        }
        self.status == Status::One
    }

    /// Notes all that another part of the group has seen, and says the same as [`Self::note`].
    pub fn merge(&mut self, other: &Self) -> bool {
        match other.status {
            Status::Nothing => false,
            Status::One => self.note(Some(P::view(&other.first))),
            Status::Two => {
                self.note(Some(P::view(&other.first)));
                self.note(Some(P::view(&other.second)))
            }
            Status::Null => self.note(None),
        }
    }

    /// The group's one set of values, `None` for no rows or a NULL, or the conflict in words.
    pub fn settle(&self, params: &P) -> Result<Option<P::Values<'_>>, String> {
        match self.status {
            Status::Nothing | Status::Null => Ok(None),
            Status::One => Ok(Some(P::view(&self.first))),
            Status::Two => Err(format!(
                "{}, but must be the same on all rows of a group; is a GROUP BY column missing?",
                params.difference(P::view(&self.first), P::view(&self.second)).unwrap_or_default()
            )),
        }
    }
}
