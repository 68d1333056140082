//! A long table, which has a row for each quantile or member. The same arguments serve a table that has them in lists.

use std::hash::BuildHasher;

use foldhash::quality::FixedState;
use minijinja::{Value, context};
use scorecast_bridge::params::param;
use scorecast_bridge::{Aggregate, Nullable, Text, sql_struct};
use scorecast_kernel::forecast::packed;
use scorecast_kernel::quantile::{Quantiles, key_of_levels};

use super::lists;
use super::unit::{Shape, level_check, split_check};
use crate::tables::plan::{Choice, Column, Part, Source, Step, arguments, names, template};

pub static PART: Part = Part {
    template: template!("inputs/long.sql"),
    uses: &[&split_check::PART, &level_check::PART],
    steps: || vec![gather_quantiles(), gather_samples(), lists::pack_quantiles(), lists::pack_members()],
};

arguments!(Arguments {
    /// the name of a table, view, CTE or data frame
    source: Source,
    /// the column of the observations
    observed: Column = "'observed'",
    /// the column of the quantiles, the members or the probabilities. It may hold [lists](tables.md#lists), with a row for each forecast
    predicted: Column = "'predicted'",
    /// the column of the quantiles' levels
    level: Column = "'quantile_level'",
    /// the column that tells a forecast's members apart
    member: Column = "'sample_id'",
    /// the columns that identify a forecast, in place of [all the others](quantiles.md#rows-lists-or-a-table)
    unit: Option<Vec<Column>> = "NULL",
});

/// What a row of the table is.
#[derive(Clone, Copy, PartialEq)]
pub enum Rows {
    Quantiles,
    Samples,
    /// Each row is a whole forecast, so `forecast` is its probability and is not packed.
    Probabilities,
}

/// A long table as one macro reads it.
pub struct Table<'a> {
    arguments: &'a Arguments,
    rows: Rows,
    /// The columns that identify a forecast.
    pub unit: Choice,
    pub observed: Choice,
    /// Whether to refuse a column that splits the forecasts into single rows.
    pub checks_unit: bool,
    /// The column that names the model. Two models' rows are never pieces of one forecast.
    pub model: String,
    /// A column of the unit that, like the model, is no part of a task.
    pub weight: Option<String>,
    /// What to add to the error for a column that is missing.
    pub hint: Option<&'static str>,
}

impl Arguments {
    pub fn table(&self, rows: Rows) -> Table<'_> {
        let values = self.columns_of_values(rows);
        Table {
            unit: self.unit.as_ref().map_or(Choice::AllBut(values.clone()), |unit| Choice::listed(unit, values)),
            observed: Choice::one(&self.observed),
            checks_unit: self.unit.is_none() && rows != Rows::Probabilities,
            model: "model".into(),
            weight: None,
            hint: None,
            arguments: self,
            rows,
        }
    }

    fn id(&self, rows: Rows) -> Option<&Column> {
        match rows {
            Rows::Quantiles => Some(&self.level),
            Rows::Samples => Some(&self.member),
            Rows::Probabilities => None,
        }
    }

    /// The columns that hold a forecast's numbers, and so cannot identify it.
    pub fn columns_of_values(&self, rows: Rows) -> Vec<String> {
        names([&self.observed, &self.predicted].into_iter().chain(self.id(rows)))
    }
}

impl Table<'_> {
    /// Makes these columns a part of the unit, whether or not the user's `unit` lists them.
    pub fn with_in_unit(self, columns: Choice) -> Self {
        Self { unit: Choice::AnyOf(vec![self.unit, columns]), ..self }
    }

    pub fn values(self) -> Value {
        let Self { arguments, rows, unit, observed, checks_unit, model, weight, hint } = self;
        let hinted = |choice: Choice| hint.map_or(choice.clone(), |hint| Choice::Hinted(Box::new(choice), hint.into()));
        let beside_task = weight.iter().chain([&model]).map(|name| format!("unit:{name}")).collect();
        context! {
            source => arguments.source.0.clone(),
            forecast_unit => unit,
            observed => hinted(observed),
            predicted => hinted(Choice::one(&arguments.predicted)),
            id => hinted(arguments.id(rows).map_or(Choice::AnyOf(Vec::new()), |ids| Choice::IdsOf {
                values: arguments.predicted.clone(),
                ids: ids.clone(),
                need_no_ids: rows == Rows::Samples,
            })),
            needs_ids => false,
            has_levels => rows == Rows::Quantiles,
            has_members => rows == Rows::Samples,
            checks_unit,
            task_unit => Choice::Prefixed("unit:".into()).without(beside_task),
            model_column => model,
            skip_bad => false,
            has_notes => false,
        }
    }
}

