//! The macro `pairwise`.

use super::definition::{Definition, Query};
use super::error::Result;
use super::parts::tasks::{self, Arguments};
use super::sql::Writer;
use super::step::Step;
use crate::bridge::params::param;
use crate::bridge::{Aggregate, Bytes, List, sql_struct};
use crate::functions::Deferred;
use crate::kernel::compare::{BothWays, Comparison, ModelId, Series, SeriesByModel, compare_series};

sql_struct!(Series { model: ModelId, scores: Vec<u8>, has_ratios: bool });
sql_struct!(BothWays<T> where T { pval: Option<f64>, forth: T, back: T });
sql_struct!(Comparison {
    model: ModelId,
    compare_against: ModelId,
    n: i64,
    mean_scores_ratio: Option<f64>,
    pval: Option<f64>,
});

pub fn define() -> Definition {
    Definition {
        name: "pairwise",
        description: "Each model against each other, on the tasks that both scored: the `by` columns, model, \
                      compare_against, n, mean_scores_ratio, and the Wilcoxon test's pval and Holm's adj_pval.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.pairwise('scores')",
        formula: "mean_scores_ratio = the ratio of the two sums of scores on the tasks that both have",
        source: "Cramer and others (2022), Wilcoxon (1945) and Holm (1979)",
        meanings: &[],
        query: Query::new(query),
        steps: tasks::steps().into_iter().chain([series(), test_pair()]).collect(),
    }
}

fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    writer.write("pairwise.sql", tasks::values(arguments))
}

/// Takes a row for each task, with its models and their scores.
fn series() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: (param::<List<ModelId>>("models"), param::<List<f64>>("scores")),
        options: (),
        push: |all: &mut Deferred<SeriesByModel>, (), (models, scores), ()| {
            all.update(|all| all.add_task(models.zip(scores)))
        },
        merge: |ours, theirs| ours.update(|ours| ours.merge(theirs.get()?)),
        finish: |all, (), ()| all.get().and_then(SeriesByModel::series),
        on_fault: None,
    };
    Step::aggregate("series", aggregate)
}

fn test_pair() -> Step {
    let series = || (param::<ModelId>("model"), param::<Bytes>("scores"));
    Step::scalar("test_pair", (series(), series(), param::<bool>("has_ratios")), |(first, second, has_ratios)| {
        let [first, second] = [first, second].map(|(model, scores)| Series { model, scores, has_ratios });
        compare_series(first, second)
    })
}
