//! Scalar functions: a closure applied to each row, or to a batch of them.

use std::fmt::Display;
use std::marker::PhantomData;
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::files::Files;
use super::output::{Computed, Inferred, Outcome, Output, Target};
use super::overload::{Body, Overload, ScalarBody};
use super::params::{Arguments, ParamInfo, Params};
use super::sql_type::SqlType;

struct RowByRow<P, F, K> {
    params: P,
    compute: F,
    kind: Inferred<K>,
}

impl<P, F, R, K> ScalarBody for RowByRow<P, F, K>
where
    P: Params,
    F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync,
    R: Outcome<K>,
{
    unsafe fn invoke<'a>(&'a self, arguments: Arguments<'a>, result: ffi::duckdb_vector) -> Result<Computed, String> {
        // SAFETY: the overload declares `R::Value` as its type, and the caller guarantees the rest.
        unsafe { each_row(&self.params, arguments, result, &self.compute) }
    }
}

/// # Safety
/// As for [`ScalarBody::invoke`], with `R::Value` as the declared type.
#[inline]
unsafe fn each_row<'a, P: Params, R: Outcome<K>, K>(
    params: &'a P,
    mut arguments: Arguments<'a>,
    result: ffi::duckdb_vector,
    compute: impl Fn(P::Values<'a>) -> R,
) -> Result<Computed, String> {
    let columns = params.columns(&mut arguments);
    // SAFETY: the caller guarantees the vector.
    let target = unsafe { Target::<R::Value>::new(result, 0, arguments.rows()) };
    target.compute(|row| P::row::<false>(&columns, row).map(|values| compute(values).into_result()).transpose())
}

/// An overload that gives NULL where an argument is NULL, and calls `compute` elsewhere.
pub fn row_by_row<P, F, R, K: 'static>(params: P, compute: F) -> Overload
where
    P: Params,
    F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync + 'static,
    R: Outcome<K>,
{
    overload(params.describe(), R::Value::sql_type(), RowByRow { params, compute, kind: PhantomData })
}

struct ReadingFiles<P, F, K> {
    params: P,
    compute: F,
    kind: Inferred<K>,
}

impl<P, F, R, K> ScalarBody for ReadingFiles<P, F, K>
where
    P: Params,
    F: for<'a> Fn(Files<'a>, P::Values<'a>) -> R + Send + Sync,
    R: Outcome<K>,
{
    unsafe fn invoke<'a>(&'a self, arguments: Arguments<'a>, result: ffi::duckdb_vector) -> Result<Computed, String> {
        let files = arguments.files.ok_or("this DuckDB gives no access to its files")?;
        // SAFETY: the overload declares `R::Value` as its type, and the caller guarantees the rest.
        unsafe { each_row(&self.params, arguments, result, |values| (self.compute)(files, values)) }
    }
}

/// The same for a `compute` that reads files. It can be registered only if DuckDB [has a file system](crate::Version::has_file_system).
pub fn reading_files<P, F, R, K: 'static>(params: P, compute: F) -> Overload
where
    P: Params,
    F: for<'a> Fn(Files<'a>, P::Values<'a>) -> R + Send + Sync + 'static,
    R: Outcome<K>,
{
    Overload {
        reads_files: true,
        ..overload(params.describe(), R::Value::sql_type(), ReadingFiles { params, compute, kind: PhantomData })
    }
}

struct Batch<P, F, K> {
    params: P,
    compute: F,
    kind: Inferred<K>,
}

impl<P, F, T, E, K> ScalarBody for Batch<P, F, K>
where
    P: Params,
    F: for<'a> Fn(&[P::Values<'a>]) -> Result<Vec<T>, E> + Send + Sync,
    T: Output<K>,
    E: Display,
{
    unsafe fn invoke<'a>(
        &'a self,
        mut arguments: Arguments<'a>,
        result: ffi::duckdb_vector,
    ) -> Result<Computed, String> {
        let columns = self.params.columns(&mut arguments);
        let (mut present, mut rows) = (vec![true; arguments.rows()], Vec::with_capacity(arguments.rows()));
        if P::is_dense(&columns) {
            gather::<P, true>(&columns, &mut present, &mut rows);
        } else {
            gather::<P, false>(&columns, &mut present, &mut rows);
        }
        let values = (self.compute)(&rows).map_err(|error| error.to_string())?;
        // SAFETY: the overload declares `T` as its type, and the caller guarantees the rest.
        Ok(unsafe { Target::<T>::new(result, 0, present.len()) }.spread(values, present))
    }
}

/// Collects the rows that have no NULL, and marks the others as not `present`.
#[inline]
fn gather<'a, P: Params, const DENSE: bool>(
    columns: &P::Columns<'a>,
    present: &mut [bool],
    rows: &mut Vec<P::Values<'a>>,
) {
    for (index, present) in present.iter_mut().enumerate() {
        match P::row::<DENSE>(columns, index) {
            Some(row) => rows.push(row),
            None => *present = false,
        }
    }
}

/// An overload whose `compute` takes many rows at once, those without a NULL, and gives a value for each.
pub fn batch<P, F, T, E, K: 'static>(params: P, compute: F) -> Overload
where
    P: Params,
    F: for<'a> Fn(&[P::Values<'a>]) -> Result<Vec<T>, E> + Send + Sync + 'static,
    T: Output<K>,
    E: Display,
{
    overload(params.describe(), T::sql_type(), Batch { params, compute, kind: PhantomData })
}

pub(super) fn overload(params: Vec<ParamInfo>, returns: SqlType, body: impl ScalarBody + 'static) -> Overload {
    Overload { params, returns, body: Body::Scalar(Arc::new(body)), reads_files: false, takes_more_numbers: false }
}
