//! A step of a query that runs in Rust, and the ways in which steps pass values to each other.

use scorecast_bridge::params::{Param, Params, param};
use scorecast_bridge::{
    Aggregate, Bytes, Elements, Files, Fixed, List, Outcome, Output, Overload, Rows, Text, batch, row_by_row,
};
use scorecast_hub::Unreadable;
use serde::Serialize;
use serde::de::DeserializeOwned;

use super::error::Result;

/// Each macro registers the steps that it uses as private functions of its own, so their errors begin with its name.
pub struct Step {
    pub name: String,
    pub overload: Overload,
    /// For an aggregate, the same as a scalar that takes `list(x)` in place of each argument `x`.
    pub of_lists: Option<Overload>,
}

impl Step {
    pub fn new(name: &str, overload: Overload) -> Self {
        Self { name: name.into(), overload, of_lists: None }
    }

    pub fn scalar<P, F, R, K: 'static>(name: &str, params: P, compute: F) -> Self
    where
        P: Params,
        F: for<'a> Fn(P::Values<'a>) -> R + Send + Sync + 'static,
        R: Outcome<K>,
    {
        Self::new(name, row_by_row(params, compute))
    }

    /// A scalar whose arguments are the same in every row, as the columns' names are. DuckDB 1.x would call it for each.
    pub fn of_constants<P: Params, T: Output<D> + Clone, D: 'static>(
        name: &str,
        params: P,
        compute: impl for<'a> Fn(P::Values<'a>) -> Result<T> + Send + Sync + 'static,
    ) -> Self {
        let for_all = move |rows: &[P::Values<'_>]| {
            rows.first().map_or(Ok(Vec::new()), |&first| Ok(vec![compute(first)?; rows.len()]))
        };
        Self::new(name, batch::<_, _, _, super::Error, _>(params, for_all))
    }

    /// A scalar whose last argument is some settings, from [`to_bytes`]. They are decoded only when they differ from
    /// those of the row before.
    pub fn with_settings<S, P, T, D: 'static>(
        name: &str,
        params: P,
        compute: impl for<'a> Fn(P::Values<'a>, &S) -> Result<T> + Send + Sync + 'static,
    ) -> Self
    where
        S: DeserializeOwned,
        P: Params,
        T: Output<D>,
    {
        let overload = batch((params, param::<Bytes>("settings")), move |rows| -> Result<Vec<T>> {
            let mut results = Vec::with_capacity(rows.len());
            for alike in rows.chunk_by(|a, b| std::ptr::eq(a.1, b.1) || a.1 == b.1) {
                let settings = from_bytes(alike[0].1)?;
                for row in alike {
                    results.push(compute(row.0, &settings)?);
                }
            }
            Ok(results)
        });
        Self::new(name, overload)
    }

    pub fn aggregate<O: Fixed + Rows, P: Rows, Q: Fixed + Rows, S, R, F, K: 'static>(
        name: &str,
        aggregate: Aggregate<O, P, Q, S, R, F>,
    ) -> Self
    where
        S: Default + Send + Sync + 'static,
        R: Outcome<K> + 'static,
        F: for<'a> Fn(&mut S, O::Values<'a>, P::Values<'a>, Q::Values<'a>) + Copy + Send + Sync + 'static,
    {
        Self { of_lists: Some(aggregate.overload_of_lists()), ..Self::new(name, aggregate.overload()) }
    }
}

/// A parameter that is a list of text.
pub fn texts(name: &'static str) -> Param<List<Text>> {
    param(name)
}

/// A list's texts, with NULL as empty.
pub fn strings(list: Elements<'_, Text>) -> Vec<&str> {
    list.iter().map(Option::unwrap_or_default).collect()
}

/// For what the plan tells a step that runs once, in the text of the query.
pub fn to_json(value: &impl Serialize) -> String {
    // Only a map whose keys are not text could fail, and we have none.
    serde_json::to_string(value).unwrap_or_default()
}

pub fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    Ok(serde_json::from_str(json)?)
}

/// For what a step takes with every row. Bytes are much quicker to decode than JSON.
pub fn to_bytes(value: &impl Serialize) -> Vec<u8> {
    // Only a sequence of unknown length could fail, and we have none.
    postcard::to_extend(value, Vec::new()).unwrap_or_default()
}

pub fn from_bytes<T: DeserializeOwned>(bytes: &[u8]) -> Result<T> {
    Ok(postcard::from_bytes(bytes)?)
}

/// DuckDB's file system, in the form that the hub's reader takes.
pub fn reader(files: Files<'_>) -> impl Fn(&str, u64) -> std::result::Result<Vec<u8>, Unreadable> {
    move |path, most| {
        files.read(path, most).map_err(|error| Unreadable { is_denied: error.is_denied, cause: error.message })
    }
}
