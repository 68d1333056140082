//! Writing Rust values into DuckDB's vectors.

use std::fmt::Display;
use std::marker::PhantomData;

use libduckdb_sys as ffi;

use super::SqlType;

/// A Rust type that a function can return. `Option` adds NULL, `Vec` a list (but bytes are a BLOB), and [`sql_struct!`] a struct.
pub trait Output: Sized + 'static {
    fn sql_type() -> SqlType;

    /// Writes one value a row, `None` as NULL.
    fn write<'v>(target: Target<Self>, values: impl Iterator<Item = Option<&'v Self>> + Clone);

    /// The same, for a value in every row.
    fn write_all(target: Target<Self>, values: &[Self]) {
        Self::write(target, values.iter().map(Some));
    }
}

/// What a function's closure gives: an [`Output`], or a `Result` of one.
pub trait Outcome {
    type Value: Output;

    fn into_result(self) -> Result<Self::Value, String>;
}

impl<T: Output> Outcome for T {
    type Value = T;

    #[inline]
    fn into_result(self) -> Result<T, String> {
        Ok(self)
    }
}

impl<T: Output, E: Display> Outcome for Result<T, E> {
    type Value = T;

    #[inline]
    fn into_result(self) -> Result<T, String> {
        self.map_err(|error| error.to_string())
    }
}

/// A run of rows in a flat, writable vector of `T`'s SQL type.
pub struct Target<T> {
    vector: ffi::duckdb_vector,
    start: usize,
    len: usize,
    of: PhantomData<T>,
}

impl<T: Output> Target<T> {
    /// # Safety
    /// `vector` is flat and writable, has `T`'s SQL type and room for `start + len` rows, and
    /// outlives the target.
    pub unsafe fn new(vector: ffi::duckdb_vector, start: usize, len: usize) -> Self {
        Self { vector, start, len, of: PhantomData }
    }

    /// Computes every row, then writes them all. The first error stops it.
    #[inline]
    pub(super) fn fill(self, mut compute: impl FnMut(usize) -> Result<Option<T>, String>) -> Result<(), String> {
        let mut values = Vec::with_capacity(self.len);
        for row in 0..self.len {
            values.push(compute(row)?);
        }
        T::write(self, values.iter().map(Option::as_ref));
        Ok(())
    }

    /// Writes the values, in order, to the rows that are `present`, and NULL to the others.
    pub(super) fn spread(self, values: &[T], present: &[bool]) {
        if values.len() == self.len {
            return T::write_all(self, values);
        }
        let mut values = values.iter();
        T::write(self, present.iter().map(move |&present| if present { values.next() } else { None }));
    }

    /// Marks the NULL rows, and calls `put` with each of the others and its place in the vector.
    #[inline]
    pub fn each<V>(&self, values: impl Iterator<Item = Option<V>>, mut put: impl FnMut(usize, V)) {
        // SAFETY: the vector is flat and writable, and its mask has a bit for each row in range.
        unsafe {
            let mut mask = ffi::duckdb_vector_get_validity(self.vector);
            for (row, value) in (self.start..self.start + self.len).zip(values) {
                if mask.is_null() && value.is_none() {
                    ffi::duckdb_vector_ensure_validity_writable(self.vector);
                    mask = ffi::duckdb_vector_get_validity(self.vector);
                }
                if !mask.is_null() {
                    let word = mask.add(row / 64);
                    *word = *word & !(1 << (row % 64)) | u64::from(value.is_some()) << (row % 64);
                }
                if let Some(value) = value {
                    put(row, value);
                }
            }
        }
    }

    /// The same rows of a struct's field.
    ///
    /// # Safety
    /// `T` is a struct whose field at `index` has the type `F`.
    pub unsafe fn field<F: Output>(&self, index: u64) -> Target<F> {
        // SAFETY: a struct's children are flat and as long as the struct.
        unsafe { Target::new(ffi::duckdb_struct_vector_get_child(self.vector, index), self.start, self.len) }
    }
}

