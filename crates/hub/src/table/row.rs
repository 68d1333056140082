//! A row of a file, and what a reader asks for.

/// So many repeats come with one row.
pub const MOST_REPEATS: usize = 1024;

#[derive(Clone, Copy)]
pub struct Row<'a> {
    pub cells: &'a [&'a str],
    /// How many cells at its start are known to be the same as in the last `Row`.
    pub same: usize,
    /// What the column of values holds, if that has a type of numbers. Its cell is then empty.
    pub number: Option<f64>,
    /// Rows that follow it, and do not come as a `Row` of their own. There are none unless they are [`Wanted`].
    pub repeats: &'a [Repeat<'a>],
}

impl<'a> Row<'a> {
    pub fn of_text(cells: &'a [&'a str], same: usize) -> Self {
        Self { cells, same, number: None, repeats: &[] }
    }
}

/// A row that is like the one before, but for its id and its value. Most rows of a forecast are.
#[derive(Clone, Copy)]
pub struct Repeat<'a> {
    pub id: &'a str,
    pub value: &'a str,
    /// As in a [`Row`].
    pub number: Option<f64>,
}

/// A column, and a test of its cell that holds in the rows that are not wanted.
pub type Skipped<'a> = (usize, &'a dyn Fn(&str) -> bool);

#[derive(Clone, Copy)]
pub struct Wanted<'a> {
    /// A cell in one of these columns that cannot be read as text is an error.
    pub used: &'a [usize],
    /// The column of values.
    pub value: usize,
    pub skipped: Option<Skipped<'a>>,
    /// The column of ids, if rows may come as a [`Repeat`].
    pub repeats_but_for: Option<usize>,
}
