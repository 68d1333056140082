//! A file's name, place and format. A submission is `MODEL/ROUND-MODEL.FORMAT` in the output folder, and a model is `TEAM-NAME`.

use super::findings::{Findings, Rule};
use crate::paths::file_name;
use crate::selection::{Submissions, date_in_name};

const FORMATS: [&str; 3] = ["csv", "parquet", "arrow"];

/// A parquet file's name may say how it is compressed, as in `.gz.parquet`.
const CODECS: [&str; 8] = ["snappy", "gzip", "gz", "brotli", "zstd", "lz4", "lzo", "bz2"];

pub struct Name<'a> {
    /// That of its folder, or else the one in its name.
    pub model: Option<&'a str>,
    pub round: Option<&'a str>,
    /// `None` if the name is not of the right form.
    model_in_name: Option<&'a str>,
    /// The folders between the output folder and the file. `None` if it lies elsewhere.
    folders: Option<Vec<&'a str>>,
    ending: &'a str,
}

fn is_word(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
}

impl<'a> Name<'a> {
    pub fn of(file: &'a str, submissions: &Submissions) -> Self {
        let name = file_name(file);
        let (stem, ending) = name.split_once('.').unwrap_or((name, ""));
        let is_model = |text: &&str| text.split('-').all(is_word);
        let starts_it = |round: &&String| stem.strip_prefix(*round).is_some_and(|rest| rest.starts_with('-'));
        let named = submissions.named_rounds.iter().filter(starts_it).map(|round| &stem[..round.len()]).max();
        let first_word = stem
            .split_once('-')
            .filter(|(round, rest)| is_word(round) && rest.matches('-').count() <= 1)
            .map(|(round, _)| round);
        let round = named.or(date_in_name(stem)).or(first_word);
        let model_in_name = round.and_then(|round| stem[round.len()..].strip_prefix('-')).filter(is_model);
        let folders = submissions.parts(file).map(|parts| parts[..parts.len() - 1].to_vec());
        Self { model: submissions.model_of(file).or(model_in_name), round, model_in_name, folders, ending }
    }

    /// `formats` are those that the hub accepts, if it says. A hub that names its schema `needs_team` in each model's name.
    pub fn check(&self, formats: Option<&[String]>, needs_team: bool, findings: &mut Findings) {
        match (self.model_in_name.filter(|model| !needs_team || model.matches('-').count() == 1), &self.folders) {
            (None, _) => findings.of_file(Rule::File, || {
                "its name must be ROUND-TEAM-MODEL and its format, with only letters, digits and _ in TEAM and MODEL".into()
            }),
            (Some(model), Some(folders)) if *folders != [model] => {
                findings.of_file(Rule::File, || format!("its name has the model {model}, so it must lie in the folder of that name"));
            }
            _ => {}
        }
        let formats: Vec<&str> = formats.map_or(FORMATS.into(), |formats| formats.iter().map(String::as_str).collect());
        let is_compressed_parquet = self.ending.strip_suffix(".parquet").is_some_and(|codec| CODECS.contains(&codec));
        if !formats.contains(&if is_compressed_parquet { "parquet" } else { self.ending }) {
            findings.of_file(Rule::File, || {
                format!("its format is '{}', but must be one of [{}]", self.ending, formats.join(", "))
            });
        }
    }
}
