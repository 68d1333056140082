//! What the user has asked of the truth, and which files that means.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::place_names;
use crate::error::{Error, Result};
use crate::format::{ENDINGS, Format, has_ending};
use crate::output_type::OutputType;
use crate::paths::{self, HubPath, files_below, literal_glob};

const FOLDER: &str = "target-data";
/// Linked files are found down to so many folders deep, which is enough for any partitioned data set.
const LEVELS: usize = 6;
pub const ORACLE: &str = "oracle-output";
pub const TIME_SERIES: &str = "time-series";

#[derive(Serialize, Deserialize)]
pub struct Request {
    pub output_type: OutputType,
    pub source: TruthSource,
    /// The one target to keep, by its value or its `target_id`.
    pub target: Option<String>,
    /// YYYY-MM-DD, in which form dates compare as text.
    pub as_of: Option<String>,
    /// A pmf's categories, in place of the configuration's.
    pub categories: Option<Vec<String>>,
    /// The task ids along which each sample is one path.
    pub joint_across: Vec<String>,
    /// The horizons to keep, and the locations to leave out.
    pub horizons: Option<Vec<String>>,
    pub excluded_locations: Vec<String>,
    pub wants_place_names: bool,
}

#[derive(Clone, Serialize, Deserialize)]
pub enum TruthSource {
    OfHub,
    Paths(Vec<TruthPath>),
    Table(String),
}

/// A file, a folder or a glob that the argument `truth` names.
#[derive(Clone, Serialize, Deserialize)]
pub struct TruthPath {
    path: String,
    is_glob: bool,
}

impl TruthPath {
    /// A path with a wildcard is a glob, unless a file or folder has that very name.
    pub fn new(path: &str) -> Result<Self> {
        paths::check_not_empty("truth", path)?;
        let is_glob = path.contains(['*', '?', '[']) && !paths::is_on_the_web(path) && !Path::new(path).exists();
        Ok(Self { path: path.into(), is_glob })
    }

    /// The format of a file that is named outright. A URL's query may follow the ending.
    fn named_format(file: &str) -> Option<Format> {
        let file = if paths::is_on_the_web(file) { file.split('?').next().unwrap_or(file) } else { file };
        Format::of(file).or([".tsv", ".txt"].iter().any(|ending| has_ending(file, ending)).then_some(Format::Csv))
    }

    fn names_files(&self) -> bool {
        Self::named_format(self.path.trim_end_matches('/')).is_some()
    }

    fn globs(&self) -> Vec<String> {
        let pattern = if self.is_glob { self.path.clone() } else { literal_glob(&self.path) };
        match (self.names_files(), self.is_glob && !pattern.contains("**")) {
            (true, _) => vec![pattern],
            (false, true) => [files_below(&pattern, LEVELS), vec![pattern]].concat(),
            (false, false) if self.is_glob => vec![pattern],
            (false, false) => files_below(&pattern, LEVELS),
        }
    }

    /// The folder below which `name=value` folders count as columns.
    fn root(&self) -> &str {
        let fixed = self.path.find(['*', '?', '[']).filter(|_| self.is_glob).map(|wildcard| &self.path[..wildcard]);
        let folder = fixed.map_or(self.path.as_str(), |fixed| fixed.rsplit_once('/').map_or("", |(folder, _)| folder));
        folder.trim_start_matches("./").trim_start_matches('~').trim_end_matches('/')
    }
}

/// A file of observations.
pub struct TruthFile<'a> {
    pub path: &'a str,
    pub format: Format,
    pub root: &'a str,
}

/// The data set of the hubverse that a file belongs to, if it is in one.
pub fn data_set(file: &str) -> Option<&'static str> {
    let parts = paths::parts_below(file, FOLDER)?;
    [ORACLE, TIME_SERIES].into_iter().find(|&name| match parts[..] {
        [only] => only
            .strip_prefix(name)
            .is_some_and(|rest| ENDINGS.iter().any(|(ending, _)| rest.eq_ignore_ascii_case(ending))),
        _ => parts[0] == name,
    })
}

