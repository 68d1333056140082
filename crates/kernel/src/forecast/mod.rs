//! One forecast, from the rows that were given for it to its metrics. Nothing here fails, and nothing is dropped in
//! silence: what is wrong with a forecast becomes its [`Problem`](crate::problem::Problem).
//!
//! ```
//! use scorecast_kernel::forecast::{Checked, Given, packed};
//! use scorecast_kernel::quantile::Quantiles;
//! use scorecast_kernel::transform::Scale;
//!
//! let mut rows = Vec::new();
//! for (level, value) in [("0.25", Some(8.0)), ("0.5", Some(10.0)), ("0.75", Some(13.0)), ("0.9", None)] {
//!     packed::push_row(&mut rows, level, value);
//! }
//! let given = Given { observed: Some(12.0), rows: &rows, problem: None };
//! let metrics = Checked::<Quantiles>::new(given, Scale::NATURAL).metrics(None);
//! assert_eq!(metrics.wis, Some(1.5));
//! assert_eq!(metrics.problem.to_string(), "no value or no level in 1 of 4 rows");
//! ```

mod checked;
mod kinds;
pub mod packed;

pub use checked::{Checked, Given, Kind, RowCount};
pub use kinds::{MeanMetrics, MedianMetrics, Point, Samples};
