//! What can be learnt of a hub before its query runs: its configuration, and the columns of its files.

use std::path::Path;

use indexmap::{IndexMap, IndexSet};
use serde::{Deserialize, Serialize};

use super::config::Config;
use super::error::{Error, Result};
use super::folders::{broken_links, denial, entries, is_broken_link};
use super::format::{ENDINGS, ReadFile, has_ending};
use super::layout::{Layout, is_forecast_header, is_task_id};
use super::paths::{HubPath, file_name, files_below, globs_under, is_remote, literal_glob};
use super::selection::{Selection, Submissions};
use super::submission::read_submission;
use super::table::Table;
use super::task_id::{ROUND_ID, TaskId};

pub const USUAL_FOLDER: &str = "model-output";

/// No `tasks.json` is near this size.
const MOST_CONFIG_BYTES: u64 = 1 << 28;

/// Fewer bytes than this are not worth a thread of their own.
const LEAST_SHARE_BYTES: u64 = 1 << 18;

/// How the columns of a hub's files become known.
#[derive(Serialize, Deserialize)]
pub enum Headers {
    /// They have been read, from a folder on this machine.
    Read(Vec<String>),
    /// `tasks.json` stands in for them, so that a remote folder is listed only once.
    Declared,
    /// The query must find them, as this folder can be listed only by DuckDB.
    ToBeFound,
}

#[derive(Serialize, Deserialize)]
pub struct Hub {
    pub path: HubPath,
    pub config: Config,
    pub submissions: Submissions,
    pub headers: Headers,
    /// The configuration's files that did not open, and why. On a remote store, only a listing shows whether they exist.
    pub unopened: Vec<(String, String)>,
    /// The links in a local `target-data` that lead nowhere. No listing shows them.
    pub broken_truth_links: Vec<String>,
    /// Each subfolder of a local output folder, in order, and the bytes of its files that are asked for.
    #[serde(skip)]
    subfolders: Vec<(String, u64)>,
}

impl Hub {
    /// A hub none of whose forecast files has been looked at. `folders` are those inside it that may hold them.
    pub fn new(path: &HubPath, config: Config, folders: Vec<String>, selection: Selection) -> Self {
        let submissions = Submissions { folders, selection, named_rounds: config.named_rounds() };
        let is_declared = is_remote(&path.0) && !config.task_ids().is_empty();
        let headers = if is_declared { Headers::Declared } else { Headers::ToBeFound };
        Self {
            path: path.clone(),
            config,
            submissions,
            headers,
            unopened: Vec::new(),
            broken_truth_links: Vec::new(),
            subfolders: Vec::new(),
        }
    }

    /// Reads the configuration and, if the hub is on this machine, the headers of the files that are asked for.
    pub fn open(path: &HubPath, selection: Selection, read: ReadFile<'_>) -> Result<Self> {
        let (mut hub, is_local) = Self::open_config(path, selection, read)?;
        if is_local {
            hub.read_headers(read)?;
            hub.find_broken_truth_links(read);
        }
        Ok(hub)
    }

    /// Reads only the configuration, and says whether the hub is in a folder that we may list.
    pub fn open_config(path: &HubPath, selection: Selection, read: ReadFile<'_>) -> Result<(Self, bool)> {
        // The C API cannot list a folder. So we look at one ourselves, but only where DuckDB allows access.
        let may_look_at = |folder: &str| !is_remote(&path.0) && denial(&path.join(folder), read).is_none();
        let (mut unopened, sees_config) = (Vec::new(), may_look_at("hub-config"));
        let config = Config::new(|name| {
            let file = path.join(&format!("hub-config/{name}"));
            // Opening a pipe would wait for ever.
            let content = match sees_config && std::fs::metadata(&file).is_ok_and(|found| !found.is_file()) {
                true => Err("it is not a regular file".into()),
                false => read(&file, MOST_CONFIG_BYTES).map_err(|unreadable| unreadable.cause),
            };
            let content = content.map_err(|cause| unopened.push((file.clone(), cause)));
            content.ok().map(|content| (file, content))
        });
        let may_hold_forecasts = output_folders(path, &config, false);
        let is_local =
            sees_config && may_hold_forecasts.iter().all(|folder| may_look_at(folder)) && Path::new(&path.0).is_dir();
        let folders = output_folders(path, &config, is_local);
        let mut hub = Self { unopened, ..Self::new(path, config, folders, selection) };
        if is_local {
            hub.check_unopened(
                hub.unopened
                    .iter()
                    .map(|(file, _)| file.as_str())
                    .filter(|file| Path::new(file).symlink_metadata().is_ok()),
            )?;
            hub.unopened.clear();
        }
        Ok((hub, is_local))
    }

