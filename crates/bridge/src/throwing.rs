//! The calls of the C API that allocate, and so throw a C++ exception at `memory_limit`.
//!
//! `libduckdb-sys` declares them as functions that never unwind. Here they are declared as functions that may. The
//! exception then passes through our frames, which free what they hold, and DuckDB reports it as its usual error.

use std::ffi::c_char;
use std::mem::transmute;
use std::sync::OnceLock;

use libduckdb_sys::{self as ffi, duckdb_state, duckdb_vector};

type Resize = unsafe extern "C-unwind" fn(duckdb_vector, u64) -> duckdb_state;
type AssignText = unsafe extern "C-unwind" fn(duckdb_vector, u64, *const c_char, u64);
type AddValidity = unsafe extern "C-unwind" fn(duckdb_vector);

pub struct ThrowingCalls {
    pub list_reserve: Resize,
    pub list_set_size: Resize,
    pub assign_text: AssignText,
    pub add_validity: AddValidity,
}

static CALLS: OnceLock<ThrowingCalls> = OnceLock::new();

/// Takes the calls from DuckDB's table of functions. Gives `None` if it lacks one.
///
/// # Safety
/// Each slot of `api` is empty, or holds DuckDB's function of that name.
pub unsafe fn initialise(api: &ffi::duckdb_ext_api_v1) -> Option<()> {
    // SAFETY: all four are in the table of v1.2.0. Each keeps its arguments and result, and "C-unwind" is the
    // calling convention "C" with unwinding allowed.
    #[allow(clippy::missing_transmute_annotations)]
    let calls = unsafe {
        ThrowingCalls {
            list_reserve: transmute(api.duckdb_list_vector_reserve?),
            list_set_size: transmute(api.duckdb_list_vector_set_size?),
            assign_text: transmute(api.duckdb_vector_assign_string_element_len?),
            add_validity: transmute(api.duckdb_vector_ensure_validity_writable?),
        }
    };
    // Each database in the process loads the extension again, and passes the same functions.
    CALLS.get_or_init(|| calls);
    Some(())
}

pub fn calls() -> Result<&'static ThrowingCalls, String> {
    CALLS.get().ok_or_else(|| "the extension is not loaded".into())
}
