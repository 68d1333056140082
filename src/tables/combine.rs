//! The macro `combine`.

use minijinja::{Value, context};
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Bytes, Elements, List, Text, sql_struct};
use scorecast_kernel::combine::{Combination, Member, combine};
use scorecast_kernel::forecast::Given;
use scorecast_kernel::quantile::CommonLevels;
use scorecast_kernel::transform::Scale;
use scorecast_kernel::{Number, shortened};
use serde::{Deserialize, Serialize};
use smol_str::{SmolStr, format_smolstr};

use super::inputs::unit::task_check;
use super::plan::{
    Choice, Column, Count, Definition, Error, NO_COLUMN, Part, Query, Result, Signature, Step, arguments, names, sql,
    template, texts,
};
use super::steps::common_levels;
use super::steps::sound_forecasts::{self, Screening};

static PART: Part = Part {
    template: template!("combine.sql"),
    uses: &[&sound_forecasts::PART, &task_check::OF_FORECASTS],
    steps: || vec![combined()],
};

arguments!(Arguments {
    /// `'median'`, `'mean'` or `'linear_pool'`
    method: Combination = "'median'",
    /// the ensemble's name as a model
    name: String = "'ensemble'",
    /// leaves out the tasks that have fewer members
    min_models: Count = "1",
    /// adds the models `NAME without MEMBER`, each on the tasks that the member forecast
    leave_one_out: bool = "false",
    /// the column that names the model
    model: Column = "'model'",
} with {
    forecasts: sound_forecasts::Arguments,
    common: common_levels::Arguments,
});

#[derive(Serialize, Deserialize)]
struct Settings {
    method: Combination,
    name: String,
    min_models: usize,
    leave_one_out: bool,
    weight: String,
    levels: Option<CommonLevels>,
    screening: Screening,
}

pub fn define() -> Definition {
    Definition {
        name: "combine",
        description: "From a long table of quantiles, an ensemble of its models, with the same columns less `weight`.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.combine('rows')",
        formula: "at each level, the weighted median or mean of the members' quantiles, or the quantile of the weighted mixture of their `'smooth'` distributions",
        source: "Ray and others (2023); Stone (1961)",
        meanings: &[
            ("weight", "the column of each member's weight, which may differ by model and task"),
            ("observed", "a column that identifies no task, if the source has it"),
            ("levels", "the levels of the result, in place of those that most of a task's members have"),
        ],
        signature: Signature {
            first: "source method name weight min_models leave_one_out model",
            left_out: &["member", "by"],
            ..Signature::default()
        },
        query: Query::new(&PART, values),
    }
}

fn values(
    Arguments { method, name, min_models, leave_one_out, model, forecasts, common }: &Arguments,
) -> Result<Value> {
    let (long, weight) = (&forecasts.long, &forecasts.weights.weight);
    let mut table = forecasts.table_by(std::slice::from_ref(model));
    (table.observed, table.model) = (Choice::unless_absent(&long.observed, "observed"), model.name.clone());
    let screening = Screening { scale: Scale::NATURAL, skip_bad: forecasts.skip_bad, needs_observation: false };
    let settings = Settings {
        method: *method,
        name: name.clone(),
        min_models: min_models.0,
        leave_one_out: *leave_one_out,
        weight: names(weight).concat(),
        levels: common.levels.clone(),
        screening,
    };
    let beside_task = names(weight.iter().chain([model])).into_iter().chain([NO_COLUMN.into()]);
    let of_values = [Choice::one(&long.predicted), Choice::one(&long.level), table.observed.clone()];
    Ok(context! {
        needs_model => true,
        weighs_members => true,
        infers_unit => long.unit.is_none(),
        settings => sql::settings(&settings),
        result_columns => Choice::AnyOf(of_values.into_iter().chain([table.unit.clone()]).collect()).without(names(weight)),
        names => context! { predicted => long.predicted.name.clone(), level => long.level.name.clone() },
        member_task => Choice::Prefixed("unit:".into()).without(beside_task.map(|name| format!("unit:{name}")).collect()),
        nanoseconds_a_byte => if *method == Combination::LinearPool { 50 } else { 2 },
        leave_one_out,
        by => Vec::<String>::new(),
        ..forecasts.values_with(table, screening)
    })
}

/// One ensemble's forecast of one task.
struct Combined {
    model: SmolStr,
    observed: Option<f64>,
    levels: Vec<f64>,
    values: Vec<f64>,
}

sql_struct!(Combined { model: SmolStr, observed: Option<f64>, levels: Vec<f64>, values: Vec<f64> });

/// One task's models, weights and forecasts.
type Members<'a> = (Elements<'a, Text>, Elements<'a, f64>, Elements<'a, Bytes>);

