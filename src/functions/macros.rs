//! The table macros. Their SQL is in `sql/`.

use crate::bridge::TableMacro;

macro_rules! sql {
    ($name:literal) => {
        include_str!(concat!("../../sql/", $name, ".sql"))
    };
}

/// In the order of creation: each may use those before it.
pub const HELPERS: &[&str] = &[
    sql!("internal/columns"),
    sql!("internal/files"),
    sql!("internal/model_output"),
    sql!("internal/truth"),
    sql!("internal/forecasts"),
    sql!("internal/scoring"),
    sql!("internal/comparing"),
    sql!("internal/quantile_rows"),
    sql!("internal/distances"),
    sql!("internal/html"),
];

pub const PUBLIC: &[TableMacro] = &[
    TableMacro {
        sql: sql!("read_hub"),
        description: "Every row under a hubverse hub's `model-output`: model, the task ids, output_type, \
                      output_type_id and value.",
        example: "FROM scorecast.read_hub('hub')",
    },
    TableMacro {
        sql: sql!("hub_quantiles"),
        description: "A hub's quantile rows with their truth: model, the task ids, quantile_level, predicted and \
                      observed.",
        example: "FROM scorecast.hub_quantiles('hub')",
    },
    TableMacro {
        sql: sql!("hub_samples"),
        description: "A hub's sample rows with their truth: model, the task ids, sample_id, predicted and observed.",
        example: "FROM scorecast.hub_samples('hub')",
    },
    TableMacro {
        sql: sql!("score_hub"),
        description: "One row for each of a hub's forecasts: model, the task ids, observed, the metrics and problem. \
                      `output_type` is 'quantile', 'sample', 'pmf', 'mean' or 'median'.",
        example: "FROM scorecast.score_hub('hub', transform := 'log1p')",
    },
    TableMacro {
        sql: sql!("score_quantiles"),
        description: "One row for each forecast in a long table of quantiles, whose other columns identify the \
                      forecast: those columns, observed, the metrics and problem.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.score_quantiles('rows')",
    },
    TableMacro {
        sql: sql!("score_ensembles"),
        description: "The same as `score_quantiles`, for a long table of samples.",
        example: "WITH rows AS (FROM scorecast.hub_samples('hub')) FROM scorecast.score_ensembles('rows')",
    },
    TableMacro {
        sql: sql!("leaderboard"),
        description: "Models ranked by relative skill, from a table of per-forecast scores: the `by` columns, model, \
                      n, n_unscored, n_problems, the mean of each metric, relative_skill and scaled_relative_skill.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.leaderboard('scores', by := ['horizon'])",
    },
    TableMacro {
        sql: sql!("pairwise"),
        description: "Each model against each other, on the tasks that both scored: the `by` columns, model, \
                      compare_against, n, mean_scores_ratio, and the Wilcoxon test's pval and Holm's adj_pval.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.pairwise('scores')",
    },
    TableMacro {
        sql: sql!("coverage"),
        description: "From a long table of quantiles, how often each level and its central interval held the \
                      observation, and how far that is from nominal.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.coverage('rows')",
    },
    TableMacro {
        sql: sql!("quantile_pit"),
        description: "From a long table of quantiles, the PIT histogram with the levels as edges: the `by` columns, \
                      lower, upper, density and a text bar.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.quantile_pit('rows')",
    },
    TableMacro {
        sql: sql!("similarity"),
        description: "From a long table of quantiles, each pair of models' mean Cramér distance on the tasks that both \
                      forecast: the `by` columns, model_a, model_b, n and cramer_distance.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.similarity('rows')",
    },
    TableMacro {
        sql: sql!("hub_report"),
        description: "One row, `html`: a self-contained page on a hub's quantile forecasts.",
        example: "FROM scorecast.hub_report('hub', baseline := 'baseline')",
    },
];
