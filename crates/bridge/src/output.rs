//! Writing Rust values into DuckDB's vectors.

use std::fmt::Display;
use std::marker::PhantomData;

use libduckdb_sys as ffi;

use super::guard::guarded;
use super::headroom;
use super::sql_type::SqlType;
use super::throwing;

/// Marks the [`Output`]s that this crate declares: numbers, text and bytes.
pub struct Builtin;

/// A Rust type that a function can return. `Option` adds NULL, `Vec` a list (but bytes are a BLOB), and
/// [`sql_struct!`](crate::sql_struct) a struct.
///
/// `Declarer` is any type of the crate that has the `impl`. Rust lets a crate implement this trait for a third crate's
/// struct only if the `impl` names one of its own types. The compiler infers it, so callers never write it.
///
/// # Safety
/// `sql_type` is always the same, and `write` writes values of that type only. It does not panic, since it runs
/// where no panic is caught.
pub unsafe trait Output<Declarer>: Sized + 'static {
    fn sql_type() -> SqlType;

    /// Writes one value for each of the target's rows, `None` as NULL.
    fn write<'v>(target: Target<Self>, values: impl Iterator<Item = Option<&'v Self>> + Clone) -> Result<(), String>;

    /// What an aggregate gives for no rows.
    fn for_no_rows() -> Option<Self> {
        None
    }

    /// The same as `write`, for a value in every row.
    fn write_all(target: Target<Self>, values: &[Self]) -> Result<(), String> {
        Self::write(target, values.iter().map(Some))
    }
}

/// A batch of results that has yet to be written to its [`Target`].
pub struct Computed(Box<dyn FnOnce() -> Result<(), String>>);

impl Computed {
    /// At `memory_limit`, DuckDB's C++ exception unwinds out of this.
    pub(super) fn write(self) -> Result<(), String> {
        (self.0)()
    }
}

/// What a function's closure gives: an [`Output`], or a `Result` of one.
pub trait Outcome<Kind> {
    type Declarer: 'static;
    type Value: Output<Self::Declarer>;

    fn into_result(self) -> Result<Self::Value, String>;
}

impl<D: 'static, T: Output<D>> Outcome<D> for T {
    type Declarer = D;
    type Value = T;

    #[inline]
    fn into_result(self) -> Result<T, String> {
        Ok(self)
    }
}

/// Lets a struct remember the `Kind` of an [`Outcome`], or the `Declarer` of an [`Output`].
pub(super) type Inferred<K> = PhantomData<fn() -> K>;

/// Marks the [`Outcome`]s that may be an error.
pub struct Fallible<D>(PhantomData<D>);

impl<D: 'static, T: Output<D>, E: Display> Outcome<Fallible<D>> for Result<T, E> {
    type Declarer = D;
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

impl<T: 'static> Target<T> {
    /// # Safety
    /// `vector` is flat and writable, has `T`'s SQL type and room for `start + len` rows, and
    /// outlives the target.
    pub(super) unsafe fn new(vector: ffi::duckdb_vector, start: usize, len: usize) -> Self {
        Self { vector, start, len, of: PhantomData }
    }

    /// Computes every row. The first error stops it.
    #[inline]
    pub(super) fn compute<D>(
        self,
        mut value: impl FnMut(usize) -> Result<Option<T>, String>,
    ) -> Result<Computed, String>
    where
        T: Output<D>,
    {
        let mut values = Vec::with_capacity(self.len);
        for row in 0..self.len {
            values.push(value(row)?);
            if std::mem::needs_drop::<T>() {
                headroom::check()?;
            }
        }
        Ok(Computed(Box::new(move || T::write(self, values.iter().map(Option::as_ref)))))
    }

    /// Puts the values, in order, in the rows that are `present`, and NULL in the others.
    pub(super) fn spread<D>(self, values: Vec<T>, present: Vec<bool>) -> Computed
    where
        T: Output<D>,
    {
        Computed(Box::new(move || {
            if values.len() == self.len {
                return T::write_all(self, &values);
            }
            let mut values = values.iter();
            let is_present = |row: usize| present.get(row).copied().unwrap_or(true);
            let rows = (0..self.len).map(move |row| if is_present(row) { values.next() } else { None });
            T::write(self, rows)
        }))
    }

    /// Marks the NULL rows, and calls `put` with each of the others and its place in the vector.
    #[inline]
    pub fn each<V>(
        &self,
        values: impl Iterator<Item = Option<V>>,
        mut put: impl FnMut(usize, V),
    ) -> Result<(), String> {
        let add_validity = throwing::calls()?.add_validity;
        // SAFETY: the vector is flat and writable, and its mask has a bit for each row in range.
        unsafe {
            let mut mask = ffi::duckdb_vector_get_validity(self.vector);
            for (row, value) in (self.start..self.start + self.len).zip(values) {
                if mask.is_null() && value.is_none() {
                    add_validity(self.vector);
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
        Ok(())
    }

    /// The same rows of a struct's field.
    ///
    /// # Safety
    /// `T` is a struct whose field at `index` has the type `F`.
    pub unsafe fn field<F: 'static>(&self, index: u64) -> Target<F> {
        // SAFETY: a struct's children are flat and as long as the struct.
        unsafe { Target::new(ffi::duckdb_struct_vector_get_child(self.vector, index), self.start, self.len) }
    }
}

macro_rules! plain_output {
    ($rust:ty, $sql:ident) => {
        // SAFETY: this Rust type has the layout of that SQL type.
        unsafe impl Output<Builtin> for $rust {
            fn sql_type() -> SqlType {
                SqlType::$sql
            }

            #[inline]
            fn write<'v>(
                target: Target<Self>,
                values: impl Iterator<Item = Option<&'v Self>> + Clone,
            ) -> Result<(), String> {
                // SAFETY: the vector's cells have this layout, and `each` keeps to the target's rows.
                unsafe {
                    let cells = ffi::duckdb_vector_get_data(target.vector).cast::<Self>();
                    target.each(values, |row, value| cells.add(row).write(*value))
                }
            }

            fn write_all(target: Target<Self>, values: &[Self]) -> Result<(), String> {
                // SAFETY: the vector's cells have this layout, and no more than the target's rows are copied.
                unsafe {
                    if !ffi::duckdb_vector_get_validity(target.vector).is_null() {
                        return Self::write(target, values.iter().map(Some));
                    }
                    let cells = ffi::duckdb_vector_get_data(target.vector).cast::<Self>().add(target.start);
                    cells.copy_from_nonoverlapping(values.as_ptr(), values.len().min(target.len));
                }
                Ok(())
            }
        }
    };
}

