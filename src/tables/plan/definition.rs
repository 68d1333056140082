//! From a macro's definition to the SQL macro and the private functions that DuckDB is given.

use std::collections::BTreeMap;

use minijinja::Value;
use scorecast_bridge::params::param;
use scorecast_bridge::{Elements, Function, List, Meanings, Overload, TableMacro, Text, reading_files};
use scorecast_hub::ReadFile;

use super::arguments::{Arguments, Call, Given, Parameter, Passing};
use super::error::Result;
use super::part::Part;
use super::snippets;
use super::sql::{Writer, identifier};
use super::step::{Step, reader};

/// The setting that each plan gets after its arguments.
const EXTERNAL_ACCESS: &str = "enable_external_access";

pub struct Definition {
    pub name: &'static str,
    pub description: &'static str,
    /// A whole statement, which the tests run.
    pub example: &'static str,
    /// A macro that only reshapes rows has no formula, and no source.
    pub formula: &'static str,
    pub source: &'static str,
    /// For the arguments that mean something else here than their groups say.
    pub meanings: Meanings,
    pub signature: Signature,
    pub query: Query,
}

/// How a macro offers the arguments that it and its groups declare.
#[derive(Default)]
pub struct Signature {
    /// The first parameters, separated by spaces. Users may give them by position, so their order must stay. Any others
    /// follow in the order of their declarations.
    pub first: &'static str,
    /// Those that have no default here.
    pub required: &'static [&'static str],
    /// Those that this macro has no use for. They keep their defaults.
    pub left_out: &'static [&'static str],
}

/// Gives the values for a macro's template. It gets a way to read files, where DuckDB offers one.
type Plan = dyn Fn(&Call<'_>, Option<ReadFile<'_>>) -> Result<Value> + Send + Sync;

/// A macro's template and the function that fills it in, with the type of its arguments erased.
pub struct Query {
    part: &'static Part,
    parameters: Vec<Parameter>,
    plan: Box<Plan>,
}

impl Query {
    pub fn new<A: Arguments + 'static>(part: &'static Part, values: fn(&A) -> Result<Value>) -> Self {
        Self { part, parameters: A::parameters(), plan: Box::new(move |call, _| values(&A::parse(call)?)) }
    }

    /// For a query that depends on files, such as a hub's configuration.
    pub fn reading_files<A: Arguments + 'static>(
        part: &'static Part,
        values: fn(&A, Option<ReadFile<'_>>) -> Result<Value>,
    ) -> Self {
        Self { part, parameters: A::parameters(), plan: Box::new(move |call, read| values(&A::parse(call)?, read)) }
    }
}

/// Takes a list of texts for each of a macro's arguments, and gives its query.
pub type WriteQuery = Box<dyn Fn(Elements<'_, List<Text>>, Option<ReadFile<'_>>) -> Result<String> + Send + Sync>;

/// What depends on the version of DuckDB.
#[derive(Clone, Copy)]
pub struct Dialect {
    /// The part to use where a query asks for this one.
    pub part: fn(&'static Part) -> &'static Part,
    /// Adds to the values that a macro gives its template. It is told whether DuckDB's `enable_external_access` is set.
    pub more_values: fn(Value, bool) -> Result<Value>,
    /// What to register for a step.
    pub overload: fn(Step) -> Overload,
    /// The SQL that calls an aggregate step, from its name, its columns and a `FILTER` clause that may be empty.
    pub call_aggregate: fn(&str, &[String], &str) -> String,
    /// What to register for the function that writes a query.
    pub planner: fn(WriteQuery) -> Overload,
}

impl Dialect {
    pub const USUAL: Self = Self {
        part: |part| part,
        more_values: |values, _| Ok(values),
        overload: |step| step.overload,
        call_aggregate: |function, columns, filter| format!("{function}({}){filter}", columns.join(", ")),
        planner: |write| {
            reading_files(param::<List<List<Text>>>("arguments"), move |files, arguments| {
                write(arguments, Some(&reader(files)))
            })
        },
    };
}

impl Parameter {
    /// `by` is a keyword.
    fn in_sql(&self) -> String {
        if self.name == "by" { identifier(self.name) } else { self.name.into() }
    }
}

impl Definition {
    /// Every declared parameter once, in the order of the signature.
    fn all_parameters(&self) -> Vec<Parameter> {
        let mut all: Vec<Parameter> = Vec::new();
        for &parameter in &self.query.parameters {
            let default = parameter.default.filter(|_| !self.signature.required.contains(&parameter.name));
            all.extend(
                all.iter().all(|known| known.name != parameter.name).then_some(Parameter { default, ..parameter }),
            );
        }
        all.sort_by_key(|own| self.signature.first.split(' ').position(|name| name == own.name).unwrap_or(usize::MAX));
        all
    }

