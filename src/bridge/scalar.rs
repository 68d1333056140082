//! Scalar functions: a closure applied to each row, or to a batch of them.

use std::fmt::Display;
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::files::Files;
use super::output::{Computed, Outcome, Output, Target};
use super::overload::{Body, Overload, ScalarBody};
use super::params::{Arguments, ParamInfo, Params};

struct RowByRow<P, F> {
    params: P,
    compute: F,
}

impl<P, F, R> ScalarBody for RowByRow<P, F>
where
    P: Params,
    F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync,
    R: Outcome,
{
    unsafe fn invoke<'a>(&'a self, arguments: Arguments<'a>, result: ffi::duckdb_vector) -> Result<Computed, String> {
        // SAFETY: the overload declares `R::Value` as its type, and the caller guarantees the rest.
        unsafe { each_row(&self.params, arguments, result, &self.compute) }
    }
}

/// # Safety
/// As for [`ScalarBody::invoke`], with `R::Value` as the declared type.
#[inline]
unsafe fn each_row<'a, P: Params, R: Outcome>(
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
pub fn row_by_row<P, F, R>(params: P, compute: F) -> Overload
where
    P: Params,
    F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync + 'static,
    R: Outcome,
{
    overload::<R::Value>(params.describe(), RowByRow { params, compute })
}

struct ReadingFiles<P, F> {
    params: P,
    compute: F,
}

impl<P, F, R> ScalarBody for ReadingFiles<P, F>
where
    P: Params,
    F: for<'a> Fn(Files<'a>, P::Values<'a>) -> R + Send + Sync,
    R: Outcome,
{
    unsafe fn invoke<'a>(&'a self, arguments: Arguments<'a>, result: ffi::duckdb_vector) -> Result<Computed, String> {
        let files = arguments.files.ok_or("this DuckDB gives no access to its files")?;
        // SAFETY: the overload declares `R::Value` as its type, and the caller guarantees the rest.
        unsafe { each_row(&self.params, arguments, result, |values| (self.compute)(files, values)) }
    }
}

/// The same for a `compute` that reads files. It gives an error on DuckDB 1.x.
pub fn reading_files<P, F, R>(params: P, compute: F) -> Overload
where
    P: Params,
    F: for<'a> Fn(Files<'a>, P::Values<'a>) -> R + Send + Sync + 'static,
    R: Outcome,
{
    Overload { reads_files: true, ..overload::<R::Value>(params.describe(), ReadingFiles { params, compute }) }
}

struct Batch<P, F> {
    params: P,
    compute: F,
}

impl<P, F, T, E> ScalarBody for Batch<P, F>
where
    P: Params,
    F: for<'a> Fn(&[P::Values<'a>]) -> Result<Vec<T>, E> + Send + Sync,
    T: Output,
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
pub fn batch<P, F, T, E>(params: P, compute: F) -> Overload
where
    P: Params,
    F: for<'a> Fn(&[P::Values<'a>]) -> Result<Vec<T>, E> + Send + Sync + 'static,
    T: Output,
    E: Display,
{
    overload::<T>(params.describe(), Batch { params, compute })
}

pub(super) fn overload<T: Output>(params: Vec<ParamInfo>, body: impl ScalarBody + 'static) -> Overload {
    Overload { params, returns: T::sql_type(), body: Body::Scalar(Arc::new(body)), reads_files: false }
}
