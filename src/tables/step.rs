//! A step of a query that runs in Rust.

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::Result;
use crate::bridge::params::Params;
use crate::bridge::{Aggregate, Files, Fixed, Outcome, Overload, Rows, row_by_row};
use crate::hub::Unreadable;

/// Each macro registers the steps that it uses as private functions of its own, so their errors begin with its name.
pub struct Step {
    pub name: String,
    pub overload: Overload,
    /// What takes its place on DuckDB 1.x, which cannot run an aggregate of ours, or let a function open a file.
    pub twin: Option<Overload>,
}

impl Step {
    pub fn new(name: &str, overload: Overload) -> Self {
        Self { name: name.into(), overload, twin: None }
    }

    pub fn scalar<P, F, R>(name: &str, params: P, compute: F) -> Self
    where
        P: Params,
        F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync + 'static,
        R: Outcome,
    {
        Self::new(name, row_by_row(params, compute))
    }

    pub fn aggregate<O: Fixed + Rows, P: Rows, Q: Fixed + Rows, S, R, F>(
        name: &str,
        aggregate: Aggregate<O, P, Q, S, R, F>,
    ) -> Self
    where
        S: Default + Send + Sync + 'static,
        R: Outcome + 'static,
        F: for<'a> Fn(&mut S, O::Values<'a>, P::Values<'a>, Q::Values<'a>) + Copy + Send + Sync + 'static,
    {
        Self { twin: Some(aggregate.overload_of_lists()), ..Self::new(name, aggregate.overload()) }
    }

    pub fn with_twin(self, twin: Overload) -> Self {
        Self { twin: Some(twin), ..self }
    }

    /// The twin alone, for a query that gathers each group's rows with `list`.
    pub fn only_on_lists(self) -> Self {
        Self { overload: self.twin.unwrap_or(self.overload), twin: None, ..self }
    }
}

/// What the plan knows reaches a step as JSON, in the text of the query.
pub fn to_json(value: &impl Serialize) -> String {
    // Only a map whose keys are not text could fail, and we have none.
    serde_json::to_string(value).unwrap_or_default()
}

pub fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    Ok(serde_json::from_str(json)?)
}

/// DuckDB's file system, in the form that `src/hub` takes.
pub fn reader(files: Files<'_>) -> impl Fn(&str, u64) -> std::result::Result<Vec<u8>, Unreadable> {
    move |path, most| {
        files.read(path, most).map_err(|error| Unreadable { is_denied: error.is_denied, cause: error.message })
    }
}

/// The same for files that the query has read already, each with its name.
pub fn reader_of<'a>(
    contents: &'a [(&str, &[u8])],
) -> impl Fn(&str, u64) -> std::result::Result<Vec<u8>, Unreadable> + 'a {
    move |path, most| {
        let content = contents.iter().find(|(file, _)| *file == path).map(|(_, content)| *content);
        let content = content.ok_or_else(|| Unreadable { is_denied: false, cause: "it was not listed".into() })?;
        Ok(content[..content.len().min(most as usize)].to_vec())
    }
}
