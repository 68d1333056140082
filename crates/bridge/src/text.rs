//! Reading text and bytes.

use libduckdb_sys as ffi;

use super::input::{Cells, Input};
use super::sql_type::SqlType;

/// VARCHAR, received as `&str`.
pub struct Text;

/// BLOB, received as `&[u8]`.
pub struct Bytes;

/// DuckDB's string cell: a length, then either the text itself or a prefix and a pointer.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct TextCell(ffi::duckdb_string_t);

// SAFETY: the pointer in a cell is only ever read.
unsafe impl Sync for TextCell {}

// SAFETY: as above, and a cell that we own has no pointer.
unsafe impl Send for TextCell {}

impl TextCell {
    const LONGEST_INLINE: usize = 12;

    /// A cell that holds a short word itself.
    pub fn inline(word: &str) -> Self {
        assert!(word.len() <= Self::LONGEST_INLINE);
        let inlined = std::array::from_fn(|index| word.as_bytes().get(index).map_or(0, |&byte| byte as _));
        let inlined = ffi::duckdb_string_t__bindgen_ty_1__bindgen_ty_2 { length: word.len() as u32, inlined };
        Self(ffi::duckdb_string_t { value: ffi::duckdb_string_t__bindgen_ty_1 { inlined } })
    }
}

// SAFETY: the cells of a BLOB are `TextCell`s.
unsafe impl Input for Bytes {
    type Value<'a> = &'a [u8];
    type Column<'a> = Cells<'a, TextCell>;
    type Constant = TextCell;

    fn constant(cell: &TextCell) -> Self::Column<'_> {
        Cells::one(cell)
    }

    fn sql_type() -> SqlType {
        SqlType::Blob
    }

    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
        // SAFETY: the caller guarantees the vector, and this is its physical type.
        unsafe { Cells::new(vector, len) }
    }

    #[inline]
    fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        let cell = &column.get(row)?.0.value;
        // SAFETY: the row is not NULL, so its length says which arm of the union is in use, and
        // that many bytes live as long as the vector.
        Some(unsafe {
            let len = cell.inlined.length as usize;
            let start = if len <= TextCell::LONGEST_INLINE { cell.inlined.inlined.as_ptr() } else { cell.pointer.ptr };
            std::slice::from_raw_parts(start.cast::<u8>(), len)
        })
    }
}

// SAFETY: the cells of a VARCHAR are `TextCell`s.
unsafe impl Input for Text {
    type Value<'a> = &'a str;
    type Column<'a> = Cells<'a, TextCell>;
    type Constant = TextCell;

    fn constant(cell: &TextCell) -> Self::Column<'_> {
        Cells::one(cell)
    }

    fn sql_type() -> SqlType {
        SqlType::Text
    }

    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
        // SAFETY: the caller guarantees the vector, and this is its physical type.
        unsafe { Cells::new(vector, len) }
    }

    #[inline]
    fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        let bytes = Bytes::get(column, row)?;
        if bytes.is_ascii() {
            // SAFETY: ASCII is valid UTF-8, and is much quicker to check.
            return Some(unsafe { std::str::from_utf8_unchecked(bytes) });
        }
        Some(std::str::from_utf8(bytes).unwrap_or("\u{FFFD}"))
    }
}
