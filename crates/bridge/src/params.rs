//! A function's parameters: names, types and defaults, alone or in tuples.

use std::borrow::Cow;
use std::marker::PhantomData;

use libduckdb_sys as ffi;

use super::files::Files;
use super::input::Input;
use super::list::Vector;
use super::sql_type::SqlType;
use super::text::{Text, TextCell};

/// One named parameter of type `T`.
pub struct Param<T: Input> {
    pub(super) name: &'static str,
    /// The default, as SQL spells it and as a value.
    default: Option<(String, T::Constant)>,
}

pub fn param<T: Input>(name: &'static str) -> Param<T> {
    Param { name, default: None }
}

pub fn number(name: &'static str) -> Param<f64> {
    param(name)
}

pub fn text(name: &'static str) -> Param<Text> {
    param(name)
}

pub fn flag(name: &'static str, default: bool) -> Param<bool> {
    Param { name, default: Some((default.to_string(), default.into())) }
}

/// Text that picks one of a few options. The default has at most 12 bytes.
pub fn option(name: &'static str, default: &str) -> Param<Text> {
    Param { name, default: Some((format!("'{default}'"), TextCell::inline(default))) }
}

pub fn vector(name: &'static str) -> Param<Vector> {
    param(name)
}

impl Param<f64> {
    pub fn or(self, default: f64) -> Self {
        Self { default: Some((default.to_string(), default)), ..self }
    }
}

/// A parameter as registration and the reference see it.
#[derive(Clone)]
pub struct ParamInfo {
    pub name: &'static str,
    pub sql_type: SqlType,
    pub default: Option<String>,
}

/// The argument vectors of one call, handed out in order.
pub struct Arguments<'a> {
    chunk: ffi::duckdb_data_chunk,
    next: u64,
    /// Only for a function that reads files.
    pub(super) files: Option<Files<'a>>,
    call: PhantomData<&'a ()>,
}

impl<'a> Arguments<'a> {
    /// # Safety
    /// `chunk` is flat and lives for `'a`. Its columns have the types of the parameters that will
    /// read them, and only parameters with a default are left over.
    pub(super) unsafe fn new(chunk: ffi::duckdb_data_chunk) -> Self {
        Self { chunk, next: 0, files: None, call: PhantomData }
    }

    pub fn rows(&self) -> usize {
        // SAFETY: the chunk is alive.
        unsafe { ffi::duckdb_data_chunk_get_size(self.chunk) as usize }
    }

    /// Whether a column has yet to be handed out.
    pub fn has_more(&self) -> bool {
        // SAFETY: the chunk is alive.
        self.next < unsafe { ffi::duckdb_data_chunk_get_column_count(self.chunk) }
    }

    pub(super) fn take<T: Input>(&mut self) -> Option<T::Column<'a>> {
        let index = self.has_more().then_some(self.next)?;
        self.next += 1;
        // SAFETY: the index is checked, and `new` requires the column to have the reader's type.
        Some(unsafe { T::column(ffi::duckdb_data_chunk_get_vector(self.chunk, index), self.rows()) })
    }
}

/// One [`Param`], or a tuple of them. The closure receives their values in the same shape.
///
/// # Safety
/// `describe` always lists the parameters whose columns `columns` takes, in the same order and with the same types.
pub unsafe trait Params: Send + Sync + 'static {
    type Values<'a>: Copy;
    type Columns<'a>;

    fn describe(&self) -> Vec<ParamInfo>;

    fn columns<'a>(&'a self, arguments: &mut Arguments<'a>) -> Self::Columns<'a>;

    /// Whether `row` may be called with `DENSE`, which spares it the tests for NULL.
    fn is_dense(columns: &Self::Columns<'_>) -> bool;

    /// The values in a row, or `None` if any is NULL.
    fn row<'a, const DENSE: bool>(columns: &Self::Columns<'a>, row: usize) -> Option<Self::Values<'a>>;
}

/// The column that a parameter reads. For a default, `row_mask` is 0, which sends every row to the first.
pub struct Source<'a, T: Input> {
    column: T::Column<'a>,
    row_mask: usize,
}

// SAFETY: it describes one `T`, and takes one.
unsafe impl<T: Input> Params for Param<T> {
    type Values<'a> = T::Value<'a>;
    type Columns<'a> = Source<'a, T>;

