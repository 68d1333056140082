//! Reading a hub's files, and matching its truth.

use smol_str::SmolStr;

use super::speaking_for;
use crate::bridge::params::{Param, param, text};
use crate::bridge::{Bytes, Elements, Function, List, Nullable, Text, batch, sql_struct};
use crate::hub::{self, Config, Observation, Request, Submitted, Tasks, Truth, packed};

sql_struct!(Submitted { task: Vec<u8>, output_type: SmolStr, rows: Vec<u8> });
sql_struct!(Observation { task: Vec<u8>, observed: Option<f64>, category: Option<SmolStr> });

pub fn declare() -> Vec<Function> {
    [task_names(), from_csv(), from_table(), observe(), category_order()].into_iter().chain(unpacking()).collect()
}

/// Lists from what is [`packed`].
fn unpacking() -> [Function; 3] {
    let owned = |text: Option<&str>| text.map(SmolStr::from);
    let bytes = || param::<Bytes>("packed");
    [
        Function::private("cells").scalar(bytes(), move |task| packed::cells(task).map(owned).collect::<Vec<_>>()),
        Function::private("ids")
            .scalar(bytes(), move |rows| packed::rows(rows).map(|(id, _)| owned(id)).collect::<Vec<_>>()),
        Function::private("numbers")
            .scalar(bytes(), |rows| packed::rows(rows).map(|(_, value)| value).collect::<Vec<_>>()),
    ]
}

fn texts(name: &'static str) -> Param<List<Text>> {
    param(name)
}

/// With NULL as empty.
fn strings(list: Elements<'_, Text>) -> Vec<&str> {
    list.iter().map(Option::unwrap_or_default).collect()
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

/// A hub's task ids, from the types of two rows: one with a field for each CSV header line, and one of the parquet
/// columns. A type's name is known while the query binds, and so then is this. NULL if there is no file.
fn task_names() -> Function {
    Function::private("task_names").scalar((text("csv_type"), text("parquet_type")), |(csv, parquet)| {
        let (lines, columns) = (field_names(csv), field_names(parquet));
        // DuckDB gives this column where no file matches.
        (lines != ["empty"] || columns != ["empty"]).then(|| hub::task_names(&lines, &columns))
    })
}

fn from_csv() -> Function {
    let params = (text("caller"), text("file"), param::<Bytes>("content"), texts("names"));
    Function::private("from_csv").scalar(params, |(caller, file, content, names)| {
        speaking_for(caller, hub::from_csv(file, content, &strings(names)))
    })
}

fn from_table() -> Function {
    let rows = (texts("ids"), param::<List<f64>>("numbers"));
    let params = (text("caller"), text("file"), (texts("columns"), texts("cells")), rows, texts("names"));
    Function::private("from_table").scalar(params, |(caller, file, (columns, cells), (ids, numbers), names)| {
        let columns: Vec<_> = strings(columns).into_iter().zip(strings(cells)).collect();
        speaking_for(
            caller,
            hub::from_table(file, &columns, strings(ids).into_iter().zip(numbers.iter()), &strings(names)),
        )
    })
}

/// The observation of each of a list of tasks, from all the truth's files.
fn observe() -> Function {
    let optional = param::<Nullable<Text>>;
    let request = (text("path"), text("output_type"), optional("target"), optional("truth"), optional("as_of"));
    let tasks = (texts("names"), param::<List<Bytes>>("tasks"), texts("task_files"));
    let csv = (texts("csv_files"), param::<List<Bytes>>("contents"));
    let parquet = (texts("parquet_files"), param::<List<List<List<Text>>>>("tables"), texts("header"));
    Function::private("observe").scalar(
        (text("caller"), request, tasks, csv, parquet),
        |(caller, request, tasks, csv, parquet)| {
            let (path, output_type, target, truth, as_of) = request;
            let each = tasks.1.zip(tasks.2).map(|(cells, file)| (packed::cells(cells).collect(), file));
            let tasks = Tasks { names: strings(tasks.0), tasks: each.collect() };
            let observe = || {
                let mut truth = Truth::new(&tasks, Request { path, output_type, target, truth, as_of })?;
                csv.0.zip(csv.1).try_for_each(|(file, content)| truth.add_csv(file, content))?;
                for (file, rows) in parquet.0.zip(parquet.1) {
                    truth.add_table(file, &strings(parquet.2), &rows.present().map(strings).collect::<Vec<_>>())?;
                }
                truth.observations()
            };
            speaking_for(caller, observe())
        },
    )
}

/// A task's categories in order, or NULL if they have none. Every row has the same `tasks.json`.
fn category_order() -> Function {
    let params = (text("caller"), text("file"), param::<Bytes>("content"), texts("names"), texts("cells"));
    Function::private("category_order").with(batch(params, |rows| {
        let config =
            rows.first().map(|&(caller, file, content, ..)| speaking_for(caller, Config::parse(file, content)));
        let config = config.transpose()?.unwrap_or_default();
        let order = |names, cells| config.order(&strings(names), &strings(cells)).map(<[String]>::to_vec);
        Ok::<Vec<_>, String>(rows.iter().map(|&(.., names, cells)| order(names, cells)).collect())
    }))
}
