//! Reading DuckDB's vectors as Rust values.

use std::marker::PhantomData;
use std::mem::MaybeUninit;
use std::ops::Range;

use libduckdb_sys as ffi;

use super::sql_type::SqlType;

/// An SQL type that a function can take.
///
/// # Safety
/// `sql_type` is always the same, and `column` reads a vector as that type only.
pub unsafe trait Input: 'static {
    /// What the function's closure receives.
    type Value<'a>: Copy + Send + Sync;
    type Column<'a>: Copy + Send + Sync;
    /// What holds a parameter's default: `Infallible`, if this type can have none.
    type Constant: Clone + Send + Sync;

    fn sql_type() -> SqlType;

    /// A column of one row.
    fn constant(constant: &Self::Constant) -> Self::Column<'_>;

    /// # Safety
    /// `vector` is flat, has the type `sql_type()` and at least `len` rows, and is unchanged for `'a`.
    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a>;

    /// The value in a row, or `None` for NULL.
    fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>>;

    /// Whether [`Self::get_dense`] may stand in for `get`, because no row is NULL.
    fn is_dense(_: &Self::Column<'_>) -> bool {
        true
    }

    /// `get` for a dense column, which is quicker. It may panic on any other.
    #[inline]
    fn get_dense<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        Self::get(column, row)
    }
}

/// The fixed-width cells of one vector, and which of them are NULL.
#[derive(Clone, Copy)]
pub struct Cells<'a, T> {
    /// DuckDB does not initialise the cell of a NULL row, nor need it a list's element that no row refers to.
    values: &'a [MaybeUninit<T>],
    /// One bit a row, unless no row is NULL.
    validity: Option<&'a [u64]>,
}

impl<'a, T> Cells<'a, T> {
    /// # Safety
    /// As for [`Input::column`], with `T` the vector's physical type. Of a list's elements, only those of a list
    /// that is not NULL are then read.
    pub unsafe fn new(vector: ffi::duckdb_vector, len: usize) -> Self {
        if len == 0 {
            return Self { values: &[], validity: None };
        }
        // SAFETY: a flat vector of `len` rows holds `len` cells and, if it has a mask, `len` bits.
        unsafe {
            let mask = ffi::duckdb_vector_get_validity(vector);
            let mask = (!mask.is_null()).then(|| std::slice::from_raw_parts(mask, len.div_ceil(64)));
            // A struct has no cells of its own, and is read with `T = ()`.
            let cells = if size_of::<T>() == 0 {
                std::ptr::dangling()
            } else {
                ffi::duckdb_vector_get_data(vector).cast_const().cast()
            };
            Self {
                values: std::slice::from_raw_parts(cells, len),
                validity: mask.filter(|mask| mask.iter().any(|&word| word != u64::MAX)),
            }
        }
    }

    pub(super) fn one(value: &'a T) -> Self {
        // SAFETY: `MaybeUninit<T>` has the layout of `T`, and nothing writes through a shared reference.
        let value = unsafe { &*std::ptr::from_ref(value).cast::<MaybeUninit<T>>() };
        Self { values: std::slice::from_ref(value), validity: None }
    }

    pub(super) fn is_dense(&self) -> bool {
        self.validity.is_none()
    }

    /// The cells in a range, unless one of them is NULL.
    #[inline]
    pub fn slice(&self, rows: Range<usize>) -> Option<&'a [T]>
    where
        T: Copy,
    {
        let cells = (self.validity.is_none() || self.are_valid(rows.clone())).then(|| &self.values[rows])?;
        // SAFETY: none of these rows is NULL, so their cells are initialised.
        Some(unsafe { std::slice::from_raw_parts(cells.as_ptr().cast::<T>(), cells.len()) })
    }

    /// Kept out of line, so that [`Self::slice`] is small enough to be compiled into the loop over rows.
    #[inline(never)]
    fn are_valid(self, mut rows: Range<usize>) -> bool {
        rows.all(|row| self.get(row).is_some())
    }

    #[inline]
    pub fn get(&self, row: usize) -> Option<&'a T> {
        let valid = self.validity.is_none_or(|mask| mask[row / 64] >> (row % 64) & 1 == 1);
        // SAFETY: the row is not NULL, so its cell is initialised.
        valid.then(|| unsafe { self.values[row].assume_init_ref() })
    }

    /// A cell of a vector that has no NULL.
    #[inline]
    pub(super) fn get_dense(&self, row: usize) -> &'a T {
        assert!(self.is_dense());
        // SAFETY: no row is NULL, so the cell is initialised.
        unsafe { self.values[row].assume_init_ref() }
    }
}

macro_rules! plain_input {
    ($rust:ty, $cell:ty, $sql:ident, $convert:expr) => {
        // SAFETY: a cell of this SQL type has the layout of `$cell`.
        unsafe impl Input for $rust {
            type Value<'a> = $rust;
            type Column<'a> = Cells<'a, $cell>;
            type Constant = $cell;

            fn constant(cell: &$cell) -> Self::Column<'_> {
                Cells::one(cell)
            }

            fn sql_type() -> SqlType {
                SqlType::$sql
            }

            unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
                // SAFETY: the caller guarantees the vector, and this is its physical type.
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
                Some($convert(*column.get_dense(row)))
            }
        }
    };
}

plain_input!(f64, f64, Double, std::convert::identity);
plain_input!(i64, i64, Bigint, std::convert::identity);
plain_input!(u64, u64, Ubigint, std::convert::identity);
plain_input!(bool, u8, Boolean, |byte| byte != 0);
plain_input!(i128, [u64; 2], Hugeint, |[low, high]: [u64; 2]| i128::from(high as i64) << 64 | i128::from(low));

/// Declares a type of time, which counts days or microseconds from 1970.
macro_rules! time_input {
    ($name:ident, $cell:ty) => {
        #[derive(Clone, Copy)]
        pub struct $name($cell);

        plain_input!($name, $cell, $name, $name);

        /// A number in the same order.
        impl From<$name> for f64 {
            fn from(time: $name) -> Self {
                time.0 as f64
            }
        }
    };
}

time_input!(Date, i32);
time_input!(Timestamp, i64);
time_input!(TimestampWithZone, i64);

#[derive(Clone, Copy)]
pub struct Interval(ffi::duckdb_interval);

plain_input!(Interval, ffi::duckdb_interval, Interval, Interval);

/// In microseconds. As in DuckDB's own order, a month is 30 days.
impl From<Interval> for f64 {
    fn from(Interval(ffi::duckdb_interval { months, days, micros }): Interval) -> Self {
        (30.0 * Self::from(months) + Self::from(days)) * 86_400e6 + micros as Self
    }
}

/// A `T` whose NULL reaches the closure as `None`, instead of making the result NULL.
pub struct Nullable<T>(PhantomData<T>);

// SAFETY: it reads as `T` does.
unsafe impl<T: Input> Input for Nullable<T> {
    type Value<'a> = Option<T::Value<'a>>;
    type Column<'a> = T::Column<'a>;
    type Constant = T::Constant;

    fn constant(constant: &T::Constant) -> Self::Column<'_> {
        T::constant(constant)
    }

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
