//! Opening a hub on DuckDB 1.x, which gives an extension no way to read a file while a query binds.
//!
//! The result's columns are then chosen without the configuration. When the query runs, the configuration is read, and
//! it is an error if it would have given other columns.

use std::collections::BTreeSet;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::config::{Config, following_ids};
use super::error::{Error, Result};
use super::format::{ENDINGS, Format, has_ending};
use super::layout::{IdColumn, Layout, ROLES, is_task_id};
use super::opening::{Headers, Hub, USUAL_FOLDER, entries, output_folders};
use super::paths::{HubPath, is_remote, literal_glob};
use super::selection::{Selection, Submissions};
use super::task_id::IdType;

/// What a query has assumed of the configuration, besides its columns.
#[derive(Default, Serialize, Deserialize)]
pub struct LateNeeds {
    pub valid_tasks: bool,
    pub no_derived_ids: bool,
}

/// From `name`, or `role:name` for one whose name does not imply its role.
fn given_column(text: &str) -> IdColumn {
    let text = text.trim().to_lowercase();
    let with_role = text.split_once(':').filter(|(role, _)| ROLES.contains(role));
    let (role, name) = with_role.unwrap_or((IdType::of(&text).name(), &text));
    IdColumn { name: name.into(), role: role.into(), is_declared: true }
}

fn as_given(IdColumn { name, role, .. }: &IdColumn) -> String {
    let text = if role == IdType::of(name).name() { name.clone() } else { format!("{role}:{name}") };
    format!("'{}'", text.replace('\'', "''"))
}

impl Hub {
    /// `task_ids` is the argument of that name.
    pub fn without_config(path: &HubPath, selection: Selection, task_ids: Option<&[String]>) -> Result<Self> {
        if Path::new(&path.0).is_dir() && !Path::new(&path.join(USUAL_FOLDER)).is_dir() {
            return Err(Error::NeedsUsualFolder(path.0.clone()));
        }
        let is_local = !is_remote(&path.0) && !path.0.starts_with('~') && !path.0.starts_with("file:");
        if is_local && entries(&path.join(USUAL_FOLDER)).iter().all(|model| entries(model).is_empty()) {
            return Err(Error::NoForecastFiles { path: path.0.clone(), folder: USUAL_FOLDER.into() });
        }
        let mut given: Option<Vec<IdColumn>> = task_ids.map(|ids| ids.iter().map(|id| given_column(id)).collect());
        given.iter_mut().for_each(|columns| columns.sort_by_key(|column| column.role != ROLES[0]));
        Ok(Self {
            path: path.clone(),
            config: Config::default(),
            submissions: Submissions { folders: vec![USUAL_FOLDER.into()], selection, named_rounds: Vec::new() },
            headers: given.map_or(Headers::ToBeFound, Headers::Given),
            unopened: Vec::new(),
            is_opened_late: true,
            subfolders: Vec::new(),
        })
    }

    /// The globs of the CSV files and of the parquet files from which the query can learn the columns.
    ///
    /// One that matches nothing is an error on DuckDB 1.x, so a local folder is asked which endings it has. That opens no
    /// file. Failing that, one glob takes every format for CSV, and the others then say nothing.
    pub fn header_globs(&self) -> [Vec<String>; 2] {
        let folder = self.path.join(USUAL_FOLDER);
        let is_shown = |file: &&String| self.submissions.model_of(file).is_some() && Path::new(file).is_file();
        let files: Vec<String> = entries(&folder).iter().flat_map(|model| entries(model)).collect();
        let glob = |ending: &str| format!("{}/[!.]*/[!.]*{ending}", literal_glob(&folder));
        let in_any_case = |letter: char| format!("[{letter}{}]", letter.to_ascii_uppercase());
        let [csv, parquet] = [Format::Csv, Format::Parquet].map(|wanted| {
            let endings = ENDINGS.iter().filter(|(_, format)| *format == wanted).map(|(ending, _)| ending);
            let present = endings
                .filter(|ending| files.iter().filter(|file| has_ending(file, ending)).any(|file| is_shown(&file)));
            present.map(|ending| glob(&ending.chars().map(in_any_case).collect::<String>())).collect::<Vec<_>>()
        });
        match (csv.is_empty(), parquet.is_empty()) {
            (true, true) => [vec![glob(".[cCpPaA][sSaAqrR][vVrRt]*")], parquet],
            // A damaged parquet file would be an error, even if it is not asked for.
            (false, _) if self.submissions.selection.is_partial() => [csv, Vec::new()],
            _ => [csv, parquet],
        }
    }

