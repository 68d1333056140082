//! From a batch of columns to its rows.

use arrow::array::{Array, Float64Array};

use super::column_text::ColumnText;
use super::row::MOST_REPEATS;
use super::{Repeat, Row, Wanted};
use crate::error::Result;

/// `numbers` has the column of values, if that has a type of numbers.
#[inline]
pub fn each_row(
    columns: &[ColumnText],
    numbers: Option<&Float64Array>,
    Wanted { value, repeats_but_for: id, .. }: Wanted<'_>,
    mut visit: impl FnMut(Row<'_>) -> Result<()>,
) -> Result<()> {
    let number = |row: usize| numbers.filter(|numbers| numbers.is_valid(row)).map(|numbers| numbers.value(row));
    let (mut cells, mut repeats) = (vec![""; columns.len()], Vec::new());
    let free: Vec<usize> = id.into_iter().flat_map(|id| [id, value]).collect();
    let (changes, mut row) = (first_changes(columns, &free), 0);
    while let Some(&change) = changes.get(row) {
        let same = free.iter().fold(change as usize, |same, &column| same.min(column));
        cells[same..].iter_mut().zip(&columns[same..]).for_each(|(cell, column)| *cell = column.cell(row));
        repeats.clear();
        if let Some((ids, values)) = id.map(|id| (&columns[id], &columns[value])) {
            let count = changes[row + 1..]
                .iter()
                .take(MOST_REPEATS)
                .take_while(|&&change| change as usize == columns.len())
                .count();
            let repeat = |row: usize| Repeat { id: ids.cell(row), value: values.cell(row), number: number(row) };
            repeats.extend((row + 1..row + 1 + count).map(repeat));
        }
        visit(Row { cells: &cells, same, number: number(row), repeats: &repeats })?;
        row += 1 + repeats.len();
    }
    Ok(())
}

/// For each row, the first column in which it differs from the row before, or else the number of columns. The `free` ones may differ.
fn first_changes(columns: &[ColumnText], free: &[usize]) -> Vec<u32> {
    let mut changes = vec![columns.len() as u32; columns.first().map_or(0, |column| column.places.len())];
    for (index, ColumnText { places, .. }) in
        columns.iter().enumerate().rev().filter(|(index, _)| !free.contains(index))
    {
        for ((change, place), above) in changes.iter_mut().zip(places).skip(1).zip(places) {
            *change = if place == above { *change } else { index as u32 };
        }
    }
    changes.first_mut().into_iter().for_each(|change| *change = 0);
    changes
}
