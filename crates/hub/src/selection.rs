//! Which of the files in a hub's output folder are read.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::cell::read_iso_date;
use super::error::{Error, Result};
use super::format::{Format, has_ending};
use super::paths::parts_below;

/// A file with one of these endings holds data, so it is an error to leave it unread.
const DATA_ENDINGS: [&str; 10] = [".tsv", ".feather", ".xls", ".xlsx", ".rds", ".zip", ".gz", ".zst", ".bz2", ".xz"];

/// So is one with one of these, but only if it is named like a submission.
const MAYBE_DATA_ENDINGS: [&str; 15] = [
    ".txt", ".json", ".jsonl", ".ndjson", ".rdata", ".rda", ".ods", ".dat", ".ipc", ".arrows", ".parq", ".orc", ".nc",
    ".pkl", ".pickle",
];

/// A file that is named exactly ROUND-MODEL is one too, unless its ending is that of a note, a picture, code or a backup.
const HARMLESS_ENDINGS: [&str; 22] = [
    ".md", ".pdf", ".html", ".docx", ".yml", ".yaml", ".log", ".png", ".jpg", ".jpeg", ".svg", ".r", ".rmd", ".py",
    ".ipynb", ".bak", ".old", ".orig", ".tmp", ".crc", ".md5", "~",
];

/// The arguments `models`, `first_round` and `last_round`. The rounds are dates written YYYY-MM-DD.
#[derive(Clone, Default, Serialize, Deserialize)]
pub struct Selection {
    pub models: Option<Vec<String>>,
    pub first_round: Option<String>,
    pub last_round: Option<String>,
}

impl Selection {
    pub fn is_partial(&self) -> bool {
        self.models.is_some() || self.has_rounds()
    }

    fn has_rounds(&self) -> bool {
        self.first_round.is_some() || self.last_round.is_some()
    }

    /// Fails if one of `models` is not among those that the hub has.
    pub fn check_models<'a>(&self, known: impl Iterator<Item = &'a str>) -> Result<()> {
        let known: BTreeSet<&str> = known.collect();
        match self.models.iter().flatten().find(|model| !known.contains(model.as_str())) {
            Some(model) => Err(Error::UnknownModel {
                model: model.clone(),
                known: known.into_iter().collect::<Vec<_>>().join(", "),
            }),
            None => Ok(()),
        }
    }
}

/// The date with which a file's name starts.
pub fn date_in_name(name: &str) -> Option<&str> {
    name.get(..10).filter(|start| read_iso_date(start).is_some())
}

/// A file to read.
pub struct Chosen<'a> {
    pub format: Format,
    pub round: &'a str,
}

/// Where the submissions are, and which are wanted.
#[derive(Clone, Serialize, Deserialize)]
pub struct Submissions {
    /// The output folder's path inside the hub. Only a remote hub may have several to look in.
    pub folders: Vec<String>,
    pub selection: Selection,
    pub named_rounds: Vec<String>,
}

impl Submissions {
    /// The names in a path below the output folder. Hidden files and folders hold editors' and operating systems'
    /// copies, and have none.
    pub(super) fn parts<'a>(&self, file: &'a str) -> Option<Vec<&'a str>> {
        let parts = self.folders.iter().find_map(|folder| parts_below(file, folder.rsplit('/').next()?))?;
        parts.iter().all(|part| !part.starts_with('.')).then_some(parts)
    }

    /// The model whose folder holds a file.
    pub fn model_of<'a>(&self, file: &'a str) -> Option<&'a str> {
        self.parts(file).filter(|parts| parts.len() > 1).map(|parts| parts[0])
    }

    /// `None` for a file that is not asked for, or that holds no data. Data that cannot be read is an error.
    pub fn choose<'a>(&self, file: &'a str) -> Result<Option<Chosen<'a>>> {
        let Some(parts) = self.parts(file) else { return Ok(None) };
        let (name, model) = (parts[parts.len() - 1], (parts.len() > 1).then_some(parts[0]));
        let Selection { models, first_round, last_round } = &self.selection;
        if models.as_ref().is_some_and(|models| !models.iter().any(|wanted| Some(wanted.as_str()) == model)) {
            return Ok(None);
        }
        let date = date_in_name(name);
        let before_model = model.and_then(|model| name.rsplit_once(&format!("-{model}."))).map(|(round, _)| round);
        let round = date.or(before_model).unwrap_or_else(|| name.split(['-', '.']).next().unwrap_or(name));

        let is_named_like_one = date.is_some() || self.named_rounds.iter().any(|known| known == round);
        let ends_in = |endings: &[&str]| endings.iter().any(|ending| has_ending(name, ending));
        let may_be_data = (ends_in(&MAYBE_DATA_ENDINGS) && !name.contains("metadata"))
            || !name.contains('.')
            || (before_model == Some(round) && !ends_in(&HARMLESS_ENDINGS));
        let holds_data = ends_in(&DATA_ENDINGS) || has_ending(name, ".csv.txt") || (is_named_like_one && may_be_data);
        let format = Format::of(name);
        if format.is_none() && !holds_data {
            return Ok(None);
        }
        if self.selection.has_rounds() {
            let date = date.ok_or_else(|| Error::RoundIsNoDate { file: file.into() })?;
            if first_round.as_deref().is_some_and(|first| date < first)
                || last_round.as_deref().is_some_and(|last| date > last)
            {
                return Ok(None);
            }
        }
        let format = format.filter(|_| parts.len() == 2);
        let format = format.ok_or_else(|| Error::StrayFile { file: file.into(), folder: self.folders[0].clone() })?;
        Ok(Some(Chosen { format, round }))
    }
}
