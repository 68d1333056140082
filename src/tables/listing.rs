//! The macro `functions()`.

use super::definition::Definition;
use super::sql::literal;
use crate::bridge::{Function, TableMacro};

const SIGNATURE: &str = "functions()";

pub fn of(functions: &[Function], macros: &[Definition]) -> TableMacro {
    let row = |cells: [&str; 5]| format!("({})", cells.map(literal).join(", "));
    let functions = functions.iter().filter(|function| !function.is_private()).map(|function| {
        let kind = if function.is_aggregate() { "aggregate" } else { "scalar" };
        row([&function.name, kind, &function.signatures(), &function.description, &function.example])
    });
    let macros =
        macros.iter().map(|table| row([table.name, "macro", &table.signature(), table.description, table.example]));
    let itself = row([
        "functions",
        "macro",
        SIGNATURE,
        "Every function and macro of scorecast: name, kind, signature, description and example.",
        "SELECT name, kind FROM scorecast.functions()",
    ]);
    let rows: Vec<String> = functions.chain(macros).chain([itself]).collect();
    let query = format!("FROM (VALUES {}) t(name, kind, signature, description, example)", rows.join(", "));
    TableMacro { signature: SIGNATURE.into(), query }
}
