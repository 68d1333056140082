//! A list of vectors that belong together, such as a matrix.

use std::convert::Infallible;

use libduckdb_sys as ffi;

use super::fixed::Keep;
use super::input::Input;
use super::list::{Elements, List, Vector};
use super::sql_type::SqlType;

/// DOUBLE[][], received as [`Rows`]. A NULL inside makes the whole NULL.
pub struct Grid;

#[derive(Clone, Copy)]
pub enum Rows<'a> {
    InColumn(Elements<'a, Vector>),
    Kept(&'a [Vec<f64>]),
}

impl<'a> Rows<'a> {
    pub fn rows(self) -> impl Iterator<Item = &'a [f64]> {
        let (in_column, kept) = match self {
            Self::InColumn(rows) => (Some(rows.present()), &[][..]),
            Self::Kept(rows) => (None, rows),
        };
        in_column.into_iter().flatten().chain(kept.iter().map(Vec::as_slice))
    }
}

// SAFETY: it reads as `List<Vector>` does.
unsafe impl Input for Grid {
    type Value<'a> = Rows<'a>;
    type Column<'a> = <List<Vector> as Input>::Column<'a>;
    type Constant = Infallible;

    fn constant(never: &Infallible) -> Self::Column<'_> {
        match *never {}
    }

    fn sql_type() -> SqlType {
        List::<Vector>::sql_type()
    }

    unsafe fn column<'a>(vector: ffi::duckdb_vector, len: usize) -> Self::Column<'a> {
        // SAFETY: the SQL type is the same.
        unsafe { List::<Vector>::column(vector, len) }
    }

    fn get<'a>(column: &Self::Column<'a>, row: usize) -> Option<Self::Value<'a>> {
        List::<Vector>::get(column, row).filter(|rows| rows.present().count() == rows.len()).map(Rows::InColumn)
    }
}

impl Keep for Grid {
    type Kept = Vec<Vec<f64>>;

    fn keep(grid: Rows<'_>) -> Self::Kept {
        grid.rows().map(<[f64]>::to_vec).collect()
    }

    fn view(kept: &Self::Kept) -> Rows<'_> {
        Rows::Kept(kept)
    }

    fn same(a: Rows<'_>, b: Rows<'_>) -> bool {
        a.rows().count() == b.rows().count() && a.rows().zip(b.rows()).all(|(a, b)| Vector::same(a, b))
    }

    fn show(grid: Rows<'_>) -> String {
        format!("[{}]", grid.rows().take(8).map(Vector::show).collect::<Vec<_>>().join(", "))
    }
}