macro_rules! plain_output {
    ($rust:ty, $sql:ident) => {
        impl Output for $rust {
            fn sql_type() -> SqlType {
                SqlType::$sql
            }

            #[inline]
            fn write<'v>(target: Target<Self>, values: impl Iterator<Item = Option<&'v Self>> + Clone) {
                // SAFETY: the vector's cells have this layout, and `each` keeps to the target's rows.
                unsafe {
                    let cells = ffi::duckdb_vector_get_data(target.vector).cast::<Self>();
                    target.each(values, |row, value| cells.add(row).write(*value));
                }
            }

            fn write_all(target: Target<Self>, values: &[Self]) {
                // SAFETY: the vector's cells have this layout, and no more than the target's rows are copied.
                unsafe {
                    if !ffi::duckdb_vector_get_validity(target.vector).is_null() {
                        return Self::write(target, values.iter().map(Some));
                    }
                    let cells = ffi::duckdb_vector_get_data(target.vector).cast::<Self>().add(target.start);
                    cells.copy_from_nonoverlapping(values.as_ptr(), values.len().min(target.len));
                }
            }
        }
    };
}

plain_output!(f64, Double);
plain_output!(i64, Bigint);
plain_output!(bool, Boolean);

macro_rules! text_output {
    ($rust:ty, $sql:ident) => {
        impl Output for $rust {
            fn sql_type() -> SqlType {
                SqlType::$sql
            }

            fn write<'v>(target: Target<Self>, values: impl Iterator<Item = Option<&'v Self>> + Clone) {
                // SAFETY: the vector holds strings, `each` keeps to the target's rows, and DuckDB copies the bytes.
                target.each(values, |row, text| unsafe {
                    ffi::duckdb_vector_assign_string_element_len(
                        target.vector,
                        row as u64,
                        text.as_ptr().cast(),
                        text.len() as u64,
                    );
                });
            }
        }
    };
}

text_output!(String, Text);
text_output!(smol_str::SmolStr, Text);
text_output!(Vec<u8>, Blob);

impl<T: Output> Output for Option<T> {
    fn sql_type() -> SqlType {
        T::sql_type()
    }

    #[inline]
    fn write<'v>(target: Target<Self>, values: impl Iterator<Item = Option<&'v Self>> + Clone) {
        // SAFETY: the same rows of the same SQL type.
        let target = unsafe { Target::new(target.vector, target.start, target.len) };
        T::write(target, values.map(|value| value?.as_ref()));
    }
}

impl<T: Output> Output for Vec<T> {
    fn sql_type() -> SqlType {
        SqlType::List(Box::new(T::sql_type()))
    }

    fn write<'v>(target: Target<Self>, lists: impl Iterator<Item = Option<&'v Self>> + Clone) {
        let added: usize = lists.clone().flatten().map(Vec::len).sum();
        // SAFETY: the vector is a list of `T`. Its child grows by `added` rows before it is fetched,
        // and earlier elements, which an aggregate's previous batch may have written, stay.
        unsafe {
            let first = ffi::duckdb_list_vector_get_size(target.vector);
            ffi::duckdb_list_vector_reserve(target.vector, first + added as u64);
            ffi::duckdb_list_vector_set_size(target.vector, first + added as u64);

            let entries = ffi::duckdb_vector_get_data(target.vector).cast::<ffi::duckdb_list_entry>();
            let mut offset = first;
            target.each(lists.clone(), |row, list| {
                entries.add(row).write(ffi::duckdb_list_entry { offset, length: list.len() as u64 });
                offset += list.len() as u64;
            });

            let child = Target::new(ffi::duckdb_list_vector_get_child(target.vector), first as usize, added);
            T::write(child, lists.flatten().flatten().map(Some));
        }
    }
}

/// Makes a Rust struct an SQL STRUCT result, with the listed fields in the listed order.
macro_rules! sql_struct {
    ($name:ty { $($field:ident: $of:ty),+ $(,)? }) => {
        #[allow(unsafe_code)]
        impl $crate::bridge::Output for $name {
            fn sql_type() -> $crate::bridge::SqlType {
                $crate::bridge::SqlType::Struct(vec![
                    $((stringify!($field), <$of as $crate::bridge::Output>::sql_type())),+
                ])
            }

            fn write<'v>(target: $crate::bridge::Target<Self>, values: impl Iterator<Item = Option<&'v Self>> + Clone) {
                target.each(values.clone(), |_, _| {});
                // A NULL struct needs NULL fields too, or `.field` would read stale data.
                let mut index = 0;
                $(
                    index += 1;
                    // SAFETY: `sql_type` lists the same fields, in the same order.
                    let field = unsafe { target.field::<$of>(index - 1) };
                    <$of as $crate::bridge::Output>::write(field, values.clone().map(|value| value.map(|v| &v.$field)));
                )+
            }
        }
    };
}

pub(crate) use sql_struct;