    /// `files` has the path and the bytes of each file in the configuration's folder.
    pub fn with_config_from(mut self, files: &[(&str, &[u8])]) -> Self {
        self.config = Config::new(|name| {
            let found = files.iter().find(|(file, _)| file_name(file) == name);
            found.map(|&(file, content)| (file.into(), content.into()))
        });
        self.submissions.named_rounds = self.config.named_rounds();
        self
    }

    pub fn find_broken_truth_links(&mut self, read: ReadFile<'_>) {
        self.broken_truth_links = broken_links(&self.path.join("target-data"), 2, read);
    }

    /// Fails if a file of the configuration exists, but did not open.
    pub fn check_unopened<'a>(&self, mut existing: impl Iterator<Item = &'a str>) -> Result<()> {
        match existing
            .find_map(|file| self.unopened.iter().find(|(unopened, _)| file_name(unopened) == file_name(file)))
        {
            Some((file, cause)) => Err(Error::Unreadable { file: file.clone(), cause: cause.clone() }),
            None => Ok(()),
        }
    }

    pub fn config_glob(&self) -> String {
        format!("{}/*.json", literal_glob(&self.path.join("hub-config")))
    }

    /// Every file in the output folder, whatever it is, in at most so many shares that are about equal in size.
    pub fn output_globs(&self, most_shares: usize) -> Vec<Vec<String>> {
        let folders = || self.submissions.folders.iter().map(|folder| self.path.join(folder));
        let (total, mut so_far) = (self.subfolders.iter().map(|subfolder| subfolder.1).sum::<u64>(), 0);
        let mut shares = vec![Vec::new(); most_shares.min((total / LEAST_SHARE_BYTES) as usize)];
        if shares.len() < 2 {
            return vec![folders().flat_map(|folder| globs_under(&folder, &["[!.]*"], 1)).collect()];
        }
        for (subfolder, bytes) in &self.subfolders {
            let share = ((so_far + bytes / 2) * shares.len() as u64 / (total + 1)) as usize;
            shares[share].extend(files_below(&literal_glob(subfolder), 1));
            so_far += bytes;
        }
        shares[0].extend(folders().flat_map(|folder| globs_under(&folder, &[], 0)));
        shares.retain(|globs| !globs.is_empty());
        shares
    }

    /// The wanted models' files that have one of these endings, which are patterns.
    pub fn submission_globs(&self, endings: [&str; 2]) -> Vec<String> {
        let wanted = self.submissions.selection.models.as_ref();
        let models =
            wanted.map_or(vec!["[!.]*".into()], |models| models.iter().map(|model| literal_glob(model)).collect());
        let folders = self.submissions.folders.iter().map(|folder| literal_glob(&self.path.join(folder)));
        let stems = folders.flat_map(|folder| models.iter().map(move |model| format!("{folder}/{model}/[!.]*")));
        stems.flat_map(|stem| endings.map(|ending| format!("{stem}.{ending}"))).collect()
    }

    pub fn check_tasks_are_valid(&self) -> Result<()> {
        self.config.check_tasks_are_valid()
    }

    pub fn derived_task_ids(&self) -> Vec<String> {
        self.config.derived_task_ids()
    }

    pub fn no_forecast_files(&self) -> Error {
        Error::NoForecastFiles { path: self.path.0.clone(), folder: self.submissions.folders[0].clone() }
    }

    /// The hub's task ids. `found` has the files' columns, if the query had to find them.
    ///
    /// A whole hub has the ids of its files, in their order. A part of it has those of `tasks.json` first, so that
    /// its columns do not depend on which files were chosen.
    pub fn layout(&self, found: &[String]) -> Layout {
        let declared = self.config.task_ids();
        let of_files = if let Headers::Read(names) = &self.headers { names } else { found };
        let mut names = IndexSet::new();
        if self.submissions.selection.is_partial() || of_files.is_empty() {
            names.extend(declared.iter().map(String::as_str));
        }
        names.extend(of_files.iter().filter(|name| is_task_id(name) || declared.contains(name)).map(String::as_str));
        // The hubverse's mirrors add this column to every file.
        if matches!(self.headers, Headers::Declared)
            && self.path.0.starts_with("s3://")
            && self.config.admin.cloud.as_ref().is_some_and(|cloud| cloud.enabled)
        {
            names.insert(ROUND_ID);
        }
        if !self.submissions.named_rounds.is_empty() {
            names.shift_insert(0, ROUND_ID);
        }
        let ids = names.into_iter().map(|name| TaskId::new(name, &self.config)).collect();
        Layout { ids, submissions: self.submissions.clone(), lists_category_na: self.config.lists_category_na() }
    }

    /// Lists a local hub's files, and notes the size of those that are asked for, by which threads share them.
    pub fn share_out_files(&mut self, read: ReadFile<'_>) -> Result<Vec<String>> {
        let mut subfolders = entries(&self.path.join(&self.submissions.folders[0]));
        subfolders.retain(|folder| !Path::new(folder).is_file() && !file_name(folder).starts_with('.'));
        if let Some((file, cause)) = subfolders.iter().find_map(|folder| Some((folder.clone(), denial(folder, read)?)))
        {
            return Err(Error::Unreadable { file, cause });
        }
        subfolders.sort_by_cached_key(|folder| format!("{folder}/"));
        let mut sizes: IndexMap<String, u64> = subfolders.into_iter().map(|folder| (folder, 0)).collect();
        let mut files: Vec<String> = sizes
            .keys()
            .flat_map(|folder| entries(folder))
            .filter(|file| Path::new(file).is_file() || is_broken_link(file))
            .collect();
        files
            .sort_by_cached_key(|file| (ENDINGS.iter().position(|(ending, _)| has_ending(file, ending)), file.clone()));
        for file in files.iter().filter(|file| matches!(self.submissions.choose(file), Ok(Some(_)))) {
            if let Some(total) = file.rsplit_once('/').and_then(|(folder, _)| sizes.get_mut(folder)) {
                *total += std::fs::metadata(file).map_or(0, |found| found.len());
            }
        }
        // A glob cannot spell every name, and then one with a wildcard must find the files.
        if !sizes.keys().any(|folder| folder.contains([char::REPLACEMENT_CHARACTER, '\\'])) {
            self.subfolders = sizes.into_iter().collect();
        }
        Ok(files)
    }

    /// Reads the header of each file that is asked for. A file with a fault gets its error when its rows are read.
    fn read_headers(&mut self, read: ReadFile<'_>) -> Result<()> {
        let files = self.share_out_files(read)?;
        let Submissions { selection, .. } = &self.submissions;
        selection.check_models(files.iter().filter_map(|file| self.submissions.model_of(file)))?;

        let (mut names, mut any_chosen) = (IndexSet::new(), false);
        for file in &files {
            let Some(chosen) = self.submissions.choose(file)? else { continue };
            any_chosen = true;
            if is_broken_link(file) {
                return Err(Error::BrokenLink { file: file.clone() });
            }
            let content = chosen.format.read_start(file, read)?;
            let header = Table::open(file, chosen.format, &content, is_forecast_header).map(|table| table.header);
            names.extend(header.ok().filter(|header| is_forecast_header(header)).into_iter().flatten());
        }
        if !any_chosen && (files.is_empty() || !selection.is_partial()) {
            return Err(self.no_forecast_files());
        }
        if !any_chosen && self.config.task_ids().is_empty() {
            return Err(Error::NothingSelected);
        }
        let has_no_header = names.is_empty();
        self.headers = Headers::Read(names.into_iter().collect());
        if has_no_header {
            // The result would lack its task ids, and DuckDB would complain of those before we could name the file.
            let layout = self.layout(&[]);
            files.iter().try_for_each(|file| read_submission(file, &layout, None, read).map(drop))?;
        }
        Ok(())
    }
}

/// The folder that `admin.json` names, unless only the usual one exists. The hubverse's mirrors keep the usual one
/// whatever the hub calls it, and a remote folder cannot be looked for here, so there both are listed.
pub fn output_folders(path: &HubPath, config: &Config, is_local: bool) -> Vec<String> {
    let named =
        config.admin.model_output_dir.as_deref().map(|folder| folder.trim_start_matches("./").trim_matches('/'));
    let exists = |folder: &str| Path::new(&path.join(folder)).is_dir();
    match named.filter(|folder| !["", ".", USUAL_FOLDER].contains(folder)) {
        Some(named) if !is_local => vec![named.into(), USUAL_FOLDER.into()],
        Some(named) if exists(named) || !exists(USUAL_FOLDER) => vec![named.into()],
        _ => vec![USUAL_FOLDER.into()],
    }
}
