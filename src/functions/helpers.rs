//! Private functions for the table macros.

use crate::bridge::params::{number, param, text};
use crate::bridge::{Function, List, Nullable, Text, sql_struct};
use crate::kernel::compare::{Skill, Tournament};
use crate::kernel::transform::Transform;

sql_struct!(Skill { model: String, relative_skill: Option<f64>, scaled_relative_skill: Option<f64> });

pub fn declare() -> Vec<Function> {
    vec![fail(), transform(), transform_problem(), relative_skill()]
}

/// Like `error()`, but DuckDB will evaluate it while it binds a query, as inside `COLUMNS(...)`.
/// No optimisation can remove an error raised then.
fn fail() -> Function {
    Function::private("fail").scalar(text("message"), |message| Err::<String, _>(message.to_owned()))
}

/// A value on another scale, or NULL outside its domain.
fn transform() -> Function {
    Function::private("transform").scalar((text("transform"), number("value")), |(name, value)| {
        Transform::named(name).map(|transform| transform.apply("value", value).ok())
    })
}

/// Why a forecast cannot be transformed, or NULL if it can.
fn transform_problem() -> Function {
    Function::private("transform_problem").scalar(
        (text("transform"), number("observed"), number("lowest_predicted")),
        |(name, observed, predicted)| {
            let both = |transform: Transform| {
                transform.apply("observed", observed).and(transform.apply("predicted", predicted))
            };
            Transform::named(name).and_then(both).err().map(|error| error.to_string())
        },
    )
}

/// Each model's skill in one group, from the models and the scores of each task.
fn relative_skill() -> Function {
    Function::private("relative_skill").scalar(
        (param::<List<List<Text>>>("models"), param::<List<List<f64>>>("scores"), param::<Nullable<Text>>("baseline")),
        |(models, scores, baseline)| {
            let mut tournament = Tournament::default();
            for (models, scores) in models.iter().zip(scores.iter()).filter_map(|(models, scores)| models.zip(scores)) {
                let task = models.iter().zip(scores.iter()).filter_map(|(model, score)| model.zip(score));
                tournament
                    .add_task(task)
                    .map_err(|error| format!("leaderboard: {error}; compare fewer at a time with `by`"))?;
            }
            Ok::<_, String>(tournament.skills(baseline))
        },
    )
}
