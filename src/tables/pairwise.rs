//! The macro `pairwise`.

use minijinja::{Value, context};
use scorecast_bridge::params::param;
use scorecast_bridge::{Aggregate, Bytes, sql_struct};
use scorecast_kernel::contest::{Comparison, ModelId, Series, SeriesByModel, compare_series};

use super::inputs::scores;
use super::plan::{Definition, Part, Query, Result, Signature, Step, arguments, template};
use super::steps::ORDERED_PAIRS;
use super::steps::lineup::{self, task_params};
use crate::functions::Deferred;

static PART: Part = Part {
    template: template!("pairwise.sql"),
    uses: &[&lineup::PART, &ORDERED_PAIRS],
    steps: || vec![series(), test_pair()],
};

sql_struct!(Series { model: ModelId, scores: Vec<u8>, has_ratios: bool });
sql_struct!(Comparison {
    model: ModelId,
    compare_against: ModelId,
    n: i64,
    mean_scores_ratio: Option<f64>,
    pval: Option<f64>,
});

arguments!(Arguments {} with { scores: scores::Arguments, rules: lineup::Arguments });

pub fn define() -> Definition {
    Definition {
        name: "pairwise",
        description: "Each model against each other, on the tasks that both scored: the `by` columns, model, \
                      compare_against, n, mean_scores_ratio, and the Wilcoxon test's pval and Holm's adj_pval.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.pairwise('scores')",
        formula: "mean_scores_ratio = the ratio of the two sums of scores on the tasks that both have",
        source: "Cramer and others (2022), Wilcoxon (1945) and Holm (1979)",
        meanings: &[],
        signature: Signature {
            first: "source metric by baseline model unit metrics min_share missing",
            required: &[],
            left_out: &["confidence", "lags", "cluster", "weight"],
        },
        query: Query::new(&PART, values),
    }
}

fn values(Arguments { scores, rules }: &Arguments) -> Result<Value> {
    let of_rules = rules.values()?;
    Ok(context! { ..of_rules, ..scores.table().values() })
}

/// Takes a row for each task, with its models and their scores.
fn series() -> Step {
    let aggregate = Aggregate {
        observed: (),
        row: task_params(),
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
