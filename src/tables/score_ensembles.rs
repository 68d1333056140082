//! The macro `score_ensembles`.

use minijinja::{Value, context};
use scorecast_hub::OutputType;

use super::inputs::long::{self, Rows};
use super::plan::{Definition, Part, Query, Result, Signature, arguments, template};
use super::steps::{paths, scoring};

static PART: Part = Part {
    template: template!("score_ensembles.sql"),
    uses: &[&long::PART, &scoring::PART, &paths::PART],
    steps: || vec![scoring::crps_alone()],
};

arguments!(Arguments {} with { long: long::Arguments, scoring: scoring::Arguments, paths: paths::Arguments });

pub fn define() -> Definition {
    Definition {
        name: "score_ensembles",
        description: "The same as `score_quantiles`, for a long table of samples. With `joint_across`, there \
                      is a row for each path.",
        example: "WITH rows AS (FROM scorecast.hub_samples('hub')) FROM scorecast.score_ensembles('rows')",
        formula: "that of `ensemble_metrics`; for paths, those of `energy_score` and `variogram_score`",
        source: "Bosse and others (2022)",
        meanings: &[],
        signature: Signature {
            first: "source observed predicted member transform unit joint_across shift",
            left_out: &["level", "intervals", "levels"],
            ..Signature::default()
        },
        query: Query::new(&PART, values),
    }
}

fn values(Arguments { long, scoring, paths }: &Arguments) -> Result<Value> {
    let mut table = long.table(Rows::Samples);
    if !paths.are_given() {
        table.unit = table.unit.apart_from_results(scoring.result_names(OutputType::Sample));
        let of_scoring = scoring.values(OutputType::Sample);
        return Ok(context! { has_own_crps => true, ..context! { ..of_scoring, ..table.values() } });
    }
    let (table, checks_path_unit) = paths.points_of(table, long.columns_of_values(Rows::Samples));
    let of_paths = paths.values(scoring.scale.get(), scoring.estimator, &[], &[]);
    Ok(context! { checks_path_unit, ..context! { ..of_paths, ..table.values() } })
}
