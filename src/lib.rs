//! scorecast: a DuckDB extension that scores probabilistic forecasts in SQL.

#[allow(unsafe_code)]
mod bridge;
mod functions;
mod hub;
mod kernel;
mod plot;
#[cfg(test)]
#[path = "../tests/sql.rs"]
mod sql_scripts;

bridge::entry_point!(scorecast_init_c_api, functions::declare);
