//! scorecast: a DuckDB extension that scores probabilistic forecasts in SQL.

#[allow(unsafe_code)]
mod bridge;
mod functions;
mod kernel;

bridge::entry_point!(scorecast_init_c_api, functions::declare);
