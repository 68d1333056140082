//! The macro `similarity`.

use minijinja::{Value, context};

use super::arguments::{Column, Shift, Source, arguments};
use super::columns::{Choice, names};
use super::definition::{Definition, Query};
use super::error::{Error, Result};
use super::parts::{snippets, split_check, texts, unit_names};
use super::step::Step;
use crate::bridge::params::{number, param, text};
use crate::bridge::{Aggregate, Elements, List, sql_struct};
use crate::functions::Deferred;
use crate::kernel;
use crate::kernel::cramer::{Method, Similarities, Similarity};
use crate::kernel::quantile::Quantiles;
use crate::kernel::transform::{Scale, Transform};

sql_struct!(Similarity { model_a: String, model_b: String, n: i64, cramer_distance: f64 });

arguments!(Arguments {
    source: Source,
    method: Method = "'trapezoid'",
    by: Vec<Column> = "[]",
    model: Column = "'model'",
    predicted: Column = "'predicted'",
    level: Column = "'quantile_level'",
    skip_bad: bool = "false",
    transform: Transform = "'none'",
    shift: Shift = "0",
});

pub fn define() -> Definition {
    Definition {
        name: "similarity",
        description: "From a long table of quantiles, each pair of models' mean Cramér distance on the tasks that both \
                      forecast: the `by` columns, model_a, model_b, n and cramer_distance.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.similarity('rows')",
        formula: "the mean of `cramer_distance`",
        source: "Bracher, Ray, Reich and Wattanachit",
        meanings: &[("method", "as for `cramer_distance`")],
        query: Query::new(|arguments, writer| writer.write("similarity.sql", values(arguments))),
        steps: snippets::steps()
            .into_iter()
            .chain([distances(), outline(), check_any_shared()])
            .chain(split_check::steps(false))
            .collect(),
    }
}

/// For sql/parts/distances.sql.
fn values(arguments: &Arguments) -> Value {
    let Arguments { source, method, by, model, predicted, level, skip_bad, transform, shift } = arguments;
    let not_of_the_task = [names([model, predicted, level]), vec!["observed".into()]].concat();
    context! {
        source => source.0.clone(),
        by => names(by),
        contest => Choice::contest(by, not_of_the_task.clone()),
        unit => Choice::AllBut(not_of_the_task),
        model => Choice::one(model),
        observed => Choice::IfPresent("observed".into()),
        predicted => Choice::one(predicted),
        level => Choice::one(level),
        method => method.name(),
        skip_bad => *skip_bad,
        transform => transform.code(),
        shift => shift.0,
        nanoseconds_a_quantile => if *method == Method::Smooth { 250 } else { 15 },
    }
}

/// Takes a row for each task, with its models and their forecasts.
fn distances() -> Step {
    let lists = param::<List<List<f64>>>;
    let aggregate = Aggregate {
        observed: (),
        row: (text("task"), texts("models"), lists("predicted"), lists("level")),
        options: (text("method"), param::<bool>("skip_bad"), (param::<i64>("transform"), number("shift"))),
        push: |all: &mut Deferred<Similarities>, (), (task, models, values, levels), (method, skip_bad, scale)| {
            let forecast = |(values, levels)| quantiles_on(Scale::from_code(scale), values, levels);
            let forecasts = models.present().zip(values.zip(levels).map(forecast));
            all.update(|all| all.add_task(task, forecasts, Method::named(method)?, skip_bad))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |all, (), _| all.get().map(Similarities::means),
        on_fault: None,
    };
    Step::aggregate("distances", aggregate)
}

/// Leaves out each row that has a NULL.
fn quantiles_on<'a>(scale: Scale, values: Elements<'a, f64>, levels: Elements<'a, f64>) -> kernel::Result<Quantiles> {
    let mut quantiles = Quantiles::default();
    for (value, level) in values.zip(levels) {
        quantiles.push(scale.apply("predicted", value)?, level);
    }
    Ok(quantiles)
}

fn outline() -> Step {
    Step::scalar("outline", (param::<List<f64>>("predicted"), param::<List<f64>>("level")), |(values, levels)| {
        quantiles_on(Scale { transform: Transform::None, shift: 0.0 }, values, levels)
            .map(|quantiles| quantiles.outline())
    })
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
