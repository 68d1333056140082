//! The macro `benchmark`.

use minijinja::context;

use super::arguments::{Column, RunTimeText, Share, Source, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::tasks::{self, shared_arguments};
use super::sql::Writer;
use super::step::Step;
use crate::bridge::params::{number, param};
use crate::bridge::{Aggregate, List, Nullable, sql_struct};
use crate::functions::Deferred;
use crate::kernel;
use crate::kernel::compare::{Benchmark, BenchmarkRow, Confidence, Missing, ModelId};

sql_struct!(BenchmarkRow {
    model: ModelId,
    n: i64,
    n_missing: i64,
    win_rate: Option<f64>,
    skill_score: Option<f64>,
    skill_lower: Option<f64>,
    skill_upper: Option<f64>,
});

arguments!(Arguments {
    source: Source,
    baseline: RunTimeText,
    confidence: Confidence = "0.95",
    metric: Column = "'wis'",
    by: Vec<Column> = "[]",
    model: Column = "'model'",
    unit: Option<Vec<Column>> = "NULL",
    metrics: Option<Vec<Column>> = "NULL",
});

pub fn define() -> Definition {
    Definition {
        name: "benchmark",
        description: "Models ranked over tasks on different scales, by their errors relative to the baseline's: the \
                      `by` columns, model, n, n_missing, win_rate, and skill_score with its ends.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.benchmark('scores', 'baseline')",
        formula: "skill_score = 1 − the geometric mean of score / the baseline's score, with each ratio clipped to [0.01, 100]",
        source: "Shchur and others (2025)",
        meanings: &[],
        query: Query::new(query),
        steps: tasks::steps().into_iter().chain([benchmark()]).collect(),
    }
}

fn query(own: &Arguments, writer: &Writer) -> Result<String> {
    let scores = tasks::values(&shared_arguments!(own, Share(0.0), Missing::Skip));
    writer.write("benchmark.sql", context! { confidence => own.confidence.level(), needs_baseline => true, ..scores })
}

/// Takes a row for each task, with its models and their scores, and all the models of its contest.
fn benchmark() -> Step {
    let models = param::<List<ModelId>>;
    let aggregate = Aggregate {
        observed: (),
        row: (models("models"), param::<List<f64>>("scores"), models("entrants")),
        options: (param::<Nullable<ModelId>>("baseline"), number("confidence")),
        push: |all: &mut Deferred<Benchmark>, (), (models, scores, entrants), (baseline, _)| {
            all.update(|all| all.add_task(models.zip(scores), entrants.present(), baseline))
        },
        merge: |ours, theirs| ours.update(|ours| theirs.get().map(|theirs| ours.merge(theirs))),
        finish: |all, (), (_, confidence)| -> kernel::Result<_> { Ok(all.get()?.rows(Confidence::new(confidence)?)) },
        on_fault: None,
    };
    Step::aggregate("benchmark", aggregate)
}
