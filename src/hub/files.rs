//! Where a hub's files are, as globs for DuckDB to expand.

use super::error::{Error, Result};

const OUTPUT_FOLDER: &str = "model-output";

/// A file with one of these endings holds data, so it is an error to leave it unread.
const DATA_ENDINGS: [&str; 14] =
    ["csv", "tsv", "parquet", "pqt", "arrow", "feather", "xls", "xlsx", "rds", "zip", "gz", "zst", "bz2", "xz"];

/// Patterns for the files of each format.
#[derive(Clone, Default)]
pub struct Globs {
    pub csv: Vec<String>,
    pub parquet: Vec<String>,
}

impl Globs {
    /// The CSV and parquet files whose paths, without the ending, match one of the `stems`.
    fn with_stems(stems: &[String]) -> Self {
        let with = |endings: [&str; 2]| {
            stems.iter().flat_map(|stem| endings.map(|ending| format!("{stem}.{ending}"))).collect()
        };
        Self { csv: with(["[cC][sS][vV]", "csv.gz"]), parquet: with(["[pP][aA][rR][qQ][uU][eE][tT]", "pqt"]) }
    }

    /// The file that the argument `truth` names, or the files in that folder.
    pub fn of_truth(truth: &str) -> Result<Self> {
        let (pattern, lower) = (literal_glob("truth", truth)?, truth.trim_end_matches('/').to_lowercase());
        // A URL's query may follow the ending.
        let has_ending = |ending: &&str| lower.ends_with(ending) || lower.contains(&format!("{ending}?"));
        Ok(if [".csv", ".csv.gz", ".tsv", ".txt"].iter().any(has_ending) {
            Self { csv: vec![pattern], ..Self::default() }
        } else if [".parquet", ".pqt"].iter().any(has_ending) {
            Self { parquet: vec![pattern], ..Self::default() }
        } else {
            Self::with_stems(&[format!("{pattern}/**/[!.]*")])
        })
    }
}

/// A hub's folder.
pub struct Folder {
    pub path: String,
    glob: String,
}

impl Folder {
    pub fn new(path: &str) -> Result<Self> {
        Ok(Self { path: path.into(), glob: literal_glob("path", path)? })
    }

    /// The submissions. Hidden files and folders hold editors' and operating systems' copies, and are passed over.
    pub fn forecasts(&self) -> Globs {
        Globs::with_stems(&[format!("{}/{OUTPUT_FOLDER}/[!.]*/[!.]*", self.glob)])
    }

    /// Every file in the submissions' folder, whatever it is.
    pub fn all_output(&self) -> String {
        format!("{}/{OUTPUT_FOLDER}/**", self.glob)
    }

    pub fn tasks_json(&self) -> String {
        format!("{}/hub-config/tasks.json", self.glob)
    }

    pub fn oracle(&self) -> Globs {
        self.target_data("oracle-output")
    }

    pub fn time_series(&self) -> Globs {
        self.target_data("time-series")
    }

    /// A file of this name, or any file under a folder of this name.
    fn target_data(&self, name: &str) -> Globs {
        let stem = format!("{}/target-data/{name}", self.glob);
        Globs::with_stems(&[stem.clone(), format!("{stem}/**/[!.]*")])
    }
}

/// A path as a glob that matches only itself. A URL is left alone, since its question mark starts its query.
fn literal_glob(argument: &'static str, path: &str) -> Result<String> {
    if path.trim_end_matches(['/', ' ']).is_empty() {
        return Err(Error::EmptyPath { argument, path: path.into() });
    }
    if path.starts_with("http://") || path.starts_with("https://") {
        return Ok(path.into());
    }
    Ok(path.trim_end_matches('/').replace('[', "[[]").replace('*', "[*]").replace('?', "[?]"))
}

/// Fails if one of the files in the submissions' folder that are not read holds data.
pub fn check_unread<'a>(unread: impl Iterator<Item = &'a str>) -> Result<()> {
    let holds_data = |file: &&str| {
        let below_folder = file.rsplit(OUTPUT_FOLDER).next().unwrap_or_default();
        let is_hidden = below_folder.contains("/.") || below_folder.contains("\\.");
        let ending = file.rsplit('.').next().unwrap_or_default();
        !is_hidden && DATA_ENDINGS.iter().any(|known| known.eq_ignore_ascii_case(ending))
    };
    unread.filter(holds_data).min().map_or(Ok(()), |file| Err(Error::StrayFile { file: file.into() }))
}
