//! A hub whose configuration cannot be read while the query binds.
//!
//! The result's columns are then chosen without the configuration. When the query runs, the configuration is read, and
//! it is an error if it would have given other columns.

use std::collections::BTreeSet;
use std::path::Path;

use scorecast_hub::{
    ENDINGS, Format, Hub, IdColumn, IdType, Layout, ROLES, Request, USUAL_FOLDER, entries, files_below, following_ids,
    has_ending, is_broken_link, is_remote, is_task_id, literal_glob, output_folders,
};

use crate::tables::plan::{self, Result, sql};

#[derive(Debug, thiserror::Error)]
enum Error {
    #[error(
        "DuckDB before 2.0 can find a hub's task ids only in the first line of a CSV file or in a local parquet file, and found none; \
         list them as in task_ids := ['reference_date', 'horizon', 'location'], or use DuckDB 2.0"
    )]
    NoHeader,

    #[error(
        "this hub's configuration shapes its columns, which DuckDB before 2.0 cannot learn in time; \
         give task_ids := [{0}], or use DuckDB 2.0"
    )]
    NeedsTaskIds(String),

    #[error("DuckDB before 2.0 can read forecasts only from {0}/model-output; move them there, or use DuckDB 2.0")]
    NeedsUsualFolder(String),

    #[error(
        "joint_across needs DuckDB 2.0 for a hub that has derived_task_ids other than its dates; \
         or give the rows of hub_samples, without those columns, to score_ensembles"
    )]
    NeedsDerivedIds,
}

impl From<Error> for plan::Error {
    fn from(error: Error) -> Self {
        Self::Other(error.to_string())
    }
}

/// From `name`, or `role:name` for one whose name does not imply its role.
fn given_column(text: &str) -> IdColumn {
    let text = text.trim().to_lowercase();
    let with_role = text.split_once(':').filter(|(role, _)| ROLES.contains(role));
    let (role, name) = with_role.unwrap_or((IdType::of(&text).name(), &text));
    IdColumn { name: name.into(), role: role.into(), is_declared: true }
}

/// The inverse of [`given_column`], as SQL.
fn as_given(IdColumn { name, role, .. }: &IdColumn) -> String {
    sql::literal(&if role == IdType::of(name).name() { name.clone() } else { format!("{role}:{name}") })
}

/// What the models' folders hold, if the hub is local. It is an error if it has no forecasts in the usual folder.
///
/// A stray file lies in that folder itself, and is a finding for `check_hub`.
pub fn local_files(hub: &Hub, counts_stray_files: bool) -> Result<Vec<String>> {
    let (path, folder) = (&hub.path.0, hub.path.join(USUAL_FOLDER));
    if Path::new(path).is_dir() && !Path::new(&folder).is_dir() {
        return Err(Error::NeedsUsualFolder(path.clone()).into());
    }
    let is_local = !is_remote(path) && !path.starts_with('~') && !path.starts_with("file:");
    let in_folder = entries(&folder);
    let files: Vec<String> = in_folder.iter().flat_map(|model| entries(model)).collect();
    let has_stray_files = || in_folder.iter().any(|file| Format::of(file).is_some());
    if is_local && files.is_empty() && !(counts_stray_files && has_stray_files()) {
        return Err(hub.no_forecast_files().into());
    }
    for file in files.iter().filter(|file| is_broken_link(file)) {
        if hub.submissions.choose(file)?.is_some() {
            return Err(scorecast_hub::Error::BrokenLink { file: file.clone() }.into());
        }
    }
    Ok(files)
}

/// The globs of the CSV files and of the parquet files from which the query can learn the columns.
///
/// One that matches nothing is an error on DuckDB 1.x, so there is one only for each ending among the local
/// `files`. Without those, one glob takes every format for CSV, and the others then say nothing.
pub fn header_globs(hub: &Hub, files: &[String]) -> [Vec<String>; 2] {
    let folder = hub.path.join(USUAL_FOLDER);
    let is_shown = |file: &&String| hub.submissions.model_of(file).is_some() && Path::new(file).is_file();
    let glob = |ending: &str| format!("{}/[!.]*/[!.]*{ending}", literal_glob(&folder));
    let in_any_case = |letter: char| format!("[{letter}{}]", letter.to_ascii_uppercase());
    let [csv, parquet] = [Format::Csv, Format::Parquet].map(|wanted| {
        let endings = ENDINGS.iter().filter(|(_, format)| *format == wanted).map(|(ending, _)| ending);
        let present =
            endings.filter(|ending| files.iter().filter(|file| has_ending(file, ending)).any(|file| is_shown(&file)));
        present.map(|ending| glob(&ending.chars().map(in_any_case).collect::<String>())).collect::<Vec<_>>()
    });
    match (csv.is_empty(), parquet.is_empty()) {
        (true, true) => [vec![glob(".[cCpPaA][sSaAqrR][vVrRt]*")], parquet],
        // A damaged parquet file would be an error, even if it is not asked for.
        (false, _) if hub.submissions.selection.is_partial() => [csv, Vec::new()],
        _ => [csv, parquet],
    }
}

