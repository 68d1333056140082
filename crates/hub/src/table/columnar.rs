//! Parquet and Arrow files. Each is read with its own types, so that one file cannot change another's values.

use std::fmt::Display;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrow::array::{Array, ArrayRef, AsArray, Float64Array, RecordBatchReader};
use arrow::datatypes::{
    DataType, Field, FieldRef, Float16Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type,
    Schema, SchemaRef, UInt8Type, UInt16Type, UInt32Type, UInt64Type,
};
use arrow::ipc::reader::{FileReader, StreamReader};
use bytes::Bytes;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::file::metadata::ParquetMetaDataReader;

use super::column_text::{ColumnText, Decoded};
use super::declared_sizes::{self, Sizes};
use super::page_sizes;
use super::{Repeat, Row, Skipped, Wanted};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::limits::{NESTING, ROW_BYTES, UNPACKED_BYTES, VALUES};
use crate::task_id::IdType;

/// A parquet file is decoded so many rows at a time.
const BATCH_ROWS: usize = 8192;

const DAMAGED: &str = "it is damaged or cut short; save it again";

pub struct Columnar {
    content: Bytes,
    schema: SchemaRef,
    /// `None` for an Arrow file.
    parquet: Option<ArrowReaderMetadata>,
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
fn with_text_as_keys(given: ArrowReaderMetadata) -> ArrowReaderMetadata {
    let as_keys = |field: &FieldRef| match field.data_type() {
        DataType::Utf8 | DataType::LargeUtf8 => Field::clone(field)
            .with_data_type(DataType::Dictionary(DataType::Int32.into(), field.data_type().clone().into())),
        _ => Field::clone(field),
    };
    let schema = Schema::new(given.schema().fields().iter().map(as_keys).collect::<Vec<_>>());
    let options = ArrowReaderOptions::new().with_schema(schema.into());
    ArrowReaderMetadata::try_new(given.metadata().clone(), options).unwrap_or(given)
}

fn arrow_batches(content: &Bytes) -> Decoded<Box<dyn RecordBatchReader>> {
    if content.starts_with(b"ARROW1") {
        Ok(Box::new(FileReader::try_new(Cursor::new(content.clone()), None)?))
    } else {
        Ok(Box::new(StreamReader::try_new(Cursor::new(content.clone()), None)?))
    }
}

impl Columnar {
    /// Each size is checked before a library is given the chance to believe it.
    pub fn open(file: &str, format: Format, content: Bytes) -> Result<Self> {
        if format != Format::Parquet {
            check_limits(file, declared_sizes::of_arrow(&content))?;
            return Ok(Self { schema: guarded(file, || arrow_batches(&content))?.schema(), content, parquet: None });
        }
        NESTING.check(file, declared_sizes::parquet_nesting(&content).ok_or_else(|| unreadable(file, DAMAGED))?)?;
        let footer = guarded(file, || Ok(ParquetMetaDataReader::new().parse_and_finish(&content)?))?;
        check_limits(file, declared_sizes::of_parquet(&footer))?;
        let parquet = guarded(file, || Ok(ArrowReaderMetadata::try_new(footer.into(), ArrowReaderOptions::new())?))?;
        Ok(Self { content, schema: parquet.schema().clone(), parquet: Some(parquet) })
    }

    fn batches(&self, file: &str) -> Result<Box<dyn RecordBatchReader>> {
        let Some(parquet) = &self.parquet else { return guarded(file, || arrow_batches(&self.content)) };
        check_limits(file, page_sizes::of_pages(&self.content, parquet.metadata()))?;
        guarded(file, || {
            let metadata = with_text_as_keys(parquet.clone());
            let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(self.content.clone(), metadata);
            Ok(Box::new(reader.with_batch_size(BATCH_ROWS).build()?) as Box<dyn RecordBatchReader>)
        })
    }

