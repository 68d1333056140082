//! What the checks of a long table's unit share: the step that takes the rows of the snippet `for_unit_check`.

use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Aggregate, Input, List};

use crate::tables::plan::{Error, Step, texts, unit_names};

/// What one check keeps of a table's forecasts, and which columns it blames.
pub trait ForecastCheck: Default + Send + Sync + 'static {
    /// The one more column that it takes for each forecast.
    type Detail: Input;

    /// It takes a hash for each of the unit's columns, and one of the observation.
    fn push(&mut self, hashes: impl Iterator<Item = u64>, observation: u64, detail: <Self::Detail as Input>::Value<'_>);

    fn merge(&mut self, other: &Self);

    /// The places of the columns that do not belong, among so many. `model` is the place of the model's, if the unit has one.
    fn suspects(&self, columns: usize, model: Option<usize>) -> Vec<usize>;

    /// It takes those columns and the unit, in words.
    fn error(suspects: String, unit: String) -> Error;
}

#[derive(Default)]
struct Named<C> {
    check: C,
    /// The unit's columns.
    names: Vec<String>,
}

/// It gives the check's error if there are suspects, and otherwise true.
pub fn step<C: ForecastCheck>(name: &str) -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<u64>>("hashes"), param::<u64>("observation"), param::<C::Detail>("detail"), texts("names")),
        options: text("model_column"),
        push: |all: &mut Named<C>, (), (hashes, observation, detail, names), _| {
            if all.names.is_empty() {
                all.names.extend(names.present().map(String::from));
            }
            all.check.push(hashes.present(), observation, detail);
        },
        merge: |ours, theirs| {
            ours.check.merge(&theirs.check);
            if ours.names.is_empty() {
                ours.names.clone_from(&theirs.names);
            }
        },
        finish: |Named { check, names }, (), model_column| {
            let model = names.iter().position(|name| unit_names::is(name, model_column));
            match check.suspects(names.len(), model) {
                suspects if suspects.is_empty() => Ok(true),
                suspects => Err(C::error(
                    unit_names::at(names, &suspects),
                    unit_names::listed(names.iter().map(String::as_str)),
                )),
            }
        },
        on_fault: None,
    };
    Step::aggregate(name, aggregate)
}
