//! The in-memory catalog that holds the table macros, so that nothing is written to a user's file.

use duckdb::Connection;

use super::declaration::{Extension, Function};

/// The second name serves when the user's own database has the first.
const CATALOGS: [&str; 2] = ["scorecast", "scorecast_macros"];

/// Creates the macros. Where DuckDB is `too_old` for them, they give that reason as an error.
/// If no catalog can be attached there are no macros, and the functions still work.
pub fn install(connection: &Connection, extension: &Extension, too_old: Option<&str>) -> duckdb::Result<()> {
    let attach = |name: &&str| connection.execute_batch(&format!("ATTACH ':memory:' AS {name} (READ_WRITE)")).is_ok();
    let Some(catalog) = CATALOGS.into_iter().find(attach) else { return Ok(()) };

    let mut statements = vec![listing(extension)];
    match too_old {
        None => {
            statements.push("CREATE SCHEMA scorecast.internal".into());
            statements.extend(extension.helpers.iter().map(|&sql| sql.into()));
            statements.extend(extension.macros.iter().map(|table| table.sql.into()));
        }
        Some(reason) => statements.extend(extension.macros.iter().map(|table| {
            let message = literal(&format!("{}: this macro {reason}; upgrade DuckDB", table.name()));
            // DuckDB 1.x binds a macro as it creates it, until it meets a parameter.
            let signature = table.signature();
            let first = signature.split(['(', ',', ')']).nth(1).unwrap_or_default();
            let failure = format!("_scorecast_fail(concat({message}, left({first}::VARCHAR, 0)))");
            format!("CREATE MACRO scorecast.main.{signature} AS TABLE FROM query({failure})")
        })),
    }
    statements.iter().try_for_each(|sql| {
        let sql = sql.replace("scorecast.main.", &format!("{catalog}.main."));
        connection.execute_batch(&sql.replace("scorecast.internal", &format!("{catalog}.internal")))
    })
}

/// The macro `functions()`.
fn listing(extension: &Extension) -> String {
    let functions = extension.functions.iter().filter(|function| !function.is_private()).map(|function| {
        let kind = if function.is_aggregate() { "aggregate" } else { "scalar" };
        row([&function.name, kind, &signatures(function), &function.description, &function.example])
    });
    let macros = extension
        .macros
        .iter()
        .map(|table| row([&table.name(), "macro", &table.signature(), table.description, table.example]));
    let itself = row([
        "functions",
        "macro",
        "functions()",
        "Every function and macro of scorecast: name, kind, signature, description and example.",
        "SELECT name, kind FROM scorecast.functions()",
    ]);
    let rows: Vec<String> = functions.chain(macros).chain([itself]).collect();
    format!(
        "CREATE MACRO scorecast.main.functions() AS TABLE FROM (VALUES {}) t(name, kind, signature, description, example)",
        rows.join(", ")
    )
}

/// One line for each overload.
fn signatures(function: &Function) -> String {
    let lines: Vec<String> = function.overloads.iter().map(|overload| overload.signature(&function.name)).collect();
    lines.join("\n")
}

fn row(cells: [&str; 5]) -> String {
    format!("({})", cells.map(literal).join(", "))
}

fn literal(text: &str) -> String {
    format!("'{}'", text.replace('\'', "''"))
}
