//! Scalar functions of numbers that take whole columns, as slices.

use std::borrow::Cow;
use std::fmt::Display;

use libduckdb_sys as ffi;

use super::output::{Computed, Target};
use super::overload::{Overload, ScalarBody};
use super::params::{Arguments, Param, Params, Source};
use super::scalar::overload;
use super::sql_type::SqlType;

type NumberParams<const N: usize> = (Param<f64>, [Param<f64>; N]);

struct Columnar<const N: usize, F> {
    params: NumberParams<N>,
    compute: F,
}

/// An overload whose `compute` takes the columns, without the rows that have a NULL, and fills in the results.
pub fn columnar<const N: usize, F, E>(params: NumberParams<N>, compute: F) -> Overload
where
    F: Fn(&[f64], [&[f64]; N], &mut [f64]) -> Result<(), E> + Send + Sync + 'static,
    E: Display,
{
    overload(params.describe(), SqlType::Double, Columnar { params, compute })
}

impl<const N: usize, F, E> ScalarBody for Columnar<N, F>
where
    F: Fn(&[f64], [&[f64]; N], &mut [f64]) -> Result<(), E> + Send + Sync,
    E: Display,
{
    unsafe fn invoke<'a>(
        &'a self,
        mut arguments: Arguments<'a>,
        result: ffi::duckdb_vector,
    ) -> Result<Computed, String> {
        let columns = self.params.columns(&mut arguments);
        // Usually no row has a NULL, and this stays empty.
        let mut present = Vec::new();
        if !NumberParams::is_dense(&columns) {
            present.extend((0..arguments.rows()).map(|row| NumberParams::row::<false>(&columns, row).is_some()));
        }
        let mut values = vec![0.0; arguments.rows() - present.iter().filter(|&&is| !is).count()];
        let first = gather(&columns.0, &present, values.len());
        let rest = columns.1.each_ref().map(|source| gather(source, &present, values.len()));
        (self.compute)(&first, rest.each_ref().map(|column| &**column), &mut values)
            .map_err(|error| error.to_string())?;
        // SAFETY: the overload declares DOUBLE as its type, and the caller guarantees the rest.
        Ok(unsafe { Target::<f64>::new(result, 0, arguments.rows()) }.spread(values, present))
    }
}

/// The `count` values in the rows that are present. Usually that is DuckDB's own column, with no copy.
fn gather<'a>(source: &Source<'a, f64>, present: &[bool], count: usize) -> Cow<'a, [f64]> {
    if present.is_empty() {
        return source.dense(count);
    }
    (0..present.len()).filter(|&row| present[row]).filter_map(|row| Param::row::<false>(source, row)).collect()
}
