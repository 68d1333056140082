//! Charts: numbers in, SVG out. Each has a text alternative, and tooltips on its marks.

pub mod axis;
pub mod bars;
pub mod curves;
pub mod durations;
pub mod estimates;
pub mod fans;
pub mod gaps;
pub mod heatmap;
pub mod lines;
mod panel;
mod rows;
mod shape;
pub mod text;
mod ticks;
pub mod units;

pub use panel::Frame;
pub use shape::Figure;

/// An error is a message for the user.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// Whether a number can be placed on an axis without overflow.
pub fn is_drawable(value: f64) -> bool {
    value.abs() < 1e150
}