plain_output!(f64, Double);
plain_output!(i64, Bigint);
plain_output!(u64, Ubigint);
plain_output!(bool, Boolean);

macro_rules! text_output {
    ($rust:ty, $sql:ident) => {
        // SAFETY: DuckDB itself writes the cells of text and bytes.
        unsafe impl Output<Builtin> for $rust {
            fn sql_type() -> SqlType {
                SqlType::$sql
            }

            fn write<'v>(
                target: Target<Self>,
                values: impl Iterator<Item = Option<&'v Self>> + Clone,
            ) -> Result<(), String> {
                let assign_text = throwing::calls()?.assign_text;
                // SAFETY: the vector holds strings, `each` keeps to the target's rows, and DuckDB copies the bytes.
                target.each(values, |row, text| unsafe {
                    assign_text(target.vector, row as u64, text.as_ptr().cast(), text.len() as u64);
                })
            }
        }
    };
}

text_output!(String, Text);
text_output!(smol_str::SmolStr, Text);
text_output!(Vec<u8>, Blob);

// SAFETY: it writes as `T` does.
unsafe impl<D, T: Output<D>> Output<D> for Option<T> {
    fn sql_type() -> SqlType {
        T::sql_type()
    }

    #[inline]
    fn write<'v>(target: Target<Self>, values: impl Iterator<Item = Option<&'v Self>> + Clone) -> Result<(), String> {
        // SAFETY: the same rows of the same SQL type.
        let target = unsafe { Target::new(target.vector, target.start, target.len) };
        T::write(target, values.map(|value| value?.as_ref()))
    }
}

/// Writes the entries of lists of these lengths, and gives the rows that their elements are to fill.
///
/// # Safety
/// `L` is a list of `T`.
unsafe fn write_entries<L: 'static, T: 'static>(
    target: Target<L>,
    lengths: impl Iterator<Item = Option<usize>> + Clone,
) -> Result<Target<T>, String> {
    let added: usize = lengths.clone().flatten().sum();
    let calls = throwing::calls()?;
    // SAFETY: the vector is a list of `T`. Its child grows by `added` rows before it is fetched,
    // and earlier elements, which an aggregate's previous batch may have written, stay.
    unsafe {
        let first = ffi::duckdb_list_vector_get_size(target.vector);
        for resize in [calls.list_reserve, calls.list_set_size] {
            if resize(target.vector, first + added as u64) != ffi::DuckDBSuccess {
                return Err(format!("DuckDB has no memory for a result of {added} elements; raise memory_limit"));
            }
        }

        let entries = ffi::duckdb_vector_get_data(target.vector).cast::<ffi::duckdb_list_entry>();
        let mut offset = first;
        target.each(lengths, |row, length| {
            entries.add(row).write(ffi::duckdb_list_entry { offset, length: length as u64 });
            offset += length as u64;
        })?;
        Ok(Target::new(ffi::duckdb_list_vector_get_child(target.vector), first as usize, added))
    }
}

// SAFETY: it writes list entries, and a `T` for each element that they point to.
unsafe impl<D, T: Output<D>> Output<D> for Vec<T> {
    fn sql_type() -> SqlType {
        SqlType::List(Box::new(T::sql_type()))
    }

