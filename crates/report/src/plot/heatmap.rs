//! A grid of coloured cells.

use std::collections::HashMap;

use super::axis::{Axis, Units};
use super::rows::{ROW_HEIGHT, labelled_row};
use super::shape::{Align, Figure, LINE_HEIGHT, Shape};
use super::text::{self, precise_number, widest};
use super::{Result, is_drawable};

const LEGEND_WIDTH: f64 = 200.0;
const EMPTY: &str = "#cfcfcf";

/// With more columns than this, cells are too narrow for their numbers. So are many cells that have long column labels.
const MOST_NUMBERED_COLUMNS: usize = 14;
const MOST_NUMBERED_CELLS: usize = 600;
const WIDEST_NUMBER: f64 = 100.0;
const NARROW_CELL: f64 = 14.0;

pub struct Cell {
    /// Gives it its colour.
    pub value: f64,
    pub text: String,
    pub is_bold: bool,
}

impl Cell {
    pub fn new(value: f64, text: String) -> Self {
        Self { value, text, is_bold: false }
    }
}

/// Both gradients stay readable to colour-blind readers.
#[derive(Clone)]
pub struct Colours {
    axis: Axis,
    /// From blue through white to red, in place of viridis.
    diverges: bool,
    /// For the left end, the middle and the right end of the legend.
    labels: [String; 3],
}

impl Colours {
    /// For any values. It is logarithmic if they are all positive and span a wide range.
    pub fn in_order(values: &[f64]) -> Self {
        let axis = match Axis::of_numbers("", values.iter().copied()) {
            axis if axis.ends()[0] > 0.0 && axis.ends()[1] > 10.0 * axis.ends()[0] => {
                Axis::new("", Units::Ratio, axis.ends()).named_as_log()
            }
            axis => axis,
        };
        let end = |side: usize| {
            let is_passed = values.iter().any(|&value| axis.side(value) == [-1.0, 1.0][side]);
            format!("{}{}", if is_passed { ["≤ ", "≥ "][side] } else { "" }, precise_number(axis.ends()[side]))
        };
        Self { labels: [end(0), axis.name.clone(), end(1)], axis, diverges: false }
    }

    /// The same colours for values from 0 to 1, with words at the ends of the legend.
    pub fn between(low: &str, high: &str) -> Self {
        Self {
            axis: Axis::new("", Units::Number, [0.0, 1.0]),
            diverges: false,
            labels: [low, "", high].map(String::from),
        }
    }

    /// Blue at the start of the axis, white in its middle, and red at its end.
    pub fn diverging(axis: Axis, labels: [String; 3]) -> Self {
        Self { axis, diverges: true, labels }
    }

    /// The colour so far along the axis, and whether it is dark.
    fn at(&self, share: f64) -> (String, bool) {
        let colour = match self.diverges {
            true => colorous::RED_BLUE.eval_continuous(0.9 - 0.8 * share),
            false => colorous::VIRIDIS.eval_continuous(share),
        };
        (
            format!("#{colour:x}"),
            0.3 * f64::from(colour.r) + 0.59 * f64::from(colour.g) + 0.11 * f64::from(colour.b) < 128.0,
        )
    }

    fn legend(&self) -> Shape {
        let step = |index: u8| {
            let x = f64::from(index) * LEGEND_WIDTH / 25.0;
            Shape::rectangle([x, 0.0], [x + LEGEND_WIDTH / 25.0, 9.0], &self.at(f64::from(index) / 24.0).0)
        };
        let places = [(0.0, Align::Start), (0.5, Align::Middle), (1.0, Align::End)].into_iter().zip(&self.labels);
        let labels = places.map(|((share, align), label)| Shape::text([share * LEGEND_WIDTH, 19.0], align, label));
        Shape::group((0..25).map(step).chain(labels))
    }
}

pub struct Heatmap<'a> {
    pub rows: Vec<&'a str>,
    pub columns: Vec<String>,
    /// Row after row. An empty one is grey.
    pub cells: Vec<Option<Cell>>,
    pub colours: Colours,
    /// A heading and then a text for each row, to stand at the right. It may be empty.
    pub notes: Vec<String>,
    /// What a cell shows.
    pub meaning: String,
}

