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
///
/// Another crate's struct cannot be given our trait, so `NameInput => Name { ... }` declares a new type that reads it.
#[macro_export]
macro_rules! struct_input {
    ($name:ident { $($fields:tt)+ }) => {
        $crate::struct_input!($name, $name, $name { $($fields)+ });
    };
    ($name:ident<'a> { $($fields:tt)+ }) => {
        $crate::struct_input!($name<'static>, $name<'a>, $name { $($fields)+ });
    };
    ($visibility:vis $marker:ident => $name:ident $(<$lifetime:lifetime>)? { $($fields:tt)+ }) => {
        $visibility struct $marker;

        $crate::struct_input!($marker, $name $(<$lifetime>)?, $name { $($fields)+ });
    };
    ($marker:ty, $value:ty, $name:ident { $($field:ident: $of:ty),+ $(,)? }) => {
        #[allow(unsafe_code)]
        // SAFETY: `sql_type` and `column` go through one list of fields.
        unsafe impl $crate::Input for $marker {
            type Value<'a> = $value;
            type Column<'a> = ($crate::Cells<'a, ()>, ($(<$of as $crate::Input>::Column<'a>,)+));
            type Constant = std::convert::Infallible;

            fn constant(never: &Self::Constant) -> Self::Column<'_> {
                match *never {}
            }

            fn sql_type() -> $crate::SqlType {
                $crate::SqlType::Struct(vec![
                    $((stringify!($field), <$of as $crate::Input>::sql_type())),+
                ])
            }

            unsafe fn column<'a>(vector: $crate::RawVector, len: usize) -> Self::Column<'a> {
                let mut index = 0;
                // SAFETY: the vector is a struct of these fields. It has no cells of its own, but may have NULL rows.
                unsafe {
                    let own = $crate::Cells::new(vector, len);
                    (own, ($($crate::field_column::<$of>(vector, len, &mut index),)+))
                }
            }

            #[inline]
            fn get<'a>((own, ($($field,)+)): &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
                own.get(row)?;
                Some($name { $($field: <$of as $crate::Input>::get($field, row)?),+ })
            }
        }
    };
}

/// Makes a Rust struct of numbers an SQL STRUCT, both as an argument and as a result.
#[macro_export]
macro_rules! number_struct {
    ($visibility:vis $marker:ident => $name:ident { $($field:ident),+ }) => {
        $crate::sql_struct!($name { $($field: f64),+ });
        $crate::struct_input!($visibility $marker => $name { $($field: f64),+ });
    };
}
