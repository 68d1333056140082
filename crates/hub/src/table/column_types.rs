//! Which types of a parquet or Arrow file's columns are read, and as what.

use arrow::array::{ArrayRef, AsArray, Float64Array};
use arrow::datatypes::{
    DataType, Field, FieldRef, Float16Type, Float32Type, Float64Type, Int8Type, Int16Type, Int32Type, Int64Type,
    Schema, UInt8Type, UInt16Type, UInt32Type, UInt64Type,
};
use parquet::arrow::arrow_reader::{ArrowReaderMetadata, ArrowReaderOptions};

use super::column_text::Decoded;

/// Whether each cell is one value. Other columns are never read, as a few bytes can stand for a cell of any size.
pub fn is_plain(data_type: &DataType) -> bool {
    match data_type {
        DataType::Dictionary(_, values) => is_plain(values),
        DataType::RunEndEncoded(_, values) => is_plain(values.data_type()),
        // This is the length of a UUID.
        DataType::FixedSizeBinary(length) => *length <= 16,
        other => !other.is_nested(),
    }
}

/// Text and bytes of these types are not copied out of a parquet file's dictionary for every row.
fn as_view(data_type: &DataType) -> Option<DataType> {
    match data_type {
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => Some(DataType::Utf8View),
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => Some(DataType::BinaryView),
        DataType::Dictionary(_, values) => as_view(values),
        _ => None,
    }
}

pub fn with_views(given: &ArrowReaderMetadata) -> Decoded<ArrowReaderMetadata> {
    let viewed = |field: &FieldRef| {
        Field::clone(field).with_data_type(as_view(field.data_type()).unwrap_or_else(|| field.data_type().clone()))
    };
    let schema = Schema::new(given.schema().fields().iter().map(viewed).collect::<Vec<_>>());
    Ok(ArrowReaderMetadata::try_new(given.metadata().clone(), ArrowReaderOptions::new().with_schema(schema.into()))?)
}

/// `None` for a column of another type than numbers. A decimal is rounded best from its text.
///
/// Arrow's `cast` would do this in one call, but it adds 9 MB to the extension.
pub fn as_numbers(array: &ArrayRef) -> Option<Float64Array> {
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
