//! The parts that take the place of those that open a hub's files.

use minijinja::{Value, context};
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Bytes, List, Nullable, Text};
use scorecast_hub::{self as hub, Hub, IdColumn, OutputType, Request, Unreadable};

use super::config;
use crate::tables::check_hub;
use crate::tables::inputs::hub::files::{self, TaskIds, field_names};
use crate::tables::inputs::hub::setup::unpack_setup;
use crate::tables::inputs::hub::truth::{self, listed, listing};
use crate::tables::plan::{Part, Result, Step, from_json, strings, template, texts, to_json};

static READING: Part = Part {
    template: template!("duckdb_1/hub_files.sql"),
    uses: &[],
    steps: || vec![task_ids(), with_config(), layout_for(), read_file()],
};

static TRUTH: Part = Part {
    template: template!("duckdb_1/hub_truth.sql"),
    uses: &[],
    steps: || vec![truth::check_truth_exists(), match_truth_files(), match_truth_table()],
};

static CHECKING: Part = Part { template: template!("duckdb_1/checked.sql"), uses: &[], steps: || vec![check_file()] };

pub fn in_place_of(part: &'static Part) -> &'static Part {
    let replacements = [(&files::READING, &READING), (&truth::PART, &TRUTH), (&check_hub::CHECKING, &CHECKING)];
    replacements.into_iter().find(|(usual, _)| usual.path() == part.path()).map_or(part, |(_, replacement)| replacement)
}

/// If the values are those of a hub, adds the globs that sql/duckdb_1/hub_files.sql reads.
///
/// This DuckDB cannot be asked whether it allows a folder, so we look at none unless it allows all.
pub fn more_values(values: Value, may_look: bool) -> Result<Value> {
    let hub_named = |name: &str| values.get_attr(name)?.as_str().map(from_json::<Hub>).transpose();
    let checks_folder = may_look && values.get_attr("file").is_ok_and(|file| file.is_none());
    if let Some(hub) = hub_named("checked_hub")?.filter(|_| checks_folder) {
        config::local_files(&hub, true)?;
    }
    let Some(hub) = hub_named("hub")? else { return Ok(values) };
    let files = if may_look { config::local_files(&hub, false)? } else { Vec::new() };
    let [csv_globs, parquet_globs] = config::header_globs(&hub, &files);
    Ok(context! { may_look, csv_globs, parquet_globs, wanted_globs => config::wanted_globs(&hub), ..values })
}

/// Gives the files that the query has read already, each with its name, as if it opened them.
fn reader_of<'a>(contents: &'a [(&str, &[u8])]) -> impl Fn(&str, u64) -> std::result::Result<Vec<u8>, Unreadable> + 'a {
    move |path, most| {
        let content = contents.iter().find(|(file, _)| *file == path).map(|(_, content)| *content);
        let content = content.ok_or_else(|| Unreadable { is_denied: false, cause: "it was not listed".into() })?;
        Ok(content[..content.len().min(most as usize)].to_vec())
    }
}

/// Its `layout` has only the columns.
fn task_ids() -> Step {
    let params = (
        text("hub"),
        param::<Nullable<List<Text>>>("given"),
        texts("result_names"),
        text("csv_type"),
        text("parquet_type"),
    );
    Step::scalar("task_ids", params, |(hub, given, result_names, csv, parquet)| {
        let found = hub::header_names(&field_names(csv), &field_names(parquet));
        let columns = config::columns(&from_json(hub)?, given.map(strings), &found)?;
        TaskIds::new(to_json(&columns), &columns, &strings(result_names))
    })
}

fn with_config() -> Step {
    let request = param::<Nullable<Text>>("request");
    let params = (
        (text("hub"), param::<bool>("may_look")),
        request,
        texts("config_files"),
        param::<List<Bytes>>("contents"),
        texts("files"),
    );
    Step::scalar("with_config", params, |((hub, may_look), request, config_files, contents, files)| -> Result<_> {
        let request: Option<Request> = request.map(from_json).transpose()?;
        let hub = config::with_config(
            from_json(hub)?,
            &config_files.zip(contents).collect::<Vec<_>>(),
            request.as_ref(),
            may_look,
        )?;
        config::check_listing(&hub, &strings(files))?;
        Ok(to_json(&hub))
    })
}

fn layout_for() -> Step {
    Step::scalar("layout_for", (text("hub"), text("columns")), |(hub, columns)| -> Result<_> {
        Ok(to_json(&config::layout_for(&from_json(hub)?, &from_json::<Vec<IdColumn>>(columns)?)?))
    })
}

fn read_file() -> Step {
    let params = (text("file"), text("layout"), text("output_type"), param::<Bytes>("content"));
    Step::scalar("read_file", params, |(file, layout, wanted, content)| -> Result<_> {
        Ok(hub::read_submission(file, &from_json(layout)?, OutputType::named(wanted), &reader_of(&[(file, content)]))?)
    })
}

fn check_file() -> Step {
    let params = (text("file"), texts("checker"), param::<Bytes>("content"));
    Step::scalar("check_file", params, |(file, checker, content)| -> Result<_> {
        check_hub::check(file, checker, &reader_of(&[(file, content)]))
    })
}

fn match_truth_files() -> Step {
    let params = (param::<Bytes>("setup"), listing(), param::<List<Bytes>>("contents"));
    Step::scalar("match_truth_files", params, |(setup, truth_files, contents)| -> Result<_> {
        let (mut truth, contents) = (unpack_setup(setup)?, truth_files.1.zip(contents).collect::<Vec<_>>());
        truth.add_files(&listed(truth_files), &reader_of(&contents))?;
        Ok(truth.matches()?)
    })
}

/// The aggregate's usual form on lists would take a copy of the setup for every row.
fn match_truth_table() -> Step {
    let params = (param::<Bytes>("setup"), texts("names"), param::<List<List<Text>>>("rows"));
    Step::scalar("match_truth_table", params, |(setup, names, rows)| -> Result<_> {
        let (mut truth, names) = (unpack_setup(setup)?, || strings(names).into_iter().map(String::from).collect());
        rows.present().try_for_each(|cells| truth.add_table_row(names, &strings(cells)))?;
        Ok(truth.matches()?)
    })
}
