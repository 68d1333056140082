//! The macro `hub_report`.

use std::collections::BTreeSet;

use minijinja::{Value, context};
use scorecast_bridge::params::{param, text};
use scorecast_bridge::{Bytes, sql_struct};
use scorecast_hub::{ObservedTask, OutputType, ReadFile};
use scorecast_kernel::shortened;
use scorecast_report::{Kind, Request};
use smol_str::SmolStr;

use super::inputs::hub::forecasts;
use super::inputs::scores::Layout;
use super::plan::{
    Column, Date, Definition, Part, Query, Result, Signature, Step, Texts, arguments, from_json, template, texts,
};
use super::steps::page::{self, SCORE};

static PART: Part = Part {
    template: template!("hub_report.sql"),
    uses: &[&forecasts::PART, &page::PART],
    steps: || vec![submitting_models(), unpack_labels()],
};

arguments!(Arguments {} with { filters: forecasts::Filters, hub: forecasts::Arguments, page: page::Arguments });

pub fn define() -> Definition {
    Definition {
        name: "hub_report",
        description: "The page of `report` for a hub's quantile forecasts, with a contest for each target. The rounds, \
                      the dates forecast and the columns to break the scores down by are taken from the hub.",
        example: "FROM scorecast.hub_report('hub', baseline := 'baseline')",
        formula: "that of `report`",
        source: "the hubverse's data standard",
        meanings: &[],
        signature: Signature {
            first: "path baseline transform target truth as_of models first_round last_round truth_table min_share shift \
                    title task_ids missing confidence lags levels",
            left_out: &["cluster"],
            ..Signature::default()
        },
        query: Query::reading_files(&PART, values),
    }
}

/// The arguments that choose a part of the hub, for the page to state.
fn choices(Arguments { hub, filters, .. }: &Arguments) -> Vec<(String, String)> {
    let date = |date: &Option<Date>| date.clone().map(|date| date.0);
    let listed = |texts: &Option<Texts>| texts.as_ref().map(|texts| shortened(texts.0.iter()));
    let choices = [
        ("Truth as of", date(&hub.as_of)),
        ("Only the models", listed(&hub.files.models)),
        ("Only the horizons", listed(&filters.horizons)),
        ("Without the locations", listed(&filters.exclude_locations)),
        ("First round read", date(&hub.files.first_round)),
        ("Last round read", date(&hub.files.last_round)),
    ];
    choices.into_iter().filter_map(|(heading, text)| Some((heading.into(), text?))).collect()
}

fn values(arguments: &Arguments, read: Option<ReadFile<'_>>) -> Result<Value> {
    let Arguments { hub, page, filters } = arguments;
    let request = Request {
        is_hub: true,
        by: vec!["target".into()],
        choices: choices(arguments),
        ..page.request(&hub.files.path.0, Kind::Quantile, Kind::Quantile.default_metric())
    };
    let layout = Layout::of_hub(&["task_number"]);
    let of_page = page.values(&request, layout.table(&request.source, Column::new("metric", SCORE)))?;
    let mut of_truth = filters.added_to(hub.request(OutputType::Quantile)?);
    of_truth.wants_place_names = true;
    let opened = hub.open(of_truth, read)?;
    Ok(
        context! { all_output_globs => opened.hub.output_globs(1).concat(), ..context! { ..of_page, ..opened.values(Vec::new()) } },
    )
}

struct Labels {
    task_number: i64,
    round: Option<i64>,
    cells: Vec<Option<SmolStr>>,
}

sql_struct!(Labels { task_number: i64, round: Option<i64>, cells: Vec<Option<SmolStr>> });

fn unpack_labels() -> Step {
    Step::scalar("unpack_labels", param::<Bytes>("packed"), |packed| {
        ObservedTask::unpack(packed).map(|task| Labels {
            task_number: task.task_number,
            round: task.round,
            cells: task.labels(),
        })
    })
}

/// The models that have a file among those that are asked for, in order.
fn submitting_models() -> Step {
    Step::scalar("submitting_models", (text("layout"), texts("files")), |(layout, files)| -> Result<Vec<String>> {
        let submissions = from_json::<scorecast_hub::Layout>(layout)?.submissions;
        let chosen = files.present().filter(|file| matches!(submissions.choose(file), Ok(Some(_))));
        Ok(chosen
            .filter_map(|file| submissions.model_of(file))
            .collect::<BTreeSet<_>>()
            .into_iter()
            .map(String::from)
            .collect())
    })
}
