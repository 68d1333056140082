//! An aggregate's arguments that must not change within a group: the observation and the options.

use smallvec::SmallVec;
use smol_str::SmolStr;

use super::input::{Input, Nullable};
use super::list::Vector;
use super::params::{Param, Params, for_tuples};
use super::text::{Bytes, Text};

/// An input that an aggregate's state can hold on to.
pub trait Keep: Input {
    type Kept: Default + Send + Sync;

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

keep_by_copy!(f64, |a: f64, b: f64| a.to_bits() == b.to_bits() || a == b || (a.is_nan() && b.is_nan()));
keep_by_copy!(i64, |a, b| a == b);
keep_by_copy!(bool, |a, b| a == b);

/// An option's name, whose letter case does not matter.
impl Keep for Text {
    type Kept = SmolStr;

    fn keep(text: &str) -> SmolStr {
        text.into()
    }

    #[inline]
    fn view(kept: &SmolStr) -> &str {
        kept
    }

    #[inline]
    fn same(a: &str, b: &str) -> bool {
        a.eq_ignore_ascii_case(b)
    }

    fn show(text: &str) -> String {
        format!("'{text}'")
    }
}

/// Packed settings.
impl Keep for Bytes {
    type Kept = SmallVec<[u8; 48]>;

    fn keep(bytes: &[u8]) -> Self::Kept {
        SmallVec::from_slice(bytes)
    }

    #[inline]
    fn view(kept: &Self::Kept) -> &[u8] {
        kept
    }

    #[inline]
    fn same(a: &[u8], b: &[u8]) -> bool {
        a == b
    }

    fn show(bytes: &[u8]) -> String {
        format!("{} bytes", bytes.len())
    }
}

impl Keep for Vector {
    type Kept = SmallVec<[f64; 8]>;

    fn keep(values: &[f64]) -> Self::Kept {
        SmallVec::from_slice(values)
    }

    #[inline]
    fn view(kept: &Self::Kept) -> &[f64] {
        kept
    }

    #[inline]
    fn same(a: &[f64], b: &[f64]) -> bool {
        a.len() == b.len() && a.iter().zip(b).all(|(&a, &b)| f64::same(a, b))
    }

    fn show(values: &[f64]) -> String {
        let shown: Vec<String> = values.iter().take(8).copied().map(f64::show).collect();
        format!("[{}{}]", shown.join(", "), if values.len() > shown.len() { ", ..." } else { "" })
    }
}

impl<T: Keep> Keep for Nullable<T> {
    type Kept = Option<T::Kept>;

    fn keep(value: Self::Value<'_>) -> Self::Kept {
        value.map(T::keep)
    }

    #[inline]
    fn view(kept: &Self::Kept) -> Self::Value<'_> {
        kept.as_ref().map(T::view)
    }

    #[inline]
    fn same(a: Self::Value<'_>, b: Self::Value<'_>) -> bool {
        match (a, b) {
            (Some(a), Some(b)) => T::same(a, b),
            (a, b) => a.is_none() && b.is_none(),
        }
    }

    fn show(value: Self::Value<'_>) -> String {
        value.map_or("NULL".into(), T::show)
    }
}

/// Parameters that a state can hold on to.
pub trait Fixed: Params + Clone {
    type Kept: Default + Send + Sync;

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
