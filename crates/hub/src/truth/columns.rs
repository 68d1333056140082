//! What each column of a truth file is for.

use smol_str::SmolStr;

use super::place_names;
use super::request::{self, Request, TruthSource};
use crate::config::{Config, DATE_NAMES};
use crate::error::{Error, Result};
use crate::layout::is_row_number;
use crate::targets::Targets;
use crate::task_id::IdType;
use crate::tasks::Tasks;

const VALUE_NAMES: [&str; 4] = ["oracle_value", "observation", "observed", "value"];

pub fn is_truth_header(header: &[String]) -> bool {
    header.iter().any(|name| VALUE_NAMES.contains(&name.as_str()))
}

pub struct Columns {
    pub file: SmolStr,
    pub is_typed: bool,
    /// Whether the text NA is the name of a pmf's category here. Otherwise it marks a missing value.
    pub has_category_na: bool,
    /// The file's own columns, then those that its folders name, and the text of the latter.
    pub header: Vec<String>,
    pub from_folders: Vec<String>,
    /// Each shared task id's place among the hub's, and in the header.
    pub matched: Vec<(usize, usize)>,
    /// The columns that the forecasts lack, and that may tell one series of versions from another.
    pub unmatched: Vec<usize>,
    /// Whether `target-data.json` says that they do.
    pub unmatched_are_keys: bool,
    pub value: usize,
    /// The place of each of the columns that make a target.
    pub targets: Vec<Option<usize>>,
    pub as_of: Option<usize>,
    pub output_type: Option<usize>,
    pub id: Option<usize>,
    pub place_and_name: Option<[usize; 2]>,
}

/// A file's or a table's columns, before their roles are known.
pub struct Header<'a> {
    pub file: &'a str,
    pub names: Vec<String>,
    pub is_typed: bool,
    /// The folder below which `name=value` folders count as columns.
    pub root: Option<&'a str>,
}

impl Columns {
    pub fn new(
        given: Header<'_>,
        tasks: &Tasks,
        targets: &Targets,
        config: &Config,
        request: &Request,
    ) -> Result<Self> {
        let Header { file, names: mut header, is_typed, root } = given;
        let mut from_folders = Vec::new();
        for (name, text) in root.into_iter().flat_map(|root| partitions(file, root)) {
            if !header.contains(&name) {
                header.push(name);
                from_folders.push(text);
            }
        }
        let (unit, notes) = declared_columns(file, config);
        let place = |name: &str| {
            header.iter().position(|column| column == name).filter(|_| !notes.iter().any(|note| note == name))
        };
        let first = |choices: &[&str]| choices.iter().find_map(|name| place(name));
        let file_name = || file.to_owned();

        // The date that was worked out is of no use against a truth that has the origin and the horizon themselves.
        // In a truth without a horizon, a column that is named like the origin can only be the date of the observation.
        let origin = tasks.origin_of_date.map(|origin| tasks.ids[origin].name.as_str());
        let has_origin = origin.and_then(place).and(place("horizon")).is_some();
        let ids = &tasks.ids[..if has_origin { tasks.own_ids() } else { tasks.ids.len() }];
        let is_id = |name: &str| ids.iter().any(|id| id.name == name);
        let declared_date = config.target_data.date_col.as_ref().map(|name| name.to_lowercase());
        let their_dates: Vec<&str> =
            declared_date.as_deref().filter(|name| !is_id(name)).into_iter().chain(DATE_NAMES).chain(origin).collect();
        let our_date = DATE_NAMES.into_iter().find(|name| is_id(name));
        let their_date = our_date.and_then(|ours| place(ours).or_else(|| first(&their_dates)));
        let partner = |name: &str| {
            if Some(name) == our_date { their_date } else { place(name).filter(|&column| Some(column) != their_date) }
        };
        let shared = ids.iter().enumerate().filter(|(_, id)| id.name != "as_of");
        let matched: Vec<_> = shared.filter_map(|(ours, id)| Some((ours, partner(&id.name)?))).collect();

        let value = first(&VALUE_NAMES).ok_or_else(|| Error::NoObservationColumn { file: file_name() })?;
        if matched.is_empty() && !ids.is_empty() {
            let names: Vec<&str> = ids.iter().map(|id| id.name.as_str()).collect();
            return Err(Error::NoSharedTaskId { file: file_name(), task_ids: names.join(", ") });
        }
        let is_date = |name: &str| IdType::of(name) == IdType::Date || Some(name) == declared_date.as_deref();
        let has_date = matched.iter().any(|&(ours, _)| is_date(&ids[ours].name));
        if let Some(date) = first(&their_dates).filter(|_| !has_date && is_id("horizon")) {
            return Err(Error::NoDateToMatch { file: file_name(), column: header[date].clone() });
        }
        let is_lacking = |name: &&String| {
            let is_the_date = DATE_NAMES.contains(&name.as_str()) || Some(*name) == declared_date.as_ref();
            let has_another_name = is_the_date && first(&their_dates).is_some();
            !(header.contains(name) || has_another_name)
        };
        if let (Some(column), TruthSource::OfHub) = (unit.iter().flatten().find(is_lacking), &request.source) {
            return Err(Error::LacksObservableUnit { file: file_name(), column: column.clone() });
        }
        if let (Some(as_of), None) = (&request.as_of, place("as_of")) {
            return Err(Error::NoVersions { file: file_name(), as_of: as_of.clone() });
        }
        let may_identify = |name: &String| match &unit {
            Some(unit) => unit.contains(name),
            None => {
                let has_a_role = VALUE_NAMES.contains(&name.as_str())
                    || ["as_of", "output_type", "output_type_id"].contains(&name.as_str());
                !(has_a_role || notes.contains(name) || is_row_number(name) || name.ends_with("_name"))
            }
        };
        let is_unmatched =
            |&column: &usize| may_identify(&header[column]) && matched.iter().all(|pair| pair.1 != column);
        let unmatched = (0..header.len()).filter(is_unmatched).collect();
        let [as_of, output_type, id] = ["as_of", "output_type", "output_type_id"].map(place);
        let targets = targets.columns.iter().map(|column| place(&column.name)).collect();
        let place_and_name =
            place(place_names::PLACE).zip(header.iter().position(|name| name == place_names::NAME)).map(Into::into);
        let unmatched_are_keys = unit.is_some();
        Ok(Self {
            file: file.into(),
            is_typed,
            has_category_na: is_typed || config.lists_category_na(),
            header,
            from_folders,
            matched,
            unmatched,
            unmatched_are_keys,
            value,
            targets,
            as_of,
            output_type,
            id,
            place_and_name,
        })
    }

