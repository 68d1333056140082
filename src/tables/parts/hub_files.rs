//! From a hub's folder to what each file holds.

use minijinja::{Value, context};
use smol_str::SmolStr;

use super::{snippets, strings, texts};
use crate::bridge::params::{param, text};
use crate::bridge::{Bytes, List, Nullable, Text, reading_files, row_by_row, sql_struct};
use crate::hub::{
    self, Headers, Hub, HubPath, IdColumn, LateNeeds, Layout, ROLES, ReadFile, Selection, Submitted, packed,
};
use crate::tables::arguments::{Date, Texts};
use crate::tables::columns::{check_apart_from_results, has_name};
use crate::tables::error::{Error, Result};
use crate::tables::step::{Step, from_json, reader, reader_of, to_json};

sql_struct!(Submitted { task: Vec<u8>, output_type: SmolStr, rows: Vec<u8> });
sql_struct!(TaskIds { layout: String, columns: Vec<String>, places: String, pattern: String });

/// So many threads can read a local hub's files.
const MOST_READERS: usize = 16;

/// Reads the hub's configuration and, where it can, the headers of the files that are asked for.
pub fn open(
    path: &HubPath,
    models: &Option<Texts>,
    rounds: [&Option<Date>; 2],
    task_ids: &Option<Texts>,
    read: Option<ReadFile<'_>>,
) -> Result<Hub> {
    let [first_round, last_round] = rounds.map(|round| round.as_ref().map(|date| date.0.clone()));
    if let Some((first, last)) = first_round.clone().zip(last_round.clone()).filter(|(first, last)| first > last) {
        return Err(Error::RoundsOutOfOrder { first, last });
    }
    let models = models.as_ref().map(|models| models.0.clone());
    let selection = Selection { models, first_round, last_round };
    Ok(match read {
        Some(read) => Hub::open(path, selection, read)?,
        None => Hub::without_config(path, selection, task_ids.as_ref().map(|ids| &ids.0[..]))?,
    })
}

/// No task id may be named like one of the `result_names`.
pub fn values(hub: &Hub, result_names: Vec<String>) -> Value {
    let is_listed = matches!(hub.headers, Headers::Read(_));
    let [csv_globs, parquet_globs] = match hub.is_opened_late {
        true => hub.header_globs(),
        false => [["[cC][sS][vV]", "[cC][sS][vV].[gG][zZ]"], ["[pP][aA][rR][qQ][uU][eE][tT]", "pqt"]]
            .map(|endings| hub.submission_globs(endings)),
    };
    context! {
        result_names,
        csv_globs,
        parquet_globs,
        hub => to_json(hub),
        output_globs => hub.output_globs(std::thread::available_parallelism().map_or(1, usize::from).min(MOST_READERS)),
        finds_headers => matches!(hub.headers, Headers::ToBeFound),
        checks_models => !is_listed && hub.submissions.selection.models.is_some(),
        checks_truth => false,
        late_needs => to_json(&LateNeeds::default()),
        wanted_globs => hub.wanted_globs(),
        keeps_order => true,
        config_glob => hub.config_glob(),
        has_unopened_config => !hub.unopened.is_empty(),
    }
}

pub fn steps() -> Vec<Step> {
    let read_file = reading_files((text("file"), text("layout")), |files, (file, layout)| -> Result<_> {
        Ok(hub::read_submission(file, &from_json(layout)?, &reader(files))?)
    });
    let read_content =
        row_by_row((text("file"), text("layout"), param::<Bytes>("content")), |(file, layout, content)| -> Result<_> {
            Ok(hub::read_submission(file, &from_json(layout)?, &reader_of(&[(file, content)]))?)
        });
    let check_config =
        Step::scalar("check_config_opened", (text("hub"), texts("files")), |(hub, files)| -> Result<_> {
            Ok(from_json::<Hub>(hub)?.check_unopened(files.present()).map(|()| true)?)
        });
    let params = (text("layout"), param::<Nullable<List<Text>>>("files"));
    let check_models = Step::scalar("check_models", params, |(layout, files)| -> Result<_> {
        let Layout { submissions, .. } = from_json(layout)?;
        let models = files.into_iter().flat_map(|files| files.present()).filter_map(|file| submissions.model_of(file));
        Ok(submissions.selection.check_models(models).map(|()| true)?)
    });
    let own = [task_ids(), Step::new("read_file", read_file).with_twin(read_content), check_config, check_models];
    snippets::steps().into_iter().chain(own).chain(steps_before_2_0()).chain(unpacking()).collect()
}

