//! The macro `leaderboard`.

use minijinja::{Value, context};
use scorecast_bridge::params::{number, param};
use scorecast_bridge::{Aggregate, Bytes, sql_struct};
use scorecast_kernel::contest::{ModelId, Rules, SharedSums, Skill};

use super::inputs::scores;
use super::plan::{Definition, Part, Query, Result, Signature, Step, arguments, from_bytes, template};
use super::steps::lineup::{self, task_params};
use crate::functions::Deferred;

static PART: Part =
    Part { template: template!("leaderboard.sql"), uses: &[&lineup::PART], steps: || vec![relative_skill()] };

struct SkillRow {
    model: ModelId,
    /// Its place in the order of `ranking`, ranked or not.
    position: i64,
    relative_skill: Option<f64>,
    scaled_relative_skill: Option<f64>,
}

sql_struct!(SkillRow { model: ModelId, position: i64, relative_skill: Option<f64>, scaled_relative_skill: Option<f64> });

arguments!(Arguments {} with { scores: scores::Arguments, rules: lineup::Arguments });

pub fn define() -> Definition {
    Definition {
        name: "leaderboard",
        description: "Models ranked by relative skill, from a table of per-forecast scores: the `by` columns, model, \
                      n, n_unscored, n_problems, the mean of each metric, relative_skill and scaled_relative_skill.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.leaderboard('scores', by := ['horizon'])",
        formula: "relative_skill = the geometric mean, over all models, of the ratio of the two sums of scores on the tasks that both have",
        source: "Cramer and others (2022)",
        meanings: &[],
        signature: Signature {
            first: "source metric by baseline model unit metrics min_share missing",
            required: &[],
            left_out: &["confidence", "lags", "cluster"],
        },
        query: Query::new(&PART, values),
    }
}

fn values(Arguments { scores, rules }: &Arguments) -> Result<Value> {
    let of_rules = rules.values()?;
    Ok(context! { with_means => true, ..context! { ..of_rules, ..scores.table().values() } })
}

/// Takes a row for each task.
fn relative_skill() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (number("weight"), task_params()),
        options: param::<Bytes>("rules"),
        push: |sums: &mut Deferred<SharedSums>, (), (weight, (ids, scores)), _| {
            sums.update(|sums| sums.add_task(weight, ids.zip(scores)))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |sums, (), rules| -> Result<_> {
            let row = |(Skill { model, relative_skill, scaled_relative_skill, .. }, position)| SkillRow {
                model,
                position,
                relative_skill,
                scaled_relative_skill,
            };
            Ok(sums.get()?.skills(from_bytes::<Rules>(rules)?)?.into_iter().zip(1..).map(row).collect::<Vec<_>>())
        },
        on_fault: None,
    };
    Step::aggregate("relative_skill", aggregate)
}
