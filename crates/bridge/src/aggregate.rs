//! Aggregate functions: a state that takes rows in any order, on any number of threads.

use std::marker::PhantomData;
use std::sync::Arc;

use libduckdb_sys as ffi;

use super::fixed::Fixed;
use super::group::Group;
use super::guard::guarded;
use super::output::{Computed, Inferred, Outcome, Output, Target};
use super::overload::{AggregateBody, Body, Overload, State, states};
use super::params::{Arguments, Params};

/// How to fold rows into a state `S`, and the state into a result `R`.
///
/// The SQL arguments are `observed`, `row` and `options`, in that order. A row with a NULL in `row`
/// is skipped. The other two must be the same throughout a group, and a NULL there gives NULL.
///
/// Only `finish` can fail: for a window, DuckDB builds states from rows that share no frame.
/// DuckDB also skips destructors after an error or a LIMIT, so `S` should hold its usual sizes inline.
pub struct Aggregate<O: Params, P: Params, Q: Params, S, R, F>
where
    F: for<'a> Fn(&mut S, O::Values<'a>, P::Values<'a>, Q::Values<'a>),
{
    pub observed: O,
    pub row: P,
    pub options: Q,
    /// A closure type of its own, so that it is inlined into the loop over rows.
    pub push: F,
    /// Adds the second state to the first.
    pub merge: fn(&mut S, &S),
    pub finish: Finish<O, Q, S, R>,
    /// Turns a fault that the bridge finds in one group into a result. Without it, it is an error.
    pub on_fault: Option<fn(String) -> R>,
}

type Finish<O, Q, S, R> = for<'a> fn(&S, <O as Params>::Values<'a>, <Q as Params>::Values<'a>) -> R;

impl<O: Fixed, P: Params + Clone, Q: Fixed, S, R, F> Aggregate<O, P, Q, S, R, F>
where
    S: Default + Send + Sync + 'static,
    R: 'static,
    F: for<'a> Fn(&mut S, O::Values<'a>, P::Values<'a>, Q::Values<'a>) + Copy + Send + Sync + 'static,
{
    pub fn overload<K: 'static>(&self) -> Overload
    where
        R: Outcome<K>,
    {
        let (observed, row, options) = (self.observed.clone(), self.row.clone(), self.options.clone());
        Overload {
            params: [observed.describe(), row.describe(), options.describe()].concat(),
            returns: R::Value::sql_type(),
            body: Body::Aggregate(Arc::new((Self { observed, row, options, ..*self }, PhantomData::<fn() -> K>))),
            reads_files: false,
            takes_more_numbers: false,
        }
    }
}

// SAFETY: every method takes a state to be a `Group<(O, Q), S>`, whose size `state_size` gives.
unsafe impl<O: Fixed, P: Params, Q: Fixed, S, R: Outcome<K>, F, K> AggregateBody
    for (Aggregate<O, P, Q, S, R, F>, Inferred<K>)
where
    S: Default + Send + Sync,
    F: for<'a> Fn(&mut S, O::Values<'a>, P::Values<'a>, Q::Values<'a>) + Send + Sync,
{
    fn state_size(&self) -> usize {
        const { assert!(align_of::<Group<(O, Q), S>>() == 8, "DuckDB aligns states to 8 bytes") };
        size_of::<Group<(O, Q), S>>()
    }

    fn destructor(&self) -> ffi::duckdb_aggregate_destroy_t {
        Some(destroy::<Group<(O, Q), S>>)
    }

    unsafe fn init(&self, state: State) {
        // SAFETY: the memory has the size and alignment of a group.
        unsafe { state.cast::<Group<(O, Q), S>>().write(Group::Empty) }
    }

    unsafe fn update<'a>(&'a self, mut arguments: Arguments<'a>, states: &[State]) {
        let (observed, rows) = (self.0.observed.columns(&mut arguments), self.0.row.columns(&mut arguments));
        let has_options = arguments.has_more();
        let columns = (observed, rows, self.0.options.columns(&mut arguments));
        // SAFETY: the caller guarantees an initialised state for each row.
        unsafe {
            match (<(O, P, Q)>::is_dense(&columns), has_options) {
                (true, false) => update_groups::<O, P, Q, S, true, false>(&self.0.push, columns, states),
                (true, true) => update_groups::<O, P, Q, S, true, true>(&self.0.push, columns, states),
                (false, _) => update_groups::<O, P, Q, S, false, true>(&self.0.push, columns, states),
            }
        }
    }

    unsafe fn combine(&self, sources: &[State], targets: &[State]) {
        for (&source, &target) in sources.iter().zip(targets) {
            // SAFETY: they are two different groups. The source is only read: a window uses it again.
            let (source, target) =
                unsafe { (&*source.cast::<Group<(O, Q), S>>(), &mut *target.cast::<Group<(O, Q), S>>()) };
            target.merge(source, self.0.merge);
        }
    }

    unsafe fn finalize(&self, states: &[State], result: ffi::duckdb_vector, offset: usize) -> Result<Computed, String> {
        let fixed = (self.0.observed.clone(), self.0.options.clone());
        // SAFETY: the overload declares `R::Value` as its type, and the caller guarantees the rest.
        let target = unsafe { Target::<R::Value>::new(result, offset, states.len()) };
        target.compute(|index| {
            // SAFETY: the state is a group, and nothing writes to it meanwhile.
            let group = unsafe { &*states[index].cast::<Group<(O, Q), S>>() };
            group_result(group, &fixed, self.0.finish, self.0.on_fault)
        })
    }
}

