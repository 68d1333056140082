//! The scalar twin of an aggregate: its per-row arguments become lists.

use super::aggregate::{Aggregate, group_result, report};
use super::declaration::Function;
use super::fixed::Fixed;
use super::group::Group;
use super::input::Input;
use super::list::List;
use super::output::{Fallible, Outcome, Output};
use super::overload::Overload;
use super::params::{Param, Params, for_tuples, param};
use super::scalar;

type Lists<'a, P> = <<P as Rows>::Listed as Params>::Values<'a>;

/// Per-row parameters, which can also be read from parallel lists.
pub trait Rows: Params + Clone {
    type Listed: Params;

    fn listed(&self) -> Self::Listed;

    fn lengths(lists: &Lists<'_, Self>) -> impl Iterator<Item = usize>;

    /// The row at `index`, or `None` if it has a NULL.
    fn element<'a>(lists: &Lists<'a, Self>, index: usize) -> Option<Self::Values<'a>>;
}

impl<T: Input> Rows for Param<T> {
    type Listed = Param<List<T>>;

    fn listed(&self) -> Self::Listed {
        param(self.name)
    }

    fn lengths(list: &Lists<'_, Self>) -> impl Iterator<Item = usize> {
        std::iter::once(list.len())
    }

    #[inline]
    fn element<'a>(list: &Lists<'a, Self>, index: usize) -> Option<Self::Values<'a>> {
        list.get(index)
    }
}

macro_rules! tuple_rows {
    ($($member:ident $index:tt),*) => {
        #[allow(unused_variables, clippy::unused_unit)]
        impl<$($member: Rows),*> Rows for ($($member,)*) {
            type Listed = ($($member::Listed,)*);

            fn listed(&self) -> Self::Listed {
                ($(self.$index.listed(),)*)
            }

            fn lengths(lists: &Lists<'_, Self>) -> impl Iterator<Item = usize> {
                std::iter::empty()$(.chain($member::lengths(&lists.$index)))*
            }

            #[inline]
            fn element<'a>(lists: &Lists<'a, Self>, index: usize) -> Option<Self::Values<'a>> {
                Some(($($member::element(&lists.$index, index)?,)*))
            }
        }
    };
}

tuple_rows!();
for_tuples!(tuple_rows);

/// The one length of all the lists, or their lengths in words.
fn common_length<P: Rows>(params: &P, lists: &Lists<'_, P>) -> Result<usize, String> {
    let first = P::lengths(lists).next().unwrap_or(0);
    if P::lengths(lists).all(|len| len == first) {
        return Ok(first);
    }
    let lengths: Vec<String> = params
        .describe()
        .iter()
        .zip(P::lengths(lists))
        .map(|(param, len)| format!("{} has length {len}", param.name))
        .collect();
    Err(format!("{}, but the lists must have the same length", lengths.join(" and ")))
}

impl<O: Fixed, P: Rows, Q: Fixed, S, R, F> Aggregate<O, P, Q, S, R, F>
where
    S: Default + Send + Sync + 'static,
    R: 'static,
    F: for<'a> Fn(&mut S, O::Values<'a>, P::Values<'a>, Q::Values<'a>) + Copy + Send + Sync + 'static,
{
    /// The same computation as a scalar over lists.
    pub fn list_overload<K: 'static>(&self) -> Overload
    where
        R: Outcome<K>,
    {
        let Self { push, finish, on_fault, .. } = *self;
        let row = self.row.clone();
        let params = (self.observed.clone(), row.listed(), self.options.clone());
        scalar::row_by_row::<_, _, _, Fallible<R::Declarer>>(params, move |(observed, lists, options)| {
            let len = match common_length(&row, &lists) {
                Ok(len) => len,
                Err(fault) => return report(on_fault, fault),
            };
            let mut state = S::default();
            let mut any = false;
            for row in (0..len).filter_map(|index| P::element(&lists, index)) {
                push(&mut state, observed, row, options);
                any = true;
            }
            if any { finish(&state, observed, options).into_result().map(Some) } else { Ok(R::Value::for_no_rows()) }
        })
    }

    /// The same as a scalar that takes `list(x)` in place of every argument `x`, so that a query can use either.
    /// The options' lists need have only their first element.
    pub fn overload_of_lists<K: 'static>(&self) -> Overload
    where
        R: Outcome<K>,
        O: Rows,
        Q: Rows,
    {
        let Self { push, finish, on_fault, .. } = *self;
        let (row, fixed_params) = (self.row.clone(), (self.observed.clone(), self.options.clone()));
        let params = (self.observed.listed(), row.listed(), self.options.listed());
        scalar::row_by_row::<_, _, _, Fallible<R::Declarer>>(params, move |(observed, rows, options)| {
            let mut group = Group::<(O, Q), S>::Empty;
            for index in 0..common_length(&row, &rows)? {
                let Some(row) = P::element(&rows, index) else { continue };
                let fixed = O::element(&observed, index).zip(Q::element(&options, 0));
                if let (Some(state), Some((observed, options))) = (group.enter(fixed), fixed) {
                    push(state, observed, row, options);
                }
            }
            group_result(&group, &fixed_params, finish, on_fault)
        })
    }

    /// Adds this as one more way to call an aggregate and its twin.
    pub fn added_to<K: 'static>(&self, [by_rows, by_lists]: [Function; 2]) -> [Function; 2]
    where
        R: Outcome<K>,
    {
        [by_rows.with(self.overload()), by_lists.with(self.list_overload())]
    }

    /// Declares the aggregate `name` and its twin `list_name`.
    ///
    /// `example` has the SQL of each argument of a call to the twin. The aggregate's example unnests the lists.
    pub fn with_twin<K: 'static>(&self, name: &str, description: &str, example: &[&str]) -> [Function; 2]
    where
        R: Outcome<K>,
    {
        let mut arguments = example.to_vec();
        let mut columns = Vec::new();
        let per_row = arguments.iter_mut().skip(self.observed.describe().len());
        for (argument, param) in per_row.zip(self.row.describe()) {
            columns.push(format!("unnest({argument}) AS {}", param.name));
            *argument = param.name;
        }
        let by_rows = format!("SELECT {name}({}) FROM (SELECT {})", arguments.join(", "), columns.join(", "));
        let by_lists = format!("SELECT list_{name}({})", example.join(", "));
        let of_what = if self.observed.describe().is_empty() { "its rows" } else { "the forecast" };
        [
            Function::new(name, description, &by_rows).with(self.overload()),
            Function::new(&format!("list_{name}"), &format!("`{name}` with {of_what} in lists."), &by_lists)
                .with(self.list_overload()),
        ]
    }
}
