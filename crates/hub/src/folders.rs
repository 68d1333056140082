//! Looking at folders on this machine, which DuckDB's C API cannot do. Ask for a folder's [`denial`] first.

use std::path::Path;

use super::format::ReadFile;

/// Why DuckDB's settings forbid this folder, if they do. It refuses a forbidden file before it looks for it.
pub fn denial(folder: &str, read: ReadFile<'_>) -> Option<String> {
    read(&format!("{folder}/.scorecast-no-such-file"), 0).err().filter(|error| error.is_denied).map(|error| error.cause)
}

/// What cannot be listed is left for DuckDB's own listing to report.
pub fn entries(folder: &str) -> Vec<String> {
    let entries = std::fs::read_dir(folder).into_iter().flatten().flatten();
    entries.map(|entry| format!("{folder}/{}", entry.file_name().to_string_lossy())).collect()
}

/// git-annex leaves such a link for each file that has not been fetched.
pub fn is_broken_link(path: &str) -> bool {
    Path::new(path).is_symlink() && !Path::new(path).exists()
}

/// Those in a folder, and in so many `levels` of folders below it.
pub fn broken_links(folder: &str, levels: usize, read: ReadFile<'_>) -> Vec<String> {
    let below = |entry: String| match levels {
        _ if is_broken_link(&entry) => vec![entry],
        1.. if Path::new(&entry).is_dir() => broken_links(&entry, levels - 1, read),
        _ => Vec::new(),
    };
    if denial(folder, read).is_some() { Vec::new() } else { entries(folder).into_iter().flat_map(below).collect() }
}
