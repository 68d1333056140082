//! The macro `score_ensembles`.

use minijinja::{Value, context};

use super::arguments::{Column, Shift, Source, arguments};
use super::columns::{Choice, names};
use super::definition::{Definition, Query};
use super::error::Result;
use super::output_type::result_names;
use super::parts::long_scores::{self, LongTable, score_rows};
use super::parts::paths;
use super::sql::Writer;
use crate::bridge::{Output, Text};
use crate::kernel::ensemble::EnsembleMetrics;
use crate::kernel::screening::Samples;
use crate::kernel::transform::Transform;

arguments!(Arguments {
    source: Source,
    observed: Column = "'observed'",
    predicted: Column = "'predicted'",
    member: Column = "'sample_id'",
    transform: Transform = "'none'",
    unit: Option<Vec<Column>> = "NULL",
    joint_across: Vec<Column> = "NULL",
    shift: Shift = "0",
});

pub fn define() -> Definition {
    Definition {
        name: "score_ensembles",
        description: "The same as `score_quantiles`, for a long table of samples. With `joint_across`, there \
                      is a row for each path.",
        example: "WITH rows AS (FROM scorecast.hub_samples('hub')) FROM scorecast.score_ensembles('rows')",
        formula: "that of `ensemble_metrics`; for paths, those of `energy_score` and `variogram_score`",
        source: "Bosse and others (2022)",
        meanings: &[
            ("member", "the column that tells a forecast's members apart"),
            ("predicted", "the column of the members' values"),
        ],
        query: Query::new(query),
        steps: long_scores::steps(score_rows!(Samples, Text).only_on_lists())
            .into_iter()
            .chain(paths::steps())
            .collect(),
    }
}

fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    let Arguments { source, observed, predicted, member, transform, unit, joint_across, shift } = arguments;
    let table = LongTable {
        source,
        observed,
        predicted,
        id: member,
        id_is_number: false,
        unit,
        scale: shift.before(*transform),
    };
    if joint_across.is_empty() {
        return table.query(result_names(&EnsembleMetrics::sql_type()), Value::from(()), writer);
    }
    let barred = names([observed, predicted, member]);
    let of_paths = paths::values(joint_across, Choice::forecast_unit(unit.as_deref(), barred.clone()), barred, &[]);
    writer.write("score_ensembles_paths.sql", context! { ..of_paths, ..table.values() })
}
