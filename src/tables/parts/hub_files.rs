//! From a hub's folder to what each file holds.

use minijinja::{Value, context};
use smol_str::SmolStr;

use super::{snippets, strings, texts, unit_names};
use crate::bridge::params::{param, text};
use crate::bridge::{Bytes, List, sql_struct};
use crate::hub::files::{self, Folder};
use crate::hub::{self, IdType, Submitted, packed};
use crate::tables::columns::{Choice, check_apart_from_results};
use crate::tables::error::Result;
use crate::tables::step::Step;

sql_struct!(Submitted { task: Vec<u8>, output_type: SmolStr, rows: Vec<u8> });
sql_struct!(TaskIds { names: Vec<String>, columns: Vec<String>, places: String, pattern: String });

/// No task id may be named like one of the `result_names`.
pub fn values(folder: &Folder, result_names: Vec<String>) -> Value {
    let (id, value, globs) = ("output_type_id", "value", folder.forecasts());
    context! {
        result_names,
        path => folder.path.clone(),
        csv_globs => globs.csv,
        parquet_globs => globs.parquet,
        all_output => folder.all_output(),
        parquet_unit => Choice::AllBut([id, value, "_sc_file"].map(String::from).into()),
        parquet_id => Choice::IfPresent(id.into()),
        parquet_value => Choice::IfPresent(value.into()),
    }
}

pub fn steps() -> Vec<Step> {
    let check_unread = Step::scalar("check_unread_files", texts("files"), |unread| {
        files::check_unread(unread.present()).map(|()| true)
    });
    let read_csv = Step::scalar(
        "read_csv_file",
        (text("file"), param::<Bytes>("content"), texts("names")),
        |(file, content, names)| hub::from_csv(file, content, &strings(names)),
    );
    let own = [task_ids(), check_unread, read_csv, read_parquet_rows(), check_parquet_file()];
    snippets::steps().into_iter().chain(own).chain(unpacking()).collect()
}

/// A hub's task ids, and the arguments with which `regexp_extract` makes a column for each.
struct TaskIds {
    names: Vec<String>,
    /// Each name after its type, as in `date:reference_date`. Each type also has one with no name, so that it is never
    /// without a column.
    columns: Vec<String>,
    /// Each column's place in `names`, from 1, and a pattern with a group for each of these numbers.
    places: String,
    pattern: String,
}

impl TaskIds {
    fn new(names: Vec<String>) -> Self {
        let prefix = |id_type| match id_type {
            IdType::Date => "date",
            IdType::Integer => "integer",
            IdType::Text => "text",
        };
        let named = names.iter().map(|name| format!("{}:{name}", prefix(IdType::of(name))));
        let unnamed = [IdType::Date, IdType::Integer, IdType::Text].map(|id_type| format!("{}:", prefix(id_type)));
        let columns: Vec<String> = named.chain(unnamed).collect();
        let places = (1..=columns.len()).map(|place| format!("{place},")).collect();
        Self { names, places, pattern: "([0-9]+),".repeat(columns.len()), columns }
    }
}

/// Takes the types of two rows: one with a field for each CSV header line, and one of the parquet columns.
fn task_ids() -> Step {
    let params = (text("path"), text("csv_type"), text("parquet_type"), texts("result_names"));
    Step::scalar("task_ids", params, |(path, csv, parquet, result_names)| -> Result<TaskIds> {
        let (lines, columns) = (field_names(csv), field_names(parquet));
        // DuckDB gives this one column where no file matches.
        if lines == ["empty"] && columns == ["empty"] {
            return Err(hub::Error::NoForecastFiles { path: path.into() }.into());
        }
        let names = hub::task_names(&lines, &columns);
        check_apart_from_results("the hub", &names, &strings(result_names))?;
        Ok(TaskIds::new(names))
    })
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

fn read_parquet_rows() -> Step {
    let rows = (texts("ids"), param::<List<f64>>("numbers"));
    let params = (text("file"), texts("columns"), texts("cells"), rows, texts("names"));
    Step::scalar("read_parquet_rows", params, |(file, columns, cells, (ids, numbers), names)| {
        let own_names = columns.present().map(|name| unit_names::own(name).unwrap_or_default());
        let columns: Vec<_> = own_names.zip(strings(cells)).collect();
        hub::from_table(file, &columns, strings(ids).into_iter().zip(numbers.iter()), &strings(names))
    })
}

fn check_parquet_file() -> Step {
    let params = (text("file"), texts("output_types"), param::<bool>("has_ids"), param::<bool>("has_values"));
    Step::scalar("check_parquet_file", params, |(file, output_types, has_ids, has_values)| {
        hub::check_table(file, output_types.present(), has_ids, has_values).map(|()| true)
    })
}

/// Lists from what is [`packed`].
fn unpacking() -> [Step; 3] {
    let owned = |text: Option<&str>| text.map(SmolStr::from);
    let bytes = || param::<Bytes>("packed");
    [
        Step::scalar("unpack_task", bytes(), move |task| packed::cells(task).map(owned).collect::<Vec<_>>()),
        Step::scalar("unpack_ids", bytes(), move |rows| {
            packed::rows(rows).map(|(id, _)| owned(id)).collect::<Vec<_>>()
        }),
        Step::scalar("unpack_numbers", bytes(), |rows| packed::rows(rows).map(|(_, value)| value).collect::<Vec<_>>()),
    ]
}
