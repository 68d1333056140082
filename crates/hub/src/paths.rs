//! Paths, and globs for DuckDB to expand.
//!
//! Every glob of ours has a wildcard, since a remote store takes a path without one to exist.

use serde::{Deserialize, Serialize};

use super::error::{Error, Result};

/// The argument `path`.
#[derive(Clone, Serialize, Deserialize)]
pub struct HubPath(pub String);

impl HubPath {
    pub fn new(path: &str) -> Result<Self> {
        check_not_empty("path", path).map(|()| Self(path.into()))
    }

    /// A file or folder inside the hub.
    pub fn join(&self, name: &str) -> String {
        format!("{}/{name}", self.0.trim_end_matches('/'))
    }
}

/// An empty path would make a glob search from the root of the file system.
pub fn check_not_empty(argument: &'static str, path: &str) -> Result<()> {
    if path.trim_end_matches(['/', ' ']).is_empty() {
        Err(Error::EmptyPath { argument, path: path.into() })
    } else {
        Ok(())
    }
}

pub fn is_remote(path: &str) -> bool {
    path.contains("://") && !path.starts_with("file://")
}

pub fn is_on_the_web(path: &str) -> bool {
    path.starts_with("http://") || path.starts_with("https://")
}

/// A path as a glob that matches only itself. A URL is left alone, since its question mark starts its query.
pub fn literal_glob(path: &str) -> String {
    if is_on_the_web(path) {
        return path.into();
    }
    path.trim_end_matches('/').replace('[', "[[]").replace('*', "[*]").replace('?', "[?]")
}

/// Globs that between them match each file at any depth below the folders that match `pattern`, once.
///
/// On a disk `**` skips links, where `*` follows them. So each of the first `levels` has a glob of its own. A remote
/// store has no links, and lists everything at once.
pub fn files_below(pattern: &str, levels: usize) -> Vec<String> {
    let levels = if is_remote(pattern) { 0 } else { levels };
    let by_level = (1..=levels).map(|level| format!("{pattern}{}", "/*".repeat(level)));
    by_level.chain([format!("{pattern}{}/**", "/*".repeat(levels))]).collect()
}

/// Globs for the files in a folder, and for those below its `subfolders`, which are patterns.
pub fn globs_under(folder: &str, subfolders: &[&str], levels: usize) -> Vec<String> {
    let folder = literal_glob(folder);
    if is_remote(&folder) {
        return files_below(&folder, 0);
    }
    let below = subfolders.iter().flat_map(|subfolder| files_below(&format!("{folder}/{subfolder}"), levels));
    below.chain([format!("{folder}/*")]).collect()
}

pub fn file_name(path: &str) -> &str {
    path.rsplit(['/', '\\']).next().unwrap_or(path)
}

/// The names in a file's path that follow the last folder called `folder`.
pub fn parts_below<'a>(file: &'a str, folder: &str) -> Option<Vec<&'a str>> {
    let parts: Vec<&str> = file.split(['/', '\\']).collect();
    let place = parts[..parts.len() - 1].iter().rposition(|part| *part == folder)?;
    Some(parts[place + 1..].to_vec())
}
