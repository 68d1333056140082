//! The macro `similarity`.

use minijinja::{Value, context};
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Aggregate, Bytes, Elements, List, Text, sql_struct};
use scorecast_kernel::contest::ModelId;
use scorecast_kernel::cramer::{Curve, Method, Similarities, Similarity};
use scorecast_kernel::forecast::Given;
use serde::{Deserialize, Serialize};

use super::plan::{
    Choice, Column, Definition, Error, Part, Query, Result, Signature, Step, arguments, from_bytes, names, sql,
    template, texts, unit_names,
};
use super::steps::scoring::ScaleArguments;
use super::steps::sound_forecasts::{self, Screening};
use crate::functions::Deferred;

static PART: Part = Part {
    template: template!("similarity.sql"),
    uses: &[&sound_forecasts::PART],
    steps: || vec![distances(), check_any_shared()],
};

sql_struct!(Similarity { model_a: ModelId, model_b: ModelId, n: i64, cramer_distance: f64 });

arguments!(Arguments {
    /// as for `cramer_distance`
    method: Method = "'smooth'",
    /// the columns that split the source into separate groups
    by: Vec<Column> = "[]",
    /// the column that names the model
    model: Column = "'model'",
} with {
    forecasts: sound_forecasts::Arguments,
    scale: ScaleArguments,
});

#[derive(Serialize, Deserialize)]
struct Settings {
    method: Method,
    screening: Screening,
}

pub fn define() -> Definition {
    Definition {
        name: "similarity",
        description: "From a long table of quantiles, each pair of models' mean Cramér distance on the tasks that both \
                      forecast: the `by` columns, model_a, model_b, n and cramer_distance.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.similarity('rows')",
        formula: "the mean of `cramer_distance`",
        source: "Bracher, Ray, Reich and Wattanachit",
        meanings: &[("observed", "a column that identifies no task, if the source has it")],
        signature: Signature {
            first: "source method by model predicted level skip_bad transform shift unit observed",
            left_out: &["member", "weight"],
            ..Signature::default()
        },
        query: Query::new(&PART, values),
    }
}

fn values(Arguments { method, by, model, forecasts, scale }: &Arguments) -> Result<Value> {
    let by = Choice::listed(by, names([model, &forecasts.long.observed]));
    let mut table = forecasts.table().with_in_unit(Choice::AnyOf(vec![Choice::one(model), by]));
    (table.observed, table.model) = (Choice::IfPresent(forecasts.long.observed.name.clone()), model.name.clone());
    let screening = Screening { scale: scale.get(), skip_bad: forecasts.skip_bad, needs_observation: false };
    Ok(context! {
        needs_model => true,
        settings => sql::settings(&Settings { method: *method, screening }),
        nanoseconds_a_byte => if *method == Method::Smooth { 25 } else { 2 },
        ..forecasts.values_with(table, screening)
    })
}

/// One task's models, as ids and as names, and their forecasts.
type TaskForecasts<'a> = (Elements<'a, ModelId>, Elements<'a, Text>, Elements<'a, Bytes>);

/// Each forecast is sorted once, however many others it meets. `task` describes the task for an error.
fn add_task(
    all: &mut Similarities,
    task: &str,
    (ids, names, forecasts): TaskForecasts<'_>,
    settings: &[u8],
) -> Result<()> {
    let Settings { method, screening } = from_bytes(settings)?;
    let curve = |((id, name), rows)| {
        let quantiles = screening.quantiles(Given { observed: None, rows, problem: None }).ok()??;
        Some((id, (name, Curve::of_sorted(quantiles)?)))
    };
    let mut curves: Vec<(ModelId, (&str, Curve))> = ids.zip(names).zip(forecasts.present()).filter_map(curve).collect();
    all.add_task(&mut curves, |(a, f), (b, g)| match f.distance(g, method) {
        Ok(distance) => Ok(Some(distance)),
        Err(_) if screening.skip_bad => Ok(None),
        Err(cause) => {
            Err(Error::BadPair { models: [a, b].map(|&name| name.into()), task: task.into(), cause: cause.into() })
        }
    })
}

/// Takes a row for each task.
fn distances() -> Step {
    let forecasts = (param::<List<ModelId>>("ids"), texts("names"), param::<List<Bytes>>("forecasts"));
    let aggregate = Aggregate {
        observed: (),
        row: (text("task"), forecasts, param::<Bytes>("settings")),
        options: (),
        push: |all: &mut Deferred<Similarities, String>, (), (task, forecasts, settings), ()| {
            all.update(|all| add_task(all, task, forecasts, settings).map_err(|error| error.to_string()))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?).map_err(|error| error.to_string())),
        finish: |all, (), ()| all.get().map(Similarities::means),
        on_fault: None,
    };
    Step::aggregate("distances", aggregate)
}

/// The result would otherwise be empty, with no word of why.
fn check_any_shared() -> Step {
    let params = (param::<i64>("models"), param::<i64>("most_models_on_a_task"), texts("unit"));
    Step::scalar("check_any_shared", params, |(models, most_on_a_task, unit)| -> Result<bool> {
        if models > 1 && most_on_a_task == 1 {
            Err(Error::NoSharedTask { unit: unit_names::listed(unit.present()) })
        } else {
            Ok(true)
        }
    })
}
