//! The macro `score_hub`.

use minijinja::context;

use super::arguments::{Column, Date, RunTimeText, Shift, Source, Texts, arguments};
use super::columns::{Choice, names};
use super::coverage_columns::Intervals;
use super::definition::{Definition, Query};
use super::error::{Error, Result};
use super::output_type::{Scorer, asked_thresholds, score_with_intervals};
use super::parts::hub_forecasts::{self, shared_arguments};
use super::parts::paths;
use super::sql::Writer;
use super::step::to_json;
use crate::hub::{HubPath, LateNeeds, OutputType, ReadFile, Request, TruthPath};
use crate::kernel;
use crate::kernel::transform::Transform;

arguments!(Arguments {
    path: HubPath,
    output_type: Scorer = "'quantile'",
    transform: Transform = "'none'",
    target: RunTimeText = "NULL",
    truth: Option<Vec<TruthPath>> = "NULL",
    as_of: Option<Date> = "NULL",
    models: Option<Texts> = "NULL",
    first_round: Option<Date> = "NULL",
    last_round: Option<Date> = "NULL",
    truth_table: Option<Source> = "NULL",
    categories: Option<Texts> = "NULL",
    joint_across: Vec<Column> = "NULL",
    intervals: Intervals = "[50, 90, 95]",
    shift: Shift = "0",
    task_ids: Option<Texts> = "NULL",
});

pub fn define() -> Definition {
    let scorers = Scorer::all().map(|scorer| scorer.step).chain([asked_thresholds(), score_with_intervals()]);
    Definition {
        name: "score_hub",
        description: "One row for each of a hub's forecasts: model, the task ids, observed, the metrics and problem. \
                      `output_type` is 'quantile', 'sample', 'pmf', 'cdf', 'mean' or 'median'. With `joint_across`, \
                      there is a row for each path of samples.",
        example: "FROM scorecast.score_hub('hub', transform := 'log1p')",
        formula: "[that of each metric](hubs.md)",
        source: "the hubverse's data standard, and Bosse and others (2022)",
        meanings: &[
            ("output_type", "the kind of forecast to score"),
            ("categories", "a pmf's categories in order, in place of the configuration's"),
        ],
        query: Query::reading_files(query),
        steps: hub_forecasts::steps().into_iter().chain(scorers).chain(paths::steps()).collect(),
    }
}

impl Arguments {
    /// Refuses the arguments that do not suit the output type.
    fn check(&self) -> Result<()> {
        let output_type = self.output_type.output_type;
        let only_for = |argument, is_given: bool, suited: OutputType| match is_given && output_type != suited {
            true => Err(Error::WrongOutputType { argument, given: output_type.name(), suited: suited.name() }),
            false => Ok(()),
        };
        only_for("categories", self.categories.is_some(), OutputType::Pmf)?;
        only_for("joint_across", !self.joint_across.is_empty(), OutputType::Sample)?;
        only_for("intervals", !self.intervals.are_usual(), OutputType::Quantile)?;
        let shifts_probabilities = !output_type.observes_a_number() && self.shift.0 != 0.0;
        kernel::Error::refuse(shifts_probabilities, "shift", self.shift.0, "0 for a pmf or a cdf")?;
        if !output_type.observes_a_number() && self.transform != Transform::None {
            return Err(Error::TransformOfProbabilities {
                output_type: output_type.name(),
                transform: self.transform.name(),
            });
        }
        let categories = self.categories.as_ref().map_or(&[][..], |categories| &categories.0);
        match categories.iter().enumerate().find(|(place, name)| categories[..*place].contains(name)) {
            Some((_, name)) => {
                Err(kernel::Error::Repeated { what: "in categories, the category", value: name.clone() }.into())
            }
            None => Ok(()),
        }
    }
}

fn query(arguments: &Arguments, writer: &Writer, read: Option<ReadFile<'_>>) -> Result<String> {
    arguments.check()?;
    let Arguments { output_type: scorer, transform, categories, joint_across, intervals, shift, .. } = arguments;
    let shared = shared_arguments!(arguments);
    let (hub, request) = shared.open(scorer.output_type, read)?;
    let valid_tasks = (scorer.output_type == OutputType::Pmf && categories.is_none()) || !joint_across.is_empty();
    if valid_tasks {
        hub.check_tasks_are_valid()?;
    }
    let late_needs = to_json(&LateNeeds { valid_tasks, no_derived_ids: !joint_across.is_empty() });
    let request = Request {
        categories: categories.clone().map(|categories| categories.0),
        joint_across: names(joint_across).iter().map(|name| name.to_lowercase()).collect(),
        ..request
    };
    if joint_across.is_empty() {
        let (step, results) = match intervals.are_usual() {
            true => (scorer.step.name.clone(), scorer.result_names()),
            false => (score_with_intervals().name, intervals.result_names()),
        };
        let values = context! {
            observes_a_number => scorer.output_type.observes_a_number(),
            late_needs,
            scorer => step,
            intervals => intervals.in_template(),
            shift => shift.0,
            transform => transform.name(),
            ..shared.values(&hub, &request, results)
        };
        return writer.write("score_hub.sql", values);
    }
    let working = ["_sc_truth", "_sc_rows"].map(String::from);
    let barred = [&working[..], &["model".into()]].concat();
    let of_paths = paths::values(joint_across, Choice::AllBut(working.into()), barred, &hub.derived_task_ids());
    let of_hub = context! { late_needs, transform => transform.code(), shift => shift.0, ..shared.values(&hub, &request, paths::result_names()) };
    writer.write("score_hub_paths.sql", context! { ..of_paths, ..of_hub })
}
