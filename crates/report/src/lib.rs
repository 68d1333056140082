//! The report: forecasts in, HTML out. Each part of the page has a file here that works out its numbers, and the
//! templates have its sentences. They escape every value but the charts, which escape their own text.

mod alike;
mod answer;
mod breakdown;
mod calibration;
mod clustering;
mod distortion;
mod evaluated;
mod events;
mod examples;
mod explorer;
mod gather;
mod kind;
mod markup;
mod mismatches;
mod own_view;
mod page;
pub mod plot;
mod problems;
mod ranked;
mod ranking_table;
mod series;
mod settings;
mod summary;
#[cfg(test)]
mod tests;
mod times;
mod why;
mod worst;

pub use gather::{GatheredContests, GivenForecast, Task};
pub use kind::{Kind, is_scaled};
pub use page::page;
pub use settings::{Request, Settings};
pub use summary::{Details, ForecastSummary};