/// Every file of the wanted models. DuckDB 1.x reads all that they match.
pub fn wanted_globs(hub: &Hub) -> Vec<String> {
    let folder = literal_glob(&hub.path.join(USUAL_FOLDER));
    match &hub.submissions.selection.models {
        Some(models) => models
            .iter()
            .flat_map(|model| files_below(&format!("{folder}/{}", literal_glob(model)), 1))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .collect(),
        None => hub.output_globs(1).concat(),
    }
}

/// Fails if the output folder, which has these files, lacks a wanted model or has no forecast at all.
pub fn check_listing(hub: &Hub, files: &[&str]) -> Result<()> {
    hub.submissions.selection.check_models(files.iter().filter_map(|file| hub.submissions.model_of(file)))?;
    let has_forecasts = files.iter().any(|file| hub.submissions.model_of(file).and(Format::of(file)).is_some());
    if has_forecasts { Ok(()) } else { Err(hub.no_forecast_files().into()) }
}

/// The columns of the result. `given` is the argument `task_ids`, and `found` has the names of the files' columns.
pub fn columns(hub: &Hub, given: Option<Vec<&str>>, found: &[String]) -> Result<Vec<IdColumn>> {
    match given {
        Some(given) => {
            let mut columns: Vec<IdColumn> = given.into_iter().map(given_column).collect();
            columns.sort_by_key(|column| column.role != ROLES[0]);
            Ok(columns)
        }
        None if found.is_empty() => Err(Error::NoHeader.into()),
        None => Ok(hub.layout(found).columns()),
    }
}

/// `files` has the path and the bytes of each file in the configuration's folder. `request` is what is asked of the truth.
pub fn with_config(hub: Hub, files: &[(&str, &[u8])], request: Option<&Request>, may_look: bool) -> Result<Hub> {
    let mut hub = hub.with_config_from(files);
    if output_folders(&hub.path, &hub.config, may_look) != [USUAL_FOLDER] {
        return Err(Error::NeedsUsualFolder(hub.path.0).into());
    }
    if may_look {
        // Every folder is allowed then, so no read is denied.
        hub.find_broken_truth_links(&|_, _| Ok(Vec::new()));
    }
    if request.is_some_and(Request::needs_valid_tasks) {
        hub.check_tasks_are_valid()?;
    }
    let has_derived_ids = !following_ids(&[], &hub.derived_task_ids()).is_empty();
    if has_derived_ids && request.is_some_and(|request| !request.joint_across.is_empty()) {
        return Err(Error::NeedsDerivedIds.into());
    }
    Ok(hub)
}

/// The layout by the configuration, with its ids in the order of the `columns` that the query already has.
pub fn layout_for(hub: &Hub, columns: &[IdColumn]) -> Result<Layout> {
    // A column called `model` is passed over, unless the configuration has it as a task id.
    let passed_over = hub.config.task_ids().into_iter().filter(|name| !is_task_id(name));
    let mut layout =
        hub.layout(&columns.iter().map(|column| column.name.clone()).chain(passed_over).collect::<Vec<_>>());
    let wanted = layout.columns();
    let has = |wanted: &IdColumn| columns.iter().any(|own| (&own.name, &own.role) == (&wanted.name, &wanted.role));
    if wanted.len() != columns.len() || !wanted.iter().all(has) {
        return Err(Error::NeedsTaskIds(wanted.iter().map(as_given).collect::<Vec<_>>().join(", ")).into());
    }
    layout.ids.sort_by_key(|id| columns.iter().position(|column| column.name == id.name));
    Ok(layout)
}