    /// The parameters that users see.
    pub fn parameters(&self) -> impl Iterator<Item = Parameter> {
        self.all_parameters().into_iter().filter(|parameter| !self.signature.left_out.contains(&parameter.name))
    }

    /// As in `f(source, level := 'quantile_level')`.
    pub fn signature_in_sql(&self) -> String {
        let with_default = |parameter: Parameter| match parameter.default {
            Some(default) => format!("{} := {default}", parameter.in_sql()),
            None => parameter.in_sql(),
        };
        format!("{}({})", self.name, self.parameters().map(with_default).collect::<Vec<_>>().join(", "))
    }

    fn function(&self, step: &str) -> Function {
        Function::private(self.name, &format!("{}_{step}", self.name))
    }

    /// `FROM query(plan(arguments))`. DuckDB allows no subquery there, so an argument that may be one waits beside it.
    pub fn table_macro(&self) -> TableMacro {
        let (mut planned, mut beside) = (Vec::new(), Vec::new());
        for parameter in self.all_parameters() {
            let value = match parameter.default.filter(|_| self.signature.left_out.contains(&parameter.name)) {
                Some(default) => format!("({default})"),
                None => parameter.in_sql(),
            };
            planned.push(match parameter.passing {
                Passing::Text => format!("[{value}::VARCHAR]"),
                Passing::List => format!(
                    "CASE WHEN {value} IS NULL THEN NULL WHEN typeof({value}) LIKE '%]' THEN {value}::VARCHAR[] ELSE [{value}::VARCHAR] END"
                ),
                Passing::TextOrList => format!(
                    "CASE WHEN typeof({value}) LIKE '%]' THEN ['list'] || {value}::VARCHAR[] ELSE ['text', {value}::VARCHAR] END"
                ),
                Passing::InQuery => {
                    beside.push(format!("{value}::VARCHAR AS _sc_{}", parameter.name));
                    "NULL".into()
                }
            });
        }
        planned.push(format!("[current_setting('{EXTERNAL_ACCESS}')::VARCHAR]"));
        let mut query = format!("FROM query({}([{}]))", self.function("plan").name, planned.join(", "));
        if !beside.is_empty() {
            // A SELECT without FROM would stop DuckDB's progress bar.
            let one_row = "FROM range(1) AS _sc_one(_sc_one)";
            query = format!("WITH _sc_arguments AS MATERIALIZED (SELECT {} {one_row}) {query}", beside.join(", "));
        }
        TableMacro { signature: self.signature_in_sql(), query }
    }

    /// The macro's own part and all that it uses, each by the path under which templates include it.
    fn parts(&self, dialect: Dialect) -> BTreeMap<&'static str, &'static Part> {
        let (mut parts, mut waiting) = (BTreeMap::new(), vec![self.query.part, &snippets::SOURCE]);
        while let Some(asked_for) = waiting.pop() {
            let part = (dialect.part)(asked_for);
            if parts.insert(asked_for.path(), part).is_none() {
                waiting.extend(part.uses);
            }
        }
        parts
    }

    /// The steps, and the function that writes the query. It is an error if two steps have one name.
    pub fn private_functions(self, dialect: Dialect) -> std::result::Result<Vec<Function>, String> {
        let (parts, mut functions) = (self.parts(dialect), BTreeMap::new());
        for step in parts.values().flat_map(|part| (part.steps)()) {
            let (name, function) = (step.name.clone(), self.function(&step.name));
            if functions.insert(name.clone(), function.with((dialect.overload)(step))).is_some() {
                return Err(format!("{} has two steps called {name}, which is a bug in scorecast", self.name));
            }
        }
        let writer = Writer::new(
            parts.iter().map(|(&path, part)| (path, part.template.1)).collect(),
            functions.iter().map(|(name, function)| (name.clone(), function.name.clone())),
            dialect.call_aggregate,
        );
        let names: Vec<&str> =
            self.all_parameters().iter().map(|parameter| parameter.name).chain([EXTERNAL_ACCESS]).collect();
        let (planner, Query { part, plan, .. }) = (self.function("plan"), self.query);
        let write: WriteQuery = Box::new(move |arguments, read| {
            let given = arguments.iter().map(|texts| -> Given<'_> { Some(texts?.iter().collect()) });
            let call = Call(names.iter().copied().zip(given).collect());
            writer.write(part.path(), (dialect.more_values)(plan(&call, read)?, call.parse(EXTERNAL_ACCESS)?)?)
        });
        Ok(functions.into_values().chain([planner.with((dialect.planner)(write))]).collect())
    }
}
