//! Functions that only the table macros call. Those that can fail take the macro's name, `caller`, for their errors.

mod comparing;
mod hub;
mod scoring;

use std::fmt::Display;

use crate::bridge::Function;
use crate::bridge::params::text;
use crate::kernel::vector_path;

pub fn declare() -> Vec<Function> {
    [vec![fail(), vectors()], hub::declare(), scoring::declare(), comparing::declare()].into_iter().flatten().collect()
}

/// Like `error()`, but DuckDB will evaluate it while it binds a query, as inside `COLUMNS(...)`.
/// No optimisation can remove an error raised then.
fn fail() -> Function {
    Function::private("fail").scalar(text("message"), |message| Err::<String, _>(message.to_owned()))
}

/// The vector instructions in use, for the tests and the benchmarks.
fn vectors() -> Function {
    Function::private("vectors").scalar((), |()| vector_path().map(str::to_owned))
}

fn speaking_for<T>(caller: &str, result: Result<T, impl Display>) -> Result<T, String> {
    result.map_err(|error| format!("{caller}: {error}"))
}
