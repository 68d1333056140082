//! What `LOAD` does.

use libduckdb_sys as ffi;

use super::declaration::Extension;
use super::guard::guarded;
use super::register::Registrar;
use super::sql_type::c_string;
use super::stand_in::stand_ins;
use super::version::Version;
use super::{api_table, catalog};

pub type ExtensionInfo = ffi::duckdb_extension_info;
pub type ExtensionAccess = ffi::duckdb_extension_access;

/// Gives what to register, or the reason not to load.
type Declare = fn(&Version) -> Result<Extension, String>;

/// Defines the symbol that DuckDB looks for, and the global allocator. `$declare` takes DuckDB's version, and gives an
/// [`Extension`] or the reason not to load.
#[macro_export]
macro_rules! entry_point {
    ($symbol:ident, $declare:path) => {
        #[global_allocator]
        static ALLOCATOR: $crate::WatchedAllocator = $crate::WatchedAllocator;

        /// # Safety
        /// For DuckDB to call, while it loads this library.
        #[allow(unsafe_code)]
        #[unsafe(no_mangle)]
        pub unsafe extern "C" fn $symbol(info: $crate::ExtensionInfo, access: *const $crate::ExtensionAccess) -> bool {
            // SAFETY: these are DuckDB's own arguments.
            unsafe { $crate::load(info, access, $declare) }
        }
    };
}

/// Registers the functions and installs the macros. Says whether that worked.
///
/// # Safety
/// `info` and `access` are the arguments that DuckDB passed to the entry point.
pub unsafe fn load(info: ExtensionInfo, access: *const ExtensionAccess, declare: Declare) -> bool {
    // SAFETY: `access` is valid during the load, and so is the database that it gives. No other
    // C function is called before the API is initialised.
    unsafe {
        let access = &*access;
        let loaded = guarded(|| {
            // Where there is no API or no database, DuckDB already knows why.
            let Some(version) = api_table::initialise(info, access)? else { return Ok(false) };
            let Some(&database) = access.get_database.and_then(|get| get(info).as_ref()) else { return Ok(false) };
            install(database, &version, &declare(&version)?).map(|()| true)
        });
        loaded.unwrap_or_else(|message| {
            if let Some(set_error) = access.set_error {
                set_error(info, c_string(&format!("scorecast: {message}")).as_ptr());
            }
            false
        })
    }
}

/// # Safety
/// The C API is initialised, and `database` stays open during the call.
unsafe fn install(database: ffi::duckdb_database, version: &Version, extension: &Extension) -> Result<(), String> {
    // SAFETY: both connections close before this returns.
    let (registrar, connection) = unsafe {
        (
            Registrar::connect(database, version)?,
            duckdb::Connection::open_from_raw(database).map_err(|error| error.to_string())?,
        )
    };
    for function in &extension.functions {
        registrar.register(function, &stand_ins(function, &extension.functions))?;
    }
    catalog::install(&connection, &extension.macros).map_err(|error| error.to_string())
}
