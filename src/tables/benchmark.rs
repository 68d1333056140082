//! The macro `benchmark`.

use minijinja::{Value, context};
use scorecast_bridge::params::param;
use scorecast_bridge::{Aggregate, Bytes, sql_struct};
use scorecast_kernel::contest::{Benchmark, BenchmarkRow, Lineup, ModelId};

use super::inputs::scores;
use super::plan::{Definition, Part, Query, Result, Signature, Step, arguments, from_bytes, template};
use super::steps::lineup::{self, task_params};
use crate::functions::Deferred;

static PART: Part = Part { template: template!("benchmark.sql"), uses: &[&lineup::PART], steps: || vec![benchmark()] };

sql_struct!(BenchmarkRow {
    model: ModelId,
    n: i64,
    n_missing: i64,
    win_rate: Option<f64>,
    skill_score: Option<f64>,
    skill_lower: Option<f64>,
    skill_upper: Option<f64>,
});

arguments!(Arguments {} with { scores: scores::Arguments, rules: lineup::Arguments });

pub fn define() -> Definition {
    Definition {
        name: "benchmark",
        description: "Models ranked over tasks on different scales, by their errors relative to the baseline's: the \
                      `by` columns, model, n, n_missing, win_rate, and skill_score with its ends.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.benchmark('scores', 'baseline')",
        formula: "skill_score = 1 − the geometric mean of score / the baseline's score, with each ratio clipped to [0.01, 100]",
        source: "Shchur and others (2025)",
        meanings: &[],
        signature: Signature {
            first: "source baseline confidence metric by model unit metrics",
            required: &["baseline"],
            left_out: &["min_share", "missing", "lags", "cluster", "weight"],
        },
        query: Query::new(&PART, values),
    }
}

fn values(Arguments { scores, rules }: &Arguments) -> Result<Value> {
    let of_rules = rules.values()?;
    Ok(context! { needs_baseline => true, ..context! { ..of_rules, ..scores.table().values() } })
}

/// Takes a row for each task, with its contest's lineup.
fn benchmark() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: task_params(),
        options: param::<Bytes>("lineup"),
        push: |all: &mut Deferred<Benchmark>, (), (ids, scores), lineup| {
            if let Ok(lineup) = from_bytes(lineup) {
                all.update(|all| all.add_task(ids.zip(scores), &lineup));
            }
        },
        merge: |ours, theirs| ours.update(|ours| theirs.get().map(|theirs| ours.merge(theirs))),
        // A lineup that could not be decoded for the tasks gives its error here.
        finish: |all, (), lineup| -> Result<_> { Ok(all.get()?.rows(from_bytes::<Lineup>(lineup)?.rules.confidence)) },
        on_fault: None,
    };
    Step::aggregate("benchmark", aggregate)
}
