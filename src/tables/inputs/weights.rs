//! A column that gives each task a weight.

use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Elements, List};
use scorecast_kernel::Number;

use crate::tables::plan::{Column, Error, Part, Step, arguments, template};

pub static PART: Part = Part { template: template!("inputs/weights.sql"), uses: &[], steps: || steps().into() };

arguments!(Arguments {
    /// the column of each task's [weight](comparing.md#weights), such as an area or a revenue
    weight: Option<Column> = "NULL",
});

/// What a task's weights are, and what they should be.
struct Fault {
    found: String,
    wanted: &'static str,
}

/// The one weight that all of a task's rows have.
fn weight_of(weights: Elements<'_, f64>) -> Result<f64, Fault> {
    const A_WEIGHT: &str = "a finite number, 0 or more; a weight of 0 leaves the task out";
    let mut first = None;
    for weight in weights.iter() {
        let weight = weight.ok_or_else(|| Fault { found: "NULL".into(), wanted: A_WEIGHT })?;
        let first = *first.get_or_insert(weight);
        if !(0.0..f64::INFINITY).contains(&weight) {
            return Err(Fault { found: Number(weight).to_string(), wanted: A_WEIGHT });
        } else if weight != first {
            let found = format!("both {} and {}", Number(first.min(weight)), Number(first.max(weight)));
            return Err(Fault { found, wanted: "the same in all of its rows, whatever the model" });
        }
    }
    Ok(first.unwrap_or(0.0))
}

/// A task is put into words only if its weights have a fault, so there are two steps.
fn steps() -> [Step; 2] {
    let weights = || param::<List<f64>>("weights");
    let refuse =
        Step::scalar("refuse_weights", (weights(), text("column"), text("task")), |(weights, column, task)| {
            weight_of(weights).map_err(|Fault { found, wanted }| Error::BadWeight {
                column: column.into(),
                found,
                task: task.into(),
                wanted,
            })
        });
    [Step::scalar("weight_of", weights(), |weights| weight_of(weights).ok()), refuse]
}
