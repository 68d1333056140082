//! How a macro is declared, and how its query is written.
//!
//! While a statement binds, the macro passes its arguments to Rust, which checks them and fills in the macro's template.

mod argument_types;
mod arguments;
mod columns;
mod definition;
mod error;
pub mod listing;
pub mod metric_names;
mod part;
pub mod snippets;
pub mod sql;
mod step;
#[cfg(test)]
mod tests;
pub mod unit_names;

pub use argument_types::{Column, Count, Date, Share, Shift, Source, Texts};
pub(super) use arguments::arguments;
pub use arguments::{Argument, Arguments, Call, Given, Parameter, Passing, option};
pub use columns::{Choice, Holds, NO_COLUMN, check_apart_from_results, columns_holding, has_name, names, own_columns};
pub use definition::{Definition, Dialect, Query, Signature};
pub use error::{Error, Result};
pub use part::Part;
pub(super) use part::template;
pub use step::{Step, from_bytes, from_json, reader, strings, texts, to_bytes, to_json};
