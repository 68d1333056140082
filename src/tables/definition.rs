//! From a macro's definition to the SQL macro and the private functions that DuckDB is given.

use std::collections::BTreeMap;

use super::arguments::{Arguments, Given, Parameter, Passing};
use super::error::{Error, Result};
use super::sql::{Writer, identifier};
use super::step::Step;
use crate::bridge::params::param;
use crate::bridge::{Function, Host, List, TableMacro, Text};

pub struct Definition {
    pub name: &'static str,
    pub description: &'static str,
    /// A whole statement, which the tests run.
    pub example: &'static str,
    /// Reading a hub takes options of `read_csv` and `read_parquet` that came with DuckDB 2.0.
    pub reads_a_hub: bool,
    pub query: Query,
    /// A step that two parts of the query share may be listed twice.
    pub steps: Vec<Step>,
}

/// The function that writes a macro's query, with the type of its arguments erased.
pub struct Query {
    parameters: &'static [Parameter],
    write: Box<Write>,
}

type Write = dyn Fn(&[Given<'_>], &Writer) -> Result<String> + Send + Sync;

impl Query {
    pub fn new<A: Arguments + 'static>(write: fn(&A, &Writer) -> Result<String>) -> Self {
        Self { parameters: A::PARAMETERS, write: Box::new(move |given, writer| write(&A::parse(given)?, writer)) }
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
        let too_old = (self.reads_a_hub && host.is_before_2_0()).then(|| host.version.clone());
        let (plan, write) = (self.function("plan"), self.query.write);
        let plan = plan.scalar(param::<List<List<Text>>>("arguments"), move |arguments| {
            if let Some(version) = too_old.clone() {
                return Err(Error::OldDuckDb { version });
            }
            let given: Vec<Given<'_>> = arguments.iter().map(|texts| Some(texts?.iter().collect())).collect();
            write(&given, &writer)
        });
        functions.into_values().chain([plan]).collect()
    }
}