    pub fn header(&self) -> Vec<String> {
        self.schema.fields().iter().map(|field| field.name().trim().to_lowercase()).collect()
    }

    pub fn header_as_written(&self) -> Vec<String> {
        self.schema.fields().iter().map(|field| field.name().clone()).collect()
    }

    /// A NULL is empty text. A batch is passed over if all its rows are to be skipped.
    #[inline]
    pub fn each_row(&self, file: &str, wanted: Wanted<'_>, mut visit: impl FnMut(Row<'_>) -> Result<()>) -> Result<()> {
        let mut batches = self.batches(file)?;
        let is_date: Vec<bool> = self.header().iter().map(|name| IdType::of(name) == IdType::Date).collect();
        while let Some(batch) = guarded(file, || batches.next().transpose())? {
            let is_skipped = |(column, test): Skipped<'_>| {
                guarded(file, || ColumnText::new(batch.column(column), false)).map(|cells| cells.all(test))
            };
            if wanted.skipped.map(is_skipped).transpose()? == Some(true) {
                continue;
            }
            let numbers = batch.columns().get(wanted.value).and_then(as_numbers);
            let text_of = |(column, array)| match numbers {
                Some(_) if column == wanted.value => Ok(ColumnText::empty(batch.num_rows())),
                _ => ColumnText::new(array, is_date[column]),
            };
            let columns = batch.columns().iter().enumerate().map(text_of);
            let columns = guarded(file, || columns.collect::<Decoded<Vec<_>>>())?;
            ROW_BYTES.check(file, columns.iter().map(ColumnText::longest).max().unwrap_or(0) as u64)?;
            each_row_of_batch(&columns, numbers.as_ref(), wanted, &mut visit)?;
        }
        Ok(())
    }
}

#[inline]
fn each_row_of_batch(
    columns: &[ColumnText],
    numbers: Option<&Float64Array>,
    Wanted { value, repeats_but_for: id, .. }: Wanted<'_>,
    mut visit: impl FnMut(Row<'_>) -> Result<()>,
) -> Result<()> {
    let number = |row: usize| numbers.filter(|numbers| numbers.is_valid(row)).map(|numbers| numbers.value(row));
    let (mut cells, mut repeats) = (vec![""; columns.len()], Vec::new());
    let free: Vec<usize> = id.into_iter().flat_map(|id| [id, value]).collect();
    let (changes, mut row) = (first_changes(columns, &free), 0);
    while let Some(&change) = changes.get(row) {
        let same = free.iter().fold(change as usize, |same, &column| same.min(column));
        cells[same..].iter_mut().zip(&columns[same..]).for_each(|(cell, column)| *cell = column.cell(row));
        repeats.clear();
        if let Some((ids, values)) = id.map(|id| (&columns[id], &columns[value])) {
            let count = changes[row + 1..]
                .iter()
                .take(BATCH_ROWS)
                .take_while(|&&change| change as usize == columns.len())
                .count();
            let repeat = |row: usize| Repeat { id: ids.cell(row), value: values.cell(row), number: number(row) };
            repeats.extend((row + 1..row + 1 + count).map(repeat));
        }
        visit(Row { cells: &cells, same, number: number(row), repeats: &repeats })?;
        row += 1 + repeats.len();
    }
    Ok(())
}

/// For each row, the first column in which it differs from the row before, or else the number of columns. The `free` ones may differ.
fn first_changes(columns: &[ColumnText], free: &[usize]) -> Vec<u32> {
    let mut changes = vec![columns.len() as u32; columns.first().map_or(0, |column| column.places.len())];
    for (index, ColumnText { places, .. }) in
        columns.iter().enumerate().rev().filter(|(index, _)| !free.contains(index))
    {
        for ((change, place), above) in changes.iter_mut().zip(places).skip(1).zip(places) {
            *change = if place == above { *change } else { index as u32 };
        }
    }
    changes.first_mut().into_iter().for_each(|change| *change = 0);
    changes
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