impl Heatmap<'_> {
    pub fn draw(&self) -> Figure {
        let is_numbered = self.columns.len() <= MOST_NUMBERED_COLUMNS
            && widest(self.cells.iter().flatten().map(|cell| &cell.text)) < WIDEST_NUMBER
            && (self.cells.len() <= MOST_NUMBERED_CELLS || widest(&self.columns) < 40.0);
        let (texts, longest) = (widest(self.cells.iter().flatten().map(|cell| &cell.text)), widest(&self.columns));
        let cell_width = if is_numbered { (texts + 6.0).max(longest.min(60.0) + 4.0).max(30.0) } else { NARROW_CELL };
        let (width, height) = (cell_width * self.columns.len() as f64, ROW_HEIGHT * self.rows.len() as f64);
        let labels_fit_across = longest < cell_width;
        let mut shapes = vec![Shape::rectangle([0.0; 2], [width, height], EMPTY)];
        for (index, name) in self.columns.iter().enumerate() {
            let x = cell_width * (index as f64 + 0.5);
            shapes.push(match labels_fit_across {
                true => Shape::text([x, -10.0], Align::Middle, name),
                false => Shape::upright_text([x, -4.0], Align::Start, name),
            });
        }
        for (index, (row, cells)) in self.rows.iter().zip(self.cells.chunks(self.columns.len().max(1))).enumerate() {
            let mut marks = Vec::new();
            for (place, cell) in cells.iter().enumerate().filter_map(|(place, cell)| Some((place, cell.as_ref()?))) {
                let (x, (colour, is_dark)) =
                    (cell_width * place as f64, self.colours.at(self.colours.axis.share(cell.value)));
                let patch = Shape::rectangle([x, -ROW_HEIGHT / 2.0], [x + cell_width, ROW_HEIGHT / 2.0], &colour);
                marks.push(patch.tip(&[row, &format!("{}: {}", self.columns[place], cell.text)]));
                if is_numbered {
                    let text = Shape::text([x + cell_width / 2.0, 0.0], Align::Middle, &cell.text)
                        .set("pointer-events", "none");
                    let text = text.set("fill", if is_dark { "#fff" } else { "#000" });
                    marks.push(if cell.is_bold { text.set("font-weight", "bold") } else { text });
                }
            }
            marks.extend(self.notes.get(index + 1).map(|note| Shape::text([width + 6.0, 0.0], Align::Start, note)));
            shapes.push(labelled_row(index, row, marks));
        }
        shapes.extend(self.notes.first().map(|heading| Shape::text([width + 6.0, -10.0], Align::Start, heading)));
        let (left, top) = (widest(&self.rows) + 10.0, if labels_fit_across { LINE_HEIGHT } else { longest } + 6.0);
        let legend_start = (width - LEGEND_WIDTH).clamp(4.0 - left, 0.0);
        shapes.push(self.colours.legend().moved([legend_start, height + 8.0]));
        Figure {
            size: [left + (width + widest(&self.notes)).max(legend_start + LEGEND_WIDTH) + 8.0, top + height + 38.0],
            shape: Shape::group(shapes).moved([left, top]).set("shape-rendering", "crispEdges"),
            description: format!(
                "Heat map of {}, with {} rows and {} columns.",
                self.meaning,
                self.rows.len(),
                self.columns.len()
            ),
        }
    }
}

/// Draws a cell for each row. The row's two labels place the cell, and its number colours it.
pub fn of_rows(given: &[([String; 2], f64)]) -> Result<Figure> {
    let labels = |axis: usize| text::distinct(given.iter().map(|(labels, _)| labels[axis].as_str()));
    let (rows, columns) = (labels(0)?, labels(1)?);
    let values: HashMap<_, _> = given.iter().map(|([row, column], value)| ((&**row, &**column), *value)).collect();
    if values.len() < given.len() {
        return Err("a cell has several rows, but must have one; is a GROUP BY column missing?".into());
    }
    let places = rows.iter().flat_map(|&row| columns.iter().map(move |&column| (row, column)));
    let cell = |place| {
        values.get(&place).filter(|&&value| is_drawable(value)).map(|&value| Cell::new(value, precise_number(value)))
    };
    let (cells, colours) =
        (places.map(cell).collect(), Colours::in_order(&values.values().copied().collect::<Vec<_>>()));
    let columns = columns.into_iter().map(String::from).collect();
    Ok(Heatmap { rows, columns, cells, colours, notes: Vec::new(), meaning: "values".into() }.draw())
}
