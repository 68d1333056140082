//! Reading DuckDB's vectors as Rust values.

use std::marker::PhantomData;
use std::ops::Range;

use libduckdb_sys as ffi;

use super::SqlType;

/// An SQL type that a function can take.
pub trait Input: 'static {
    /// What the function's closure receives.
    type Value<'a>: Copy + Send + Sync;
    type Column<'a>: Copy + Send + Sync;

    fn sql_type() -> SqlType;

    /// # Safety
    /// `vector` is flat, has the type `sql_type()` and at least `len` rows, and is unchanged for `'a`.
    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a>;

    /// The value in a row, or `None` for NULL.
    fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>>;

    /// Whether [`Self::get_dense`] may stand in for `get`, because no row is NULL.
    fn is_dense(_: &Self::Column<'_>) -> bool {
        true
    }

    /// `get`, without the test for NULL where leaving it out is sound.
    #[inline]
    fn get_dense<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        Self::get(column, row)
    }
}

/// The fixed-width cells of one vector, and which of them are NULL.
#[derive(Clone, Copy)]
pub struct Cells<'a, T> {
    values: &'a [T],
    /// One bit a row. DuckDB leaves it out when no row is NULL.
    validity: Option<&'a [u64]>,
}

impl<'a, T> Cells<'a, T> {
    /// # Safety
    /// As for [`Input::column`], with `T` the vector's physical type.
    unsafe fn new(vector: ffi::duckdb_vector, len: usize) -> Self {
        if len == 0 {
            return Self { values: &[], validity: None };
        }
        // SAFETY: a flat vector of `len` rows holds `len` cells and, if it has a mask, `len` bits.
        unsafe {
            let mask = ffi::duckdb_vector_get_validity(vector);
            Self {
                values: std::slice::from_raw_parts(ffi::duckdb_vector_get_data(vector).cast(), len),
                validity: (!mask.is_null()).then(|| std::slice::from_raw_parts(mask, len.div_ceil(64))),
            }
        }
    }

    /// Cells of our own, none of them NULL.
    pub fn of(values: &'a [T]) -> Self {
        Self { values, validity: None }
    }

    /// True only if no row is NULL.
    fn is_dense(&self) -> bool {
        self.validity.is_none_or(|mask| mask.iter().all(|&word| word == u64::MAX))
    }

    #[inline]
    fn get(&self, row: usize) -> Option<&'a T> {
        let valid = self.validity.is_none_or(|mask| mask[row / 64] >> (row % 64) & 1 == 1);
        valid.then(|| &self.values[row])
    }
}

macro_rules! plain_input {
    ($rust:ty, $cell:ty, $sql:ident, $convert:expr) => {
        impl Input for $rust {
            type Value<'a> = $rust;
            type Column<'a> = Cells<'a, $cell>;

            fn sql_type() -> SqlType {
                SqlType::$sql
            }

            unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
                // SAFETY: the caller vouches for the vector, and this is its physical type.
                unsafe { Cells::new(vector, len) }
            }

            #[inline]
            fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
                column.get(row).copied().map($convert)
            }

            fn is_dense(column: &Self::Column<'_>) -> bool {
                column.is_dense()
            }

            #[inline]
            fn get_dense<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
                Some($convert(column.values[row]))
            }
        }
    };
}

plain_input!(f64, f64, Double, std::convert::identity);
plain_input!(bool, u8, Boolean, |byte| byte != 0);

/// VARCHAR, received as `&str`.
pub struct Text;

/// DuckDB's string cell: a length, then either the text itself or a prefix and a pointer.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct TextCell(ffi::duckdb_string_t);

// SAFETY: the pointer in a cell is only ever read.
unsafe impl Sync for TextCell {}

impl TextCell {
    const LONGEST_INLINE: usize = 12;
}

impl Input for Text {
    type Value<'a> = &'a str;
    type Column<'a> = Cells<'a, TextCell>;

    fn sql_type() -> SqlType {
        SqlType::Text
    }

    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
        // SAFETY: the caller vouches for the vector, and this is its physical type.
        unsafe { Cells::new(vector, len) }
    }

    #[inline]
    fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        let cell = &column.get(row)?.0.value;
        // SAFETY: the row is not NULL, so its length says which arm of the union is in use, and
        // that many bytes live as long as the vector.
        let bytes = unsafe {
            let len = cell.inlined.length as usize;
            let start = if len <= TextCell::LONGEST_INLINE { cell.inlined.inlined.as_ptr() } else { cell.pointer.ptr };
            std::slice::from_raw_parts(start.cast::<u8>(), len)
        };
        Some(std::str::from_utf8(bytes).unwrap_or("\u{FFFD}"))
    }
}

/// A `T` whose NULL reaches the closure as `None`, instead of making the result NULL.
pub struct Nullable<T>(PhantomData<T>);

impl<T: Input> Input for Nullable<T> {
    type Value<'a> = Option<T::Value<'a>>;
    type Column<'a> = T::Column<'a>;

    fn sql_type() -> SqlType {
        T::sql_type()
    }

    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
        // SAFETY: the vector's type is that of `T`.
        unsafe { T::column(vector, len) }
    }

    #[inline]
    fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        Some(T::get(column, row))
    }
}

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

    #[inline]
    pub fn get(&self, index: usize) -> Option<T::Value<'a>> {
        T::get(&self.child, self.start + index)
    }

    pub fn iter(self) -> impl Iterator<Item = Option<T::Value<'a>>> {
        self.span().map(move |row| T::get(&self.child, row))
    }

    fn span(&self) -> Range<usize> {
        self.start..self.start + self.len
    }
}

impl<T: Input> Input for List<T> {
    type Value<'a> = Elements<'a, T>;
    type Column<'a> = (Cells<'a, ffi::duckdb_list_entry>, T::Column<'a>);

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