fn data_format(file: &str) -> Option<Format> {
    Format::of(file).filter(|_| file.rsplit(['/', '\\']).next().is_some_and(|name| !name.starts_with('.')))
}

impl Request {
    /// For all of the hub's tasks, and the newest observations.
    pub fn new(output_type: OutputType, source: TruthSource) -> Self {
        Self {
            output_type,
            source,
            target: None,
            as_of: None,
            categories: None,
            joint_across: Vec::new(),
            horizons: None,
            excluded_locations: Vec::new(),
            wants_place_names: false,
        }
    }

    /// Whether the answer depends on `tasks.json`, so that an invalid one cannot be taken for absent.
    pub fn needs_valid_tasks(&self) -> bool {
        (self.output_type == OutputType::Pmf && self.categories.is_none()) || !self.joint_across.is_empty()
    }

    /// The globs to list, in one group for each path of `truth`. A last group may find the file with the places' names.
    pub fn globs(&self, hub: &HubPath) -> Vec<Vec<String>> {
        let mut groups = match &self.source {
            TruthSource::OfHub => vec![paths::globs_under(&hub.join(FOLDER), &[ORACLE, TIME_SERIES], LEVELS)],
            TruthSource::Paths(given) => given.iter().map(TruthPath::globs).collect(),
            TruthSource::Table(_) => return Vec::new(),
        };
        groups.extend(self.wants_place_names.then(|| vec![place_names::glob(hub)]));
        groups
    }

    /// The files to read, from what each group of globs has `listed`, and then any others that may have the versions that
    /// those lack. It is an error if a group has none.
    pub fn choose<'a>(&'a self, hub: &HubPath, listed: &[(usize, &'a str)]) -> Result<Vec<Vec<TruthFile<'a>>>> {
        let mut choices: Vec<Vec<TruthFile<'a>>> = Vec::new();
        if let TruthSource::Paths(given) = &self.source {
            let mut chosen = Vec::new();
            for (group, truth) in given.iter().enumerate() {
                let format = if truth.names_files() { TruthPath::named_format } else { data_format };
                let files = listed.iter().filter(|file| file.0 == group);
                let before = chosen.len();
                chosen.extend(
                    files.filter_map(|&(_, path)| Some(TruthFile { path, format: format(path)?, root: truth.root() })),
                );
                if chosen.len() == before {
                    return Err(Error::EmptyTruth { truth: truth.path.clone() });
                }
            }
            choices.push(chosen);
        } else {
            // Only the time series has every version, but only the oracle has categories.
            let wants_versions = self.as_of.is_some() && self.output_type != OutputType::Pmf;
            for name in if wants_versions { [TIME_SERIES, ORACLE] } else { [ORACLE, TIME_SERIES] } {
                let files = listed.iter().filter(|file| data_set(file.1) == Some(name));
                let files =
                    files.filter_map(|&(_, path)| Some(TruthFile { path, format: data_format(path)?, root: FOLDER }));
                choices.extend(Some(files.collect::<Vec<_>>()).filter(|files| !files.is_empty()));
            }
            choices.truncate(if wants_versions { 2 } else { 1 });
        }
        for chosen in &mut choices {
            chosen.sort_by_key(|file| file.path);
            chosen.dedup_by_key(|file| file.path);
        }
        if choices.is_empty() { Err(self.no_observations(hub)) } else { Ok(choices) }
    }

    pub fn no_observations(&self, hub: &HubPath) -> Error {
        match &self.source {
            TruthSource::OfHub => Error::NoTruth { path: hub.0.clone() },
            TruthSource::Paths(given) => Error::EmptyTruth {
                truth: given.iter().map(|truth| truth.path.as_str()).collect::<Vec<_>>().join("', '"),
            },
            TruthSource::Table(table) => Error::EmptyTruthTable { table: table.clone() },
        }
    }
}
