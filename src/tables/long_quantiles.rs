//! The macro `long_quantiles`.

use minijinja::context;
use scorecast_bridge::params::{param, text};
use scorecast_bridge::sql_struct;

use super::inputs::wide::{self, WideQuantiles};
use super::plan::{
    Definition, NO_COLUMN, Part, Query, Result, Signature, Source, Step, arguments, own_columns, strings, template,
    texts,
};

static PART: Part = Part {
    template: template!("long_quantiles.sql"),
    uses: &[],
    steps: || vec![wide_columns(), meanings(), result_columns()],
};

arguments!(Arguments {
    /// the name of a table, view, CTE or data frame
    source: Source,
});

/// Each list has an element for each quantile column.
#[derive(Clone)]
struct Meanings {
    models: Vec<Option<String>>,
    levels: Vec<f64>,
}

sql_struct!(Meanings { models: Vec<Option<String>>, levels: Vec<f64> });

pub fn define() -> Definition {
    Definition {
        name: "long_quantiles",
        description: "A table with a column for each quantile, as rows: the other columns, `model` if the names hold \
                      one, quantile_level and predicted. It knows 0.1, q0.1, quantile_0.1, p10, q10, 10%, MODEL-lo-80, \
                      MODEL-hi-80, MODEL-median and MODEL-q-10.",
        example: "WITH wide AS (SELECT 12 AS observed, 8 AS p10, 10 AS p50, 13 AS p90) FROM scorecast.long_quantiles('wide')",
        formula: "",
        source: "",
        meanings: &[],
        signature: Signature::default(),
        query: Query::new(&PART, |Arguments { source }| Ok(context! { source => source.0.clone() })),
    }
}

/// Picks the quantiles' columns, or else those that stay as they are.
fn wide_columns() -> Step {
    Step::scalar("wide_columns", (param::<bool>("wants_quantiles"), texts("present")), |(wants_quantiles, present)| {
        let wide = WideQuantiles::new(&own_columns(&strings(present)))?;
        let results = ["model", "quantile_level", "predicted"];
        match wants_quantiles {
            true => Ok(wide.quantiles.iter().map(|column| column.name.into()).collect()),
            false => wide::other_columns(&wide.others, &results[usize::from(!wide.has_models())..]),
        }
    })
}

/// Reads the names that have this role, among any others.
fn read<'a>(role: &str, names: &[&'a str]) -> Result<WideQuantiles<'a>> {
    Ok(WideQuantiles::new(&names.iter().filter_map(|name| name.strip_prefix(role)).collect::<Vec<_>>())?)
}

fn meanings() -> Step {
    Step::of_constants("meanings", texts("names"), |names| {
        read("quantile:", &strings(names)).map(|wide| Meanings {
            models: wide.quantiles.iter().map(|column| column.model.map(String::from)).collect(),
            levels: wide.quantiles.iter().map(|column| column.level).collect(),
        })
    })
}

/// Picks the columns with the roles `other:` and `result:`, but our `model` only if the quantiles' names hold one.
/// It takes the quantiles' role too, since DuckDB reads `f(*)` as a call without arguments.
fn result_columns() -> Step {
    Step::scalar("result_columns", (text("role"), texts("present")), |(role, present)| -> Result<Vec<String>> {
        let present = strings(present);
        let has_models = read(role, &present)?.has_models();
        let is_wanted = |name: &&str| match name.split_once(':') {
            Some(("other", name)) => name != NO_COLUMN,
            Some(("result", name)) => has_models || name != "model",
            _ => false,
        };
        Ok(present.into_iter().filter(is_wanted).map(String::from).collect())
    })
}
