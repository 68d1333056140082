//! Scalar functions: a closure applied to each row.

use std::sync::Arc;

use libduckdb_sys as ffi;

use super::declaration::{Body, Overload};
use super::output::{Outcome, Output, Target};
use super::params::{Arguments, Params};

/// A scalar with its types erased.
pub trait ScalarBody: Send + Sync {
    /// # Safety
    /// `result` is flat and writable, has the declared type and room for every row of `arguments`.
    unsafe fn invoke(&self, arguments: Arguments<'_>, result: ffi::duckdb_vector) -> Result<(), String>;
}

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
    unsafe fn invoke(&self, mut arguments: Arguments<'_>, result: ffi::duckdb_vector) -> Result<(), String> {
        let columns = self.params.columns(&mut arguments);
        // SAFETY: the overload declares `R::Value` as its type, and the caller vouches for the rest.
        let target = unsafe { Target::<R::Value>::new(result, 0, arguments.rows()) };
        target.fill(|row| P::row::<false>(&columns, row).map(|values| (self.compute)(values).into_result()).transpose())
    }
}

/// An overload that gives NULL where an argument is NULL, and calls `compute` elsewhere.
pub fn overload<P, F, R>(params: P, compute: F) -> Overload
where
    P: Params,
    F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync + 'static,
    R: Outcome,
{
    Overload {
        params: params.describe(),
        returns: R::Value::sql_type(),
        body: Body::Scalar(Arc::new(RowByRow { params, compute })),
    }
}