    /// The file's own columns whose text matters.
    pub fn used(&self) -> Vec<usize> {
        let matched = self.matched.iter().map(|&(_, column)| column);
        let others = [Some(self.value), self.as_of, self.output_type, self.id].into_iter().chain(self.targets.clone());
        matched.chain(others.flatten()).filter(|&column| column < self.header.len() - self.from_folders.len()).collect()
    }

    /// A row's text in a column, which may be one of the folders'.
    pub fn raw<'r>(&'r self, row: &[&'r str], column: usize) -> &'r str {
        let folder = (column + self.from_folders.len()).checked_sub(self.header.len());
        folder.map_or_else(|| row[column], |folder| &self.from_folders[folder])
    }
}

/// What `target-data.json` says of a file: the columns that identify an observation, and those that are only notes.
fn declared_columns(file: &str, config: &Config) -> (Option<Vec<String>>, Vec<String>) {
    let declared = &config.target_data;
    let data_set = request::data_set(file);
    let own = if data_set == Some(request::ORACLE) { &declared.oracle_output } else { &declared.time_series };
    let unit = own.as_ref().and_then(|own| own.observable_unit.as_ref()).or(declared.observable_unit.as_ref());
    let unit = unit.filter(|_| data_set.is_some()).map(|unit| unit.iter().map(|name| name.to_lowercase()).collect());
    let notes = own.iter().flat_map(|own| own.non_task_id_schema.iter().flatten()).map(|(name, _)| name.to_lowercase());
    (unit, notes.filter(|name| name != "as_of" && !VALUE_NAMES.contains(&name.as_str())).collect())
}

/// The `name=value` folders between the truth's own folder and a file.
fn partitions(file: &str, root: &str) -> Vec<(String, String)> {
    let [file, root] = [file, root].map(|path| path.replace('\\', "/"));
    let below =
        if root.is_empty() { &file } else { file.split_once(&format!("{root}/")).map_or("", |(_, below)| below) };
    let pair = |folder: &str| {
        let (name, text) = folder.split_once('=')?;
        let text = percent_encoding::percent_decode_str(text).decode_utf8_lossy();
        Some((name.to_lowercase(), text.replace("__HIVE_DEFAULT_PARTITION__", "")))
    };
    below.split('/').rev().skip(1).filter_map(pair).collect()
}
