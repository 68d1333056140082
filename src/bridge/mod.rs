//! DuckDB's vectors and callbacks as safe, typed Rust. The only place with FFI.
//!
//! A [`Function`] is declared from typed [`params`] and a closure. The bridge derives its SQL
//! overloads, and handles NULLs, errors and panics for it.

mod aggregate;
mod callbacks;
mod catalog;
mod declaration;
mod fixed;
mod group;
mod input;
mod load;
mod output;
pub mod params;
mod register;
mod scalar;
mod sql_type;
mod twin;

pub use aggregate::Aggregate;
pub use declaration::{Extension, Function, TableMacro};
pub use input::{List, Nullable, Text};
pub(crate) use load::entry_point;
pub use load::load;
pub(crate) use output::sql_struct;
pub use output::{Output, Target};
pub use sql_type::SqlType;
