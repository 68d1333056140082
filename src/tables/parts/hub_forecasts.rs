//! From a hub's folder to its forecasts of one output type, each with its observation.

use minijinja::{Value, context};
use smol_str::SmolStr;

use super::{hub_files, strings, texts};
use crate::bridge::params::{param, text};
use crate::bridge::{Bytes, List, Nullable, Text, sql_struct, struct_input};
use crate::hub::files::{Folder, Globs};
use crate::hub::{self, Observation, OutputType, Request, Tasks, Truth, packed};
use crate::tables::arguments::{AsOf, RunTimeText, TruthPath, arguments};
use crate::tables::step::Step;

sql_struct!(Observation { task: Vec<u8>, observed: Option<f64>, category: Option<SmolStr> });

arguments!(
    /// Those of `hub_quantiles` and `hub_samples`.
    Arguments {
        path: Folder,
        target: RunTimeText = "NULL",
        truth: Option<TruthPath> = "NULL",
        as_of: Option<AsOf> = "NULL",
    }
);

/// No task id may be named like one of the `result_names`.
pub fn values(
    folder: &Folder,
    output_type: OutputType,
    target: &RunTimeText,
    truth: &Option<TruthPath>,
    as_of: &Option<AsOf>,
    result_names: Vec<String>,
) -> Value {
    let [first_truth, second_truth] = match truth {
        Some(truth) => [truth.globs.clone(), Globs::default()],
        // Only the time series has every version, but only the oracle has categories.
        None if as_of.is_some() && output_type.observes_a_number() => [folder.time_series(), folder.oracle()],
        None => [folder.oracle(), folder.time_series()],
    }
    .map(|Globs { csv, parquet }| context! { csv, parquet });
    context! {
        first_truth,
        second_truth,
        output_type => output_type.name(),
        target => target.0.clone(),
        truth => truth.as_ref().map(|truth| truth.path.clone()),
        as_of => as_of.as_ref().map(|as_of| as_of.0.clone()),
        ..hub_files::values(folder, result_names)
    }
}

pub fn steps() -> Vec<Step> {
    let is_output_type =
        Step::scalar("is_output_type", (text("name"), text("wanted"), text("file")), |(name, wanted, file)| {
            OutputType::in_file(name, file).map(|output_type| output_type.name() == wanted)
        });
    hub_files::steps().into_iter().chain([is_output_type, match_truth()]).collect()
}

/// A [`Request`] as the query passes it.
#[derive(Clone, Copy)]
pub struct GivenRequest<'a> {
    path: &'a str,
    output_type: &'a str,
    target: Option<&'a str>,
    truth: Option<&'a str>,
    as_of: Option<&'a str>,
}

struct_input!(GivenRequest<'a> { path: Text, output_type: Text, target: Nullable<Text>, truth: Nullable<Text>, as_of: Nullable<Text> });

/// The observation of each of a list of tasks, from all the truth's files.
fn match_truth() -> Step {
    let tasks = (texts("names"), param::<List<Bytes>>("tasks"), texts("task_files"));
    let csv = (texts("csv_files"), param::<List<Bytes>>("contents"));
    let parquet = (texts("parquet_files"), param::<List<List<List<Text>>>>("tables"), texts("header"));
    let params = (param::<GivenRequest>("request"), tasks, csv, parquet);
    Step::scalar("match_truth", params, |(request, (names, tasks, task_files), (csv_files, contents), (parquet_files, tables, header))| -> hub::Result<_> {
        let GivenRequest { path, output_type, target, truth, as_of } = request;
        let request = Request { path, output_type: OutputType::in_file(output_type, path)?, target, truth, as_of };
        let each = tasks.zip(task_files).map(|(cells, file)| (packed::cells(cells).collect(), file));
        let tasks = Tasks { names: strings(names), tasks: each.collect() };
        let mut truth = Truth::new(&tasks, request)?;
        csv_files.zip(contents).try_for_each(|(file, content)| truth.add_csv(file, content))?;
        for (file, rows) in parquet_files.zip(tables) {
            truth.add_table(file, &strings(header), &rows.present().map(strings).collect::<Vec<_>>())?;
        }
        truth.observations()
    })
}