    fn describe(&self) -> Vec<ParamInfo> {
        vec![ParamInfo {
            name: self.name,
            sql_type: T::sql_type(),
            default: self.default.as_ref().map(|(sql, _)| sql.clone()),
        }]
    }

    fn columns<'a>(&'a self, arguments: &mut Arguments<'a>) -> Source<'a, T> {
        match (arguments.take::<T>(), &self.default) {
            (Some(column), _) => Source { column, row_mask: usize::MAX },
            (None, Some((_, default))) => Source { column: T::constant(default), row_mask: 0 },
            (None, None) => unreachable!("{} is required, so every overload has it", self.name),
        }
    }

    fn is_dense(source: &Self::Columns<'_>) -> bool {
        T::is_dense(&source.column)
    }

    #[inline(always)]
    fn row<'a, const DENSE: bool>(source: &Self::Columns<'a>, row: usize) -> Option<Self::Values<'a>> {
        let row = row & source.row_mask;
        if DENSE { T::get_dense(&source.column, row) } else { T::get(&source.column, row) }
    }
}

impl<'a> Source<'a, f64> {
    /// The first `rows` values of a column without NULLs.
    pub(super) fn dense(&self, rows: usize) -> Cow<'a, [f64]> {
        let values = |rows| self.column.slice(0..rows).unwrap_or_default();
        if self.row_mask == 0 { values(1).repeat(rows).into() } else { values(rows).into() }
    }
}

// SAFETY: both methods go through the array in order.
unsafe impl<const N: usize> Params for [Param<f64>; N] {
    type Values<'a> = [f64; N];
    type Columns<'a> = [Source<'a, f64>; N];

    fn describe(&self) -> Vec<ParamInfo> {
        self.iter().flat_map(Param::describe).collect()
    }

    fn columns<'a>(&'a self, arguments: &mut Arguments<'a>) -> Self::Columns<'a> {
        self.each_ref().map(|param| param.columns(arguments))
    }

    fn is_dense(sources: &Self::Columns<'_>) -> bool {
        sources.iter().all(Param::is_dense)
    }

    #[inline]
    fn row<'a, const DENSE: bool>(sources: &Self::Columns<'a>, row: usize) -> Option<Self::Values<'a>> {
        let mut values = [0.0; N];
        for (value, source) in values.iter_mut().zip(sources) {
            *value = Param::row::<DENSE>(source, row)?;
        }
        Some(values)
    }
}

/// Calls a macro for each size of tuple, with a type name and an index for each member.
macro_rules! for_tuples {
    ($implement:ident) => {
        $implement!(A 0, B 1);
        $implement!(A 0, B 1, C 2);
        $implement!(A 0, B 1, C 2, D 3);
        $implement!(A 0, B 1, C 2, D 3, E 4);
    };
}

pub(super) use for_tuples;

macro_rules! tuple_params {
    ($($member:ident $index:tt),*) => {
        #[allow(unused_variables, clippy::unused_unit)]
        // SAFETY: both methods go through the tuple in order.
        unsafe impl<$($member: Params),*> Params for ($($member,)*) {
            type Values<'a> = ($($member::Values<'a>,)*);
            type Columns<'a> = ($($member::Columns<'a>,)*);

            fn describe(&self) -> Vec<ParamInfo> {
                std::iter::empty()$(.chain(self.$index.describe()))*.collect()
            }

            fn columns<'a>(&'a self, arguments: &mut Arguments<'a>) -> Self::Columns<'a> {
                ($(self.$index.columns(arguments),)*)
            }

            fn is_dense(columns: &Self::Columns<'_>) -> bool {
                true $(&& $member::is_dense(&columns.$index))*
            }

            #[inline(always)]
            fn row<'a, const DENSE: bool>(columns: &Self::Columns<'a>, row: usize) -> Option<Self::Values<'a>> {
                Some(($($member::row::<DENSE>(&columns.$index, row)?,)*))
            }
        }
    };
}

tuple_params!();
for_tuples!(tuple_params);

impl<T: Input> Clone for Param<T> {
    fn clone(&self) -> Self {
        Self { name: self.name, default: self.default.clone() }
    }
}
