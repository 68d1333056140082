//! scorecast: a DuckDB extension that scores probabilistic forecasts in SQL.

#[allow(unsafe_code)]
mod bridge;
mod functions;
mod hub;
mod kernel;
mod plot;
mod report;
#[cfg(test)]
#[path = "../tests/sql.rs"]
mod sql_scripts;
mod tables;
mod wide;

bridge::entry_point!(scorecast_init_c_api, declare);

fn declare(host: &bridge::Host) -> Result<bridge::Extension, String> {
    kernel::vector_path().map_err(|error| error.to_string())?;
    Ok(tables::declare(functions::declare(), host))
}
