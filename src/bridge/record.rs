//! Reading structs.

use libduckdb_sys as ffi;

use super::input::Input;

pub type RawVector = ffi::duckdb_vector;

/// The next field of a struct. `index` counts the fields taken so far.
///
/// # Safety
/// As for [`Input::column`], with `vector` a struct whose field at `index` has the type of `T`.
pub unsafe fn field_column<'a, T: Input>(vector: RawVector, len: usize, index: &mut u64) -> T::Column<'a> {
    *index += 1;
    // SAFETY: a flat struct has a flat child of its own length for each field.
    unsafe { T::column(ffi::duckdb_struct_vector_get_child(vector, *index - 1), len) }
}

/// Makes a Rust struct an SQL STRUCT argument. Each field is listed with the [`Input`] that reads it, and a NULL in
/// one that is not `Nullable` makes the whole NULL. A struct that borrows text is named as `Name<'a>`.
macro_rules! struct_input {
    ($name:ident { $($fields:tt)+ }) => {
        $crate::bridge::struct_input!($name, $name, $name { $($fields)+ });
    };
    ($name:ident<'a> { $($fields:tt)+ }) => {
        $crate::bridge::struct_input!($name<'static>, $name<'a>, $name { $($fields)+ });
    };
    ($marker:ty, $value:ty, $name:ident { $($field:ident: $of:ty),+ $(,)? }) => {
        #[allow(unsafe_code)]
        // SAFETY: `sql_type` and `column` go through one list of fields.
        unsafe impl $crate::bridge::Input for $marker {
            type Value<'a> = $value;
            type Column<'a> = ($crate::bridge::Cells<'a, ()>, ($(<$of as $crate::bridge::Input>::Column<'a>,)+));
            type Constant = std::convert::Infallible;

            fn constant(never: &Self::Constant) -> Self::Column<'_> {
                match *never {}
            }

            fn sql_type() -> $crate::bridge::SqlType {
                $crate::bridge::SqlType::Struct(vec![
                    $((stringify!($field), <$of as $crate::bridge::Input>::sql_type())),+
                ])
            }

            unsafe fn column<'a>(vector: $crate::bridge::RawVector, len: usize) -> Self::Column<'a> {
                let mut index = 0;
                // SAFETY: the vector is a struct of these fields. It has no cells of its own, but may have NULL rows.
                unsafe {
                    let own = $crate::bridge::Cells::new(vector, len);
                    (own, ($($crate::bridge::field_column::<$of>(vector, len, &mut index),)+))
                }
            }

            #[inline]
            fn get<'a>((own, ($($field,)+)): &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
                own.get(row)?;
                Some($name { $($field: <$of as $crate::bridge::Input>::get($field, row)?),+ })
            }
        }
    };
}

pub(crate) use struct_input;

/// Makes a Rust struct of numbers an SQL STRUCT, both as an argument and as a result.
macro_rules! number_struct {
    ($name:ident { $($field:ident),+ }) => {
        $crate::bridge::sql_struct!($name { $($field: f64),+ });
        $crate::bridge::struct_input!($name { $($field: f64),+ });
    };
}

pub(crate) use number_struct;
