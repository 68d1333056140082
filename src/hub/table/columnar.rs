//! Parquet and Arrow files. Each is read with its own types, so that one file cannot change another's values.

use std::fmt::Display;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrow::array::{Array, ArrayRef, AsArray, Float64Array, RecordBatchReader, StringArray, StringBuilder};
use arrow::compute::{CastOptions, cast, cast_with_options};
use arrow::datatypes::{DataType, Float32Type, Int32Type, Int64Type};
use arrow::error::ArrowError;
use arrow::ipc::reader::{FileReader, StreamReader, read_footer_length};
use arrow::ipc::root_as_footer;
use arrow::util::display::{ArrayFormatter, FormatOptions};
use bytes::Bytes;
use parquet::arrow::arrow_reader::ParquetRecordBatchReaderBuilder;

use super::Row;
use crate::hub::error::{Error, Result};
use crate::hub::format::Format;
use crate::hub::task_id::IdType;

/// A parquet file is decoded so many rows at a time.
const BATCH_ROWS: usize = 8192;

const TIME: &str = "%Y-%m-%d %H:%M:%S%.f";

const DAMAGED: &str = "it is damaged or cut short; save it again";

type Decoded<T> = std::result::Result<T, ArrowError>;

pub struct Columnar {
    pub format: Format,
    pub content: Bytes,
}

fn unreadable(file: &str, cause: impl Display) -> Error {
    Error::Unreadable { file: file.into(), cause: cause.to_string() }
}

/// The libraries panic on some damaged files, which must then be named like any other.
fn guarded<T>(file: &str, decode: impl FnOnce() -> Decoded<T>) -> Result<T> {
    let decoded = catch_unwind(AssertUnwindSafe(decode)).map_err(|_| unreadable(file, DAMAGED))?;
    decoded.map_err(|cause| unreadable(file, cause))
}

/// Whether an Arrow file's footer points only inside the file. The library sets memory aside before it checks that.
fn has_sound_footer(content: &[u8]) -> Option<bool> {
    let (rest, end) = content.split_last_chunk()?;
    let footer = root_as_footer(&rest[rest.len().checked_sub(read_footer_length(*end).ok()?)?..]).ok()?;
    let blocks = footer.recordBatches().into_iter().chain(footer.dictionaries()).flatten();
    let mut sizes = blocks.flat_map(|block| [block.offset(), block.metaDataLength().into(), block.bodyLength()]);
    Some(sizes.all(|size| (0..content.len() as i64).contains(&size)))
}

impl Columnar {
    fn batches(&self) -> Decoded<Box<dyn RecordBatchReader>> {
        let content = self.content.clone();
        if self.format == Format::Parquet {
            let reader = ParquetRecordBatchReaderBuilder::try_new(content)?;
            Ok(Box::new(reader.with_batch_size(BATCH_ROWS).build()?))
        } else if !content.starts_with(b"ARROW1") {
            Ok(Box::new(StreamReader::try_new(Cursor::new(content), None)?))
        } else if has_sound_footer(&content) == Some(true) {
            Ok(Box::new(FileReader::try_new(Cursor::new(content), None)?))
        } else {
            Err(ArrowError::IpcError(DAMAGED.into()))
        }
    }

    pub fn header(&self, file: &str) -> Result<Vec<String>> {
        let schema = guarded(file, || self.batches())?.schema();
        Ok(schema.fields().iter().map(|field| field.name().trim().to_lowercase()).collect())
    }

