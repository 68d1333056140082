//! A function's parameters: names, types and defaults, alone or in tuples.

use libduckdb_sys as ffi;

use super::SqlType;
use super::input::{Input, Text};

/// One named parameter of type `T`.
pub struct Param<T: Input> {
    pub(super) name: &'static str,
    /// The SQL spelling of the default, and a way to make it for any lifetime.
    default: Option<(String, Maker<T>)>,
}

type Maker<T> = std::sync::Arc<dyn for<'a> Fn(&'a ()) -> <T as Input>::Value<'a> + Send + Sync>;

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
    Param { name, default: Some((default.to_string(), std::sync::Arc::new(move |_| default))) }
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
    call: &'a (),
}

impl<'a> Arguments<'a> {
    /// # Safety
    /// `chunk` is flat and lives for `'a`. Its columns have the types of the parameters that will
    /// read them, and only parameters with a default are left over.
    pub unsafe fn new(chunk: ffi::duckdb_data_chunk) -> Self {
        Self { chunk, next: 0, call: &() }
    }

    pub fn rows(&self) -> usize {
        // SAFETY: the chunk is alive.
        unsafe { ffi::duckdb_data_chunk_get_size(self.chunk) as usize }
    }

    fn take<T: Input>(&mut self) -> Option<T::Column<'a>> {
        self.next += 1;
        // SAFETY: the index is checked, and `new` requires the column to have the reader's type.
        unsafe {
            (self.next <= ffi::duckdb_data_chunk_get_column_count(self.chunk))
                .then(|| T::column(ffi::duckdb_data_chunk_get_vector(self.chunk, self.next - 1), self.rows()))
        }
    }
}

/// One [`Param`], or a tuple of them. The closure receives their values in the same shape.
pub trait Params: Send + Sync + 'static {
    type Values<'a>: Copy;
    type Columns<'a>;

    fn describe(&self) -> Vec<ParamInfo>;

    fn columns<'a>(&self, arguments: &mut Arguments<'a>) -> Self::Columns<'a>;

    /// The values in a row, or `None` if any is NULL.
    fn row<'a>(columns: &Self::Columns<'a>, row: usize) -> Option<Self::Values<'a>>;
}

pub enum Source<'a, T: Input> {
    Given(T::Column<'a>),
    Omitted(Option<T::Value<'a>>),
}

impl<T: Input> Params for Param<T> {
    type Values<'a> = T::Value<'a>;
    type Columns<'a> = Source<'a, T>;

    fn describe(&self) -> Vec<ParamInfo> {
        let default = self.default.as_ref().map(|(sql, _)| sql.clone());
        vec![ParamInfo { name: self.name, sql_type: T::sql_type(), default }]
    }

    fn columns<'a>(&self, arguments: &mut Arguments<'a>) -> Source<'a, T> {
        match arguments.take::<T>() {
            Some(column) => Source::Given(column),
            None => Source::Omitted(self.default.as_ref().map(|(_, make)| make(arguments.call))),
        }
    }

    #[inline]
    fn row<'a>(source: &Self::Columns<'a>, row: usize) -> Option<Self::Values<'a>> {
        match source {
            Source::Given(column) => T::get(column, row),
            Source::Omitted(default) => *default,
        }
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
        impl<$($member: Params),*> Params for ($($member,)*) {
            type Values<'a> = ($($member::Values<'a>,)*);
            type Columns<'a> = ($($member::Columns<'a>,)*);

            fn describe(&self) -> Vec<ParamInfo> {
                std::iter::empty()$(.chain(self.$index.describe()))*.collect()
            }

            fn columns<'a>(&self, arguments: &mut Arguments<'a>) -> Self::Columns<'a> {
                ($(self.$index.columns(arguments),)*)
            }

            #[inline]
            fn row<'a>(columns: &Self::Columns<'a>, row: usize) -> Option<Self::Values<'a>> {
                Some(($($member::row(&columns.$index, row)?,)*))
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
