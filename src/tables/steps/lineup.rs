//! The arguments of all comparisons, and the steps that apply them: which models take part in each contest, and which
//! of a task's rows counts for each of them.

use minijinja::{Value, context};
use scorecast_bridge::params::Param;
use scorecast_bridge::params::{number, param, text};
use scorecast_bridge::{Aggregate, Bytes, Elements, List, Nullable, Text, sql_struct};
use scorecast_kernel::contest::{Confidence, Dependence, Lineup, Missing, ModelId, Rules, Turnout};
use scorecast_kernel::shortened;

use crate::tables::inputs::scores;
use crate::tables::plan::{
    Argument, Column, Error, Given, Part, Passing, Result, Share, Step, arguments, from_bytes, sql, strings, template,
    texts, to_bytes,
};

pub static PART: Part = Part {
    template: template!("steps/lineup.sql"),
    uses: &[&scores::PART],
    steps: || vec![rules(), lineup(), refuse_short_baseline(), counted_rows()],
};

arguments!(
    /// One that is added here reaches every comparison, and becomes a field of [`Rules`].
    Arguments {
        /// the model to set the others against. It may be a subquery
        baseline: Baseline = "NULL",
        /// leaves out the models that have less than this share of the tasks, and ranks all the rest. NULL leaves none out, but gives [no rank to those with few tasks](comparing.md#models-that-skipped-tasks)
        min_share: Option<Share> = "NULL",
        /// what a model gets for a task that it lacks: nothing ('skip'), or the score of the 'baseline' or of the 'worst' model
        missing: Missing = "'skip'",
        /// the level of the intervals and the tests
        confidence: Confidence = "0.95",
        /// as for `diebold_mariano`
        lags: Option<f64> = "NULL",
        /// the columns whose values are independent of each other, such as the series. It takes the place of `time_column`
        cluster: Vec<Column> = "NULL",
    }
);

/// SQL for the baseline's name, which is known only when the query runs.
pub struct Baseline(Value);

impl Argument for Baseline {
    const PASSING: Passing = Passing::InQuery;

    fn parse(name: &'static str, _: &Given<'_>) -> Result<Self> {
        Ok(Self(sql::code(format!("(SELECT _sc_{name} FROM _sc_arguments)"))))
    }
}

impl Arguments {
    /// They lack the baseline, whose id the query adds.
    fn rules(&self, is_clustered: bool) -> Result<Rules> {
        Ok(Rules {
            baseline: None,
            min_share: self.min_share.map(|share| share.0),
            missing: self.missing,
            confidence: self.confidence,
            dependence: match (!is_clustered, self.lags) {
                (true, lags) => Dependence::new(lags)?,
                (false, None) => Dependence::None,
                (false, Some(_)) => return Err(Error::ClusterBeside("lags")),
            },
        })
    }

    /// A query that cannot do without a baseline sets `needs_baseline`.
    pub fn values(&self) -> Result<Value> {
        self.values_for(!self.cluster.is_empty())
    }

    /// The same for a macro that may have clusters of its own.
    pub fn values_for(&self, is_clustered: bool) -> Result<Value> {
        let rules = self.rules(is_clustered)?;
        Ok(context! {
            rules => sql::settings(&rules),
            baseline => self.baseline.0.clone(),
            needs_baseline => rules.missing == Missing::Baseline,
            keeps_every_row => rules.keep_every_row(),
            min_share => rules.min_share,
        })
    }
}

/// The parameters by which a step takes a row of `tasks`.
pub fn task_params() -> (Param<List<ModelId>>, Param<List<f64>>) {
    (param("ids"), param("scores"))
}

/// The model and the score of each of a task's rows, from the values of [`task_params`].
pub fn task_rows<'a>(
    (ids, scores): (Elements<'a, ModelId>, Elements<'a, f64>),
) -> impl Iterator<Item = (ModelId, Option<f64>)> {
    ids.present().zip(scores.iter())
}

/// Adds the baseline's id to the rules. `id` is NULL if no model has that name.
fn rules() -> Step {
    let baseline = (param::<Nullable<Text>>("baseline"), param::<Nullable<ModelId>>("id"), param::<bool>("is_needed"));
    let params = (baseline, texts("models"), param::<bool>("source_is_sound"));
    Step::with_settings("rules", params, |((baseline, id, is_needed), models, _), rules: &Rules| match (baseline, id) {
        (None, _) if is_needed => {
            Err(Error::Null { argument: "baseline", wanted: "name the model to stand in or divide by" })
        }
        (Some(baseline), None) if !models.is_empty() => {
            let mut models = strings(models);
            models.sort_unstable();
            Err(Error::NoSuchBaseline { baseline: baseline.into(), models: shortened(models.iter()) })
        }
        _ => Ok(to_bytes(&Rules { baseline: id, ..*rules })),
    })
}

struct PackedLineup {
    lineup: Vec<u8>,
    short_share_of_baseline: Option<f64>,
}

sql_struct!(PackedLineup { lineup: Vec<u8>, short_share_of_baseline: Option<f64> });

/// Takes a row for each task.
fn lineup() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: task_params(),
        options: param::<Bytes>("rules"),
        push: |turnout: &mut Turnout, (), task, _| turnout.add_task(task_rows(task)),
        merge: Turnout::merge,
        finish: |turnout, (), rules| -> Result<_> {
            let lineup = turnout.lineup(from_bytes(rules)?)?;
            Ok(PackedLineup { lineup: to_bytes(&lineup), short_share_of_baseline: lineup.short_share_of_baseline() })
        },
        on_fault: None,
    };
    Step::aggregate("lineup", aggregate)
}

/// A table has no place to say that the baseline was kept in spite of `min_share`, as a page does.
fn refuse_short_baseline() -> Step {
    let params = (text("baseline"), number("share"), number("min_share"));
    Step::scalar("refuse_short_baseline", params, |(baseline, share, min_share)| {
        Err::<bool, _>(Error::BaselineLeftOut { baseline: baseline.into(), share, min_share })
    })
}

struct CountedRows {
    ids: Vec<ModelId>,
    /// For each of those models, the place from 1 of the row that counts.
    places: Vec<i64>,
}

sql_struct!(CountedRows { ids: Vec<ModelId>, places: Vec<i64> });

fn counted_rows() -> Step {
    Step::with_settings("counted_rows", task_params(), |task, lineup: &Lineup| {
        let (ids, places) =
            lineup.counted_rows(task_rows(task)).iter().map(|row| (row.model, row.index as i64 + 1)).unzip();
        Ok(CountedRows { ids, places })
    })
}
