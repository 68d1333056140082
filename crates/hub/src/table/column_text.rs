//! A typed column as text. A hub's columns have few different values, and each is written once.

use std::hash::Hash;
use std::ops::Range;

use arrow::array::{Array, ArrayRef, AsArray, make_array};
use arrow::datatypes::DataType;
use arrow::error::ArrowError;
use arrow::util::display::{ArrayFormatter, FormatOptions};
use foldhash::HashMap;

use crate::limits::UNPACKED_BYTES;

pub type Decoded<T> = std::result::Result<T, ArrowError>;

const TIME: &str = "%Y-%m-%d %H:%M:%S%.f";

pub struct ColumnText {
    /// Each row's place among the `pieces`. A NULL has 0, whose text is empty.
    pub places: Vec<u32>,
    pieces: Vec<Range<usize>>,
    text: String,
}

fn copy(from: &str, to: &mut String) -> Decoded<()> {
    to.push_str(from);
    Ok(())
}

impl ColumnText {
    pub fn empty(rows: usize) -> Self {
        Self { places: vec![0; rows], pieces: vec![Range::default()], text: String::new() }
    }

    /// A column as DuckDB would write it. An instant is written in UTC, unless it `is_date` and so needs its own zone.
    ///
    /// It does without Arrow's `cast`, which would add 9 MB to the extension.
    pub fn new(array: &ArrayRef, is_date: bool) -> Decoded<Self> {
        let decode = |from: &[u8], to: &mut String| copy(std::str::from_utf8(from)?, to);
        match array.data_type() {
            DataType::Utf8 => Self::of_cells(array, |row| array.as_string::<i32>().value(row), copy),
            DataType::LargeUtf8 => Self::of_cells(array, |row| array.as_string::<i64>().value(row), copy),
            DataType::Utf8View => {
                let texts = array.as_string_view();
                Self::by_keys(array, texts.views(), |row, to| copy(texts.value(row), to))
            }
            DataType::Dictionary(..) if array.null_count() < array.len() => Self::of_dictionary(array, is_date),
            DataType::Binary => Self::of_cells(array, |row| array.as_binary::<i32>().value(row), decode),
            DataType::LargeBinary => Self::of_cells(array, |row| array.as_binary::<i64>().value(row), decode),
            DataType::BinaryView => {
                let bytes = array.as_binary_view();
                Self::by_keys(array, bytes.views(), |row, to| decode(bytes.value(row), to))
            }
            DataType::Timestamp(unit, Some(_)) if !is_date => {
                let in_utc = array.to_data().into_builder().data_type(DataType::Timestamp(*unit, None)).build()?;
                Self::written(&make_array(in_utc), &format!("{TIME}+00"))
            }
            _ => Self::written(array, TIME),
        }
    }

    fn of_cells<C: Copy + Eq + Hash>(
        array: &ArrayRef,
        cell: impl Fn(usize) -> C,
        write: impl Fn(C, &mut String) -> Decoded<()>,
    ) -> Decoded<Self> {
        let cells: Vec<C> = (0..array.len()).map(cell).collect();
        Self::by_keys(array, &cells, |row, to| write(cells[row], to))
    }

    /// Each batch comes with the whole dictionary, so only the values in use are written.
    fn of_dictionary(array: &ArrayRef, is_date: bool) -> Decoded<Self> {
        let dictionary = array.as_any_dictionary();
        let keys = dictionary.normalized_keys();
        Self::by_keys(array, &keys, |row, to| {
            copy(Self::new(&dictionary.values().slice(keys[row], 1), is_date)?.cell(0), to)
        })
    }

    fn written(array: &ArrayRef, timestamp_format: &str) -> Decoded<Self> {
        let with_zone = format!("{timestamp_format}%:z");
        let options = FormatOptions::new()
            .with_timestamp_format(Some(timestamp_format))
            .with_timestamp_tz_format(Some(&with_zone));
        let (formatter, data) = (ArrayFormatter::try_new(array, &options)?, array.to_data());
        let write = |row: usize, to: &mut String| formatter.value(row).write(to);
        match array.data_type().primitive_width() {
            Some(4) => Self::by_keys(array, &data.buffer::<u32>(0)[..array.len()], write),
            Some(8) => Self::by_keys(array, &data.buffer::<u64>(0)[..array.len()], write),
            _ => Self::by_keys(array, &(0..array.len()).collect::<Vec<_>>(), write),
        }
    }

    /// Rows that have the same key have the same text. It stops once the text is past the limit for a whole file.
    fn by_keys<K: Copy + Eq + Hash>(
        array: &ArrayRef,
        keys: &[K],
        write: impl Fn(usize, &mut String) -> Decoded<()>,
    ) -> Decoded<Self> {
        let (mut column, mut known) = (Self::empty(array.len()), HashMap::default());
        let without_nulls =
            array.logical_nulls().map_or(vec![(0, array.len())], |nulls| nulls.valid_slices().collect());
        for (mut row, end) in without_nulls {
            for run in keys[row..end].chunk_by(K::eq) {
                let place = *known.entry(run[0]).or_insert(column.pieces.len() as u32);
                if place as usize == column.pieces.len() {
                    let start = column.text.len();
                    write(row, &mut column.text)?;
                    column.pieces.push(start..column.text.len());
                }
                column.places[row..][..run.len()].fill(place);
                row += run.len();
                if column.bytes() > UNPACKED_BYTES.most {
                    return Ok(column);
                }
            }
        }
        Ok(column)
    }

    pub fn all(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.places.contains(&0) && self.pieces[1..].iter().all(|piece| test(&self.text[piece.clone()]))
    }

    /// Those of its different cells.
    pub fn bytes(&self) -> u64 {
        self.text.len() as u64
    }

    /// The bytes of its longest cell.
    pub fn longest(&self) -> usize {
        self.pieces.iter().map(Range::len).max().unwrap_or(0)
    }

    #[inline]
    pub fn cell(&self, row: usize) -> &str {
        &self.text[self.pieces[self.places[row] as usize].clone()]
    }
}
