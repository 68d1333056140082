//! From a hub's folder to what each file holds.

use minijinja::{Value, context};
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{List, Nullable, Text, reading_files, sql_struct};
use scorecast_hub::{
    self as hub, Config, Headers, Hub, HubPath, IdColumn, Layout, OutputType, ROLES, ReadFile, Selection, Submissions,
    Submitted, USUAL_FOLDER,
};
use smol_str::SmolStr;

use super::unpacking;
use crate::tables::plan::{
    Date, Error, Part, Result, Step, Texts, arguments, check_apart_from_results, from_json, has_name, reader, strings,
    template, texts, to_json,
};

/// Ends in `submitted`, which has a row for each task and output type in each file.
pub static PART: Part =
    Part { template: template!("inputs/hub/submitted.sql"), uses: &[&READING, &unpacking::PART], steps: Vec::new };

/// Ends in `task_ids` and `files`.
pub static READING: Part = Part {
    template: template!("inputs/hub/files.sql"),
    uses: &[],
    steps: || vec![task_ids(), read_file(), check_config_opened(), check_models()],
};

sql_struct!(Submitted { task: Vec<u8>, output_type: SmolStr, rows: Vec<u8>, file: Option<Vec<u8>>, file_key: u64, round_key: u64 });
sql_struct!(TaskIds { layout: String, columns: Vec<String>, places: String, pattern: String });

/// So many threads can read a local hub's files.
pub fn readers() -> usize {
    std::thread::available_parallelism().map_or(1, usize::from).min(16)
}

arguments!(Arguments {
    /// the hub's folder
    path: HubPath,
    /// reads only these models' files
    models: Option<Texts> = "NULL",
    /// reads no file whose name starts with an earlier date
    first_round: Option<Date> = "NULL",
    /// reads none with a later date
    last_round: Option<Date> = "NULL",
    /// the hub's task ids, [where DuckDB 1.x cannot find them](limits.md#duckdb-versions). Later versions ignore it
    task_ids: Option<Texts> = "NULL",
});

impl Arguments {
    pub fn selection(&self) -> Result<Selection> {
        let [first_round, last_round] = [&self.first_round, &self.last_round].map(|round| Some(round.clone()?.0));
        if let Some((first, last)) = first_round.clone().zip(last_round.clone()).filter(|(first, last)| first > last) {
            return Err(Error::RoundsOutOfOrder { first, last });
        }
        Ok(Selection { models: self.models.clone().map(|models| models.0), first_round, last_round })
    }

    /// Reads the hub's configuration and, where it can, the headers of the files that are asked for. Without a way to
    /// `read`, nothing is known of the hub yet.
    pub fn open(&self, read: Option<ReadFile<'_>>) -> Result<Hub> {
        let selection = self.selection()?;
        Ok(match read {
            Some(read) => Hub::open(&self.path, selection, read)?,
            None => Hub::new(&self.path, Config::default(), vec![USUAL_FOLDER.into()], selection),
        })
    }

    /// No task id may be named like one of the `result_names`.
    pub fn values(&self, hub: &Hub, result_names: Vec<String>) -> Value {
        let is_listed = matches!(hub.headers, Headers::Read(_));
        context! {
            result_names,
            hub => to_json(hub),
            submissions => to_json(&hub.submissions),
            task_ids => self.task_ids.clone().map(|ids| ids.0),
            csv_globs => hub.submission_globs(["[cC][sS][vV]", "[cC][sS][vV].[gG][zZ]"]),
            parquet_globs => hub.submission_globs(["[pP][aA][rR][qQ][uU][eE][tT]", "pqt"]),
            output_globs => hub.output_globs(readers()),
            config_glob => hub.config_glob(),
            finds_headers => matches!(hub.headers, Headers::ToBeFound),
            has_unopened_config => !hub.unopened.is_empty(),
            checks_models => !is_listed && hub.submissions.selection.models.is_some(),
            checks_truth => false,
            keeps_order => true,
            request => (),
            output_type => "",
        }
    }
}

