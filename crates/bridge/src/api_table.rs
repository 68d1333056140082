//! DuckDB's table of C functions.
//!
//! `libduckdb-sys` reads every slot of the newest DuckDB's table, and an older DuckDB's is shorter. So it is given a
//! copy, in which only the slots that this DuckDB is known to have are filled.

use std::ffi::{CStr, c_char, c_void};
use std::mem::offset_of;

use libduckdb_sys::{self as ffi, duckdb_ext_api_v1 as Table};

use super::sql_type::c_string;
use super::throwing;
use super::version::Version;

/// The oldest stable C API, which lets one file load in every later DuckDB.
const C_API_VERSION: &str = "v1.2.0";

const SLOT: usize = size_of::<usize>();

/// The table's size up to the last function of that API.
const STABLE_BYTES: usize = offset_of!(Table, duckdb_append_null) + SLOT;

/// Its size up to the last function that `files.rs` calls.
const WITH_FILE_SYSTEM_BYTES: usize = offset_of!(Table, duckdb_scalar_function_set_bind_data_copy) + SLOT;

/// Makes the C API callable, and gives DuckDB's version. It is `None` if DuckDB refuses, and then knows why.
///
/// # Safety
/// `info` and `access` are the arguments that DuckDB passed to the entry point.
pub unsafe fn initialise(
    info: ffi::duckdb_extension_info,
    access: &ffi::duckdb_extension_access,
) -> Result<Option<Version>, String> {
    /// Stands in for DuckDB's `get_api`. What it gets as `info` is our copy of the table.
    unsafe extern "C" fn get_copy(copy: ffi::duckdb_extension_info, _: *const c_char) -> *const c_void {
        copy.cast()
    }

    let lacks_a_function = || format!("this DuckDB lacks part of the C API {C_API_VERSION}");
    let get_api = access.get_api.ok_or_else(lacks_a_function)?;
    // SAFETY: a table that DuckDB gives for this version has the stable slots, and one that has a file system has the
    // later ones too. Every slot is an optional function, so zero bytes are a table of empty slots. The version is
    // static text.
    unsafe {
        let given = get_api(info, c_string(C_API_VERSION).as_ptr()).cast::<u8>();
        if given.is_null() {
            return Ok(None);
        }
        let copy_of = |bytes: usize| {
            let mut copy: Table = std::mem::zeroed();
            given.copy_to_nonoverlapping((&raw mut copy).cast(), bytes);
            copy
        };
        let library_version = copy_of(STABLE_BYTES).duckdb_library_version.ok_or_else(lacks_a_function)?;
        let version = Version::parse(&CStr::from_ptr(library_version()).to_string_lossy())?;
        let mut copy = copy_of(if version.has_file_system() { WITH_FILE_SYSTEM_BYTES } else { STABLE_BYTES });
        throwing::initialise(&copy).ok_or_else(lacks_a_function)?;
        let own_access = ffi::duckdb_extension_access { get_api: Some(get_copy), ..*access };
        ffi::duckdb_rs_extension_api_init((&raw mut copy).cast(), &own_access, C_API_VERSION)?;
        Ok(Some(version))
    }
}