    /// Every file of the wanted models. DuckDB 1.x reads all that they match.
    pub fn wanted_globs(&self) -> Vec<String> {
        let folder = literal_glob(&self.path.join(USUAL_FOLDER));
        match &self.submissions.selection.models {
            Some(models) => models
                .iter()
                .map(|model| format!("{folder}/{}/**", literal_glob(model)))
                .collect::<BTreeSet<_>>()
                .into_iter()
                .collect(),
            None => self.output_globs(1).concat(),
        }
    }

    /// Fails if the output folder, which has these files, lacks a wanted model or has no forecast at all.
    pub fn check_listing(&self, files: &[&str]) -> Result<()> {
        self.submissions.selection.check_models(files.iter().filter_map(|file| self.submissions.model_of(file)))?;
        let has_forecasts = files.iter().any(|file| self.submissions.model_of(file).and(Format::of(file)).is_some());
        if has_forecasts { Ok(()) } else { Err(self.no_forecast_files()) }
    }

    /// The columns of the result. `found` has the names of the files' columns.
    pub fn columns_without_config(&self, found: &[String]) -> Result<Vec<IdColumn>> {
        match &self.headers {
            Headers::Given(columns) => Ok(columns.clone()),
            _ if found.is_empty() => Err(Error::NoHeader),
            _ => Ok(self.layout(found).columns()),
        }
    }

    /// `files` has the path and the bytes of each file in the configuration's folder.
    pub fn with_config(mut self, files: &[(&str, &[u8])], needs: &LateNeeds) -> Result<Self> {
        self.config = Config::new(|name| {
            let found = files.iter().find(|(file, _)| file.rsplit(['/', '\\']).next() == Some(name));
            found.map(|&(file, content)| (file.into(), content.into()))
        });
        self.submissions.named_rounds = self.config.named_rounds();
        if output_folders(&self.path, &self.config, true) != [USUAL_FOLDER] {
            return Err(Error::NeedsUsualFolder(self.path.0.clone()));
        }
        if needs.valid_tasks {
            self.check_tasks_are_valid()?;
        }
        let has_derived_ids = !following_ids(&[], &self.derived_task_ids()).is_empty();
        if needs.no_derived_ids && has_derived_ids { Err(Error::NeedsDerivedIds) } else { Ok(self) }
    }

    /// The layout by the configuration, with its ids in the order of the `columns` that the query already has.
    pub fn layout_for(&self, columns: &[IdColumn]) -> Result<Layout> {
        // A column called `model` is passed over, unless the configuration has it as a task id.
        let passed_over = self.config.task_ids().into_iter().filter(|name| !is_task_id(name));
        let mut layout =
            self.layout(&columns.iter().map(|column| column.name.clone()).chain(passed_over).collect::<Vec<_>>());
        let wanted = layout.columns();
        let has = |wanted: &IdColumn| columns.iter().any(|own| (&own.name, &own.role) == (&wanted.name, &wanted.role));
        if wanted.len() != columns.len() || !wanted.iter().all(has) {
            return Err(Error::NeedsTaskIds(wanted.iter().map(as_given).collect::<Vec<_>>().join(", ")));
        }
        layout.ids.sort_by_key(|id| columns.iter().position(|column| column.name == id.name));
        Ok(layout)
    }
}
