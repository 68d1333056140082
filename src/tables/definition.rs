//! From a macro's definition to the SQL macro and the private functions that DuckDB is given.

use std::collections::BTreeMap;

use super::arguments::{Arguments, Given, Parameter, Passing};
use super::error::Result;
use super::sql::{Writer, identifier};
use super::step::{Step, reader};
use crate::bridge::params::param;
use crate::bridge::{Elements, Function, Host, List, Meanings, TableMacro, Text, reading_files};
use crate::hub::ReadFile;

pub struct Definition {
    pub name: &'static str,
    pub description: &'static str,
    /// A whole statement, which the tests run.
    pub example: &'static str,
    /// These three are for the reference, as in [`crate::bridge::Entry`]. A macro that only reshapes rows has no formula.
    pub formula: &'static str,
    pub source: &'static str,
    pub meanings: Meanings,
    pub query: Query,
    /// A step that two parts of the query share may be listed twice.
    pub steps: Vec<Step>,
}

/// The function that writes a macro's query, with the type of its arguments erased.
pub struct Query {
    parameters: &'static [Parameter],
    write: Write,
}

enum Write {
    FromArguments(Box<WriteFromArguments>),
    ReadingFiles(Box<WriteReadingFiles>),
}

type WriteFromArguments = dyn Fn(&[Given<'_>], &Writer) -> Result<String> + Send + Sync;
type WriteReadingFiles = dyn Fn(&[Given<'_>], &Writer, Option<ReadFile<'_>>) -> Result<String> + Send + Sync;

impl Query {
    pub fn new<A: Arguments + 'static>(write: fn(&A, &Writer) -> Result<String>) -> Self {
        let write = Write::FromArguments(Box::new(move |given, writer| write(&A::parse(given)?, writer)));
        Self { parameters: A::PARAMETERS, write }
    }

    /// For a query that depends on files, such as a hub's configuration. DuckDB 1.x gives it nothing to read them with.
    pub fn reading_files<A: Arguments + 'static>(
        write: fn(&A, &Writer, Option<ReadFile<'_>>) -> Result<String>,
    ) -> Self {
        let write = Write::ReadingFiles(Box::new(move |given, writer, read| write(&A::parse(given)?, writer, read)));
        Self { parameters: A::PARAMETERS, write }
    }
}

impl Parameter {
    /// `by` is a keyword.
    fn in_sql(&self) -> String {
        if self.name == "by" { identifier(self.name) } else { self.name.into() }
    }
}

impl Definition {
    /// As in `f(source, level := 'quantile_level')`.
    pub fn signature(&self) -> String {
        let with_default = |parameter: &Parameter| match parameter.default {
            Some(default) => format!("{} := {default}", parameter.in_sql()),
            None => parameter.in_sql(),
        };
        format!("{}({})", self.name, self.query.parameters.iter().map(with_default).collect::<Vec<_>>().join(", "))
    }

    pub fn argument_names(&self) -> impl Iterator<Item = &'static str> {
        self.query.parameters.iter().map(|parameter| parameter.name)
    }

    fn function(&self, step: &str) -> Function {
        Function::private(self.name, &format!("{}_{step}", self.name))
    }

    /// `FROM query(plan(arguments))`. Arguments that DuckDB does not allow there wait beside it, in `_sc_arguments`.
    pub fn table_macro(&self) -> TableMacro {
        let (mut planned, mut beside, mut checks) = (Vec::new(), Vec::new(), String::new());
        for parameter in self.query.parameters {
            let name = parameter.in_sql();
            planned.push(match parameter.passing {
                Passing::Text => format!("[{name}::VARCHAR]"),
                Passing::List => format!(
                    "CASE WHEN {name} IS NULL THEN NULL WHEN typeof({name}) LIKE '%]' THEN {name}::VARCHAR[] ELSE [{name}::VARCHAR] END"
                ),
                Passing::TextOrList => format!(
                    "CASE WHEN typeof({name}) LIKE '%]' THEN ['list'] || {name}::VARCHAR[] ELSE ['text', {name}::VARCHAR] END"
                ),
                Passing::Beside { check } => {
                    beside.push(format!("{name}::VARCHAR AS _sc_{}", parameter.name));
                    let check = check.map(|step| self.function(step).name);
                    checks.extend(check.map(|check| format!(" AND {check}({name}::VARCHAR)")));
                    "NULL".into()
                }
            });
        }
        let mut query = format!("FROM query({}([{}]))", self.function("plan").name, planned.join(", "));
        if !beside.is_empty() {
            // A SELECT without FROM would stop DuckDB's progress bar.
            let one_row = format!("FROM range(1) AS _sc_one(_sc_one) WHERE true{checks}");
            query = format!("WITH _sc_arguments AS MATERIALIZED (SELECT {} {one_row}) {query}", beside.join(", "));
        }
        TableMacro { signature: self.signature(), query }
    }

    /// The steps, and the function that plans the query.
    pub fn private_functions(mut self, host: &Host) -> Vec<Function> {
        let has_aggregates = !host.is_before_2_0();
        let mut functions = BTreeMap::new();
        for Step { name, overload, twin } in std::mem::take(&mut self.steps) {
            let function = self.function(&name).with(twin.filter(|_| !has_aggregates).unwrap_or(overload));
            functions.insert(name, function);
        }
        let names = functions.iter().map(|(name, function)| (name.clone(), function.name.clone()));
        let writer = Writer::new(names, has_aggregates);
        let (plan, arguments) = (self.function("plan"), param::<List<List<Text>>>("arguments"));
        let plan = match self.query.write {
            Write::FromArguments(write) => plan.scalar(arguments, move |arguments| write(&given(arguments), &writer)),
            Write::ReadingFiles(write) if host.is_before_2_0() => {
                plan.scalar(arguments, move |arguments| write(&given(arguments), &writer, None))
            }
            Write::ReadingFiles(write) => plan.with(reading_files(arguments, move |files, arguments| {
                write(&given(arguments), &writer, Some(&reader(files)))
            })),
        };
        functions.into_values().chain([plan]).collect()
    }
}

fn given(arguments: Elements<'_, List<Text>>) -> Vec<Given<'_>> {
    arguments.iter().map(|texts| Some(texts?.iter().collect())).collect()
}
