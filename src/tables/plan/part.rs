//! A part of a query: a template, and the steps that it calls.

use super::step::Step;

pub struct Part {
    /// Its path in `sql/`, by which other templates include it, and its text. [`template!`] gives both.
    pub template: (&'static str, &'static str),
    /// The parts whose templates it includes, or whose steps it calls.
    pub uses: &'static [&'static Part],
    pub steps: fn() -> Vec<Step>,
}

macro_rules! template {
    ($path:literal) => {
        ($path, include_str!(concat!(env!("CARGO_MANIFEST_DIR"), "/sql/", $path)))
    };
}

pub(in crate::tables) use template;

impl Part {
    pub fn path(&self) -> &'static str {
        self.template.0
    }
}
