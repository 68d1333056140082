//! Writing SQL. This is the only place that quotes a name or a text.
//!
//! A template quotes every value that it is given, unless the value is marked as SQL already.

use std::sync::LazyLock;

use minijinja::value::{Kwargs, Rest, ValueKind};
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};

use super::error::Result;

macro_rules! templates {
    ($($name:literal),+ $(,)?) => {
        [$(($name, include_str!(concat!("../../sql/", $name)))),+]
    };
}

const TEMPLATES: &[(&str, &str)] = &templates![
    "benchmark.sql",
    "compare.sql",
    "coverage.sql",
    "hub_quantiles.sql",
    "hub_report.sql",
    "hub_samples.sql",
    "leaderboard.sql",
    "long_ensembles.sql",
    "long_quantiles.sql",
    "pairwise.sql",
    "quantile_pit.sql",
    "ranking.sql",
    "read_hub.sql",
    "report.sql",
    "score_hub.sql",
    "score_hub_paths.sql",
    "score_ensembles_paths.sql",
    "similarity.sql",
    "parts/adjusted.sql",
    "parts/distances.sql",
    "parts/entrants.sql",
    "parts/hub_files.sql",
    "parts/hub_files_before_2_0.sql",
    "parts/hub_forecasts.sql",
    "parts/hub_snippets.sql",
    "parts/intervals.sql",
    "parts/long_scores.sql",
    "parts/page.sql",
    "parts/paths.sql",
    "parts/placings.sql",
    "parts/snippets.sql",
    "parts/source.sql",
    "parts/split_check.sql",
    "parts/tasks.sql",
    "parts/times.sql",
];

pub fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

/// A name for a reader to copy, which has quotes unless it is a plain word.
pub fn plain_or_quoted(name: &str) -> String {
    if name.bytes().all(|byte| byte.is_ascii_alphabetic() || byte == b'_') { name.into() } else { identifier(name) }
}

pub fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Marks text as SQL, which a template then inserts as it is.
pub fn code(sql: String) -> Value {
    Value::from_safe_string(sql)
}

/// A template's value as SQL. Its lists hold text.
fn constant(value: &Value) -> std::result::Result<String, minijinja::Error> {
    Ok(match value.kind() {
        ValueKind::None => "NULL".into(),
        ValueKind::String if !value.is_safe() => literal(&value.to_string()),
        ValueKind::Seq => {
            let items: Vec<String> = value.try_iter()?.map(|item| literal(&item.to_string())).collect();
            format!("[{}]::VARCHAR[]", items.join(", "))
        }
        // Without an exponent, DuckDB would read a decimal, and round it twice.
        ValueKind::Number if !value.is_integer() => format!("{:e}", f64::try_from(value.clone())?),
        ValueKind::Undefined => return Err(minijinja::ErrorKind::UndefinedError.into()),
        _ => value.to_string(),
    })
}

/// Each template is parsed when it is first used.
static ENVIRONMENT: LazyLock<Environment<'static>> = LazyLock::new(|| {
    let mut environment = Environment::empty();
    environment.set_loader(|name: &str| {
        Ok(TEMPLATES.iter().find(|(known, _)| *known == name).map(|(_, sql)| sql.to_string()))
    });
    environment.set_undefined_behavior(UndefinedBehavior::Strict);
    environment.set_auto_escape_callback(|_| AutoEscape::Custom("sql".into()));
    environment.set_formatter(|out, _, value| Ok(out.write_str(&constant(value)?)?));
    environment.add_filter("identifier", |name: &str| code(identifier(name)));
    environment
});

/// Fills in one macro's templates.
pub struct Writer {
    /// What every template is given.
    shared: Value,
}

impl Writer {
    /// `steps` has the short name of each private function, and the name that it is registered under. A template calls
    /// a scalar as `{{ rust.name }}(...)`, and an aggregate as `{{ aggregate("name", "column", ..., filter="column") }}`.
    ///
    /// Without `has_aggregates`, that becomes a call of the aggregate's twin on lists.
    pub fn new(steps: impl Iterator<Item = (String, String)>, has_aggregates: bool) -> Self {
        let rust = Value::from_pairs(steps.map(|(name, registered)| (name, code(registered))));
        let functions = rust.clone();
        let aggregate = move |name: &str, columns: Rest<Value>, options: Kwargs| {
            let function = constant(&functions.get_attr(name)?)?;
            let filter = options.get::<Option<&str>>("filter")?;
            let filter = filter.map(|column| format!(" FILTER ({})", identifier(column))).unwrap_or_default();
            let columns = columns.iter().map(|column| identifier(&column.to_string()));
            Ok::<_, minijinja::Error>(code(if has_aggregates {
                format!("{function}({}){filter}", columns.collect::<Vec<_>>().join(", "))
            } else {
                let lists: Vec<String> = columns.map(|column| format!("list({column}){filter}")).collect();
                format!("{function}({})", lists.join(", "))
            }))
        };
        Self {
            shared: minijinja::context! { rust, is_before_2_0 => !has_aggregates, aggregate => Value::from_function(aggregate) },
        }
    }

    pub fn write(&self, template: &str, values: Value) -> Result<String> {
        Ok(ENVIRONMENT.get_template(template)?.render(minijinja::context! { ..values, ..self.shared.clone() })?)
    }
}
