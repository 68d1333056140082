//! scorecast: a DuckDB extension that scores probabilistic forecasts in SQL.

#[allow(unsafe_code)]
mod bridge;
mod functions;
mod hub;
mod kernel;
mod plot;

bridge::entry_point!(scorecast_init_c_api, functions::declare);
