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
    pub macros: Vec<TableMacro>,
}

/// Arguments' names, each with its meaning.
pub type Meanings = &'static [(&'static str, &'static str)];

/// What the reference says of a function or a macro, besides its description and its example.
#[derive(Clone, Default)]
pub struct ReferenceEntry {
    /// The heading and the description that it shares with other functions, such as those of one family.
    pub group: Option<(String, String)>,
    pub formula: &'static str,
    /// The paper or the standard that defines it.
    pub source: &'static str,
    /// If an argument is listed twice, the first holds.
    pub meanings: Vec<(&'static str, &'static str)>,
}

/// An SQL function: one name, one row in `scorecast.functions()`, and one or more overloads.
pub struct Function {
    pub name: String,
    pub description: String,
    pub example: String,
    pub entry: ReferenceEntry,
    /// Starts each of its error messages.
    pub(super) error_prefix: String,
    pub(super) overloads: Vec<Overload>,
    /// For an aggregate that must not run, the error that each call gives instead.
    pub aggregate_refusal: Option<String>,
}

impl Function {
    /// `example` is a whole statement, which the tests run.
    pub fn new(name: &str, description: &str, example: &str) -> Self {
        let (description, example) = (description.into(), example.into());
        Self {
            name: name.into(),
            description,
            example,
            entry: ReferenceEntry::default(),
            error_prefix: format!("{name}: "),
            overloads: Vec::new(),
            aggregate_refusal: None,
        }
    }

    /// A function that is not listed. Its errors begin with the name of its `owner`, such as the macro that calls it.
    pub fn private(owner: &str, name: &str) -> Self {
        Self { error_prefix: format!("{owner}: "), ..Self::new(&format!("{PRIVATE}{name}"), "", "") }
    }

    /// Adds a scalar overload. It gives NULL where an argument is NULL, and calls `compute` elsewhere.
    pub fn scalar<P, F, R, K: 'static>(self, params: P, compute: F) -> Self
    where
        P: Params,
        F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync + 'static,
        R: Outcome<K>,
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

    pub fn is_private(&self) -> bool {
        self.name.starts_with(PRIVATE)
    }

    pub fn is_aggregate(&self) -> bool {
        self.overloads.iter().any(|overload| matches!(overload.body, Body::Aggregate(_)))
    }

    /// The names of its arguments, of which several overloads may have the same.
    pub fn argument_names(&self) -> impl Iterator<Item = &'static str> {
        self.overloads.iter().flat_map(|overload| &overload.params).map(|param| param.name)
    }

    /// One line for each overload.
    pub fn signatures(&self) -> String {
        let lines: Vec<String> = self.overloads.iter().map(|overload| overload.signature(&self.name)).collect();
        lines.join("\n")
    }
}

/// A table macro in the catalog `scorecast`.
pub struct TableMacro {
    /// `name(parameters)`.
    pub signature: String,
    pub query: String,
}
