//! Runs each script in `tests/sql` against real DuckDB, which `sql_driver.py` hosts.

use std::io::{self, BufRead, BufReader, Write};
use std::path::Path;
use std::process::{Child, ChildStdout, Command, Stdio};

use sqllogictest::{DB, DBOutput, DefaultColumnType, Runner};

struct DuckDb {
    driver: Child,
    answers: BufReader<ChildStdout>,
}

impl DuckDb {
    fn start() -> io::Result<Self> {
        let mut driver = Command::new("build/venv/bin/python")
            .arg("tests/sql_driver.py")
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            .spawn()
            .map_err(|error| io::Error::other(format!("{error}; run the tests with `make test`")))?;
        let answers = BufReader::new(driver.stdout.take().unwrap());
        Ok(Self { driver, answers })
    }
}

impl Drop for DuckDb {
    fn drop(&mut self) {
        // Waiting closes the driver's input, which ends it.
        self.driver.wait().unwrap();
    }
}

impl DB for DuckDb {
    type Error = io::Error;
    type ColumnType = DefaultColumnType;

    fn run(&mut self, sql: &str) -> io::Result<DBOutput<DefaultColumnType>> {
        writeln!(self.driver.stdin.as_ref().unwrap(), "{}", serde_json::to_string(sql)?)?;
        let mut line = String::new();
        self.answers.read_line(&mut line)?;
        // A driver that died must not pass for an expected error.
        let (rows, error): (Vec<Vec<String>>, Option<String>) = serde_json::from_str(&line).expect("DuckDB crashed");
        error.map_or(Ok(()), |message| Err(io::Error::other(message)))?;
        Ok(DBOutput::Rows { types: vec![DefaultColumnType::Any; rows.first().map_or(0, Vec::len)], rows })
    }
}

fn failure(script: &Path) -> Option<String> {
    let mut runner = Runner::new(|| async { DuckDb::start() });
    runner.run_file(script).err().map(|error| error.display(false).to_string())
}

/// `SCRIPT=name` keeps the scripts with that in their path.
#[test]
fn scripts() {
    let wanted = std::env::var("SCRIPT").unwrap_or_default();
    let scripts: Vec<_> = std::fs::read_dir("tests/sql")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| path.to_string_lossy().contains(&wanted))
        .collect();
    assert!(!scripts.is_empty());
    let failures: Vec<String> = scripts.iter().filter_map(|script| failure(script)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}
