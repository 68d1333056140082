//! The macro `score_series`.

use minijinja::{Value, context};
use scorecast_bridge::{Output, many_numbers};
use scorecast_kernel::series::{ModelScorer, SeriesMetrics};

use super::inputs::series::{self, Arguments, FIRST_PARAMETERS, FIRST_VALUE, ModelPlan, WideRow};
use super::plan::{Definition, Part, Query, Result, Signature, Step, from_bytes, template};

static PART: Part =
    Part { template: template!("score_series.sql"), uses: &[&series::PART], steps: || vec![score_row(), is_covered()] };

pub fn define() -> Definition {
    Definition {
        name: "score_series",
        description: "One row for each row and model of a wide table, such as a library's cross-validation: the other \
                      columns, model, observed, ae_point, se_point, quantile_score, each interval's coverage, mase, msse, \
                      scaled_pinball and problem.",
        example: "WITH past AS (SELECT 'tea' AS unique_id, ds, 2 * ds AS y FROM range(1, 5) t(ds)), \
                  wide AS (SELECT 'tea' AS unique_id, 5 AS ds, 10 AS y, 9.0::DOUBLE AS ETS, 6 AS \"ETS-lo-80\", 12 AS \"ETS-hi-80\") \
                  FROM scorecast.score_series('wide', history := 'past')",
        formula: "mase = ae_point / the mean of |d|, msse = se_point / the mean of d², and scaled_pinball = quantile_score / 2 / \
                  the mean of |d|, where d is the history's change over one season",
        source: "Hyndman and Koehler (2006), and Makridakis, Spiliotis and Assimakopoulos (2022)",
        meanings: &[],
        signature: Signature { first: FIRST_PARAMETERS, ..Signature::default() },
        query: Query::new(&PART, values),
    }
}

fn values(arguments: &Arguments) -> Result<Value> {
    let coverage_names: Vec<String> = arguments.intervals.names().collect();
    let results = SeriesMetrics::sql_type()
        .field_names()
        .chain(["observed"])
        .map(String::from)
        .chain(coverage_names.clone())
        .collect();
    Ok(context! { coverage_names, ..arguments.values(&arguments.layout(&[], results), false)? })
}

fn score_row() -> Step {
    let overload = many_numbers(|plan, rows, columns| -> Result<Vec<SeriesMetrics>> {
        let plan: ModelPlan = from_bytes(plan)?;
        let scorer = ModelScorer::new(&plan.columns, &plan.common);
        let whole = |column: usize| columns.get(column)?.slice(rows.clone());
        let totals = whole(0)
            .and_then(|observed| scorer.totals(observed, |place| whole(FIRST_VALUE + place)))
            .unwrap_or_default();
        let score = |(index, row): (usize, usize)| {
            let row = WideRow { columns, row };
            scorer.metrics(row.observed(), |place| row.value(place), row.errors(), totals.get(index).copied())
        };
        Ok(rows.enumerate().map(score).collect())
    });
    Step::new("score_row", overload)
}

/// The number after the observation is the interval's place among the `intervals`, and is a constant. The next is not read.
fn is_covered() -> Step {
    let overload = many_numbers(|plan, rows, columns| -> Result<Vec<Option<bool>>> {
        let plan: ModelPlan = from_bytes(plan)?;
        let range = columns.get(1).and_then(|places| plan.intervals.get(*places.get(rows.start)? as usize));
        let ends = range.and_then(|&range| plan.columns.interval(range));
        let Some([lower, upper]) = ends else { return Ok(vec![None; rows.len()]) };
        let covers = |observed: f64, lower: f64, upper: f64| {
            (observed.is_finite() & !lower.is_nan() & !upper.is_nan())
                .then_some((lower <= observed) & (observed <= upper))
        };
        let whole =
            [0, FIRST_VALUE + lower, FIRST_VALUE + upper].map(|column| columns.get(column)?.slice(rows.clone()));
        let of_row = |row: WideRow<'_>| covers(row.observed()?, row.value(lower)?, row.value(upper)?);
        Ok(match whole {
            [Some(observed), Some(lower), Some(upper)] => observed
                .iter()
                .zip(lower)
                .zip(upper)
                .map(|((&observed, &lower), &upper)| covers(observed, lower, upper))
                .collect(),
            _ => rows.map(|row| of_row(WideRow { columns, row })).collect(),
        })
    });
    Step::new("is_covered", overload)
}
