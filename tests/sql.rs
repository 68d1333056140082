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
    /// `version` is that of an older DuckDB, which `make test` has installed, or `None` for the usual one.
    fn start(version: Option<&str>) -> io::Result<Self> {
        let mut driver = Command::new("build/venv/bin/python")
            .arg("tests/sql_driver.py")
            .args(version)
            .envs(version.map(|version| ("PYTHONPATH", format!("build/duckdb-{version}"))))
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

/// These scripts call macros on tables, and no aggregate.
const OF_MACROS: &[&str] = &[
    "arguments",
    "fair_scores",
    "intervals_and_scales",
    "leaderboard",
    "quantile_summaries",
    "ranking",
    "relative_skill",
    "report",
    "score_quantiles",
    "unit",
    "verdicts",
    "wide",
    "series",
    "lists",
];

fn failure(script: &Path, version: Option<&'static str>) -> Option<String> {
    let mut runner = Runner::new(|| async { DuckDb::start(version) });
    if version.is_some_and(|version| version.starts_with("1.")) {
        runner.add_label("before_2_0");
    }
    runner.run_file(script).err().map(|error| error.display(false).to_string())
}

/// `SCRIPT=name` keeps the scripts with that in their path.
fn run_scripts(version: Option<&'static str>, can_run: fn(&str) -> bool) {
    std::env::set_current_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/../..")).unwrap();
    let wanted = std::env::var("SCRIPT").unwrap_or_default();
    let scripts: Vec<_> = std::fs::read_dir("tests/sql")
        .unwrap()
        .map(|entry| entry.unwrap().path())
        .filter(|path| can_run(&path.file_stem().unwrap().to_string_lossy()))
        .collect();
    assert!(!scripts.is_empty());
    let chosen = scripts.iter().filter(|path| path.to_string_lossy().contains(&wanted));
    let failures: Vec<String> = chosen.filter_map(|script| failure(script, version)).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn scripts() {
    run_scripts(None, |_| true);
}

#[test]
fn scripts_on_2_0_0() {
    run_scripts(Some("2.0.0"), |_| true);
}

#[test]
fn macro_scripts_on_1_5() {
    run_scripts(Some("1.5.6"), |name| OF_MACROS.contains(&name));
}

#[test]
fn macro_scripts_on_1_4() {
    run_scripts(Some("1.4.5"), |name| OF_MACROS.contains(&name));
}
