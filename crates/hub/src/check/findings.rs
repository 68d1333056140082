//! What is wrong with one file: for each rule, how often it is broken, and the first case.

use std::collections::BTreeMap;

use crate::error::Result;
use crate::table::Table;

/// Its name in lower case is the one that users see.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rule {
    File,
    Columns,
    Cell,
    Round,
    Task,
    Date,
    Output,
    Required,
    Duplicate,
    Bounds,
    Order,
    Sum,
    Samples,
}

pub struct Finding {
    pub model: Option<String>,
    pub round: Option<String>,
    pub file: String,
    pub rule: String,
    pub n: i64,
    pub message: String,
}

struct Cases {
    count: usize,
    /// How many rows come before that of the first case, if it has one.
    row: Option<usize>,
    message: String,
}

#[derive(Default)]
pub struct Findings(BTreeMap<Rule, Cases>);

impl Findings {
    /// The message is written only if this is the first case in the file.
    pub fn add(&mut self, rule: Rule, count: usize, row: Option<usize>, message: impl FnOnce() -> String) {
        let cases = self.0.entry(rule).or_insert(Cases { count: 0, row: Some(usize::MAX), message: String::new() });
        cases.count += count;
        if row < cases.row {
            (cases.row, cases.message) = (row, message());
        }
    }

    pub fn of_file(&mut self, rule: Rule, message: impl FnOnce() -> String) {
        self.add(rule, 1, None, message);
    }

    pub fn of_row(&mut self, rule: Rule, row: usize, message: impl FnOnce() -> String) {
        self.add(rule, 1, Some(row), message);
    }

    /// Makes a finding of an error in reading the file.
    pub fn unless_unreadable<T>(&mut self, read: Result<T>) -> Option<T> {
        let rule = if matches!(read, Err(crate::Error::RepeatedColumn { .. })) { Rule::Columns } else { Rule::File };
        read.map_err(|error| self.of_file(rule, || error.to_string())).ok()
    }

    pub fn finish(self, file: &str, [model, round]: [Option<&str>; 2], table: Option<&Table<'_>>) -> Vec<Finding> {
        let finding = |(rule, Cases { count, row, message })| Finding {
            model: model.map(String::from),
            round: round.map(String::from),
            file: file.into(),
            rule: format!("{rule:?}").to_lowercase(),
            n: count as i64,
            message: match table.zip(row) {
                Some((table, row)) => format!("{}: {message}", table.place_of_row(row)),
                None => message,
            },
        };
        self.0.into_iter().map(finding).collect()
    }
}

/// A cell in quotes. A very long one loses its end.
pub fn quoted(cell: &str) -> String {
    cell.char_indices().nth(80).map_or_else(|| format!("'{cell}'"), |(end, _)| format!("'{}…'", &cell[..end]))
}
