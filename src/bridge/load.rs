//! What `LOAD` does.

use std::ffi::CStr;

use libduckdb_sys as ffi;

use super::catalog;
use super::declaration::{Extension, Host};
use super::guard::guarded;
use super::register::Registrar;
use super::sql_type::c_string;
use super::stand_in::stand_ins;
use super::throwing;

/// The oldest stable C API, which lets one file load in every later DuckDB.
const C_API_VERSION: &str = "v1.2.0";

/// Gives what to register, or the reason not to load.
type Declare = fn(&Host) -> Result<Extension, String>;

/// Defines the symbol that DuckDB looks for. `$declare` is a [`Declare`].
macro_rules! entry_point {
    ($symbol:ident, $declare:path) => {
        /// # Safety
        /// For DuckDB to call, while it loads this library.
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $symbol(
            info: libduckdb_sys::duckdb_extension_info,
            access: *const libduckdb_sys::duckdb_extension_access,
        ) -> bool {
            // SAFETY: these are DuckDB's own arguments.
            unsafe { $crate::bridge::load(info, access, $declare) }
        }
    };
}

pub(crate) use entry_point;

/// Registers the functions and installs the macros. Says whether that worked.
///
/// # Safety
/// `info` and `access` are the arguments that DuckDB passed to the entry point.
pub unsafe fn load(
    info: ffi::duckdb_extension_info,
    access: *const ffi::duckdb_extension_access,
    declare: Declare,
) -> bool {
    // SAFETY: `access` is valid during the load, and so is the database that it gives. No other
    // C function is called before the API is initialised.
    unsafe {
        let loaded = guarded(|| {
            if !ffi::duckdb_rs_extension_api_init(info, access, C_API_VERSION)? {
                return Ok(false);
            }
            let api = (*access).get_api.map_or(std::ptr::null(), |get| get(info, c_string(C_API_VERSION).as_ptr()));
            if api.is_null() || throwing::initialise(api.cast()).is_none() {
                return Err(format!("this DuckDB lacks part of the C API {C_API_VERSION}"));
            }
            // Where there is no API or no database, DuckDB already knows why.
            let Some(&database) = (*access).get_database.and_then(|get| get(info).as_ref()) else { return Ok(false) };
            install(database, declare).map(|()| true)
        });
        loaded.unwrap_or_else(|message| {
            if let Some(set_error) = (*access).set_error {
                set_error(info, c_string(&format!("scorecast: {message}")).as_ptr());
            }
            false
        })
    }
}

/// # Safety
/// The C API is initialised, and `database` stays open during the call.
unsafe fn install(database: ffi::duckdb_database, declare: Declare) -> Result<(), String> {
    // SAFETY: the version is static text, and both connections close before this returns.
    let (version, registrar, connection) = unsafe {
        (
            CStr::from_ptr(ffi::duckdb_library_version()).to_string_lossy(),
            Registrar::connect(database)?,
            duckdb::Connection::open_from_raw(database).map_err(|error| error.to_string())?,
        )
    };
    let host = Host { version: version.into_owned() };
    let extension = declare(&host)?;
    for function in &extension.functions {
        registrar.register(function, &host, &stand_ins(function, &extension.functions, &host))?;
    }
    catalog::install(&connection, &extension.macros).map_err(|error| error.to_string())
}
