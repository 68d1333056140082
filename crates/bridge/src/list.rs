//! Reading lists.

use std::borrow::Cow;
use std::convert::Infallible;
use std::marker::PhantomData;
use std::ops::Range;

use libduckdb_sys as ffi;

use super::input::{Cells, Input};
use super::sql_type::SqlType;

/// A list of any input, received as [`Elements`]. Lists nest.
pub struct List<T>(PhantomData<T>);

/// The elements of one list, each of which may be NULL.
pub struct Elements<'a, T: Input> {
    child: T::Column<'a>,
    start: usize,
    len: usize,
}

impl<T: Input> Clone for Elements<'_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T: Input> Copy for Elements<'_, T> {}

impl<'a, T: Input> Elements<'a, T> {
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<T::Value<'a>> {
        assert!(index < self.len);
        T::get(&self.child, self.start + index)
    }

    pub fn iter(self) -> impl Iterator<Item = Option<T::Value<'a>>> {
        self.span().map(move |row| T::get(&self.child, row))
    }

    /// The elements that are not NULL.
    pub fn present(self) -> impl Iterator<Item = T::Value<'a>> {
        self.iter().flatten()
    }

    /// The pairs of elements in which neither is NULL.
    #[inline]
    pub fn zip<U: Input>(self, other: Elements<'a, U>) -> impl Iterator<Item = (T::Value<'a>, U::Value<'a>)> {
        self.iter().zip(other.iter()).filter_map(|(own, other)| own.zip(other))
    }

    fn span(&self) -> Range<usize> {
        self.start..self.start + self.len
    }
}

impl<'a> Elements<'a, f64> {
    /// The numbers, unless one is NULL.
    #[inline]
    pub fn whole(self) -> Option<&'a [f64]> {
        if self.len == 0 { Some(&[]) } else { self.child.slice(self.span()) }
    }

    /// The numbers that are not NULL. Usually that is DuckDB's own list, with no copy.
    #[inline]
    pub fn numbers(self) -> Cow<'a, [f64]> {
        self.whole().map_or_else(|| self.present().collect(), Cow::Borrowed)
    }
}

impl<'a> Elements<'a, List<f64>> {
    /// The length of each list, and all their numbers, if the lists are alike, have no NULL and lie end to end.
    pub fn end_to_end(self) -> Option<(usize, &'a [f64])> {
        let first = self.iter().next()??;
        let is_next = |(index, list): (usize, Option<Elements<'a, f64>>)| {
            list.is_some_and(|list| list.len == first.len && list.start == first.start + index * first.len)
        };
        let all = Elements { len: first.len * self.len, ..first };
        Some((first.len, self.iter().enumerate().all(is_next).then(|| all.whole())??))
    }
}

// SAFETY: it reads list entries, and their elements as `T` does.
unsafe impl<T: Input> Input for List<T> {
    type Value<'a> = Elements<'a, T>;
    type Column<'a> = (Cells<'a, ffi::duckdb_list_entry>, T::Column<'a>);
    type Constant = Infallible;

    fn constant(never: &Infallible) -> Self::Column<'_> {
        match *never {}
    }

    fn sql_type() -> SqlType {
        SqlType::List(Box::new(T::sql_type()))
    }

    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
        // SAFETY: a flat list vector holds entries into one flat child of the element type, whose
        // length DuckDB reports.
        unsafe {
            let child = ffi::duckdb_list_vector_get_child(vector);
            (Cells::new(vector, len), T::column(child, ffi::duckdb_list_vector_get_size(vector) as usize))
        }
    }

    #[inline]
    fn get<'a>((entries, child): &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        let entry = entries.get(row)?;
        Some(Elements { child: *child, start: entry.offset as usize, len: entry.length as usize })
    }
}

/// A list of numbers that belong together, received as `&[f64]`. A NULL inside makes the whole NULL.
pub struct Vector;

// SAFETY: it reads as `List<f64>` does.
unsafe impl Input for Vector {
    type Value<'a> = &'a [f64];
    type Column<'a> = <List<f64> as Input>::Column<'a>;
    type Constant = Infallible;

    fn constant(never: &Infallible) -> Self::Column<'_> {
        match *never {}
    }

    fn sql_type() -> SqlType {
        List::<f64>::sql_type()
    }

    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
        // SAFETY: the SQL type is the same.
        unsafe { List::<f64>::column(vector, len) }
    }

    #[inline(always)]
    fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        List::<f64>::get(column, row)?.whole()
    }

    fn is_dense((entries, child): &Self::Column<'_>) -> bool {
        entries.is_dense() && child.is_dense()
    }

    #[inline(always)]
    fn get_dense<'a>((entries, child): &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        let ffi::duckdb_list_entry { offset, length } = *entries.get_dense(row);
        if length == 0 { Some(&[]) } else { child.slice(offset as usize..(offset + length) as usize) }
    }
}
