//! The macro `functions()`, and what the function reference is written from.

use indexmap::IndexMap;
use serde::Serialize;

use super::definition::Definition;
use super::sql::literal;
use super::step::to_json;
use crate::bridge::{Entry, Function, Meanings, TableMacro};

const SIGNATURE: &str = "functions()";

/// What a macro's argument means, unless the macro says otherwise.
const USUAL_MEANINGS: Meanings = &[
    ("path", "the hub's folder"),
    ("models", "reads only these models' files"),
    ("first_round", "reads no file whose name starts with an earlier date"),
    ("last_round", "reads none with a later date"),
    ("target", "keeps only this target"),
    ("truth", "the files with the observations, as a path, a glob or a list of them"),
    ("as_of", "takes the observations as they stood on this date"),
    ("truth_table", "the name of a table with the observations"),
    (
        "task_ids",
        "the hub's task ids, [where DuckDB 1.x cannot find them](limits.md#duckdb-versions). Later versions ignore it",
    ),
    ("transform", "[the scale](quantiles.md#other-scales) on which to score"),
    ("shift", "a number that is added before the transform"),
    ("joint_across", "the columns along which each sample is one path"),
    ("source", "the name of a table, view, CTE or data frame"),
    ("observed", "the column of the observations"),
    ("predicted", "the column of the quantiles"),
    ("level", "the column of their levels"),
    ("metric", "the column of the score to rank on"),
    ("by", "the columns that split the source into separate groups"),
    ("baseline", "the model to set the others against"),
    ("model", "the column that names the model"),
    (
        "unit",
        "the columns that identify a forecast or a task, in place of [those inferred](leaderboard.md#which-rows-are-one-task)",
    ),
    ("metrics", "other columns of scores, which identify no task"),
    ("min_share", "leaves out the models that have less than this share of the tasks"),
    (
        "missing",
        "what a model gets for a task that it lacks: nothing ('skip'), or the score of the 'baseline' or of the 'worst' model",
    ),
    ("skip_bad", "leaves out a faulty forecast, which is otherwise an error"),
    (
        "time_column",
        "the column along which scores depend on each other, such as the round. NULL takes all tasks to be independent",
    ),
    ("confidence", "the level of the intervals and the tests"),
    ("lags", "as for `diebold_mariano`"),
    ("intervals", "the central intervals, in percent, whose coverage is given"),
    ("title", "the page's heading"),
];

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
}

impl<'a> Listed<'a> {
    fn with_entry(self, entry: Entry, arguments: impl Iterator<Item = &'a str>) -> Self {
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
        let listed =
            Self { name, kind: "macro", signature: table.signature(), description, example, ..Self::default() };
        let entry = Entry { group: None, formula, source, meanings: [meanings, USUAL_MEANINGS].concat() };
        listed.with_entry(entry, table.argument_names().map(|name| -> &'a str { name }))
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
