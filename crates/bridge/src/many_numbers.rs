//! Scalar functions that take some settings and then any number of columns of numbers, which they read where they lie.

use std::fmt::Display;
use std::marker::PhantomData;
use std::ops::Range;

use libduckdb_sys as ffi;

use super::input::Cells;
use super::output::{Computed, Inferred, Output, Target};
use super::overload::{Overload, ScalarBody};
use super::params::{Arguments, Param, Params, param};
use super::scalar::overload;
use super::text::Bytes;

struct ManyNumbers<F, K> {
    settings: Param<Bytes>,
    compute: F,
    kind: Inferred<K>,
}

/// `compute` takes the settings, a run of rows that have them, and the columns. It gives a value for each of those rows.
pub fn many_numbers<F, T, E, K: 'static>(compute: F) -> Overload
where
    F: Fn(&[u8], Range<usize>, &[Cells<'_, f64>]) -> Result<Vec<T>, E> + Send + Sync + 'static,
    T: Output<K>,
    E: Display,
{
    let body = ManyNumbers { settings: param("settings"), compute, kind: PhantomData };
    Overload { takes_more_numbers: true, ..overload(body.settings.describe(), T::sql_type(), body) }
}

impl<F, T, E, K> ScalarBody for ManyNumbers<F, K>
where
    F: Fn(&[u8], Range<usize>, &[Cells<'_, f64>]) -> Result<Vec<T>, E> + Send + Sync,
    T: Output<K>,
    E: Display,
{
    unsafe fn invoke<'a>(
        &'a self,
        mut arguments: Arguments<'a>,
        result: ffi::duckdb_vector,
    ) -> Result<Computed, String> {
        let (given, rows) = (self.settings.columns(&mut arguments), arguments.rows());
        let settings = |row: usize| Param::row::<false>(&given, row).unwrap_or_default();
        let columns: Vec<Cells<'a, f64>> = std::iter::from_fn(|| arguments.take::<f64>()).collect();
        let (mut values, mut start) = (Vec::new(), 0);
        while start < rows {
            let own = settings(start);
            let differs = |&row: &usize| !std::ptr::eq(settings(row), own) && settings(row) != own;
            let end = (start + 1..rows).find(differs).unwrap_or(rows);
            let more = (self.compute)(own, start..end, &columns).map_err(|error| error.to_string())?;
            if start == 0 {
                values = more
            } else {
                values.extend(more)
            }
            start = end;
        }
        // SAFETY: the overload declares `T` as its type, and the caller guarantees the rest.
        Ok(unsafe { Target::<T>::new(result, 0, rows) }.spread(values, Vec::new()))
    }
}
