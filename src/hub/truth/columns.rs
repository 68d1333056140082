//! What each column of a truth file is for.

use std::borrow::Cow;

use smol_str::SmolStr;

use super::request::Request;
use crate::hub::{Error, IdType, Result, cell, layout};

const VALUE_NAMES: [&str; 4] = ["oracle_value", "observation", "observed", "value"];

/// The date that is forecast goes by these names, which need not agree between forecasts and truth.
const DATE_NAMES: [&str; 4] = ["target_end_date", "target_date", "date", "truth_date"];

pub struct Columns {
    pub file: SmolStr,
    /// The file's own columns, then those that its folders name.
    pub header: Vec<String>,
    from_folders: Vec<String>,
    /// Each shared task id's place among the hub's, and in the header.
    pub matched: Vec<(usize, usize)>,
    /// The columns that the forecasts lack, and that may tell one series of versions from another.
    pub unmatched: Vec<usize>,
    pub value: usize,
    pub target: Option<usize>,
    pub as_of: Option<usize>,
    pub output_type: Option<usize>,
    pub id: Option<usize>,
}

impl Columns {
    /// Where a column has several possible names, one that `is_used` comes first. `names` are the hub's task ids.
    pub fn new(
        file: &str,
        mut header: Vec<String>,
        is_used: impl Fn(usize) -> bool,
        names: &[&str],
        request: Request<'_>,
    ) -> Result<Self> {
        let own = header.len();
        let mut from_folders = Vec::new();
        for (name, text) in partitions(file, request.truth) {
            // The folder's name counts only if the file does not have the column.
            if !header[..own].iter().enumerate().any(|(column, known)| *known == name && is_used(column)) {
                header.push(name);
                from_folders.push(text);
            }
        }
        let place = |name: &str| header.iter().rposition(|column| column == name);
        let first = |choices: &[&str]| {
            choices.iter().filter_map(|name| place(name)).min_by_key(|&column| column < own && !is_used(column))
        };

        let our_date = DATE_NAMES.into_iter().find(|name| names.contains(name));
        let their_date = our_date.and_then(|ours| first(&[&[ours], &DATE_NAMES[..]].concat()));
        let partner = |name: &str| {
            if Some(name) == our_date { their_date } else { place(name).filter(|&column| Some(column) != their_date) }
        };
        let shared = names.iter().enumerate().filter(|&(_, &name)| name != "as_of");
        let matched: Vec<_> = shared.filter_map(|(ours, name)| Some((ours, partner(name)?))).collect();

        let Some(value) = first(&VALUE_NAMES) else {
            return Err(Error::NoObservationColumn { file: file.into() });
        };
        if matched.is_empty() && !names.is_empty() {
            return Err(Error::NoSharedTaskId { file: file.into(), task_ids: names.join(", ") });
        }
        let has_date = matched.iter().any(|&(ours, _)| IdType::of(names[ours]) == IdType::Date);
        if let Some(date) = first(&DATE_NAMES).filter(|_| !has_date && names.contains(&"horizon")) {
            return Err(Error::NoDateToMatch { file: file.into(), column: header[date].clone() });
        }
        if let (Some(as_of), None) = (request.as_of, place("as_of")) {
            return Err(Error::NoVersions { file: file.into(), as_of: as_of.into() });
        }
        let is_other = |name: &str| {
            let has_a_role = VALUE_NAMES.contains(&name) || ["as_of", "output_type", "output_type_id"].contains(&name);
            !(has_a_role || layout::is_row_number(name) || name.ends_with("_name"))
        };
        let unmatched = (0..header.len())
            .filter(|&column| is_other(&header[column]) && matched.iter().all(|pair| pair.1 != column))
            .collect();
        let [target, as_of, output_type, id] = ["target", "as_of", "output_type", "output_type_id"].map(place);
        Ok(Self { file: file.into(), header, from_folders, matched, unmatched, value, target, as_of, output_type, id })
    }

    /// `raw` gives the text in one of the file's own columns.
    pub fn row<'r, F: Fn(usize) -> &'r str>(&'r self, raw: F, decimal_comma: bool) -> Row<'r, F> {
        Row { columns: self, raw, decimal_comma }
    }
}

/// The `name=value` folders between the truth's own folder and a file.
fn partitions(file: &str, truth: Option<&str>) -> Vec<(String, String)> {
    let root = truth.map_or("target-data", |truth| truth.trim_start_matches("./").trim_start_matches('~'));
    let [file, root] = [file, root].map(|path| path.replace('\\', "/"));
    let below = file.split_once(&format!("{}/", root.trim_end_matches('/'))).map_or("", |(_, below)| below);
    let pair = |folder: &str| {
        let (name, text) = folder.split_once('=')?;
        let text = percent_encoding::percent_decode_str(text).decode_utf8_lossy();
        Some((name.to_lowercase(), text.replace("__HIVE_DEFAULT_PARTITION__", "")))
    };
    below.split('/').rev().skip(1).filter_map(pair).collect()
}

pub struct Row<'r, F> {
    pub columns: &'r Columns,
    raw: F,
    decimal_comma: bool,
}

impl<'r, F: Fn(usize) -> &'r str> Row<'r, F> {
    fn cell(&self, column: usize) -> &'r str {
        let Columns { header, from_folders, .. } = self.columns;
        let folder = (column + from_folders.len()).checked_sub(header.len());
        cell::text(folder.map_or_else(|| (self.raw)(column), |folder| &from_folders[folder]))
    }

    /// The text in a column that the file may lack.
    pub fn text(&self, column: Option<usize>) -> Option<&'r str> {
        column.map(|column| self.cell(column))
    }

    pub fn task_id(&self, column: usize) -> Result<Cow<'r, str>> {
        cell::task_id(&self.columns.header[column], self.cell(column), &self.columns.file)
    }

    /// The text of what may be a number.
    pub fn numeral(&self, column: usize) -> Cow<'r, str> {
        cell::with_point(self.cell(column), self.decimal_comma)
    }
}
