//! The macro `hub_ranking`.

use minijinja::{Value, context};
use scorecast_hub::{OutputType, ReadFile};

use super::inputs::hub::forecasts::Filters;
use super::inputs::scores::Layout;
use super::plan::{Column, Definition, Part, Query, Result, Signature, arguments, template};
use super::steps::lineup;
use super::{ranking, score_hub};

static PART: Part =
    Part { template: template!("hub_ranking.sql"), uses: &[&score_hub::PART, &ranking::STANDINGS], steps: Vec::new };

arguments!(Arguments {
    /// the score to rank on. NULL is `wis`, `crps`, `log_score`, `rps`, `se_point` or `ae_point`, by the output type
    metric: Option<Column> = "NULL",
} with {
    rules: lineup::Arguments,
    filters: Filters,
    scores: score_hub::Arguments,
});

pub fn define() -> Definition {
    Definition {
        name: "hub_ranking",
        description: "The rows of `ranking` for a hub, after a column `target`. Each target is ranked on its own, and the \
                      tests take the hub's rounds as their times.",
        example: "FROM scorecast.hub_ranking('hub', baseline := 'baseline')",
        formula: "that of `ranking`",
        source: "the hubverse's data standard",
        meanings: &[],
        signature: Signature {
            first: "path baseline transform target output_type metric",
            left_out: &["cluster", "joint_across", "intervals"],
            ..Signature::default()
        },
        query: Query::reading_files(&PART, values),
    }
}

fn values(Arguments { metric, rules, filters, scores }: &Arguments, read: Option<ReadFile<'_>>) -> Result<Value> {
    let usual = match scores.output_type {
        OutputType::Quantile => "wis",
        OutputType::Sample => "crps",
        OutputType::Pmf => "log_score",
        OutputType::Cdf => "rps",
        OutputType::Mean => "se_point",
        OutputType::Median => "ae_point",
    };
    let layout = Layout::of_hub(&["round", "task_number"]);
    let of_table =
        layout.table(&scores.hub.files.path.0, metric.clone().unwrap_or(Column::new("metric", usual))).values();
    let (of_rules, of_scores) = (rules.values()?, scores.values(read, |request| filters.added_to(request))?);
    Ok(context! { time => "round", ..context! { ..of_rules, ..of_table, ..of_scores } })
}
