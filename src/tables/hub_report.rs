//! The macro `hub_report`.

use minijinja::context;

use super::arguments::{Argument, Column, Date, Given, Passing, RunTimeText, Share, Shift, Source, Texts, arguments};
use super::definition::{Definition, Query};
use super::error::Result;
use super::output_type::Scorer;
use super::parts::hub_forecasts::{self, shared_arguments};
use super::parts::{placings, tasks};
use super::sql::{Writer, code};
use super::step::Step;
use super::{coverage, leaderboard, quantile_pit, similarity};
use crate::bridge::params::{number, param, text};
use crate::bridge::{List, Nullable, Text, struct_input};
use crate::hub::{HubPath, OutputType, ReadFile, TruthPath};
use crate::kernel::compare::Missing;
use crate::kernel::cramer::Method;
use crate::kernel::transform::{Scale, Transform};
use crate::report::{self, Distance, HorizonSkill, IntervalCoverage, PitBin, Problem, Settings, Standing, Summaries};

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
    let summaries = [leaderboard::define(), coverage::define(), quantile_pit::define(), similarity::define()];
    let own = [Scorer::of(OutputType::Quantile).step, check_transform(), transformed(), write_page()];
    Definition {
        name: "hub_report",
        description: "One row, `html`: a self-contained page on a hub's quantile forecasts, with a part for each target.",
        example: "FROM scorecast.hub_report('hub', baseline := 'baseline')",
        query: Query::reading_files(query),
        steps: summaries
            .into_iter()
            .flat_map(|summary| summary.steps)
            .chain(hub_forecasts::steps())
            .chain(own)
            .collect(),
    }
}

fn query(arguments: &Arguments, writer: &Writer, read: ReadFile<'_>) -> Result<String> {
    let Arguments { baseline, transform, .. } = arguments;
    let shared = shared_arguments!(arguments);
    let (hub, request) = shared.open(OutputType::Quantile, read)?;
    let column = |name: &str| Column::new(name, name);
    let columns = |names: &[&str]| names.iter().copied().map(column).collect::<Vec<_>>();
    let ranking = |by, baseline| tasks::Arguments {
        source: Source("scores".into()),
        metric: column("wis"),
        by: columns(by),
        baseline,
        model: column("model"),
        unit: Some(columns(&["task_number"])),
        metrics: None,
        min_share: Share(0.0),
        missing: Missing::Skip,
    };
    let calibration = placings::Arguments {
        source: Source("quantiles".into()),
        by: columns(&["target", "model"]),
        observed: column("observed"),
        predicted: column("predicted"),
        level: column("quantile_level"),
        skip_bad: false,
    };
    let distances = similarity::Arguments {
        source: Source("quantiles".into()),
        method: Method::Trapezoid,
        by: columns(&["target"]),
        model: column("model"),
        predicted: column("predicted"),
        level: column("quantile_level"),
        skip_bad: false,
        transform: Transform::None,
        shift: Shift(0.0),
    };
    let scorer = Scorer::of(OutputType::Quantile);
    let values = context! {
        leaderboard => code(leaderboard::query(&ranking(&["target"], baseline.clone()), writer)?),
        leaderboard_by_horizon => code(leaderboard::query(&ranking(&["target", "horizon"], RunTimeText::null()), writer)?),
        coverage => code(coverage::query(&calibration, writer)?),
        quantile_pit => code(quantile_pit::query(&calibration, false, writer)?),
        distances => code(writer.write("parts/distances.sql", similarity::values(&distances))?),
        baseline => baseline.0.clone(),
        transform => transform.0.0.clone(),
        shift => 0.0,
        scorer => scorer.step.name.clone(),
        as_of => request.as_of.clone(),
        models => arguments.models.as_ref().map(|models| models.0.join(", ")),
        first_round => hub.submissions.selection.first_round.clone(),
        last_round => hub.submissions.selection.last_round.clone(),
        ..shared.values(&hub, &request, scorer.result_names())
    };
    writer.write("hub_report.sql", values)
}

fn check_transform() -> Step {
    Step::scalar("check_transform", param::<Nullable<Text>>("transform"), |name| {
        Transform::named(name.unwrap_or("NULL")).map(|_| true)
    })
}

/// A list of values on the transform's scale, with NULL for one outside its domain.
fn transformed() -> Step {
    Step::scalar(
        "transformed",
        (param::<List<f64>>("values"), (text("transform"), number("shift"))),
        |(values, scale)| {
            Scale::named(scale).map(|scale| values.iter().map(|value| scale.of(value?)).collect::<Vec<_>>())
        },
    )
}

type Label = Nullable<Text>;
type Number = Nullable<f64>;

struct_input!(Settings<'a> { path: Text, target: Label, transform: Text, baseline: Label, as_of: Label, models: Label, first_round: Label, last_round: Label });
struct_input!(Standing<'a> {
    target: Label,
    model: Text,
    n: i64,
    n_unscored: i64,
    relative_skill: Number,
    scaled_relative_skill: Number,
    wis: Number,
    overprediction: Number,
    underprediction: Number,
    dispersion: Number,
    ae_median: Number,
    bias: Number,
    interval_coverage_50: Number,
    interval_coverage_90: Number,
});
struct_input!(HorizonSkill<'a> { target: Label, model: Text, horizon: Label, relative_skill: Number });
struct_input!(IntervalCoverage<'a> { target: Label, model: Text, interval_range: f64, interval_coverage: Number });
struct_input!(PitBin<'a> { target: Label, model: Text, lower: f64, upper: f64, density: f64 });
struct_input!(Distance<'a> { target: Label, model_a: Text, model_b: Text, cramer_distance: f64 });
struct_input!(Problem<'a> { target: Label, model: Text, forecasts: i64, is_scored: bool, example: Text, varies: bool });

fn write_page() -> Step {
    let skill = (param::<List<Standing>>("standings"), param::<List<HorizonSkill>>("horizons"));
    let calibration = (param::<List<IntervalCoverage>>("intervals"), param::<List<PitBin>>("bins"));
    let params = (
        param::<Settings>("settings"),
        skill,
        calibration,
        param::<List<Distance>>("distances"),
        param::<List<Problem>>("problems"),
    );
    Step::scalar("write_page", params, |(settings, (standings, horizons), (intervals, bins), distances, problems)| {
        let summaries = Summaries {
            standings: standings.present().collect(),
            horizons: horizons.present().collect(),
            intervals: intervals.present().collect(),
            bins: bins.present().collect(),
            distances: distances.present().collect(),
            problems: problems.present().collect(),
        };
        report::page(settings, &summaries)
    })
}
