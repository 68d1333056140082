//! Charts: numbers in, SVG out. Values that are not finite are not drawn.

mod bars;
mod canvas;
mod heatmap;
mod lines;

pub use bars::{histogram, wis_parts};
pub use heatmap::heatmap;
pub use lines::{coverage, kendall};

/// A row of a chart's data: two labels, which may be empty, and up to three numbers.
pub type Row = ([String; 2], [f64; 3]);

/// An error is a message for the user.
pub type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;
