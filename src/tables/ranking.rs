//! The macro `ranking`.

use super::arguments::{Column, RunTimeText, Share, Source, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::intervals;
use super::parts::tasks::shared_arguments;
use super::sql::Writer;
use super::step::Step;
use crate::bridge::params::param;
use crate::bridge::{Aggregate, List, Nullable, sql_struct};
use crate::functions::Deferred;
use crate::kernel::compare::{Confidence, Missing, ModelId, Standing, Standings};

sql_struct!(Standing {
    model: ModelId,
    rank: Option<i64>,
    n: i64,
    score: f64,
    relative_skill: Option<f64>,
    win_rate: Option<f64>,
    has_ratios: bool,
});

arguments!(Arguments {
    source: Source,
    time_column: Option<Column>,
    baseline: RunTimeText = "NULL",
    confidence: Confidence = "0.95",
    lags: Option<f64> = "NULL",
    metric: Column = "'wis'",
    by: Vec<Column> = "[]",
    model: Column = "'model'",
    unit: Option<Vec<Column>> = "NULL",
    metrics: Option<Vec<Column>> = "NULL",
    min_share: Share = "0",
    missing: Missing = "'skip'",
});

pub fn define() -> Definition {
    Definition {
        name: "ranking",
        description: "The models, best first, and how far their order is more than luck: the `by` columns, model, \
                      rank, n, share, score, relative_skill, win_rate, the ratio to the baseline with its ends, \
                      beats and beaten_by.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) \
                  FROM scorecast.ranking('scores', 'reference_date', baseline := 'baseline')",
        formula: "relative_skill is that of `leaderboard`, and the ratio and the tests are those of `compare`",
        source: "Cramer and others (2022), and Diebold and Mariano (1995)",
        meanings: &[],
        query: Query::new(query),
        steps: intervals::steps().into_iter().chain([standings()]).collect(),
    }
}

fn query(own: &Arguments, writer: &Writer) -> Result<String> {
    let scores = shared_arguments!(own, own.min_share, own.missing);
    writer.write("ranking.sql", intervals::values(&scores, own.time_column.as_ref(), own.confidence, own.lags)?)
}

/// Takes a row for each task, with its models and their scores.
fn standings() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<ModelId>>("models"), param::<List<f64>>("scores")),
        options: param::<Nullable<ModelId>>("baseline"),
        push: |all: &mut Deferred<Standings>, (), (models, scores), _| {
            all.update(|all| all.add_task(models.zip(scores)))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |all, (), baseline| all.get().and_then(|all| all.standings(baseline)),
        on_fault: None,
    };
    Step::aggregate("standings", aggregate)
}