fn refusal(model: &str, task: &str, fault: String) -> Error {
    Error::BadForecast { forecast: format!("of the model '{model}' for {task}"), fault }
}

/// They are in order of name, so that sums do not depend on the order of the rows.
fn members<'a>(
    task: &str,
    (models, weights, forecasts): Members<'a>,
    settings: &Settings,
) -> Result<Vec<(&'a str, Member)>> {
    let mut given: Vec<_> = models.present().zip(weights.iter()).zip(forecasts.present()).collect();
    given.sort_unstable_by_key(|((model, _), _)| *model);
    let mut members = Vec::with_capacity(given.len());
    for ((model, weight), rows) in given {
        let weight = weight.filter(|weight| (0.0..f64::INFINITY).contains(weight)).ok_or_else(|| Error::BadWeight {
            column: settings.weight.clone(),
            found: format!(
                "{} for the model '{model}'",
                weight.map_or("NULL".into(), |weight| Number(weight).to_string())
            ),
            task: task.into(),
            wanted: "a finite number, 0 or more; a weight of 0 leaves the member out",
        })?;
        let forecast = settings.screening.quantiles(Given { observed: None, rows, problem: None }).ok().flatten();
        match forecast {
            Some(forecast) if !forecast.0.windows(2).any(|pair| pair[1].value < pair[0].value) => {
                members.push((model, Member { weight, forecast }))
            }
            Some(_) if !settings.screening.skip_bad => return Err(refusal(model, task, "its quantiles cross".into())),
            _ => {}
        }
    }
    Ok(members)
}

/// The levels at which the members are combined. It is an error if one lacks any, or else that member is removed.
fn shared_levels(task: &str, members: &mut Vec<(&str, Member)>, settings: &Settings) -> Result<Vec<f64>> {
    let levels_of = |member: &Member| member.forecast.0.iter().map(|own| own.level).collect::<Vec<f64>>();
    let first = members.first().map(|(_, member)| levels_of(member)).unwrap_or_default();
    if settings.levels.is_none()
        && members.iter().all(|(_, member)| member.forecast.0.iter().map(|own| &own.level).eq(&first))
    {
        return Ok(first);
    }
    let common = settings
        .levels
        .clone()
        .unwrap_or_else(|| CommonLevels::of_task(members.iter().map(|(_, member)| (member.forecast.clone(), 1))));
    let lacking = |member: &Member| {
        shortened(
            common.levels().iter().filter(|&&level| member.forecast.at(level).is_none()).map(|&level| Number(level)),
        )
    };
    match members.iter().find(|(_, member)| common.levels().is_empty() || !lacking(member).is_empty()) {
        Some((model, member)) if !settings.screening.skip_bad => {
            let fault = match lacking(member) {
                levels if levels.is_empty() => "no level is in more than half of the task's forecasts".into(),
                levels => format!("it lacks the ensemble's levels [{levels}], which levels := [...] can change"),
            };
            return Err(refusal(model, task, fault));
        }
        _ => members.retain(|(_, member)| lacking(member).is_empty()),
    }
    Ok(common.levels().to_vec())
}

/// The one observation that the members have, if any has.
fn observation(task: &str, observed: Elements<'_, f64>) -> Result<Option<f64>> {
    let mut known = observed.present().filter(|value| !value.is_nan());
    let first = known.next();
    match first.zip(known.find(|&other| Some(other) != first)) {
        Some((a, b)) => Err(Error::MembersObservedDifferently {
            task: task.into(),
            values: [a.min(b), a.max(b)].map(|value| Number(value).to_string()),
        }),
        None => Ok(first),
    }
}

fn combined() -> Step {
    let of_members = (texts("models"), param::<List<f64>>("weights"), param::<List<Bytes>>("forecasts"));
    Step::with_settings(
        "combined",
        (text("task"), of_members, param::<List<f64>>("observed")),
        |(task, given, observed), settings: &Settings| {
            let (mut members, observed) = (members(task, given, settings)?, observation(task, observed)?);
            let levels = shared_levels(task, &mut members, settings)?;
            if members.len() < settings.min_models {
                return Ok(Vec::new());
            }
            let (models, members): (Vec<&str>, Vec<Member>) = members.into_iter().unzip();
            let left_out: Vec<usize> =
                (0..members.len()).filter(|_| settings.leave_one_out && members.len() > 1).collect();
            let name = &settings.name;
            let names =
                [name.into()].into_iter().chain(models.iter().map(|model| format_smolstr!("{name} without {model}")));
            let all = names.zip(combine(settings.method, &members, &levels, &left_out));
            Ok(all.map(|(model, values)| Combined { model, observed, levels: levels.clone(), values }).collect())
        },
    )
}
