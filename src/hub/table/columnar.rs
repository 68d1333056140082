//! Parquet and Arrow files. Each is read with its own types, so that one file cannot change another's values.

use std::fmt::Display;
use std::io::Cursor;

use arrow::array::{Array, ArrayRef, RecordBatchReader};
use arrow::compute::cast;
use arrow::compute::kernels::cmp::distinct;
use arrow::datatypes::DataType;
use arrow::error::ArrowError;
use arrow::ipc::reader::{FileReader, StreamReader};
use arrow::util::display::{ArrayFormatter, FormatOptions};
use bytes::Bytes;
use parquet::arrow::arrow_reader::{ArrowReaderOptions, ParquetRecordBatchReaderBuilder};
use smallvec::SmallVec;

use crate::hub::error::{Error, Result};
use crate::hub::format::Format;

/// A parquet file is decoded so many rows at a time.
const BATCH_ROWS: usize = 8192;

pub struct Columnar {
    pub format: Format,
    pub content: Bytes,
}

fn unreadable(file: &str, cause: impl Display) -> Error {
    Error::Unreadable { file: file.into(), cause: cause.to_string() }
}

impl Columnar {
    fn batches(&self) -> std::result::Result<Box<dyn RecordBatchReader>, ArrowError> {
        let content = self.content.clone();
        Ok(if self.format == Format::Parquet {
            // The writer's own Arrow types would bring in dictionaries, and time zones that only a database could resolve.
            let options = ArrowReaderOptions::new().with_skip_arrow_metadata(true);
            Box::new(
                ParquetRecordBatchReaderBuilder::try_new_with_options(content, options)?
                    .with_batch_size(BATCH_ROWS)
                    .build()?,
            )
        } else if content.starts_with(b"ARROW1") {
            Box::new(FileReader::try_new(Cursor::new(content), None)?)
        } else {
            Box::new(StreamReader::try_new(Cursor::new(content), None)?)
        })
    }

    pub fn header(&self, file: &str) -> Result<Vec<String>> {
        let schema = self.batches().map_err(|cause| unreadable(file, cause))?.schema();
        Ok(schema.fields().iter().map(|field| field.name().trim().to_lowercase()).collect())
    }

    /// A NULL is empty text. A cell is written out only where it differs from the one above it.
    pub fn each_row(
        &self,
        file: &str,
        value: usize,
        mut visit: impl FnMut(&[&str], usize) -> Result<()>,
    ) -> Result<()> {
        let failed = |cause| unreadable(file, cause);
        for batch in self.batches().map_err(failed)? {
            let batch = batch.map_err(failed)?;
            let prepared = batch.columns().iter().enumerate().map(|(column, array)| prepared(array, column == value));
            let arrays = prepared.collect::<std::result::Result<Vec<_>, _>>().map_err(failed)?;
            let formatters = arrays.iter().map(|(array, options)| ArrayFormatter::try_new(array, options));
            let formatters = formatters.collect::<std::result::Result<Vec<_>, _>>().map_err(failed)?;
            let later_rows = batch.num_rows().saturating_sub(1);
            let differs_from_next =
                |array: &ArrayRef| distinct(&array.slice(0, later_rows), &array.slice(1, later_rows)).ok();
            let changes: Vec<_> =
                arrays.iter().map(|(array, _)| (later_rows > 0).then(|| differs_from_next(array))?).collect();

            let mut texts = vec![String::new(); arrays.len()];
            for row in 0..batch.num_rows() {
                let mut same = texts.len();
                for (column, text) in texts.iter_mut().enumerate() {
                    if row == 0 || changes[column].as_ref().is_none_or(|changes| changes.value(row - 1)) {
                        text.clear();
                        formatters[column].value(row).write(text).map_err(failed)?;
                        same = same.min(column);
                    }
                }
                visit(&texts.iter().map(String::as_str).collect::<SmallVec<[&str; 16]>>(), same)?;
            }
        }
        Ok(())
    }
}

/// A column in a type that is written as DuckDB would write it. An instant is written in UTC.
fn prepared(array: &ArrayRef, is_value: bool) -> std::result::Result<(ArrayRef, FormatOptions<'static>), ArrowError> {
    let written_as = |format| FormatOptions::new().with_timestamp_format(Some(format));
    Ok(match array.data_type() {
        DataType::Dictionary(_, values) => prepared(&cast(array, values)?, is_value)?,
        DataType::Timestamp(unit, Some(_)) => {
            (cast(array, &DataType::Timestamp(*unit, None))?, written_as("%Y-%m-%d %H:%M:%S%.f+00"))
        }
        DataType::Timestamp(_, None) => (array.clone(), written_as("%Y-%m-%d %H:%M:%S%.f")),
        DataType::Float16 | DataType::Float32 if is_value => (cast(array, &DataType::Float64)?, FormatOptions::new()),
        DataType::Binary | DataType::LargeBinary => (cast(array, &DataType::Utf8)?, FormatOptions::new()),
        _ => (array.clone(), FormatOptions::new()),
    })
}
