//! How large a hub's file may be. Each limit is far above what real hubs have, and keeps a small, crafted file from
//! taking the process's memory or stack.

use super::error::{Error, Result};

#[derive(Clone, Copy)]
pub struct Limit {
    pub most: u64,
    /// As in "has more than 16 ...".
    pub of: &'static str,
    pub remedy: &'static str,
}

/// A file is held in memory whole.
pub const BYTES: Limit = Limit { most: 4_000_000_000, of: "bytes", remedy: "split it" };
pub const UNPACKED_BYTES: Limit = Limit { most: 250_000_000, of: "bytes when unpacked", remedy: "split it" };
pub const ROW_BYTES: Limit =
    Limit { most: 1_000_000, of: "bytes in a row", remedy: "check its quotes and line endings" };
pub const COLUMNS: Limit = Limit { most: 1_000, of: "columns", remedy: "keep only the hub's own" };
/// Of a parquet or Arrow file, in which a few bytes can stand for any number of them.
pub const VALUES: Limit = Limit { most: 20_000_000, of: "values in a column", remedy: "split it" };
pub const CELLS: Limit = Limit { most: 300_000_000, of: "cells", remedy: "split it" };
pub const NESTING: Limit = Limit { most: 16, of: "levels of nested columns", remedy: "give it plain columns" };

impl Limit {
    pub fn passed_by(self, file: &str) -> Error {
        Error::PastLimit { file: file.into(), most: self.most, of: self.of, remedy: self.remedy }
    }

    #[inline]
    pub fn check(self, file: &str, count: u64) -> Result<()> {
        if count > self.most { Err(self.passed_by(file)) } else { Ok(()) }
    }
}
