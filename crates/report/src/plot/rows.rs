//! The frame of a chart that has a row for each model, and one axis.

use super::axis::Axis;
use super::panel::ticks_across;
use super::shape::{Align, Figure, GRID, LINE_HEIGHT, Shape};
use super::text::widest;

pub const ROW_HEIGHT: f64 = 15.0;

pub struct Rows<'a> {
    models: Vec<&'a str>,
    axis: &'a Axis,
    /// Of the axis alone.
    width: f64,
    shapes: Vec<Shape>,
}

/// A model's name to the left of its marks, which are placed from the middle of its row.
pub fn labelled_row(index: usize, model: &str, marks: Vec<Shape>) -> Shape {
    let row = Shape::group(marks.into_iter().chain([Shape::text([-6.0, 0.0], Align::End, model).set("class", "name")]));
    row.moved([0.0, ROW_HEIGHT * (index as f64 + 0.5)]).of_model(model)
}

impl<'a> Rows<'a> {
    pub fn new(models: Vec<&'a str>, axis: &'a Axis, width: f64) -> Self {
        let mut rows = Self { models, axis, width, shapes: Vec::new() };
        let bottom = rows.height();
        for (value, label) in ticks_across(axis, width) {
            let x = rows.x(value);
            rows.shapes.extend([
                Shape::line([[x, 0.0], [x, bottom]], GRID),
                Shape::text([x, bottom + 10.0], Align::Middle, &label),
            ]);
        }
        rows.shapes.push(Shape::text([width / 2.0, bottom + 10.0 + LINE_HEIGHT], Align::Middle, &axis.name));
        rows
    }

    fn height(&self) -> f64 {
        ROW_HEIGHT * self.models.len() as f64
    }

    pub fn x(&self, value: f64) -> f64 {
        self.width * self.axis.share(value)
    }

    pub fn add(&mut self, index: usize, marks: Vec<Shape>) {
        self.shapes.push(labelled_row(index, self.models[index], marks));
    }

    /// Draws a dashed line down the chart at this value.
    pub fn add_reference(&mut self, value: f64) {
        self.shapes.push(Shape::dashed([[self.x(value), 0.0], [self.x(value), self.height()]]));
    }

    pub fn finish(self, description: String) -> Figure {
        let left = widest(&self.models) + 10.0;
        let size = [left + self.width + 24.0, self.height() + 2.0 * LINE_HEIGHT + 8.0];
        Figure { size, shape: Shape::group(self.shapes).moved([left, 4.0]), description }
    }
}
