//! Parquet and Arrow files. Each is read with its own types, so that one file cannot change another's values.

use std::fmt::Display;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrow::array::{Array, ArrayRef, AsArray, Float64Array, RecordBatchReader};
use arrow::datatypes::{
    DataType, Field, FieldRef, Float16Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type,
    Schema, UInt8Type, UInt16Type, UInt32Type, UInt64Type,
};
use arrow::ipc::reader::{FileReader, StreamReader};
use bytes::Bytes;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::file::metadata::{ParquetMetaData, ParquetMetaDataReader};

use super::column_text::{ColumnText, Decoded};
use super::declared_sizes::{self, Sizes};
use super::page_sizes;
use super::{Row, Skipped};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::limits::{NESTING, ROW_BYTES, UNPACKED_BYTES, VALUES};
use crate::task_id::IdType;

/// A parquet file is decoded so many rows at a time.
const BATCH_ROWS: usize = 8192;

const DAMAGED: &str = "it is damaged or cut short; save it again";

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

/// A file without `sizes` is damaged.
fn check_limits(file: &str, sizes: Option<Sizes>) -> Result<()> {
    let sizes = sizes.ok_or_else(|| unreadable(file, DAMAGED))?;
    VALUES.check(file, sizes.values).and(UNPACKED_BYTES.check(file, sizes.unpacked_bytes))
}

/// Text is then not copied out of a parquet file's dictionary for every row.
fn with_text_as_views(given: ArrowReaderMetadata) -> ArrowReaderMetadata {
    let as_view = |field: &FieldRef| match field.data_type() {
        DataType::Utf8 | DataType::LargeUtf8 => Field::clone(field).with_data_type(DataType::Utf8View),
        _ => Field::clone(field),
    };
    let schema = Schema::new(given.schema().fields().iter().map(as_view).collect::<Vec<_>>());
    let options = ArrowReaderOptions::new().with_schema(schema.into());
    ArrowReaderMetadata::try_new(given.metadata().clone(), options).unwrap_or(given)
}

impl Columnar {
    /// This must pass before anything else is read.
    pub fn check_sizes(&self, file: &str) -> Result<()> {
        if self.format != Format::Parquet {
            return check_limits(file, declared_sizes::of_arrow(&self.content));
        }
        NESTING
            .check(file, declared_sizes::parquet_nesting(&self.content).ok_or_else(|| unreadable(file, DAMAGED))?)?;
        check_limits(file, declared_sizes::of_parquet(&self.parquet_metadata(file)?))
    }

    fn parquet_metadata(&self, file: &str) -> Result<ParquetMetaData> {
        guarded(file, || Ok(ParquetMetaDataReader::new().parse_and_finish(&self.content)?))
    }

    fn batches(&self) -> Decoded<Box<dyn RecordBatchReader>> {
        let content = self.content.clone();
        if self.format == Format::Parquet {
            let metadata = with_text_as_views(ArrowReaderMetadata::load(&content, ArrowReaderOptions::new())?);
            let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(content, metadata);
            Ok(Box::new(reader.with_batch_size(BATCH_ROWS).build()?))
        } else if !content.starts_with(b"ARROW1") {
            Ok(Box::new(StreamReader::try_new(Cursor::new(content), None)?))
        } else {
            Ok(Box::new(FileReader::try_new(Cursor::new(content), None)?))
        }
    }

    pub fn header(&self, file: &str) -> Result<Vec<String>> {
        Ok(names(&guarded(file, || self.batches())?.schema()).collect())
    }

    pub fn header_as_written(&self, file: &str) -> Result<Vec<String>> {
        Ok(guarded(file, || self.batches())?.schema().fields().iter().map(|field| field.name().clone()).collect())
    }

    /// A NULL is empty text. A batch is passed over if all its rows are to be `skipped`.
    pub fn each_row(
        &self,
        file: &str,
        skipped: Option<Skipped<'_>>,
        value: usize,
        mut visit: impl FnMut(Row<'_>) -> Result<()>,
    ) -> Result<()> {
        if self.format == Format::Parquet {
            check_limits(file, page_sizes::of_pages(&self.content, &self.parquet_metadata(file)?))?;
        }
        let mut batches = guarded(file, || self.batches())?;
        let is_date: Vec<bool> = names(&batches.schema()).map(|name| IdType::of(&name) == IdType::Date).collect();
        while let Some(batch) = guarded(file, || batches.next().transpose())? {
            let is_skipped = |(column, test): Skipped<'_>| {
                guarded(file, || ColumnText::new(batch.column(column), false)).map(|cells| cells.all(test))
            };
            if skipped.map(is_skipped).transpose()? == Some(true) {
                continue;
            }
            let numbers = batch.columns().get(value).and_then(as_numbers);
            let text_of = |(column, array)| match numbers {
                Some(_) if column == value => Ok(ColumnText::empty(batch.num_rows())),
                _ => ColumnText::new(array, is_date[column]),
            };
            let columns = batch.columns().iter().enumerate().map(text_of);
            let columns = guarded(file, || columns.collect::<Decoded<Vec<_>>>())?;
            ROW_BYTES.check(file, columns.iter().map(ColumnText::longest).max().unwrap_or(0) as u64)?;
            let mut cells = vec![""; columns.len()];
            for (row, same) in same_at_start(&columns, batch.num_rows()).into_iter().enumerate() {
                let same = same as usize;
                cells[same..].iter_mut().zip(&columns[same..]).for_each(|(cell, column)| *cell = column.cell(row));
                let number = numbers.as_ref().filter(|numbers| numbers.is_valid(row)).map(|numbers| numbers.value(row));
                visit(Row { cells: &cells, same, number })?;
            }
        }
        Ok(())
    }
}

fn names(schema: &Schema) -> impl Iterator<Item = String> {
    schema.fields().iter().map(|field| field.name().trim().to_lowercase())
}

/// For each row, how many of its first cells are those of the row before.
fn same_at_start(columns: &[ColumnText], rows: usize) -> Vec<u32> {
    let mut counts = vec![0; rows];
    for (index, ColumnText { places, .. }) in (0..).zip(columns) {
        for ((count, place), above) in counts.iter_mut().zip(places).skip(1).zip(places) {
            *count += u32::from((*count == index) & (place == above));
        }
    }
    counts
}

/// `None` for a column of another type than numbers. A decimal is rounded best from its text.
///
/// Arrow's `cast` would do this in one call, but it adds 9 MB to the extension.
fn as_numbers(array: &ArrayRef) -> Option<Float64Array> {
    Some(match array.data_type() {
        DataType::Float64 => array.as_primitive::<Float64Type>().clone(),
        DataType::Float32 => array.as_primitive::<Float32Type>().unary(f64::from),
        DataType::Float16 => array.as_primitive::<Float16Type>().unary(f64::from),
        DataType::Int64 => array.as_primitive::<Int64Type>().unary(|number| number as f64),
        DataType::Int32 => array.as_primitive::<Int32Type>().unary(f64::from),
        DataType::Int16 => array.as_primitive::<Int16Type>().unary(f64::from),
        DataType::Int8 => array.as_primitive::<Int8Type>().unary(f64::from),
        DataType::UInt64 => array.as_primitive::<UInt64Type>().unary(|number| number as f64),
        DataType::UInt32 => array.as_primitive::<UInt32Type>().unary(f64::from),
        DataType::UInt16 => array.as_primitive::<UInt16Type>().unary(f64::from),
        DataType::UInt8 => array.as_primitive::<UInt8Type>().unary(f64::from),
        _ => return None,
    })
}
