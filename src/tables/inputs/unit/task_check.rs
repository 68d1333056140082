//! The steps that check that a table's unit lets its models be compared.

use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Aggregate, List};
use scorecast_kernel::contest::ModelId;

use super::tasks::{TaskRows, repeated_model};
use crate::tables::plan::{Error, Part, Step, template, texts, unit_names};

pub static OF_SCORES: Part = Part { template: template!("inputs/task_check.sql"), uses: &[], steps: steps::<true> };

pub static OF_FORECASTS: Part = Part { template: template!("inputs/task_check.sql"), uses: &[], steps: steps::<false> };

fn steps<const HAS_SCORES: bool>() -> Vec<Step> {
    let params = (param::<List<ModelId>>("models"), param::<List<f64>>("scores"));
    let repeated = Step::scalar("repeated_model", params, |(models, scores)| repeated_model(models.zip(scores)));
    let refuse = Step::scalar("refuse_repeat", (text("model"), text("task"), texts("unit")), |(model, task, unit)| {
        let unit = unit_names::listed(unit.present());
        Err::<bool, _>(Error::RepeatedTask { model: model.into(), task: task.into(), unit })
    });
    vec![repeated, refuse, check_task_unit::<HAS_SCORES>()]
}

#[derive(Default)]
struct NamedTasks {
    tasks: TaskRows,
    /// The unit's columns, and whether each has a type of dates or timestamps.
    names: Vec<String>,
    holds_times: Vec<bool>,
}

/// Takes a row for each task. The names and types of the unit's columns are the same in all of them.
fn check_task_unit<const HAS_SCORES: bool>() -> Step {
    let scores = (param::<List<ModelId>>("models"), param::<List<f64>>("scores"));
    let aggregate = Aggregate {
        observed: (),
        row: (param::<u64>("contest"), param::<List<u64>>("hashes"), scores, texts("names"), texts("types")),
        options: (),
        push: |all: &mut NamedTasks, (), (contest, hashes, (models, scores), names, types), ()| {
            all.tasks.push(contest, hashes.present(), models.present().zip(scores.iter()));
            if all.names.is_empty() {
                all.names = names.present().map(String::from).collect();
                all.holds_times = types.present().map(|name| name == "DATE" || name.starts_with("TIMESTAMP")).collect();
            }
        },
        merge: |ours, theirs| {
            ours.tasks.merge(&theirs.tasks);
            if ours.names.is_empty() {
                (ours.names, ours.holds_times) = (theirs.names.clone(), theirs.holds_times.clone());
            }
        },
        finish: |NamedTasks { tasks, names, holds_times }, (), ()| match tasks.suspects(holds_times) {
            suspects if suspects.is_empty() => Ok(true),
            suspects => Err(Error::ModelsKeptApart {
                suspects: unit_names::at(names, &suspects),
                unit: unit_names::listed(names.iter().map(String::as_str)),
                remedy: if HAS_SCORES {
                    "list your own scores in metrics := [...]"
                } else {
                    "leave such a column out of the source, or name it as weight"
                },
                any_shared: tasks.any_task_is_shared(),
            }),
        },
        on_fault: None,
    };
    Step::aggregate("check_task_unit", aggregate)
}
