//! The in-memory catalog that holds the table macros, so that nothing is written to a user's file.

use duckdb::Connection;

use super::declaration::TableMacro;

/// The second name serves when the user's own database has the first.
const CATALOGS: [&str; 2] = ["scorecast", "scorecast_macros"];

/// Creates all the macros, or none. If no catalog can be attached there are none, and the functions still work.
pub fn install(connection: &Connection, macros: &[TableMacro]) -> duckdb::Result<()> {
    let attach = |name: &&str| connection.execute_batch(&format!("ATTACH ':memory:' AS {name} (READ_WRITE)")).is_ok();
    let Some(catalog) = CATALOGS.into_iter().find(attach) else { return Ok(()) };
    let create = |TableMacro { signature, query }: &TableMacro| {
        connection.execute_batch(&format!("CREATE MACRO {catalog}.main.{signature} AS TABLE {query}"))
    };
    macros.iter().try_for_each(create).inspect_err(|_| {
        // The error to report is the first one.
        let _ = connection.execute_batch(&format!("DETACH {catalog}"));
    })
}