/// Always registered, even for a state that owns nothing: without a destructor, DuckDB takes a
/// shortcut that gets `OVER (ROWS UNBOUNDED PRECEDING)` wrong.
unsafe extern "C" fn destroy<S>(first: *mut State, count: u64) {
    // A destructor has no way to report an error.
    let _ = guarded(|| {
        // SAFETY: these are `count` initialised states of type `S`, and DuckDB is done with them.
        unsafe { states(first, count).iter().for_each(|state| state.cast::<S>().drop_in_place()) };
        Ok(())
    });
}

/// Without `OPTIONS`, the call gave none. They then have their defaults on every row, and need no comparing.
///
/// # Safety
/// As for [`AggregateBody::update`], with each state a `Group<(O, Q), S>`.
#[inline(never)]
unsafe fn update_groups<'a, O: Fixed, P: Params, Q: Fixed, S: Default, const DENSE: bool, const OPTIONS: bool>(
    push: &impl Fn(&mut S, O::Values<'a>, P::Values<'a>, Q::Values<'a>),
    (observed, rows, options): <(O, P, Q) as Params>::Columns<'a>,
    states: &[State],
) {
    let defaults = if OPTIONS { None } else { Q::row::<DENSE>(&options, 0) };
    for (index, &state) in states.iter().enumerate() {
        prefetch(states[(index + LOOK_AHEAD).min(states.len() - 1)].cast::<Group<(O, Q), S>>());
        let Some(row) = P::row::<DENSE>(&rows, index) else { continue };
        // SAFETY: the state is a group, and this is the only reference to it until the next row.
        let group = unsafe { &mut *state.cast::<Group<(O, Q), S>>() };
        let fixed =
            O::row::<DENSE>(&observed, index).zip(if OPTIONS { Q::row::<DENSE>(&options, index) } else { defaults });
        let so_far =
            group.enter_if(fixed, |kept, given| O::same(kept.0, given.0) && (!OPTIONS || Q::same(kept.1, given.1)));
        if let (Some(so_far), Some((observed, options))) = (so_far, fixed) {
            push(so_far, observed, row, options);
        }
    }
}

/// On shuffled rows each state is a cache miss. Asking for it this many rows early hides the wait.
const LOOK_AHEAD: usize = 16;

/// Starts to load both ends of a state. A large one has its buffer between, and its counts at one end or the other.
#[inline]
fn prefetch<T>(state: *const T) {
    #[cfg(target_arch = "x86_64")]
    for offset in [0, size_of::<T>().min(64) - 1, size_of::<T>().saturating_sub(64), size_of::<T>() - 1] {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        // SAFETY: a prefetch is only a hint, whatever the address, and every x86-64 processor has it.
        unsafe { _mm_prefetch::<_MM_HINT_T0>(state.cast::<i8>().wrapping_add(offset)) }
    }
    let _ = state;
}

/// The result for one group, or `None` for NULL. `fixed` are the parameters `observed` and `options`.
#[inline]
pub(super) fn group_result<O: Fixed, Q: Fixed, S: Default, R: Outcome<K>, K>(
    group: &Group<(O, Q), S>,
    fixed: &(O, Q),
    finish: Finish<O, Q, S, R>,
    on_fault: Option<fn(String) -> R>,
) -> Result<Option<R::Value>, String> {
    match group.contents(fixed) {
        Ok(None) if matches!(group, Group::Empty) => Ok(R::Value::for_no_rows()),
        Ok(None) => Ok(None),
        Ok(Some(((observed, options), rows))) => finish(rows, observed, options).into_result().map(Some),
        Err(fault) => report(on_fault, fault),
    }
}

/// A fault as a result, if the function reports its faults, or else as an error.
pub(super) fn report<R: Outcome<K>, K>(
    on_fault: Option<fn(String) -> R>,
    fault: String,
) -> Result<Option<R::Value>, String> {
    match on_fault {
        Some(describe) => describe(fault).into_result().map(Some),
        None => Err(fault),
    }
}
