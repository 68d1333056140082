//! A typed column as text. A hub's columns have few different values, and each is written once.

use std::hash::Hash;
use std::ops::Range;

use arrow::array::{Array, ArrayRef, AsArray, make_array};
use arrow::datatypes::DataType;
use arrow::error::ArrowError;
use arrow::util::display::{ArrayFormatter, FormatOptions};
use foldhash::HashMap;

pub type Decoded<T> = std::result::Result<T, ArrowError>;

const TIME: &str = "%Y-%m-%d %H:%M:%S%.f";

pub struct ColumnText {
    /// Each row's place among the `pieces`. A NULL has 0, whose text is empty.
    pub places: Vec<u32>,
    pieces: Vec<Range<usize>>,
    text: String,
}

impl ColumnText {
    pub fn empty(rows: usize) -> Self {
        Self { places: vec![0; rows], pieces: vec![Range::default()], text: String::new() }
    }

    /// A column as DuckDB would write it. An instant is written in UTC, unless it `is_date` and so needs its own zone.
    ///
    /// It does without Arrow's `cast`, which would add 9 MB to the extension.
    pub fn new(array: &ArrayRef, is_date: bool) -> Decoded<Self> {
        let copy = |from: &str, to: &mut String| {
            to.push_str(from);
            Ok(())
        };
        match array.data_type() {
            DataType::Utf8 => {
                let texts = array.as_string::<i32>();
                Self::by_keys(array, (0..texts.len()).map(|row| texts.value(row)), |row, to| copy(texts.value(row), to))
            }
            DataType::LargeUtf8 => {
                let texts = array.as_string::<i64>();
                Self::by_keys(array, (0..texts.len()).map(|row| texts.value(row)), |row, to| copy(texts.value(row), to))
            }
            DataType::Utf8View => {
                let texts = array.as_string_view();
                Self::by_keys(array, texts.views().iter().copied(), |row, to| copy(texts.value(row), to))
            }
            DataType::Dictionary(..) if array.null_count() < array.len() => {
                let dictionary = array.as_any_dictionary();
                let (values, keys) = (Self::new(dictionary.values(), is_date)?, dictionary.normalized_keys());
                Self::by_keys(array, keys.iter().copied(), |row, to| copy(values.cell(keys[row]), to))
            }
            DataType::Binary => Self::of_bytes(array, |row| array.as_binary::<i32>().value(row)),
            DataType::LargeBinary => Self::of_bytes(array, |row| array.as_binary::<i64>().value(row)),
            DataType::BinaryView => Self::of_bytes(array, |row| array.as_binary_view().value(row)),
            DataType::Timestamp(unit, Some(_)) if !is_date => {
                let in_utc = array.to_data().into_builder().data_type(DataType::Timestamp(*unit, None)).build()?;
                Self::written(&make_array(in_utc), &format!("{TIME}+00"))
            }
            _ => Self::written(array, TIME),
        }
    }

    /// Bytes that are not UTF-8 are an error.
    fn of_bytes<'a>(array: &ArrayRef, cell: impl Fn(usize) -> &'a [u8]) -> Decoded<Self> {
        Self::by_keys(array, (0..array.len()).map(&cell), |row, to| {
            to.push_str(std::str::from_utf8(cell(row))?);
            Ok(())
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
            Some(4) => Self::by_keys(array, data.buffer::<u32>(0)[..array.len()].iter().copied(), write),
            Some(8) => Self::by_keys(array, data.buffer::<u64>(0)[..array.len()].iter().copied(), write),
            _ => Self::by_keys(array, 0..array.len(), write),
        }
    }

    /// Rows that have the same key have the same text.
    fn by_keys<K: Copy + Eq + Hash>(
        array: &ArrayRef,
        keys: impl Iterator<Item = K>,
        write: impl Fn(usize, &mut String) -> Decoded<()>,
    ) -> Decoded<Self> {
        let (mut column, nulls) = (Self::empty(array.len()), array.logical_nulls());
        let (mut known, mut last, mut place) = (HashMap::default(), None, 0);
        for (row, key) in keys.enumerate().filter(|&(row, _)| nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row))) {
            if last != Some(key) {
                (last, place) = (Some(key), *known.entry(key).or_insert(column.pieces.len() as u32));
                if place as usize == column.pieces.len() {
                    let start = column.text.len();
                    write(row, &mut column.text)?;
                    column.pieces.push(start..column.text.len());
                }
            }
            column.places[row] = place;
        }
        Ok(column)
    }

    pub fn all(&self, test: impl Fn(&str) -> bool) -> bool {
        !self.places.contains(&0) && self.pieces[1..].iter().all(|piece| test(&self.text[piece.clone()]))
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
