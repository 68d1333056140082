//! From a table of scores to each task's models and scores, with the checks that the models can be compared.

use minijinja::{Value, context};

use super::{entrants, snippets, strings, texts, unit_names};
use crate::bridge::params::{number, param, text};
use crate::bridge::{Aggregate, List, Nullable};
use crate::kernel::compare::{Missing, ModelId};
use crate::kernel::shortened;
use crate::kernel::unit::{Tasks, repeated_model};
use crate::tables::arguments::{Column, RunTimeText, Share, Source, arguments};
use crate::tables::columns::{Choice, ScoreRoles, has_name, names};
use crate::tables::error::Error;
use crate::tables::step::Step;

/// Above this many rows, a repeated task is refused without a search for columns that would tell its rows apart.
const MOST_ROWS_SEARCHED: usize = 5_000_000;

arguments!(
    /// Those of `leaderboard` and `pairwise`.
    Arguments {
        source: Source,
        metric: Column = "'wis'",
        by: Vec<Column> = "[]",
        baseline: RunTimeText = "NULL",
        model: Column = "'model'",
        unit: Option<Vec<Column>> = "NULL",
        metrics: Option<Vec<Column>> = "NULL",
        min_share: Share = "0",
        missing: Missing = "'skip'",
    }
);

/// Takes those [`Arguments`] from a macro's own, which need not have the last two.
macro_rules! shared_arguments {
    ($own:expr, $min_share:expr, $missing:expr) => {
        $crate::tables::parts::tasks::Arguments {
            source: $own.source.clone(),
            metric: $own.metric.clone(),
            by: $own.by.clone(),
            baseline: $own.baseline.clone(),
            model: $own.model.clone(),
            unit: $own.unit.clone(),
            metrics: $own.metrics.clone(),
            min_share: $min_share,
            missing: $missing,
        }
    };
}

pub(in crate::tables) use shared_arguments;

impl Arguments {
    pub fn roles(&self) -> ScoreRoles {
        ScoreRoles::new(&self.model, &self.metric, self.unit.as_deref(), self.metrics.as_deref())
    }
}

/// A query that shows each metric's mean sets `with_means`, and one that keeps each forecast's details sets `for_report`.
pub fn values(arguments: &Arguments) -> Value {
    let Arguments { source, metric, by, baseline, model, unit, metrics, min_share, missing } = arguments;
    let roles = arguments.roles();
    context! {
        with_means => false,
        for_report => false,
        min_share => min_share.0,
        missing => missing.name(),
        adjusts => min_share.0 > 0.0 || *missing != Missing::Skip,
        needs_baseline => *missing == Missing::Baseline,
        source => source.0.clone(),
        baseline => baseline.0.clone(),
        by => names(by),
        contest => Choice::contest(by, names([model])),
        model => Choice::one(model),
        metric => Choice::one(metric),
        problem => Choice::IfPresent("problem".into()),
        unit => roles.unit,
        averaged => roles.averaged,
        named_like_scores => roles.named_like_scores,
        infers_unit => unit.is_none(),
        has_metrics => metrics.is_some(),
    }
}

pub fn steps() -> Vec<Step> {
    let repeated = Step::scalar(
        "repeated_model",
        (param::<List<ModelId>>("models"), param::<List<f64>>("scores")),
        |(models, scores)| repeated_model(models.zip(scores)),
    );
    let describe =
        Step::scalar("describe_repeat", (text("model"), text("task"), texts("unit")), |(model, task, unit)| {
            Error::RepeatedTask { model: model.into(), task: task.into(), unit: unit_names::listed(unit.present()) }
                .to_string()
        });
    let refuse = Step::scalar("refuse", text("message"), |message| Err::<bool, _>(message.to_owned()));
    let own = [repeated, describe, refuse, needed_score_columns(), check_task_unit(), check_baseline()];
    snippets::steps().into_iter().chain(own).chain(entrants::steps()).collect()
}

/// `id` is NULL if no model is the baseline.
fn check_baseline() -> Step {
    let params = (text("baseline"), param::<Nullable<ModelId>>("id"), texts("models"));
    Step::scalar("check_baseline", params, |(baseline, id, models)| {
        id.map(|_| true).ok_or_else(|| {
            let mut models = strings(models);
            models.sort_unstable();
            Error::NoSuchBaseline { baseline: baseline.into(), models: shortened(models.iter()) }
        })
    })
}

/// Takes every scored row of a table in which a task is repeated. `message` is the error to give if no column helps.
fn needed_score_columns() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<u64>("task"), param::<List<u64>>("hashes"), param::<ModelId>("model"), number("score")),
        options: (text("message"), param::<bool>("has_metrics")),
        push: |rows: &mut Tasks, (), (task, hashes, model, score), _| {
            if rows.row_count() <= MOST_ROWS_SEARCHED {
                rows.push(task, hashes.present(), std::iter::once((model, Some(score))));
            }
        },
        merge: |ours, theirs| {
            if ours.row_count() <= MOST_ROWS_SEARCHED {
                ours.merge(theirs);
            }
        },
        // A user who has listed the metrics has said that these columns are none.
        finish: |rows, (), (message, has_metrics)| {
            let needed = (rows.row_count() <= MOST_ROWS_SEARCHED).then(|| rows.needed_score_columns(has_metrics));
            needed.flatten().ok_or_else(|| message.to_owned())
        },
        on_fault: None,
    };
    Step::aggregate("needed_score_columns", aggregate)
}

#[derive(Default)]
struct NamedTasks {
    tasks: Tasks,
    /// The unit's columns, and whether each holds times.
    names: Vec<String>,
    is_time: Vec<bool>,
}

/// Takes a row for each task. The names and types of the unit's columns are the same in all of them.
fn check_task_unit() -> Step {
    let scores = (param::<List<ModelId>>("models"), param::<List<f64>>("scores"));
    let aggregate = Aggregate {
        observed: (),
        row: (param::<u64>("contest"), param::<List<u64>>("hashes"), scores, texts("names"), texts("types")),
        options: (),
        push: |all: &mut NamedTasks, (), (contest, hashes, (models, scores), names, types), ()| {
            all.tasks.push(contest, hashes.present(), models.present().zip(scores.iter()));
            if all.names.is_empty() {
                all.names = names.present().map(String::from).collect();
                all.is_time = names.zip(types).map(|(name, sql_type)| holds_times(name, sql_type)).collect();
            }
        },
        merge: |ours, theirs| {
            ours.tasks.merge(&theirs.tasks);
            if ours.names.is_empty() {
                (ours.names, ours.is_time) = (theirs.names.clone(), theirs.is_time.clone());
            }
        },
        finish: |NamedTasks { tasks, names, is_time }, (), ()| match tasks.suspects(is_time) {
            suspects if suspects.is_empty() => Ok(true),
            suspects => Err(Error::ModelsKeptApart {
                suspects: unit_names::at(names, &suspects),
                unit: unit_names::listed(names.iter().map(String::as_str)),
                any_shared: tasks.any_task_is_shared(),
            }),
        },
        on_fault: None,
    };
    Step::aggregate("check_task_unit", aggregate)
}

/// By its type, or by a word in its name, since dates are often kept as text or as numbers.
fn holds_times(name: &str, sql_type: &str) -> bool {
    const WORDS: [&str; 12] =
        ["date", "time", "year", "month", "week", "day", "hour", "round", "origin", "horizon", "lead", "step"];
    let mut words = name.split(|letter: char| !letter.is_alphabetic());
    sql_type == "DATE" || sql_type.starts_with("TIMESTAMP") || words.any(|word| has_name(&WORDS, word))
}
