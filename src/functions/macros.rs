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
    sql!("internal/cells"),
    sql!("internal/files"),
    sql!("internal/model_output"),
    sql!("internal/truth"),
    sql!("internal/forecasts"),
    sql!("internal/scoring"),
    sql!("internal/comparing"),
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
        sql: sql!("score_hub"),
        description: "One row for each of a hub's forecasts: model, the task ids, observed, the metrics and problem.",
        example: "FROM scorecast.score_hub('hub', transform := 'log1p')",
    },
    TableMacro {
        sql: sql!("score_quantiles"),
        description: "One row for each forecast in a long table of quantiles, whose other columns identify the \
                      forecast: those columns, observed, the metrics and problem.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.score_quantiles('rows')",
    },
    TableMacro {
        sql: sql!("leaderboard"),
        description: "Models ranked by relative skill, from a table of per-forecast scores: the `by` columns, model, \
                      n, n_unscored, n_problems, the mean of each metric, relative_skill and scaled_relative_skill.",
        example: "WITH scores AS (FROM scorecast.score_hub('hub')) FROM scorecast.leaderboard('scores', by := ['horizon'])",
    },
];
