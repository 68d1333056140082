//! What the extension offers, as plain values.

use super::output::Outcome;
use super::overload::{Body, Overload};
use super::params::Params;
use super::scalar;

/// Starts the name of each function that only our own macros may call.
const PRIVATE: &str = "_scorecast_";

/// Everything that loading registers.
pub struct Extension {
    pub functions: Vec<Function>,
    /// SQL that creates the macros' helpers, in the schema `scorecast.internal`.
    pub helpers: &'static [&'static str],
    pub macros: &'static [TableMacro],
}

/// An SQL function: one name, one row in `scorecast.functions()`, and one or more overloads.
pub struct Function {
    pub(super) name: String,
    pub(super) description: String,
    pub(super) example: String,
    pub(super) overloads: Vec<Overload>,
}

impl Function {
    /// `example` is a whole statement, which the tests run.
    pub fn new(name: &str, description: &str, example: &str) -> Self {
        Self { name: name.into(), description: description.into(), example: example.into(), overloads: Vec::new() }
    }

    /// A helper for the macros. It is not listed, and its errors speak for the macro, without its own name.
    pub fn private(name: &str) -> Self {
        Self::new(&format!("{PRIVATE}{name}"), "", "")
    }

    /// Adds a scalar overload. It gives NULL where an argument is NULL, and calls `compute` elsewhere.
    pub fn scalar<P, F, R>(self, params: P, compute: F) -> Self
    where
        P: Params,
        F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync + 'static,
        R: Outcome,
    {
        self.with(scalar::row_by_row(params, compute))
    }

    pub fn with(mut self, overload: Overload) -> Self {
        self.overloads.push(overload);
        self
    }

    pub fn without_overloads(self) -> Self {
        Self { overloads: Vec::new(), ..self }
    }

    pub(super) fn is_private(&self) -> bool {
        self.name.starts_with(PRIVATE)
    }

    pub(super) fn is_aggregate(&self) -> bool {
        self.overloads.iter().any(|overload| matches!(overload.body, Body::Aggregate(_)))
    }
}

/// A public table macro in the catalog `scorecast`.
pub struct TableMacro {
    /// One statement, `CREATE MACRO scorecast.main.name(parameters) AS TABLE ...`.
    pub sql: &'static str,
    pub description: &'static str,
    pub example: &'static str,
}

impl TableMacro {
    /// `name(parameters)`, as the SQL has them, on one line.
    pub(super) fn signature(&self) -> String {
        let after = self.sql.split_once("CREATE MACRO scorecast.main.").map_or("", |(_, after)| after);
        let head = after.split_once(" AS TABLE").map_or("", |(head, _)| head);
        head.split_whitespace().collect::<Vec<_>>().join(" ").replace("( ", "(").replace(" )", ")")
    }

    pub(super) fn name(&self) -> String {
        self.signature().chars().take_while(|&c| c != '(').collect()
    }
}