    fn write<'v>(target: Target<Self>, lists: impl Iterator<Item = Option<&'v Self>> + Clone) -> Result<(), String> {
        // SAFETY: this type is a list of `T`.
        let elements = unsafe { write_entries(target, lists.clone().map(|list| list.map(Vec::len))) }?;
        T::write(elements, lists.flatten().flatten().map(Some))
    }
}

/// A long list whose elements are made from smaller ones as it is written, so that it is never in memory twice.
pub struct Expanded<C, T> {
    pub compact: Vec<C>,
    pub expand: Box<dyn Fn(&C) -> T>,
}

// SAFETY: as for `Vec<T>`.
unsafe impl<D, C: 'static, T: Output<D>> Output<D> for Expanded<C, T> {
    fn sql_type() -> SqlType {
        Vec::<T>::sql_type()
    }

    fn write<'v>(target: Target<Self>, lists: impl Iterator<Item = Option<&'v Self>> + Clone) -> Result<(), String> {
        // SAFETY: this type is a list of `T`.
        let all: Target<T> = unsafe { write_entries(target, lists.clone().map(|list| Some(list?.compact.len()))) }?;
        let mut start = all.start;
        for list in lists.flatten() {
            for part in list.compact.chunks(2048) {
                let elements: Vec<T> = guarded(|| Ok(part.iter().map(&list.expand).collect()))?;
                // SAFETY: the parts' lengths add up to that of `all`.
                T::write_all(unsafe { Target::new(all.vector, start, part.len()) }, &elements)?;
                start += part.len();
            }
        }
        Ok(())
    }
}

/// Writes each value as the text that `text` gives for it, or as NULL if it gives none.
pub fn write_as_text<'v, T: Output<D>, D>(
    target: Target<T>,
    values: impl Iterator<Item = Option<&'v T>>,
    text: fn(&T) -> Option<String>,
) -> Result<(), String> {
    if T::sql_type() != SqlType::Text {
        return Err("a result is not declared as text, which is a bug in scorecast".into());
    }
    let texts: Vec<Option<String>> = guarded(|| Ok(values.map(|value| text(value?)).collect()))?;
    // SAFETY: these are the same rows, and their type has just been seen to be text.
    let target = unsafe { Target::<String>::new(target.vector, target.start, target.len) };
    String::write(target, texts.iter().map(Option::as_ref))
}

/// Makes a Rust type a VARCHAR result. `$text` gives a value's text, or `None` for NULL.
///
/// The crate that uses this macro or [`sql_struct!`] needs a type `Declarer` at its root, as [`Output`] explains.
#[macro_export]
#[allow(clippy::crate_in_macro_def, reason = "`crate::Declarer` is meant to be the caller's")]
macro_rules! sql_text {
    ($name:ty, $text:expr $(, for no rows $none:expr)?) => {
        #[allow(unsafe_code)]
        // SAFETY: it declares text and writes text, and `write_as_text` catches any panic of `$text`.
        unsafe impl $crate::Output<crate::Declarer> for $name {
            fn sql_type() -> $crate::SqlType {
                $crate::SqlType::Text
            }

            fn write<'v>(
                target: $crate::Target<Self>,
                values: impl Iterator<Item = Option<&'v Self>> + Clone,
            ) -> std::result::Result<(), String> {
                $crate::write_as_text(target, values, $text)
            }

            $(fn for_no_rows() -> Option<Self> {
                Some($none)
            })?
        }
    };
}

/// Makes a Rust struct an SQL STRUCT result, with the listed fields in the listed order. A generic one
/// is named as `Name<T> where T`.
#[macro_export]
#[allow(clippy::crate_in_macro_def, reason = "`crate::Declarer` is meant to be the caller's")]
macro_rules! sql_struct {
    ($name:ty $(where $($generic:ident),+)? { $($field:ident: $of:ty),+ $(,)? }) => {
        #[allow(unsafe_code)]
        // SAFETY: `sql_type` and `write` go through one list of fields.
        unsafe impl$(<$($generic: $crate::Output<crate::Declarer>),+>)? $crate::Output<crate::Declarer> for $name {
            fn sql_type() -> $crate::SqlType {
                $crate::SqlType::Struct(vec![$((stringify!($field), <$of as $crate::Output<_>>::sql_type())),+])
            }

            fn write<'v>(
                target: $crate::Target<Self>,
                values: impl Iterator<Item = Option<&'v Self>> + Clone,
            ) -> std::result::Result<(), String> {
                target.each(values.clone(), |_, _| {})?;
                // A NULL struct needs NULL fields too, or `.field` would read stale data.
                let mut index = 0;
                $(
                    index += 1;
                    // SAFETY: `sql_type` lists the same fields, in the same order.
                    let field = unsafe { target.field::<$of>(index - 1) };
                    <$of as $crate::Output<_>>::write(field, values.clone().map(|value| value.map(|v| &v.$field)))?;
                )+
                Ok(())
            }
        }
    };
}
