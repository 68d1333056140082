//! The C functions that DuckDB calls. Each one turns errors and panics into SQL errors.
//!
//! The two that write a result first compute it under [`guarded`], and then write it outside. They let DuckDB's own
//! exception through, should it run out of memory.

use std::ffi::{c_char, c_void};
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::files::Files;
use super::guard::guarded;
use super::headroom;
use super::output::Computed;
use super::overload::{AggregateBody, ScalarBody, State, states};
use super::params::Arguments;
use super::sql_type::c_string;

type Info = ffi::duckdb_function_info;

/// What DuckDB holds for us with each registered overload.
pub struct Context<B: ?Sized> {
    /// Starts each error message.
    pub prefix: String,
    pub body: Arc<B>,
}

/// Calls `work` with the body, and then writes what it has computed, if anything.
///
/// # Safety
/// `context` points to a `Context<B>`, and `set_error` suits `info`.
unsafe fn run<B: ?Sized>(
    info: Info,
    context: *mut c_void,
    set_error: unsafe fn(Info, *const c_char),
    work: impl FnOnce(&B) -> Result<Option<Computed>, String>,
) {
    // SAFETY: DuckDB keeps the context for as long as the function exists.
    let context = unsafe { &*context.cast::<Context<B>>() };
    let computed = guarded(|| work(&context.body));
    let computed = headroom::check().and(computed);
    if let Err(message) = computed.and_then(|computed| computed.map_or(Ok(()), Computed::write)) {
        // SAFETY: `info` is that of the current call, and DuckDB copies the text.
        unsafe { set_error(info, c_string(&format!("{}{message}", context.prefix)).as_ptr()) }
    }
}

/// # Safety
/// `info` is that of a running aggregate whose context is a `Context<B>`.
unsafe fn run_aggregate<B: ?Sized>(info: Info, work: impl FnOnce(&B) -> Result<Option<Computed>, String>) {
    // SAFETY: both accessors are those for aggregates.
    unsafe {
        run(info, ffi::duckdb_aggregate_function_get_extra_info(info), ffi::duckdb_aggregate_function_set_error, work)
    }
}

pub unsafe extern "C" fn free<T>(context: *mut c_void) {
    // SAFETY: the pointer came from `Box::into_raw`, and DuckDB frees it once.
    drop(unsafe { Box::from_raw(context.cast::<T>()) });
}

/// With `READS_FILES`, the function must have the bind callback of `files`.
pub unsafe extern "C-unwind" fn scalar<const READS_FILES: bool>(
    info: Info,
    input: ffi::duckdb_data_chunk,
    result: ffi::duckdb_vector,
) {
    // SAFETY: this callback is registered with such a context. DuckDB casts the input to the
    // declared types, flattens it, and provides a result of the declared type.
    unsafe {
        let context = ffi::duckdb_scalar_function_get_extra_info(info);
        run::<dyn ScalarBody>(info, context, ffi::duckdb_scalar_function_set_error, |body| {
            let mut arguments = Arguments::new(input);
            arguments.files = if READS_FILES { Files::of_call(info) } else { None };
            body.invoke(arguments, result).map(Some)
        });
    }
}

pub unsafe extern "C" fn state_size(info: Info) -> u64 {
    let mut size = 0;
    // SAFETY: this callback is registered with such a context.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| {
            size = body.state_size();
            Ok(None)
        });
    }
    size as u64
}

pub unsafe extern "C" fn init(info: Info, state: State) {
    // SAFETY: as above, and DuckDB has set aside `state_size` bytes.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| {
            body.init(state);
            Ok(None)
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
            Ok(None)
        });
    }
}

pub unsafe extern "C" fn combine(info: Info, sources: *mut State, targets: *mut State, count: u64) {
    // SAFETY: as above, and both arrays hold `count` initialised states.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| {
            body.combine(states(sources, count), states(targets, count));
            Ok(None)
        });
    }
}

pub unsafe extern "C-unwind" fn finalize(
    info: Info,
    first: *mut State,
    result: ffi::duckdb_vector,
    count: u64,
    offset: u64,
) {
    // SAFETY: as above, and DuckDB provides a result of the declared type with room for these rows.
    unsafe {
        run_aggregate::<dyn AggregateBody>(info, |body| {
            body.finalize(states(first, count), result, offset as usize).map(Some)
        })
    }
}

/// The callbacks of an aggregate that only gives an error. They touch no state, and report the `Context<str>`.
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
