//! The macro `hub_report`.

use std::path::Path;

use minijinja::context;

use super::arguments::{Argument, Column, Date, Given, Passing, RunTimeText, Share, Shift, Source, Texts, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::output_type::assess_quantiles;
use super::parts::hub_forecasts::{self, shared_arguments};
use super::parts::page::{self, SCORE, Scores};
use super::sql::Writer;
use super::step::Step;
use crate::bridge::params::param;
use crate::bridge::{Nullable, Text};
use crate::hub::{HubPath, OutputType, ReadFile, TruthPath};
use crate::kernel::shortened;
use crate::kernel::transform::Transform;
use crate::report::{Kind, Request};

arguments!(Arguments {
    path: HubPath,
    baseline: RunTimeText = "NULL",
    transform: RunTimeTransform = "'none'",
    target: RunTimeText = "NULL",
    truth: Option<Vec<TruthPath>> = "NULL",
    as_of: Option<Date> = "NULL",
    models: Option<Texts> = "NULL",
    first_round: Option<Date> = "NULL",
    last_round: Option<Date> = "NULL",
    truth_table: Option<Source> = "NULL",
    min_share: Share = "0",
    shift: Shift = "0",
    title: RunTimeText = "NULL",
    task_ids: Option<Texts> = "NULL",
});

/// The name of a transform. Here it may be a lateral column, so that one query can write a page for each scale.
pub struct RunTimeTransform(RunTimeText);

impl Argument for RunTimeTransform {
    const PASSING: Passing = Passing::Beside { check: Some("check_transform") };

    fn parse(name: &'static str, given: &Given<'_>) -> Result<Self> {
        RunTimeText::parse(name, given).map(Self)
    }
}

pub fn define() -> Definition {
    Definition {
        name: "hub_report",
        description: "The page of `report` for a hub's quantile forecasts, with a contest for each target. The rounds, \
                      the dates forecast and the columns to break the scores down by are taken from the hub.",
        example: "FROM scorecast.hub_report('hub', baseline := 'baseline')",
        formula: "that of `report`",
        source: "the hubverse's data standard",
        meanings: &[],
        query: Query::reading_files(query),
        steps: page::steps()
            .into_iter()
            .chain(hub_forecasts::steps())
            .chain([assess_quantiles(), check_transform()])
            .collect(),
    }
}

impl Arguments {
    /// Those that choose a part of the hub, for the page to state.
    fn choices(&self) -> Vec<(String, String)> {
        let date = |date: &Option<Date>| date.clone().map(|date| date.0);
        let choices = [
            ("Truth as of", date(&self.as_of)),
            ("Only the models", self.models.as_ref().map(|models| shortened(models.0.iter()))),
            ("First round read", date(&self.first_round)),
            ("Last round read", date(&self.last_round)),
        ];
        choices.into_iter().filter_map(|(heading, text)| Some((heading.into(), text?))).collect()
    }
}

fn query(arguments: &Arguments, writer: &Writer, read: Option<ReadFile<'_>>) -> Result<String> {
    let Arguments { path, baseline, transform, min_share, shift, title, .. } = arguments;
    let shared = shared_arguments!(arguments);
    let (hub, of_truth) = shared.open(OutputType::Quantile, read)?;
    let folder =
        Path::new(&path.0).components().next_back().map(|name| name.as_os_str().to_string_lossy().into_owned());
    let request = Request {
        source: folder.unwrap_or_default(),
        is_hub: true,
        model_column: "model".into(),
        kind: Kind::Quantile,
        metric: Kind::Quantile.metrics()[0].into(),
        by: vec!["target".into()],
        min_share: min_share.0,
        choices: arguments.choices(),
    };
    let scores = Scores {
        request,
        title,
        baseline,
        model: Column::new("model", "model"),
        metric: Column::new("metric", SCORE),
        unit: Some(vec![Column::new("unit", "task_number")]),
        metrics: None,
        with_roles: Vec::new(),
        not_in_unit: String::new(),
    };
    let own = context! { transform_name => transform.0.0.clone(), shift => shift.0, ..scores.values() };
    writer.write("hub_report.sql", context! { ..own, ..shared.values(&hub, &of_truth, Vec::new()) })
}

fn check_transform() -> Step {
    Step::scalar("check_transform", param::<Nullable<Text>>("transform"), |name| {
        Transform::named(name.unwrap_or("NULL")).map(|_| true)
    })
}
