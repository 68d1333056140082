//! Parquet and Arrow files. Each is read with its own types, so that one file cannot change another's values.

use std::fmt::Display;
use std::io::Cursor;
use std::panic::{AssertUnwindSafe, catch_unwind};

use arrow::array::{RecordBatch, RecordBatchReader};
use arrow::datatypes::SchemaRef;
use arrow::ipc::reader::{FileReader, StreamReader};
use bytes::Bytes;
use parquet::arrow::ProjectionMask;
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use parquet::file::metadata::ParquetMetaDataReader;

use super::column_text::{ColumnText, Decoded};
use super::column_types::{as_numbers, is_plain, with_views};
use super::declared_sizes::{self, Sizes};
use super::{Row, Skipped, Wanted};
use super::{batch_rows, page_sizes};
use crate::error::{Error, Result};
use crate::format::Format;
use crate::limits::{CELLS, NESTING, ROW_BYTES, UNPACKED_BYTES, VALUES};
use crate::task_id::IdType;

/// A file is turned into text so many rows at a time.
const BATCH_ROWS: usize = 8192;

/// A parquet file gets smaller batches if its rows could take more than this from those before them.
const BATCH_BYTES: u64 = 1 << 26;

const DAMAGED: &str = "it is damaged or cut short; save it again";

pub struct Columnar {
    content: Bytes,
    schema: SchemaRef,
    /// No column has more values.
    rows: u64,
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

/// A file without `sizes` is damaged. It gives the number of values in the longest column.
fn check_limits(file: &str, sizes: Option<Sizes>) -> Result<u64> {
    let sizes = sizes.ok_or_else(|| unreadable(file, DAMAGED))?;
    VALUES.check(file, sizes.values).and(UNPACKED_BYTES.check(file, sizes.unpacked_bytes)).map(|()| sizes.values)
}

/// Without a list of `columns`, it reads all.
fn arrow_batches(content: &Bytes, columns: Option<Vec<usize>>) -> Decoded<Box<dyn RecordBatchReader>> {
    if content.starts_with(b"ARROW1") {
        Ok(Box::new(FileReader::try_new(Cursor::new(content.clone()), columns)?))
    } else {
        Ok(Box::new(StreamReader::try_new(Cursor::new(content.clone()), columns)?))
    }
}

/// An Arrow file's batch may have any number of rows.
fn in_pieces(batch: Decoded<RecordBatch>) -> Vec<Decoded<RecordBatch>> {
    let pieces = |batch: RecordBatch| {
        let piece = |start: usize| Ok(batch.slice(start, BATCH_ROWS.min(batch.num_rows() - start)));
        (0..batch.num_rows()).step_by(BATCH_ROWS).map(piece).collect()
    };
    batch.map_or_else(|error| vec![Err(error)], pieces)
}

impl Columnar {
    /// Each size is checked before a library is given the chance to believe it.
    pub fn open(file: &str, format: Format, content: Bytes) -> Result<Self> {
        if format != Format::Parquet {
            let rows = check_limits(file, declared_sizes::of_arrow(&content))?;
            return Ok(Self {
                schema: guarded(file, || arrow_batches(&content, None))?.schema(),
                content,
                rows,
                parquet: None,
            });
        }
        NESTING.check(file, declared_sizes::parquet_nesting(&content).ok_or_else(|| unreadable(file, DAMAGED))?)?;
        let footer = guarded(file, || Ok(ParquetMetaDataReader::new().parse_and_finish(&content)?))?;
        let rows = check_limits(file, declared_sizes::of_parquet(&footer))?;
        let parquet = guarded(file, || Ok(ArrowReaderMetadata::try_new(footer.into(), ArrowReaderOptions::new())?))?;
        Ok(Self { content, schema: parquet.schema().clone(), rows, parquet: Some(parquet) })
    }

    fn batches(&self, file: &str, columns: Vec<usize>) -> Result<Box<dyn RecordBatchReader>> {
        let Some(parquet) = &self.parquet else { return guarded(file, || arrow_batches(&self.content, Some(columns))) };
        let (sizes, shared_bytes) = page_sizes::of_pages(&self.content, parquet.metadata()).unzip();
        check_limits(file, sizes)?;
        let rows = (BATCH_BYTES / shared_bytes.unwrap_or(0).max(1)).clamp(1, BATCH_ROWS as u64) as usize;
        guarded(file, || {
            let reader = ParquetRecordBatchReaderBuilder::new_with_metadata(self.content.clone(), with_views(parquet)?)
                .with_projection(ProjectionMask::roots(parquet.parquet_schema(), columns));
            Ok(Box::new(reader.with_batch_size(rows).build()?) as Box<dyn RecordBatchReader>)
        })
    }

    /// The places of the columns that can be read. It is an error if one that is `used` cannot.
    fn plain_columns(&self, file: &str, used: &[usize]) -> Result<Vec<usize>> {
        let fields = self.schema.fields();
        let plain: Vec<usize> = (0..fields.len()).filter(|&column| is_plain(fields[column].data_type())).collect();
        match used.iter().find(|column| !plain.contains(column)).and_then(|&column| fields.get(column)) {
            Some(field) => {
                let name = field.name();
                Err(unreadable(
                    file,
                    format!(
                        "its column {name} holds lists, structs or long bytes; give it a number, a date or text in each row"
                    ),
                ))
            }
            None => Ok(plain),
        }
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
        let plain = self.plain_columns(file, wanted.used)?;
        CELLS.check(file, self.rows * plain.len() as u64)?;
        let mut batches = self.batches(file, plain.clone())?.flat_map(in_pieces);
        let is_date: Vec<bool> = self.header().iter().map(|name| IdType::of(name) == IdType::Date).collect();
        let mut text_bytes = 0;
        while let Some(batch) = guarded(file, || batches.next().transpose())? {
            let array = |column: usize| batch.columns().get(plain.binary_search(&column).ok()?);
            let numbers = array(wanted.value).and_then(as_numbers);
            let mut text_of = |column: usize| {
                let Some(array) = array(column).filter(|_| column != wanted.value || numbers.is_none()) else {
                    return Ok(ColumnText::empty(batch.num_rows()));
                };
                let text = guarded(file, || ColumnText::new(array, is_date[column]))?;
                text_bytes += text.bytes();
                UNPACKED_BYTES.check(file, text_bytes).map(|()| text)
            };
            let is_skipped = |(column, test): Skipped<'_>| text_of(column).map(|cells| cells.all(test));
            if wanted.skipped.map(is_skipped).transpose()? == Some(true) {
                continue;
            }
            let columns = (0..is_date.len()).map(text_of).collect::<Result<Vec<_>>>()?;
            ROW_BYTES.check(file, columns.iter().map(ColumnText::longest).max().unwrap_or(0) as u64)?;
            batch_rows::each_row(&columns, numbers.as_ref(), wanted, &mut visit)?;
        }
        Ok(())
    }
}
