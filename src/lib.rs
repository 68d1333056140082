//! scorecast: a DuckDB extension that scores probabilistic forecasts in SQL.

mod functions;
mod tables;

use scorecast_bridge::{Extension, Version, entry_point};

/// Stands for this crate where it declares the SQL type of another crate's struct. See [`scorecast_bridge::Output`].
pub struct Declarer;

entry_point!(scorecast_init_c_api, declare);

fn declare(version: &Version) -> Result<Extension, String> {
    scorecast_kernel::vector_path().map_err(|error| error.to_string())?;
    tables::declare(functions::declare(), version)
}
