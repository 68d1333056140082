//! The macro `leaderboard`.

use minijinja::context;

use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::tasks::{self, Arguments};
use super::sql::Writer;
use super::step::Step;
use crate::bridge::params::param;
use crate::bridge::{Aggregate, List, Nullable, sql_struct};
use crate::functions::Deferred;
use crate::kernel::compare::{ModelId, SharedSums, Skill};

sql_struct!(Skill { model: ModelId, relative_skill: Option<f64>, scaled_relative_skill: Option<f64> });

pub fn define() -> Definition {
    Definition {
        name: "leaderboard",
        description: "Models ranked by relative skill, from a table of per-forecast scores: the `by` columns, model, \
                      n, n_unscored, n_problems, the mean of each metric, relative_skill and scaled_relative_skill.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.leaderboard('scores', by := ['horizon'])",
        formula: "relative_skill = the geometric mean, over all models, of the ratio of the two sums of scores on the tasks that both have",
        source: "Cramer and others (2022)",
        meanings: &[],
        query: Query::new(query),
        steps: tasks::steps().into_iter().chain([relative_skill()]).collect(),
    }
}

fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    writer.write("leaderboard.sql", context! { with_means => true, ..tasks::values(arguments) })
}

/// Takes a row for each task, with its models and their scores.
fn relative_skill() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<ModelId>>("models"), param::<List<f64>>("scores")),
        options: param::<Nullable<ModelId>>("baseline"),
        push: |sums: &mut Deferred<SharedSums>, (), (models, scores), _| {
            sums.update(|sums| sums.add_task(models.zip(scores)))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |sums, (), baseline| sums.get().and_then(|sums| sums.skills(baseline)),
        on_fault: None,
    };
    Step::aggregate("relative_skill", aggregate)
}
