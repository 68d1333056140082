//! The frame of a chart with two axes.

use super::axis::{Axis, Units};
use super::shape::{Align, Figure, GREY, GRID, LINE_HEIGHT, Point, Shape};
use super::text::widest;

/// A chart's size in pixels, and its axes. An axis whose name is empty has only its marks.
#[derive(Clone)]
pub struct Frame {
    pub size: Point,
    pub x: Axis,
    pub y: Axis,
}

pub(super) struct Panel<'a> {
    frame: &'a Frame,
    /// The bottom left and top right corners of the area inside the axes.
    corners: [Point; 2],
    shapes: Vec<Shape>,
}

/// The marks of an axis that runs across so many pixels.
pub(super) fn ticks_across(axis: &Axis, width: f64) -> Vec<(f64, String)> {
    let room = if axis.units == Units::Time { 76.0 } else { 52.0 };
    let needed = widest(axis.ticks(width / room).iter().map(|tick| &tick.1)) + 8.0;
    axis.ticks(width / needed.max(room))
}

impl<'a> Panel<'a> {
    pub fn new(frame: &'a Frame) -> Self {
        let Frame { size: [width, height], x, y } = frame;
        let room_for_name = |axis: &Axis| if axis.name.is_empty() { 0.0 } else { LINE_HEIGHT + 2.0 };
        let bottom = height - LINE_HEIGHT - 6.0 - room_for_name(x);
        let y_ticks = y.ticks(bottom / 32.0);
        let left = (room_for_name(y) + widest(y_ticks.iter().map(|tick| &tick.1)) + 8.0).min(width / 2.0);
        let (right, top) = (width - 14.0, 8.0);
        let mut panel = Self { frame, corners: [[left, bottom], [right, top]], shapes: Vec::new() };
        for (value, label) in ticks_across(x, right - left) {
            let [at, _] = panel.at(value, 0.0);
            let half = widest([&label]) / 2.0;
            panel.add(Shape::line([[at, bottom], [at, top]], GRID));
            panel.add(Shape::text([at.min(width - half).max(half), bottom + 11.0], Align::Middle, &label));
        }
        for (value, label) in y_ticks {
            let [_, at] = panel.at(0.0, value);
            panel.add(Shape::line([[left, at], [right, at]], GRID));
            panel.add(Shape::text([left - 5.0, at], Align::End, &label));
        }
        panel.add(Shape::line([[left, top], [left, bottom], [right, bottom]], GREY));
        let x_name = Shape::text([left.midpoint(right), height - 10.0], Align::Middle, &x.name);
        let y_name = Shape::upright_text([9.0, top.midpoint(bottom)], Align::Middle, &y.name);
        panel.shapes.extend(
            [(x, x_name), (y, y_name)].into_iter().filter(|(axis, _)| !axis.name.is_empty()).map(|named| named.1),
        );
        panel
    }

    /// The pixel for two values. One beyond an axis is put at its end.
    pub fn at(&self, x: f64, y: f64) -> Point {
        let ([start, end], shares) = (self.corners, [self.frame.x.share(x), self.frame.y.share(y)]);
        [0, 1].map(|axis| start[axis] + shares[axis] * (end[axis] - start[axis]))
    }

    /// A dot with a tooltip or, for a value beyond the y axis, an arrow at its end.
    pub fn mark(&self, [x, y]: [f64; 2], radius: f64, colour: &str, name: &str) -> Shape {
        let shape = match self.frame.y.side(y) {
            0.0 => Shape::dot(self.at(x, y), radius, colour),
            side => Shape::arrow(self.at(x, y), [0.0, -side], colour),
        };
        shape.tip(&[name, &format!("{}: {}", self.frame.x.units.show(x), self.frame.y.units.show(y))])
    }

    /// Draws a dashed line across the panel at this height.
    pub fn add_level(&mut self, y: f64) {
        self.add(Shape::dashed(self.frame.x.ends().map(|x| self.at(x, y))));
    }

    pub fn add(&mut self, shape: Shape) {
        self.shapes.push(shape);
    }

    pub fn finish(self, description: String) -> Figure {
        Figure { size: self.frame.size, shape: Shape::group(self.shapes), description }
    }
}
