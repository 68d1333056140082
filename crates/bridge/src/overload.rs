//! One way to call a function: its SQL types, and the code that runs it with its Rust types erased.

use std::sync::Arc;

use libduckdb_sys as ffi;

use super::output::Computed;
use super::params::{Arguments, ParamInfo};
use super::sql_type::SqlType;

/// One list of parameters. Those with a default may be left off the end.
#[derive(Clone)]
pub struct Overload {
    pub(super) params: Vec<ParamInfo>,
    pub(super) returns: SqlType,
    pub(super) body: Body,
    pub(super) reads_files: bool,
    /// Whether any number of DOUBLE arguments may follow the `params`.
    pub(super) takes_more_numbers: bool,
}

#[derive(Clone)]
pub(super) enum Body {
    Scalar(Arc<dyn ScalarBody>),
    Aggregate(Arc<dyn AggregateBody>),
}

impl Overload {
    /// The same without its last `count` parameters, which then always take their defaults.
    pub fn without_last(mut self, count: usize) -> Self {
        let dropped = self.params.split_off(self.params.len() - count);
        assert!(dropped.iter().all(|param| param.default.is_some()));
        self
    }

    /// The parameters of each way to call it, shortest first.
    pub(super) fn arities(&self) -> impl Iterator<Item = &[ParamInfo]> {
        let required = self.params.iter().rposition(|param| param.default.is_none()).map_or(0, |last| last + 1);
        (required..=self.params.len()).map(|count| &self.params[..count])
    }

    /// As in `f(x DOUBLE [, weigh BOOLEAN = true]) -> DOUBLE`.
    pub(super) fn signature(&self, name: &str) -> String {
        let mut params = String::new();
        let mut open_brackets = 0;
        for param in &self.params {
            let comma = if params.is_empty() { "" } else { ", " };
            params += &match &param.default {
                None => format!("{comma}{} {}", param.name, param.sql_type),
                Some(default) => format!(" [{comma}{} {} = {default}", param.name, param.sql_type),
            };
            open_brackets += usize::from(param.default.is_some());
        }
        format!("{name}({params}{}) -> {}", "]".repeat(open_brackets), self.returns)
    }
}

pub(super) trait ScalarBody: Send + Sync {
    /// # Safety
    /// `result` is flat and writable, has the declared type and room for every row of `arguments`, and outlives the
    /// returned value.
    unsafe fn invoke<'a>(&'a self, arguments: Arguments<'a>, result: ffi::duckdb_vector) -> Result<Computed, String>;
}

/// Memory that DuckDB owns, in which an aggregate keeps one group. It is aligned to 8 bytes.
pub type State = ffi::duckdb_aggregate_state;

/// # Safety
/// `state_size` is always the same, and no method touches more of a state than that. `destructor` suits what `init` writes.
pub(super) unsafe trait AggregateBody: Send + Sync {
    fn state_size(&self) -> usize;

    /// DuckDB passes no context to a destructor, so each state type has its own.
    fn destructor(&self) -> ffi::duckdb_aggregate_destroy_t;

    /// # Safety
    /// `state` is unused memory for one state.
    unsafe fn init(&self, state: State);

    /// # Safety
    /// `states` holds an initialised state for each row, which no other thread uses. One may recur.
    unsafe fn update<'a>(&'a self, arguments: Arguments<'a>, states: &[State]);

    /// # Safety
    /// All states are initialised, no target is a source, and no other thread uses a target.
    unsafe fn combine(&self, sources: &[State], targets: &[State]);

    /// # Safety
    /// All states are initialised. `result` is flat and writable, has the declared type, has room for a row per state
    /// from `offset` on, and outlives the returned value.
    unsafe fn finalize(&self, states: &[State], result: ffi::duckdb_vector, offset: usize) -> Result<Computed, String>;
}

/// # Safety
/// `first` points to `count` states, unless `count` is 0.
pub(super) unsafe fn states<'a>(first: *mut State, count: u64) -> &'a [State] {
    // SAFETY: the caller guarantees the length.
    if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(first, count as usize) } }
}
