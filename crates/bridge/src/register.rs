//! Handing declared functions to DuckDB.

use std::ffi::{CStr, c_void};
use std::mem::transmute;
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::callbacks::{self, Context, refused};
use super::declaration::Function;
use super::files;
use super::overload::{Body, State};
use super::params::ParamInfo;
use super::sql_type::{LogicalType, SqlType, c_string};
use super::stand_in::StandIn;
use super::version::Version;

type Info = ffi::duckdb_function_info;
type Vector = ffi::duckdb_vector;

/// A connection to the loading database, closed on drop so that it keeps no file locked.
pub struct Registrar {
    connection: ffi::duckdb_connection,
    has_file_system: bool,
}

impl Registrar {
    /// # Safety
    /// `database` is open, and stays so while the registrar lives.
    pub unsafe fn connect(database: ffi::duckdb_database, version: &Version) -> Result<Self, String> {
        let mut connection = std::ptr::null_mut();
        // SAFETY: as the caller says.
        match unsafe { ffi::duckdb_connect(database, &mut connection) } {
            ffi::DuckDBSuccess => Ok(Self { connection, has_file_system: version.has_file_system() }),
            _ => Err("could not connect to the database".into()),
        }
    }

    /// Registers every overload. An aggregate's `stand_ins` are added to those that can run on this DuckDB.
    pub fn register(&self, function: &Function, stand_ins: &[StandIn]) -> Result<(), String> {
        if function.overloads.iter().any(|overload| overload.reads_files) && !self.has_file_system {
            return Err(format!("{} reads files, which this DuckDB does not offer", function.name));
        }
        let name = c_string(&function.name);
        let state = if function.is_aggregate() {
            self.aggregates(function, &name, stand_ins)
        } else {
            self.scalars(function, &name)
        };
        match state {
            ffi::DuckDBSuccess => Ok(()),
            _ => Err(format!("could not register the function {}; is its name taken?", function.name)),
        }
    }

    fn scalars(&self, function: &Function, name: &CStr) -> ffi::duckdb_state {
        // SAFETY: each handle is made, used and destroyed here, and DuckDB copies what it keeps.
        // The callback and the context are for the same body, and the types are that body's. Only DuckDB calls the
        // callback, and it expects exceptions, though the Rust declaration of its type cannot say so.
        unsafe {
            let mut set = ffi::duckdb_create_scalar_function_set(name.as_ptr());
            for overload in &function.overloads {
                let Body::Scalar(body) = &overload.body else { continue };
                for params in overload.arities() {
                    let mut one = ffi::duckdb_create_scalar_function();
                    ffi::duckdb_scalar_function_set_name(one, name.as_ptr());
                    for param in params {
                        ffi::duckdb_scalar_function_add_parameter(one, LogicalType::from(&param.sql_type).0);
                    }
                    if overload.takes_more_numbers {
                        ffi::duckdb_scalar_function_set_varargs(one, LogicalType::from(&SqlType::Double).0);
                    }
                    ffi::duckdb_scalar_function_set_return_type(one, LogicalType::from(&overload.returns).0);
                    // The bridge handles NULL arguments itself, since some parameters accept them.
                    ffi::duckdb_scalar_function_set_special_handling(one);
                    let reads_files = overload.reads_files;
                    if reads_files {
                        ffi::duckdb_scalar_function_set_bind(one, Some(files::bind));
                    }
                    let scalar = transmute::<
                        unsafe extern "C-unwind" fn(Info, ffi::duckdb_data_chunk, Vector),
                        unsafe extern "C" fn(Info, ffi::duckdb_data_chunk, Vector),
                    >(if reads_files {
                        callbacks::scalar::<true>
                    } else {
                        callbacks::scalar::<false>
                    });
                    ffi::duckdb_scalar_function_set_function(one, Some(scalar));
                    let (context, free) = context(function, body.clone());
                    ffi::duckdb_scalar_function_set_extra_info(one, context, free);
                    ffi::duckdb_add_scalar_function_to_set(set, one);
                    ffi::duckdb_destroy_scalar_function(&mut one);
                }
            }
            let state = ffi::duckdb_register_scalar_function_set(self.connection, set);
            ffi::duckdb_destroy_scalar_function_set(&mut set);
            state
        }
    }

    fn aggregates(&self, function: &Function, name: &CStr, stand_ins: &[StandIn]) -> ffi::duckdb_state {
        // SAFETY: as for scalars. The stand-ins get the text context that they expect.
        unsafe {
            let mut set = ffi::duckdb_create_aggregate_function_set(name.as_ptr());
            let add = |params: &[ParamInfo], returns: &SqlType, give_body: &dyn Fn(ffi::duckdb_aggregate_function)| {
                let mut one = ffi::duckdb_create_aggregate_function();
                ffi::duckdb_aggregate_function_set_name(one, name.as_ptr());
                for param in params {
                    ffi::duckdb_aggregate_function_add_parameter(one, LogicalType::from(&param.sql_type).0);
                }
                ffi::duckdb_aggregate_function_set_return_type(one, LogicalType::from(returns).0);
                ffi::duckdb_aggregate_function_set_special_handling(one);
                give_body(one);
                ffi::duckdb_add_aggregate_function_to_set(set, one);
                ffi::duckdb_destroy_aggregate_function(&mut one);
            };
            for overload in function.overloads.iter().filter(|_| function.aggregate_refusal.is_none()) {
                let Body::Aggregate(body) = &overload.body else { continue };
                for params in overload.arities() {
                    add(params, &overload.returns, &|one| {
                        use callbacks::{combine, init, state_size, update};
                        let finalize = transmute::<
                            unsafe extern "C-unwind" fn(Info, *mut State, Vector, u64, u64),
                            unsafe extern "C" fn(Info, *mut State, Vector, u64, u64),
                        >(callbacks::finalize);
                        ffi::duckdb_aggregate_function_set_functions(
                            one,
                            Some(state_size),
                            Some(init),
                            Some(update),
                            Some(combine),
                            Some(finalize),
                        );
                        ffi::duckdb_aggregate_function_set_destructor(one, body.destructor());
                        let (context, free) = context(function, body.clone());
                        ffi::duckdb_aggregate_function_set_extra_info(one, context, free);
                    });
                }
            }
            for StandIn { params, returns, error } in stand_ins {
                add(params, returns, &|one| {
                    use refused::{combine, finalize, init, state_size, update};
                    ffi::duckdb_aggregate_function_set_functions(
                        one,
                        Some(state_size),
                        Some(init),
                        Some(update),
                        Some(combine),
                        Some(finalize),
                    );
                    let (context, free) = context::<str>(function, error.as_str().into());
                    ffi::duckdb_aggregate_function_set_extra_info(one, context, free);
                });
            }
            let state = ffi::duckdb_register_aggregate_function_set(self.connection, set);
            ffi::duckdb_destroy_aggregate_function_set(&mut set);
            state
        }
    }
}

impl Drop for Registrar {
    fn drop(&mut self) {
        // SAFETY: the connection is ours alone.
        unsafe { ffi::duckdb_disconnect(&mut self.connection) }
    }
}

/// A context for DuckDB to own, and the callback that frees it.
fn context<B: ?Sized>(function: &Function, body: Arc<B>) -> (*mut c_void, ffi::duckdb_delete_callback_t) {
    let prefix = function.error_prefix.clone();
    (Box::into_raw(Box::new(Context { prefix, body })).cast(), Some(callbacks::free::<Context<B>>))
}
