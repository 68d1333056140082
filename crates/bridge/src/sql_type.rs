//! The SQL types that cross the bridge.

use std::ffi::CString;
use std::fmt;

use libduckdb_sys as ffi;

#[derive(Clone, Debug, PartialEq)]
pub enum SqlType {
    /// Only for a parameter that is never read.
    Any,
    Double,
    Bigint,
    Ubigint,
    Hugeint,
    Boolean,
    Text,
    Blob,
    Date,
    Timestamp,
    TimestampWithZone,
    Interval,
    List(Box<SqlType>),
    Struct(Vec<(&'static str, SqlType)>),
}

impl SqlType {
    /// The names of a struct's fields. Any other type has none.
    pub fn field_names(&self) -> impl Iterator<Item = &'static str> {
        let fields = if let Self::Struct(fields) = self { &fields[..] } else { &[] };
        fields.iter().map(|(name, _)| *name)
    }
}

impl fmt::Display for SqlType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Any => f.write_str("ANY"),
            Self::Double => f.write_str("DOUBLE"),
            Self::Bigint => f.write_str("BIGINT"),
            Self::Ubigint => f.write_str("UBIGINT"),
            Self::Hugeint => f.write_str("HUGEINT"),
            Self::Boolean => f.write_str("BOOLEAN"),
            Self::Blob => f.write_str("BLOB"),
            Self::Date => f.write_str("DATE"),
            Self::Timestamp => f.write_str("TIMESTAMP"),
            Self::TimestampWithZone => f.write_str("TIMESTAMPTZ"),
            Self::Interval => f.write_str("INTERVAL"),
            Self::Text => f.write_str("VARCHAR"),
            Self::List(element) => write!(f, "{element}[]"),
            Self::Struct(fields) => {
                let fields: Vec<String> = fields.iter().map(|(name, of)| format!("{name} {of}")).collect();
                write!(f, "STRUCT({})", fields.join(", "))
            }
        }
    }
}

/// DuckDB's own description of a type, freed on drop.
pub struct LogicalType(pub ffi::duckdb_logical_type);

impl From<&SqlType> for LogicalType {
    fn from(of: &SqlType) -> Self {
        // SAFETY: the constructors copy their arguments, which live until the call returns, and
        // the two arrays of a struct have the stated length.
        Self(unsafe {
            match of {
                SqlType::Any => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_ANY),
                SqlType::Double => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_DOUBLE),
                SqlType::Bigint => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_BIGINT),
                SqlType::Ubigint => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_UBIGINT),
                SqlType::Hugeint => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_HUGEINT),
                SqlType::Boolean => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_BOOLEAN),
                SqlType::Blob => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_BLOB),
                SqlType::Date => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_DATE),
                SqlType::Timestamp => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_TIMESTAMP),
                SqlType::TimestampWithZone => {
                    ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_TIMESTAMP_TZ)
                }
                SqlType::Interval => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_INTERVAL),
                SqlType::Text => ffi::duckdb_create_logical_type(ffi::DUCKDB_TYPE_DUCKDB_TYPE_VARCHAR),
                SqlType::List(element) => {
                    let element = Self::from(&**element);
                    ffi::duckdb_create_list_type(element.0)
                }
                SqlType::Struct(fields) => {
                    let (names, types): (Vec<CString>, Vec<Self>) =
                        fields.iter().map(|(name, of)| (c_string(name), Self::from(of))).unzip();
                    let mut raw_names: Vec<_> = names.iter().map(|name| name.as_ptr()).collect();
                    let mut raw_types: Vec<_> = types.iter().map(|of| of.0).collect();
                    ffi::duckdb_create_struct_type(raw_types.as_mut_ptr(), raw_names.as_mut_ptr(), fields.len() as u64)
                }
            }
        })
    }
}

impl Drop for LogicalType {
    fn drop(&mut self) {
        // SAFETY: the handle came from a DuckDB constructor and has no other owner.
        unsafe { ffi::duckdb_destroy_logical_type(&mut self.0) }
    }
}

/// Text for the C API. A NUL, which a user's value may hold, is spelt out.
pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', "\\0")).unwrap_or_default()
}
