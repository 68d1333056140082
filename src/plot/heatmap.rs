//! A grid of coloured cells.

use std::collections::{HashMap, HashSet};

use plotters::prelude::*;
use plotters::style::colors::colormaps::ViridisRGB;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, Area, INK, LINE_HEIGHT, is_drawable, label, number, widest};
use super::{Result, Row};

const CELL_HEIGHT: i32 = 20;
const LEGEND: (i32, i32) = (240, 48);

/// With more columns than this, cells are too narrow for their numbers.
const MOST_NUMBERED_COLUMNS: usize = 14;

/// A colour scale that stays readable in grey and to colour-blind readers. It is logarithmic if the values are all
/// positive and span a wide range.
struct Scale {
    ends: [f64; 2],
    is_log: bool,
}

impl Scale {
    fn of(values: impl Iterator<Item = f64>) -> Self {
        let ends =
            values.fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], value| [low.min(value), high.max(value)]);
        Self { ends, is_log: ends[0] > 0.0 && ends[1] > 10.0 * ends[0] }
    }

    fn share(&self, value: f64) -> f64 {
        let [low, high, value] =
            [self.ends[0], self.ends[1], value].map(|value| if self.is_log { value.ln() } else { value });
        if low < high { (value - low) / (high - low) } else { 0.5 }
    }

    fn draw(&self, area: &Area<'_>, (x, y): (i32, i32)) -> Result<()> {
        for step in 0..LEGEND.0 / 4 {
            let colour = ViridisRGB::get_color(f64::from(step) / f64::from(LEGEND.0 / 4 - 1));
            area.draw(&Rectangle::new([(x + 4 * step, y), (x + 4 * step + 5, y + 12)], colour.filled()))?;
        }
        let middle = if self.is_log { "log scale" } else { "" };
        for (text, across, offset) in [
            (&*number(self.ends[0]), HPos::Left, 0),
            (middle, HPos::Center, 1),
            (&number(self.ends[1]), HPos::Right, 2),
        ] {
            area.draw_text(text, &canvas::font(across), (x + offset * LEGEND.0 / 2, y + 24))?;
        }
        Ok(())
    }
}

/// Draws a cell for each row. The row's two labels place the cell, and its first number colours it.
pub fn heatmap(rows: &[Row], title: &str) -> Result<String> {
    let labels = |axis: usize| canvas::distinct(rows.iter().map(|(labels, _)| labels[axis].as_str()));
    let (down, across) = (labels(0)?, labels(1)?);
    if rows.iter().map(|(labels, _)| labels).collect::<HashSet<_>>().len() < rows.len() {
        return Err("a cell has several rows, but must have one; is a GROUP BY column missing?".into());
    }
    let cells: HashMap<_, _> =
        rows.iter().filter(|row| is_drawable(row.1[0])).map(|([a, b], values)| ((&**a, &**b), values[0])).collect();
    let (scale, is_numbered) = (Scale::of(cells.values().copied()), across.len() <= MOST_NUMBERED_COLUMNS);
    let (cell_width, longest) = (if is_numbered { 60 } else { LINE_HEIGHT }, widest(across.iter().copied()));
    let labels_fit_across = longest < cell_width;
    let (left, top) = (widest(down.iter().copied()) + 12, if labels_fit_across { LINE_HEIGHT } else { longest } + 10);
    let bottom = top + CELL_HEIGHT * down.len() as i32;

    canvas::image(title, (left + (cell_width * across.len() as i32).max(LEGEND.0) + 12, bottom + LEGEND.1), |area| {
        for (column, name) in (0..).zip(&across) {
            let x = left + cell_width * column + cell_width / 2;
            match labels_fit_across {
                true => area.draw_text(&label(name), &canvas::font(HPos::Center), (x, top - 12))?,
                false => area.draw_text(
                    &label(name),
                    &canvas::font(HPos::Left).transform(FontTransform::Rotate270),
                    (x, top - 6),
                )?,
            }
        }
        for (y, row) in (top..).step_by(CELL_HEIGHT as usize).zip(&down) {
            area.draw_text(&label(row), &canvas::font(HPos::Right), (left - 6, y + CELL_HEIGHT / 2))?;
            for (x, column) in (left..).step_by(cell_width as usize).zip(&across) {
                let Some(&value) = cells.get(&(*row, *column)) else { continue };
                let share = scale.share(value);
                area.draw(&Rectangle::new(
                    [(x, y), (x + cell_width - 1, y + CELL_HEIGHT - 1)],
                    ViridisRGB::get_color(share).filled(),
                ))?;
                if is_numbered {
                    let text = canvas::font(HPos::Center).color(if share < 0.5 { &WHITE } else { &INK });
                    area.draw_text(&number(value), &text, (x + cell_width / 2, y + CELL_HEIGHT / 2))?;
                }
            }
        }
        if cells.is_empty() { Ok(()) } else { scale.draw(area, (left, bottom + 10)) }
    })
}
