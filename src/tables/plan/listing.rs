//! The macro `functions()`, and what the function reference and the command's options are made from.

use indexmap::IndexMap;
use serde::Serialize;

use super::arguments::Passing;
use super::definition::Definition;
use super::sql::literal;
use super::step::to_json;
use scorecast_bridge::{Function, ReferenceEntry, TableMacro};

const SIGNATURE: &str = "functions()";

#[derive(Default, Serialize)]
struct Listed<'a> {
    name: &'a str,
    kind: &'a str,
    signature: String,
    description: &'a str,
    example: &'a str,
    group: Option<(String, String)>,
    formula: &'a str,
    source: &'a str,
    arguments: IndexMap<&'a str, Option<&'a str>>,
    /// Those of a macro's arguments that take a list.
    lists: Vec<&'a str>,
}

impl<'a> Listed<'a> {
    fn with_entry(self, entry: ReferenceEntry, arguments: impl Iterator<Item = &'a str>) -> Self {
        let meaning = |name| entry.meanings.iter().find(|known| known.0 == name).map(|known| known.1);
        let arguments = arguments.map(|name| (name, meaning(name))).collect();
        Self { group: entry.group, formula: entry.formula, source: entry.source, arguments, ..self }
    }

    fn of_function(function: &'a Function) -> Self {
        let Function { name, description, example, entry, .. } = function;
        let kind = if function.is_aggregate() { "aggregate" } else { "scalar" };
        let listed = Self { name, kind, signature: function.signatures(), description, example, ..Self::default() };
        listed.with_entry(entry.clone(), function.argument_names().map(|name| -> &'a str { name }))
    }

    fn of_macro(table: &'a Definition) -> Self {
        let &Definition { name, description, example, formula, source, meanings, .. } = table;
        let lists = table.parameters().filter(|own| own.passing == Passing::List).map(|own| own.name).collect();
        let listed = Self {
            name,
            kind: "macro",
            signature: table.signature_in_sql(),
            description,
            example,
            lists,
            ..Self::default()
        };
        let declared = table.parameters().map(|parameter| (parameter.name, parameter.meaning));
        let entry = ReferenceEntry {
            group: None,
            formula,
            source,
            meanings: meanings.iter().copied().chain(declared).collect(),
        };
        listed.with_entry(entry, table.parameters().map(|parameter| -> &'a str { parameter.name }))
    }
}

/// The macro, and a private function that gives every entry as JSON.
pub fn of(functions: &[Function], macros: &[Definition]) -> (TableMacro, Function) {
    let itself = Listed {
        name: "functions",
        kind: "macro",
        signature: SIGNATURE.into(),
        description: "Every function and macro of scorecast: name, kind, signature, description and example.",
        example: "SELECT name, kind FROM scorecast.functions()",
        ..Listed::default()
    };
    let public = functions.iter().filter(|function| !function.is_private()).map(Listed::of_function);
    let all: Vec<Listed<'_>> = public.chain(macros.iter().map(Listed::of_macro)).chain([itself]).collect();
    let row = |one: &Listed<'_>| {
        format!("({})", [one.name, one.kind, &one.signature, one.description, one.example].map(literal).join(", "))
    };
    let rows: Vec<String> = all.iter().map(row).collect();
    let query = format!("FROM (VALUES {}) t(name, kind, signature, description, example)", rows.join(", "));
    let json = to_json(&all);
    (
        TableMacro { signature: SIGNATURE.into(), query },
        Function::private("scorecast", "reference").scalar((), move |()| json.clone()),
    )
}