/// The layout has values of the configuration, so it is parsed only for a file that is asked for.
fn read_file() -> Step {
    let overload = reading_files(
        (text("file"), text("submissions"), text("layout"), text("output_type")),
        |files, (file, submissions, layout, wanted)| -> Result<_> {
            if from_json::<Submissions>(submissions)?.choose(file)?.is_none() {
                return Ok(Vec::new());
            }
            Ok(hub::read_submission(file, &from_json(layout)?, OutputType::named(wanted), &reader(files))?)
        },
    );
    Step::new("read_file", overload)
}

fn check_config_opened() -> Step {
    Step::scalar("check_config_opened", (text("hub"), texts("files")), |(hub, files)| -> Result<_> {
        Ok(from_json::<Hub>(hub)?.check_unopened(files.present()).map(|()| true)?)
    })
}

fn check_models() -> Step {
    Step::scalar(
        "check_models",
        (text("layout"), param::<Nullable<List<Text>>>("files")),
        |(layout, files)| -> Result<_> {
            let Layout { submissions, .. } = from_json(layout)?;
            let models =
                files.into_iter().flat_map(|files| files.present()).filter_map(|file| submissions.model_of(file));
            Ok(submissions.selection.check_models(models).map(|()| true)?)
        },
    )
}

/// A hub's [`Layout`] as JSON, and the arguments with which `regexp_extract` makes a column for each task id.
pub struct TaskIds {
    layout: String,
    /// Each name after its type, as in `date:reference_date`. Each type also has one with no name, so that it is never
    /// without a column.
    columns: Vec<String>,
    /// Each column's place among the ids, from 1, and a pattern with a group for each of these numbers.
    places: String,
    pattern: String,
}

impl TaskIds {
    /// An id of `tasks.json` that is called `model`, or like one of the `results`, is given the prefix `task_`.
    pub fn new(layout: String, ids: &[IdColumn], results: &[&str]) -> Result<Self> {
        let is_taken = |name: &str| name == "model" || has_name(results, name);
        let name =
            |id: &IdColumn| format!("{}{}", if id.is_declared && is_taken(&id.name) { "task_" } else { "" }, id.name);
        let names: Vec<String> = ids.iter().map(name).collect();
        check_apart_from_results("the hub", &names, results)?;
        let named = ids.iter().zip(names).map(|(id, name)| format!("{}:{name}", id.role));
        let columns: Vec<String> = named.chain(ROLES.map(|role| format!("{role}:"))).collect();
        let places = (1..=columns.len()).map(|place| format!("{place},")).collect();
        Ok(Self { layout, places, pattern: "([0-9]+),".repeat(columns.len()), columns })
    }
}

/// If the query has had to find the headers, it passes the types of two rows: one with a field for each CSV header
/// line, and one of the parquet columns.
fn task_ids() -> Step {
    let params = (text("hub"), texts("result_names"), text("csv_type"), text("parquet_type"));
    Step::scalar("task_ids", params, |(hub, result_names, csv, parquet)| -> Result<TaskIds> {
        let (hub, lines, columns) = (from_json::<Hub>(hub)?, field_names(csv), field_names(parquet));
        // DuckDB gives this one column where no file matches.
        if lines == ["empty"] && columns == ["empty"] && hub.submissions.selection.models.is_none() {
            return Err(hub.no_forecast_files().into());
        }
        let layout = hub.layout(&hub::header_names(&lines, &columns));
        TaskIds::new(to_json(&layout), &layout.columns(), &strings(result_names))
    })
}

/// The field names in `STRUCT(a VARCHAR, "b c" VARCHAR)`, which quotes them as a CSV file would.
pub fn field_names(sql_type: &str) -> Vec<String> {
    let fields = sql_type.strip_prefix("STRUCT(").unwrap_or_default().as_bytes();
    let reader = csv::ReaderBuilder::new().has_headers(false).delimiter(b' ').from_reader(fields);
    reader
        .into_records()
        .flatten()
        .flat_map(|words| words.iter().step_by(2).map(str::to_owned).collect::<Vec<_>>())
        .collect()
}
