//! Reading files through DuckDB's file system, which knows its remote stores and obeys its access settings.
//!
//! These calls are not in the C API v1.2.0. Only a function that is registered on DuckDB 2.0 or later may make them.

use std::ffi::{CStr, CString, c_void};
use std::marker::PhantomData;
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::headroom;

pub struct FileError {
    /// Whether DuckDB's settings forbid it, whatever the file.
    pub is_denied: bool,
    pub message: String,
}

/// The file system of the connection that is running a function.
#[derive(Clone, Copy)]
pub struct Files<'a> {
    client: ffi::duckdb_client_context,
    call: PhantomData<&'a ()>,
}

/// A handle on that connection, which DuckDB keeps for us with each bound call.
struct Client(ffi::duckdb_client_context);

// SAFETY: the handle is only used to get the file system, which DuckDB's own threads share.
unsafe impl Send for Client {}

// SAFETY: as above.
unsafe impl Sync for Client {}

impl Drop for Client {
    fn drop(&mut self) {
        // SAFETY: the handle has no other owner.
        unsafe { ffi::duckdb_destroy_client_context(&mut self.0) }
    }
}

/// The bind callback of a scalar that reads files.
pub(super) unsafe extern "C" fn bind(info: ffi::duckdb_bind_info) {
    unsafe extern "C" fn copy(client: *mut c_void) -> *mut c_void {
        // SAFETY: the pointer came from `Arc::into_raw`, and DuckDB releases each copy once.
        unsafe { Arc::increment_strong_count(client.cast::<Client>()) };
        client
    }

    unsafe extern "C" fn release(client: *mut c_void) {
        // SAFETY: as above.
        unsafe { Arc::decrement_strong_count(client.cast::<Client>()) }
    }

    let mut client = Client(std::ptr::null_mut());
    // SAFETY: `info` is that of the current binding.
    unsafe {
        ffi::duckdb_scalar_function_get_client_context(info, &mut client.0);
        ffi::duckdb_scalar_function_set_bind_data(
            info,
            Arc::into_raw(Arc::new(client)).cast_mut().cast(),
            Some(release),
        );
        ffi::duckdb_scalar_function_set_bind_data_copy(info, Some(copy));
    }
}

impl Files<'_> {
    /// # Safety
    /// `info` is that of a running scalar that has [`bind`] as its callback, and the result does not outlive the call.
    pub(super) unsafe fn of_call(info: ffi::duckdb_function_info) -> Option<Self> {
        // SAFETY: the bind data is a `Client`. Its connection is running the query, and so is alive.
        let client = unsafe { ffi::duckdb_scalar_function_get_bind_data(info).cast::<Client>().as_ref() }?;
        Some(Self { client: client.0, call: PhantomData })
    }

    /// A file's bytes, or its first `most` bytes if it is longer.
    pub fn read(self, path: &str, most: u64) -> Result<Vec<u8>, FileError> {
        let path = CString::new(path).map_err(other)?;
        // SAFETY: each handle is made, used and destroyed here, and the connection outlives them.
        unsafe {
            let mut system = ffi::duckdb_client_context_get_file_system(self.client);
            let (mut options, mut file) = (ffi::duckdb_create_file_open_options(), std::ptr::null_mut());
            ffi::duckdb_file_open_options_set_flag(options, ffi::duckdb_file_flag_DUCKDB_FILE_FLAG_READ, true);
            let content = match ffi::duckdb_file_system_open(system, path.as_ptr(), options, &mut file) {
                ffi::DuckDBSuccess => read_open_file(file, most),
                _ => Err(take_error(ffi::duckdb_file_system_error_data(system))),
            };
            // Closing catches its exceptions, which destroying would not.
            ffi::duckdb_file_handle_close(file);
            ffi::duckdb_destroy_file_handle(&mut file);
            ffi::duckdb_destroy_file_open_options(&mut options);
            ffi::duckdb_destroy_file_system(&mut system);
            content
        }
    }
}

/// # Safety
/// `file` is open for reading.
unsafe fn read_open_file(file: ffi::duckdb_file_handle, most: u64) -> Result<Vec<u8>, FileError> {
    // SAFETY: each read is given no more than the room that is left, and initialises as many bytes as it reports.
    unsafe {
        let checked =
            |count: i64| u64::try_from(count).map_err(|_| take_error(ffi::duckdb_file_handle_error_data(file)));
        let size = checked(ffi::duckdb_file_handle_size(file))?.min(most) as usize;
        let mut content = Vec::<u8>::new();
        content.try_reserve_exact(size).map_err(other)?;
        headroom::check().map_err(|message| FileError { is_denied: false, message })?;
        while content.len() < size {
            let (end, room) = (content.as_mut_ptr().add(content.len()), size - content.len());
            match checked(ffi::duckdb_file_handle_read(file, end.cast(), room as i64))? as usize {
                0 => break,
                count => content.set_len(content.len() + count.min(room)),
            }
        }
        Ok(content)
    }
}

/// # Safety
/// `error` has no other owner.
unsafe fn take_error(mut error: ffi::duckdb_error_data) -> FileError {
    // SAFETY: the message, if there is one, is copied before the error is destroyed.
    unsafe {
        let message = ffi::duckdb_error_data_message(error);
        let message =
            if message.is_null() { String::new() } else { CStr::from_ptr(message).to_string_lossy().into_owned() };
        let is_denied = ffi::duckdb_error_data_error_type(error) == ffi::duckdb_error_type_DUCKDB_ERROR_PERMISSION;
        ffi::duckdb_destroy_error_data(&mut error);
        FileError { is_denied, message }
    }
}

fn other(error: impl std::error::Error) -> FileError {
    FileError { is_denied: false, message: error.to_string() }
}
