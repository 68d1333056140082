//! Writing SQL. This is the only place that quotes a name or a text.
//!
//! A template quotes every value that it is given, unless the value is marked as SQL already.

use std::collections::BTreeMap;

use minijinja::value::{Kwargs, Rest, ValueKind};
use minijinja::{AutoEscape, Environment, UndefinedBehavior, Value};

use super::error::Result;
use super::step::to_bytes;

pub fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}

pub fn identifier(name: &str) -> String {
    format!("\"{}\"", name.replace('"', "\"\""))
}

/// Marks text as SQL, which a template then inserts as it is.
pub fn code(sql: String) -> Value {
    Value::from_safe_string(sql)
}

/// Settings as a constant, for a step that takes them with every row.
pub fn settings(value: &impl serde::Serialize) -> Value {
    let escaped: String = to_bytes(value).iter().map(|byte| format!("\\x{byte:02X}")).collect();
    code(format!("'{escaped}'::BLOB"))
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

/// Fills in one macro's templates.
pub struct Writer(Environment<'static>);

impl Writer {
    /// `templates` has each one's text by its path. Each is parsed when it is first used.
    ///
    /// `steps` has the short name of each private function, and the name that it is registered under. A template calls
    /// a scalar as `{{ rust.name }}(...)`, and an aggregate as `{{ aggregate("name", "column", ..., filter="column") }}`.
    pub fn new(
        templates: BTreeMap<&'static str, &'static str>,
        steps: impl Iterator<Item = (String, String)>,
        call_aggregate: fn(&str, &[String], &str) -> String,
    ) -> Self {
        let mut environment = Environment::empty();
        environment.set_loader(move |path: &str| Ok(templates.get(path).map(|sql| sql.to_string())));
        environment.set_undefined_behavior(UndefinedBehavior::Strict);
        environment.set_auto_escape_callback(|_| AutoEscape::Custom("sql".into()));
        environment.set_formatter(|out, _, value| Ok(out.write_str(&constant(value)?)?));
        environment.add_test("defined", minijinja::tests::is_defined);
        environment.add_filter("identifier", |name: &str| code(identifier(name)));

        let rust = Value::from_pairs(steps.map(|(name, registered)| (name, code(registered))));
        environment.add_global("rust", rust.clone());
        environment.add_function("aggregate", move |name: &str, columns: Rest<Value>, options: Kwargs| {
            let filter = options.get::<Option<&str>>("filter")?;
            let filter = filter.map(|column| format!(" FILTER ({})", identifier(column))).unwrap_or_default();
            let columns: Vec<String> = columns.iter().map(|column| identifier(&column.to_string())).collect();
            Ok::<_, minijinja::Error>(code(call_aggregate(&constant(&rust.get_attr(name)?)?, &columns, &filter)))
        });
        Self(environment)
    }

    pub fn write(&self, template: &str, values: Value) -> Result<String> {
        Ok(self.0.get_template(template)?.render(values)?)
    }
}