/// One row of `forecasts`, and its shape for the check of the unit.
#[derive(Default)]
struct Gathered {
    observed: Option<f64>,
    forecast: Vec<u8>,
    problem: Option<String>,
    levels: Option<u64>,
    shape: Option<Shape>,
}

sql_struct!(Gathered { observed: Option<f64>, forecast: Vec<u8>, problem: Option<String>, levels: Option<u64>, shape: Option<Shape> });

impl Gathered {
    /// For rows that have different observations.
    fn failed(problem: String) -> Self {
        Self { problem: Some(problem), ..Self::default() }
    }
}

/// A forecast's quantiles are held in the aggregate's own state, which DuckDB counts against `memory_limit`.
#[derive(Default)]
struct QuantileRows {
    /// The number of rows that lack their value or their level.
    incomplete: usize,
    quantiles: Quantiles,
}

impl QuantileRows {
    fn gathered(&self, observed: Option<f64>) -> Gathered {
        let mut forecast = Vec::with_capacity(10 * (self.quantiles.len() + self.incomplete));
        let packing = self.quantiles.iter().inspect(|own| packed::push_quantile(&mut forecast, own.level, own.value));
        let levels = key_of_levels(packing.map(|quantile| quantile.level));
        (0..self.incomplete).for_each(|_| packed::push_row(&mut forecast, "", None));
        let rows = self.quantiles.iter().map(|quantile| (quantile.value, quantile.level.to_bits()));
        Gathered { observed, forecast, problem: None, levels, shape: Shape::new(self.quantiles.len(), rows) }
    }
}

fn gather_quantiles() -> Step {
    let aggregate = Aggregate {
        observed: param::<Nullable<f64>>("observed"),
        row: (param::<Nullable<f64>>("value"), param::<Nullable<f64>>("level")),
        options: (),
        push: |rows: &mut QuantileRows, _, (value, level): (Option<f64>, Option<f64>), ()| match value.zip(level) {
            Some((value, level)) => rows.quantiles.push(value, level),
            None => rows.incomplete += 1,
        },
        merge: |ours, theirs| {
            ours.incomplete += theirs.incomplete;
            ours.quantiles.merge(&theirs.quantiles);
        },
        finish: |rows, observed, ()| rows.gathered(observed),
        on_fault: Some(Gathered::failed),
    };
    Step::aggregate("gather_quantiles", aggregate)
}

#[derive(Default)]
struct SampleRows {
    packed: Vec<u8>,
    complete: usize,
}

impl SampleRows {
    fn gathered(&self, observed: Option<f64>) -> Gathered {
        let rows =
            packed::rows(&self.packed).filter_map(|(id, value)| Some((value?, FixedState::default().hash_one(id?))));
        Gathered {
            observed,
            forecast: self.packed.clone(),
            problem: None,
            levels: None,
            shape: Shape::new(self.complete, rows),
        }
    }
}

/// A scalar on lists. An ensemble may have any number of rows, and DuckDB keeps its own lists within `memory_limit`.
fn gather_samples() -> Step {
    let aggregate = Aggregate {
        observed: param::<Nullable<f64>>("observed"),
        row: (param::<Nullable<f64>>("value"), param::<Nullable<Text>>("id")),
        options: (),
        push: |rows: &mut SampleRows, _, (value, id): (Option<f64>, Option<&str>), ()| {
            let id = id.unwrap_or_default();
            rows.complete += usize::from(value.is_some() && !id.is_empty());
            packed::push_row(&mut rows.packed, id, value);
        },
        merge: |ours, theirs| {
            ours.packed.extend_from_slice(&theirs.packed);
            ours.complete += theirs.complete;
        },
        finish: |rows, observed, ()| rows.gathered(observed),
        on_fault: Some(Gathered::failed),
    };
    Step::new("gather_samples", aggregate.overload_of_lists())
}