    /// A NULL is empty text.
    pub fn each_row(&self, file: &str, value: usize, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        let failed = |cause| unreadable(file, cause);
        let mut batches = guarded(file, || self.batches())?;
        let is_date: Vec<bool> = self.header(file)?.iter().map(|name| IdType::of(name) == IdType::Date).collect();
        while let Some(batch) = guarded(file, || batches.next().transpose())? {
            let numbers = batch.columns().get(value).map(as_numbers).transpose().map_err(failed)?.flatten();
            let text_of = |(column, array)| match numbers {
                Some(_) if column == value => Ok(StringArray::new_null(batch.num_rows())),
                _ => as_text(array, is_date[column]),
            };
            let columns = batch.columns().iter().enumerate().map(text_of);
            let columns = columns.collect::<Decoded<Vec<_>>>().map_err(failed)?;
            let mut cells = vec![""; columns.len()];
            for row in 0..batch.num_rows() {
                let mut same = 0;
                for (column, (cell, array)) in cells.iter_mut().zip(&columns).enumerate() {
                    let text = if array.is_null(row) { "" } else { array.value(row) };
                    same += usize::from(same == column && row > 0 && text == *cell);
                    *cell = text;
                }
                let number = numbers.as_ref().filter(|numbers| numbers.is_valid(row)).map(|numbers| numbers.value(row));
                visit(Row { cells: &cells, same, number })?;
            }
        }
        Ok(())
    }
}

/// `None` for a column of another type than numbers. A decimal is rounded best from its text.
///
/// Here and in [`as_text`], the usual types do without `cast`, which is built unoptimised to save minutes.
fn as_numbers(array: &ArrayRef) -> Decoded<Option<Float64Array>> {
    Ok(Some(match array.data_type() {
        DataType::Float32 => array.as_primitive::<Float32Type>().unary(f64::from),
        DataType::Int32 => array.as_primitive::<Int32Type>().unary(f64::from),
        DataType::Int64 => array.as_primitive::<Int64Type>().unary(|number| number as f64),
        other if other.is_floating() || other.is_integer() => cast(array, &DataType::Float64)?.as_primitive().clone(),
        _ => return Ok(None),
    }))
}

/// A column as DuckDB would write it. An instant is written in UTC, unless it `is_date` and so needs its own zone.
fn as_text(array: &ArrayRef, is_date: bool) -> Decoded<StringArray> {
    match array.data_type() {
        DataType::Utf8 => Ok(array.as_string().clone()),
        DataType::LargeUtf8 => Ok(array.as_string::<i64>().iter().collect()),
        DataType::Utf8View => Ok(array.as_string_view().iter().collect()),
        DataType::Dictionary(..) if array.null_count() < array.len() => {
            let (dictionary, nulls) = (array.as_any_dictionary(), array.logical_nulls());
            let (texts, keys) = (as_text(dictionary.values(), is_date)?, dictionary.normalized_keys().into_iter());
            let is_valid = |row| nulls.as_ref().is_none_or(|nulls| nulls.is_valid(row));
            Ok(keys.enumerate().map(|(row, key)| is_valid(row).then(|| texts.value(key))).collect())
        }
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => as_text(
            &cast_with_options(array, &DataType::Utf8, &CastOptions { safe: false, ..Default::default() })?,
            is_date,
        ),
        DataType::Timestamp(_, Some(_)) if is_date => written(array, TIME),
        DataType::Timestamp(unit, Some(_)) => {
            written(&cast(array, &DataType::Timestamp(*unit, None))?, &format!("{TIME}+00"))
        }
        _ => written(array, TIME),
    }
}

/// Most cells repeat the one above them, and are then copied and not written again.
fn written(array: &ArrayRef, timestamp_format: &str) -> Decoded<StringArray> {
    let with_zone = format!("{timestamp_format}%:z");
    let options =
        FormatOptions::new().with_timestamp_format(Some(timestamp_format)).with_timestamp_tz_format(Some(&with_zone));
    let (formatter, data) = (ArrayFormatter::try_new(array, &options)?, array.to_data());
    let width = array.data_type().primitive_width();
    let bytes = |row: usize| data.buffers().first()?.get((data.offset() + row) * width?..)?.get(..width?);
    let (mut column, mut text, mut last) = (StringBuilder::with_capacity(array.len(), 0), String::new(), None);
    for row in 0..array.len() {
        let cell = bytes(row).filter(|_| data.is_valid(row));
        if cell.is_none() || cell != last {
            text.clear();
            formatter.value(row).write(&mut text)?;
            last = cell;
        }
        column.append_value(&text);
    }
    Ok(column.finish())
}
