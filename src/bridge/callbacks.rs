//! The C functions that DuckDB calls. Each one turns errors and panics into SQL errors.

use std::ffi::{c_char, c_void};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::aggregate::{AggregateBody, State};
use super::params::Arguments;
use super::scalar::ScalarBody;
use super::sql_type::c_string;

type Info = ffi::duckdb_function_info;

/// What DuckDB holds for us with each registered overload.
pub struct Context<B: ?Sized> {
    /// Starts each error message.
    pub prefix: String,
    pub body: Arc<B>,
}

/// Runs `work`, and makes a panic an error. Unwinding into DuckDB would abort the host.
pub fn guarded<T>(work: impl FnOnce() -> Result<T, String>) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| {
        let cause = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
        Err(format!("scorecast panicked, which is a bug in it: {}", cause.unwrap_or("no message")))
    })
}

/// # Safety
/// `context` points to a `Context<B>`, and `set_error` suits `info`.
unsafe fn run<B: ?Sized>(
    info: Info,
    context: *mut c_void,
    set_error: unsafe fn(Info, *const c_char),
    work: impl FnOnce(&B) -> Result<(), String>,
) {
    // SAFETY: DuckDB keeps the context for as long as the function exists.
    let context = unsafe { &*context.cast::<Context<B>>() };
    if let Err(message) = guarded(|| work(&context.body)) {
        // SAFETY: `info` is that of the current call, and DuckDB copies the text.
        unsafe { set_error(info, c_string(&format!("{}{message}", context.prefix)).as_ptr()) }
    }
}

/// # Safety
/// `info` is that of a running aggregate whose context is a `Context<B>`.
unsafe fn run_aggregate<B: ?Sized>(info: Info, work: impl FnOnce(&B) -> Result<(), String>) {
    // SAFETY: both accessors are those for aggregates.
    unsafe {
        run(info, ffi::duckdb_aggregate_function_get_extra_info(info), ffi::duckdb_aggregate_function_set_error, work)
    }
}

/// # Safety
/// `first` points to `count` states, unless `count` is 0.
unsafe fn states<'a>(first: *mut State, count: u64) -> &'a [State] {
    // SAFETY: as the caller says.
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(first, count as usize) } }
}

pub unsafe extern "C" fn free<T>(context: *mut c_void) {
    // SAFETY: the pointer came from `Box::into_raw`, and DuckDB frees it once.
    drop(unsafe { Box::from_raw(context.cast::<T>()) });
}

pub unsafe extern "C" fn scalar(info: Info, input: ffi::duckdb_data_chunk, result: ffi::duckdb_vector) {
    // SAFETY: this callback is registered with such a context. DuckDB casts the input to the
    // declared types, flattens it, and provides a result of the declared type.
    unsafe {
        let context = ffi::duckdb_scalar_function_get_extra_info(info);
        run::<dyn ScalarBody>(info, context, ffi::duckdb_scalar_function_set_error, |body| {
            body.invoke(Arguments::new(input), result)
        });
    }
}

pub unsafe extern "C" fn state_size(info: Info) -> u64 {
    let mut size = 0;
    // SAFETY: this callback is registered with such a context.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| {
            size = body.state_size();
            Ok(())
        });
    }
    size as u64
}

pub unsafe extern "C" fn init(info: Info, state: State) {
    // SAFETY: as above, and DuckDB has set aside `state_size` bytes.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| {
            body.init(state);
            Ok(())
        });
    }
}

pub unsafe extern "C" fn update(info: Info, input: ffi::duckdb_data_chunk, first: *mut State) {
    // SAFETY: as above. DuckDB 2 passes flat input of the declared types, and a state for each row. It gives
    // no count of states, so this relies on the chunk having exactly that many rows.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| {
            let arguments = Arguments::new(input);
            let states = states(first, arguments.rows() as u64);
            body.update(arguments, states);
            Ok(())
        });
    }
}

pub unsafe extern "C" fn combine(info: Info, sources: *mut State, targets: *mut State, count: u64) {
    // SAFETY: as above, and both arrays hold `count` initialised states.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| {
            body.combine(states(sources, count), states(targets, count));
            Ok(())
        });
    }
}

pub unsafe extern "C" fn finalize(info: Info, first: *mut State, result: ffi::duckdb_vector, count: u64, offset: u64) {
    // SAFETY: as above, and DuckDB provides a result of the declared type with room for these rows.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| body.finalize(states(first, count), result, offset as usize))
    }
}

/// Always registered, even for a state that owns nothing: without a destructor, DuckDB takes a
/// shortcut that gets `OVER (ROWS UNBOUNDED PRECEDING)` wrong.
pub unsafe extern "C" fn destroy<S>(first: *mut State, count: u64) {
    // A destructor has no way to report an error.
    let _ = guarded(|| {
        // SAFETY: these are `count` initialised states of type `S`, and DuckDB is done with them.
        unsafe { states(first, count).iter().for_each(|state| state.cast::<S>().drop_in_place()) };
        Ok(())
    });
}

/// Stand-ins for an aggregate on DuckDB 1.x, which can pass one state for many rows, so that no
/// aggregate is sound there. They touch no state, and report the `Context<str>` as an error.
pub mod refused {
    use super::{Info, State, ffi, run_aggregate};

    pub unsafe extern "C" fn state_size(info: Info) -> u64 {
        // SAFETY: these callbacks are registered with such a context.
        unsafe { run_aggregate::<str>(info, |reason| Err(reason.to_owned())) };
        8
    }

    pub unsafe extern "C" fn init(info: Info, _: State) {
        // SAFETY: `info` is passed on unchanged.
        unsafe { state_size(info) };
    }

    pub unsafe extern "C" fn update(info: Info, _: ffi::duckdb_data_chunk, _: *mut State) {
        // SAFETY: `info` is passed on unchanged.
        unsafe { state_size(info) };
    }

    pub unsafe extern "C" fn combine(info: Info, _: *mut State, _: *mut State, _: u64) {
        // SAFETY: `info` is passed on unchanged.
        unsafe { state_size(info) };
    }

    pub unsafe extern "C" fn finalize(info: Info, _: *mut State, _: ffi::duckdb_vector, _: u64, _: u64) {
        // SAFETY: `info` is passed on unchanged.
        unsafe { state_size(info) };
    }
}

#[cfg(test)]
mod tests {
    use super::guarded;

    #[test]
    fn a_panic_becomes_an_error_with_its_message() {
        let literal = guarded::<()>(|| panic!("plain"));
        let formatted = guarded::<()>(|| panic!("row {}", std::hint::black_box(7)));
        assert!(literal.unwrap_err().ends_with("bug in it: plain"));
        assert!(formatted.unwrap_err().ends_with("bug in it: row 7"));
    }
}
