//! DuckDB's vectors and callbacks as safe, typed Rust. The only place with FFI.
//!
//! A [`Function`] is declared from typed [`params`] and a closure. The bridge derives its SQL
//! overloads, and handles NULLs, errors and panics for it.

#![allow(unsafe_code, reason = "this is the one crate that calls DuckDB")]

mod aggregate;
mod api_table;
mod callbacks;
mod catalog;
mod columnar;
mod declaration;
mod entry;
mod files;
mod fixed;
mod grid;
mod group;
mod guard;
mod headroom;
mod input;
mod list;
mod load;
mod many_numbers;
mod output;
mod overload;
pub mod params;
mod record;
mod register;
mod scalar;
mod sql_type;
mod stand_in;
mod text;
mod throwing;
mod twin;
mod version;

pub use aggregate::Aggregate;
pub use columnar::columnar;
pub use declaration::{Extension, Function, Meanings, ReferenceEntry, TableMacro};
pub use entry::Documented;
pub use files::{FileError, Files};
pub use fixed::Fixed;
pub use grid::Grid;
pub use headroom::WatchedAllocator;
pub use input::{Cells, Date, Input, Interval, Nullable, Timestamp, TimestampWithZone};
pub use list::{Elements, List, Vector};
pub use load::{ExtensionAccess, ExtensionInfo, load};
pub use many_numbers::many_numbers;
pub use output::{Expanded, Outcome, Output, Target, write_as_text};
pub use overload::Overload;
pub use record::{RawVector, field_column};
pub use scalar::{batch, reading_files, row_by_row};
pub use sql_type::SqlType;
pub use text::{Bytes, Text};
pub use twin::Rows;
pub use version::Version;
