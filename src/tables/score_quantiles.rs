//! The macro `score_quantiles`.

use minijinja::{Value, context};
use scorecast_hub::OutputType;

use super::inputs::long::{self, Rows};
use super::inputs::unit::model_check;
use super::plan::{Choice, Column, Definition, Part, Query, Result, Signature, arguments, template};
use super::steps::scoring;

static PART: Part = Part {
    template: template!("score_quantiles.sql"),
    uses: &[&long::PART, &model_check::PART, &scoring::PART],
    steps: Vec::new,
};

arguments!(Arguments {
    /// the column that names the model, by which a task's forecasts are found. If it is NULL, or the source has no `model`, each forecast is scored on its own levels
    model: Option<Column> = "'model'",
} with { long: long::Arguments, scoring: scoring::Arguments });

pub fn define() -> Definition {
    Definition {
        name: "score_quantiles",
        description: "One row for each forecast in a long table of quantiles: the columns that identify it, observed, \
                      the metrics and problem. Those columns are `unit`, or else all the others. `intervals` \
                      are the percentages whose coverage is given. `shift` is added before the `transform`.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.score_quantiles('rows')",
        formula: "that of `quantile_metrics`",
        source: "Bracher, Ray, Gneiting and Reich (2021)",
        meanings: &[],
        signature: Signature {
            first: "source observed predicted level transform unit intervals shift model levels",
            left_out: &["member", "estimator"],
            ..Signature::default()
        },
        query: Query::new(&PART, values),
    }
}

fn values(Arguments { model, long, scoring }: &Arguments) -> Result<Value> {
    let mut table = long.table(Rows::Quantiles);
    if let Some(model) = model {
        table.model.clone_from(&model.name);
        // This adds no column, but refuses a name that the source lacks.
        table = table.with_in_unit(Choice::unless_absent(model, "model").without(vec![model.name.clone()]));
    }
    table.unit = table.unit.apart_from_results(scoring.result_names(OutputType::Quantile));
    let of_scoring = scoring.values(OutputType::Quantile);
    let checks_model = model.is_some() && table.checks_unit && scoring.common.levels.is_none();
    Ok(context! { checks_model, compares_levels => model.is_some(), ..context! { ..of_scoring, ..table.values() } })
}