/// A hub's [`Layout`] as JSON, or on DuckDB 1.x only its columns, and the arguments with which `regexp_extract` makes a column for each task id.
struct TaskIds {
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
    fn new(layout: String, ids: &[IdColumn], results: &[&str]) -> Result<Self> {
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

/// For sql/parts/hub_files_before_2_0.sql.
fn steps_before_2_0() -> [Step; 3] {
    let params = (text("hub"), texts("result_names"), text("csv_type"), text("parquet_type"));
    let columns =
        Step::scalar("task_ids_without_config", params, |(hub, result_names, csv, parquet)| -> Result<TaskIds> {
            let columns = from_json::<Hub>(hub)?
                .columns_without_config(&hub::header_names(&field_names(csv), &field_names(parquet)))?;
            TaskIds::new(to_json(&columns), &columns, &strings(result_names))
        });
    let params = (text("hub"), text("needs"), texts("config_files"), param::<List<Bytes>>("contents"), texts("files"));
    let configure = Step::scalar("with_config", params, |(hub, needs, config_files, contents, files)| -> Result<_> {
        let hub =
            from_json::<Hub>(hub)?.with_config(&config_files.zip(contents).collect::<Vec<_>>(), &from_json(needs)?)?;
        hub.check_listing(&strings(files))?;
        Ok(to_json(&hub))
    });
    let layout = Step::scalar("layout_for", (text("hub"), text("columns")), |(hub, columns)| -> Result<_> {
        Ok(to_json(&from_json::<Hub>(hub)?.layout_for(&from_json::<Vec<IdColumn>>(columns)?)?))
    });
    [columns, configure, layout]
}

/// The field names in `STRUCT(a VARCHAR, "b c" VARCHAR)`, which quotes them as a CSV file would.
fn field_names(sql_type: &str) -> Vec<String> {
    let fields = sql_type.strip_prefix("STRUCT(").unwrap_or_default().as_bytes();
    let reader = csv::ReaderBuilder::new().has_headers(false).delimiter(b' ').from_reader(fields);
    reader
        .into_records()
        .flatten()
        .flat_map(|words| words.iter().step_by(2).map(str::to_owned).collect::<Vec<_>>())
        .collect()
}

/// Lists from what is [`packed`].
fn unpacking() -> [Step; 4] {
    let owned = |text: Option<&str>| text.map(SmolStr::from);
    let bytes = || param::<Bytes>("packed");
    // With a `place` to name, a level that is not a number is an error. Without one it is NULL.
    let levels = Step::scalar("unpack_levels", (bytes(), param::<Nullable<Text>>("place")), |(rows, place)| {
        let level = |text: &str| match (hub::read_level(text), place) {
            (None, Some(place)) => {
                Err(Error::NotANumber { column: "output_type_id".into(), text: text.into(), place: place.into() })
            }
            (level, _) => Ok(level),
        };
        packed::rows(rows).map(|(id, _)| id.map_or(Ok(None), level)).collect::<Result<Vec<_>>>()
    });
    [
        Step::scalar("unpack_task", bytes(), move |task| packed::cells(task).map(owned).collect::<Vec<_>>()),
        Step::scalar("unpack_ids", bytes(), move |rows| {
            packed::rows(rows).map(|(id, _)| owned(id)).collect::<Vec<_>>()
        }),
        Step::scalar("unpack_numbers", bytes(), |rows| packed::rows(rows).map(|(_, value)| value).collect::<Vec<_>>()),
        levels,
    ]
}
