//! The macro `hub_report`.

use minijinja::{Value, context};
use scorecast_hub::{OutputType, ReadFile};
use scorecast_kernel::shortened;
use scorecast_report::{Kind, Request};

use super::inputs::hub::forecasts;
use super::inputs::scores::Layout;
use super::inputs::weights;
use super::plan::{Column, Date, Definition, Part, Query, Result, Signature, arguments, template};
use super::steps::page::{self, SCORE};

static PART: Part =
    Part { template: template!("hub_report.sql"), uses: &[&forecasts::PART, &page::PART], steps: Vec::new };

arguments!(Arguments {} with { hub: forecasts::Arguments, page: page::Arguments });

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
                    title task_ids",
            left_out: &["cluster"],
            ..Signature::default()
        },
        query: Query::reading_files(&PART, values),
    }
}

/// The arguments that choose a part of the hub, for the page to state.
fn choices(hub: &forecasts::Arguments) -> Vec<(String, String)> {
    let date = |date: &Option<Date>| date.clone().map(|date| date.0);
    let choices = [
        ("Truth as of", date(&hub.as_of)),
        ("Only the models", hub.files.models.as_ref().map(|models| shortened(models.0.iter()))),
        ("First round read", date(&hub.files.first_round)),
        ("Last round read", date(&hub.files.last_round)),
    ];
    choices.into_iter().filter_map(|(heading, text)| Some((heading.into(), text?))).collect()
}

fn values(Arguments { hub, page }: &Arguments, read: Option<ReadFile<'_>>) -> Result<Value> {
    let request = Request {
        is_hub: true,
        by: vec!["target".into()],
        choices: choices(hub),
        ..page.request(&hub.files.path.0, Kind::Quantile, Kind::Quantile.default_metric())
    };
    let layout = Layout {
        by: Some(vec![Column::new("by", "target")]),
        model: Column::new("model", "model"),
        unit: Some(vec![Column::new("unit", "task_number")]),
        metrics: None,
        weights: weights::Arguments { weight: None },
    };
    let of_page = page.values(&request, layout.table(&request.source, Column::new("metric", SCORE)))?;
    let opened = hub.open(hub.request(OutputType::Quantile)?, read)?;
    Ok(context! { ..of_page, ..opened.values(Vec::new()) })
}
