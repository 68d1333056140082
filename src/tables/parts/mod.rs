//! The parts that several macros' queries share. Each fills in the template of its name in `sql/parts`, and declares
//! the steps that it calls.

pub mod entrants;
pub mod hub_files;
pub mod hub_forecasts;
pub mod intervals;
pub mod long_scores;
pub mod page;
pub mod paths;
pub mod placings;
pub mod snippets;
pub mod split_check;
pub mod tasks;
pub mod unit_names;

use crate::bridge::params::{Param, param};
use crate::bridge::{Elements, List, Text};

/// A parameter that is a list of text.
pub fn texts(name: &'static str) -> Param<List<Text>> {
    param(name)
}

/// A list's texts, with NULL as empty.
pub fn strings(list: Elements<'_, Text>) -> Vec<&str> {
    list.iter().map(Option::unwrap_or_default).collect()
}
