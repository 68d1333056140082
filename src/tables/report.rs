//! The macro `report`.

use minijinja::{Value, context};
use scorecast_bridge::params::param;
use scorecast_bridge::{Bytes, List, Nullable, sql_struct};
use scorecast_kernel::ensemble::Estimator;
use scorecast_kernel::forecast::{Checked, Kind as _, Samples};
use scorecast_kernel::problem::Problem;
use scorecast_kernel::transform::Transform;
use scorecast_report::{Details, ForecastSummary, Kind, Request};

use super::inputs::long::{self, Rows};
use super::inputs::{forecast_params, given, scores};
use super::plan::metric_names::{COVERAGE, is_named_like_a_score};
use super::plan::{
    Argument, Choice, Column, Definition, Error, Given, Part, Query, Result, Signature, Step, arguments, has_name,
    names, option, sql, template, texts,
};
use super::steps::page::{self, SCORE};
use super::steps::{paths, times};
use crate::functions::IntervalInput;

static PART: Part = Part {
    template: template!("report.sql"),
    uses: &[&long::PART, &paths::PART, &page::OF_SUMMARIES],
    steps: || vec![count_members(), summarise_samples(), summarise_path(), summarise_event(), details_of_scores()],
};

arguments!(Arguments {
    /// what a row of the source is
    kind: Kind = "'quantile'",
    /// the column with the time that is forecast
    target_time: Option<Column> = "NULL",
    /// the columns to break each contest down by
    across: Vec<Column> = "[]",
    /// the score to rank on; by default, the kind's usual one
    metric: Option<Column> = "NULL",
    /// 'empirical' or 'fair', for samples. NULL is 'fair' if the ensembles of any task differ in size
    estimator: Option<Estimator> = "NULL",
    /// for scores, the column of each forecast's PIT or CopPIT, as a number or an interval
    pit: Option<Column> = "NULL",
} with {
    layout: scores::Layout,
    long: long::Arguments,
    times: times::Arguments,
    page: page::Arguments,
    paths: paths::Arguments,
});

impl Argument for Kind {
    fn parse(_: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::named(option(given))?)
    }
}

pub fn define() -> Definition {
    Definition {
        name: "report",
        description: "One row, `html`: a self-contained page that says who is best, whether that is more than luck, and \
                      why. `kind` is 'quantile', 'sample', 'probability' or 'scores'. `by` splits the source into \
                      contests, and `across` lists the columns to break each down by.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.report('rows', baseline := 'baseline', \
                  time_column := 'reference_date', target_time := 'target_end_date', across := ['horizon', 'location'])",
        formula: "[each part of the page has its own](report.md#what-the-page-shows)",
        source: "Cramer and others (2022), and Diebold and Mariano (1995)",
        meanings: &[],
        signature: Signature {
            first: "source kind baseline time_column target_time by across metric transform shift min_share title model \
                    observed unit metrics estimator weight predicted level member missing confidence lags cluster levels joint_across pit",
            ..Signature::default()
        },
        query: Query::new(&PART, values),
    }
}

fn values(arguments: &Arguments) -> Result<Value> {
    let Arguments { kind, layout, long, times, page, paths, pit, .. } = arguments;
    let scale = page.scale.get();
    const WITH_A_SCALE: &str = "'quantile' or 'sample'";
    for (argument, is_given, suits, suited) in [
        ("transform", scale.transform != Transform::None, kind.has_scale(), WITH_A_SCALE),
        ("shift", scale.shift != 0.0, kind.has_scale(), WITH_A_SCALE),
        ("levels", page.common.levels.is_some(), *kind == Kind::Quantile, "'quantile'"),
        ("estimator", arguments.estimator.is_some(), *kind == Kind::Sample, "'sample'"),
        ("joint_across", paths.are_given(), *kind == Kind::Sample, "'sample'"),
        ("pit", pit.is_some(), *kind == Kind::Scores, "'scores'"),
    ] {
        if is_given && !suits {
            return Err(Error::WrongKind { argument, kind: kind.name(), suited });
        }
    }
    let kind = if paths.are_given() { &Kind::Paths } else { kind };
    // A path has no one value of a column that it lies along.
    let is_of_a_task = |column: &Column| !has_name(&paths.along_a_path(&[]), &column.name);
    let target_time = &arguments.target_time.clone().filter(is_of_a_task);
    let across = &arguments.across.iter().filter(|own| is_of_a_task(own)).cloned().collect::<Vec<_>>();
    let metric = arguments.metric.clone().unwrap_or_else(|| Column::new("metric", kind.default_metric()));
    kind.check_metric(&metric.name)?;
    let request = Request {
        choices: paths
            .are_given()
            .then(|| {
                ("Paths".into(), format!("Each sample is one path across {}.", names(&paths.joint_across).join(", ")))
            })
            .into_iter()
            .collect(),
        by: names(layout.by()),
        estimator: arguments.estimator,
        weight: layout.weights.weight.clone().map(|column| column.name),
        ..page.request(&long.source.0, *kind, &metric.name)
    };
    let (of_source, ranked_on) = match kind {
        Kind::Quantile => (of_forecasts(arguments, Rows::Quantiles).values(), Column::new("metric", SCORE)),
        Kind::Sample => (of_forecasts(arguments, Rows::Samples).values(), Column::new("metric", SCORE)),
        Kind::Probability => (of_forecasts(arguments, Rows::Probabilities).values(), Column::new("metric", SCORE)),
        Kind::Paths => (of_paths(arguments, &request), Column::new("metric", SCORE)),
        Kind::Scores | Kind::Series => (of_scores(&long.observed, pit.as_ref()), metric),
    };
    let mut scores = layout.table(&long.source.0, ranked_on);
    // The columns of the observation and the PIT, whatever their names, identify no task.
    scores.unit = scores.unit.without(names([&long.observed].into_iter().chain(pit)));
    let scores =
        scores.requiring_in_unit(times.time_column.iter().chain(target_time).chain(across).chain(&page.rules.cluster));
    let (of_page, of_times) = (page.values(&request, scores)?, times.values(&page.rules)?);
    Ok(context! {
        kind => kind.name(),
        target_time => target_time.clone().map(|column| column.name),
        across => names(across),
        ..context! { ..of_source, ..of_times, ..of_page }
    })
}

/// The columns that the page may use besides the metric: the observation, and all that are named like a score.
fn of_scores(observed: &Column, pit: Option<&Column>) -> Value {
    let scores = Choice::NamedLikeScores(Box::new(Choice::AllBut(Vec::new())), true);
    context! { with_details => Choice::AnyOf(vec![Choice::IfPresent(observed.name.clone()), scores]), pit => Choice::AnyOf(pit.map(Choice::one).into_iter().collect()) }
}

/// A forecast is one model's, in one contest, and keeps its weight, whether or not the unit says so.
fn of_forecasts(Arguments { layout, long, .. }: &Arguments, rows: Rows) -> long::Table<'_> {
    let kept = [layout.by(), std::slice::from_ref(&layout.model), layout.weights.weight.as_slice()].concat();
    let mut table = long.table(rows).with_in_unit(Choice::listed(&kept, long.columns_of_values(rows)));
    (table.unit, table.model) = (table.unit.apart_from_results(vec!["problem".into()]), layout.model.name.clone());
    table.hint =
        Some("If it holds no such forecasts, give its kind := 'quantile', 'sample', 'probability' or 'scores'");
    table
}

fn of_paths(arguments: &Arguments, request: &Request) -> Value {
    let Arguments { long, paths, .. } = arguments;
    let (table, checks_path_unit) =
        paths.points_of(of_forecasts(arguments, Rows::Samples), long.columns_of_values(Rows::Samples));
    let of_paths = paths.values(request.scale, Estimator::Empirical, &[], &[]);
    context! { checks_path_unit, path_scorer => "summarise_path", path_scoring => sql::settings(request), ..context! { ..of_paths, ..table.values() } }
}

/// A [`ForecastSummary`] under the names that a table of scores has for it.
struct PathSummary {
    _sc_score: Option<f64>,
    _sc_details: Vec<u8>,
    problem: Problem,
}

sql_struct!(PathSummary { _sc_score: Option<f64>, _sc_details: Vec<u8>, problem: Problem });

fn summarise_path() -> Step {
    paths::step("summarise_path", |path, request: &Request| {
        let (estimator, mut details) = (request.estimator_for(path.members(), path.sizes_differ), None);
        let metrics = path
            .metrics(request.scale, estimator, |observed, members| details = Some(Details::of_path(observed, members)));
        let ForecastSummary { score, details, problem } =
            ForecastSummary::of_path(metrics, details.transpose()?, &request.metric)?;
        Ok(PathSummary { _sc_score: score, _sc_details: details, problem })
    })
}

fn count_members() -> Step {
    Step::scalar("count_members", param::<Bytes>("forecast"), |rows| {
        Samples::unpack(rows).filter(|(id, value)| id.is_some() && value.is_some()).count() as i64
    })
}

fn summarise_samples() -> Step {
    let params = (forecast_params(), param::<bool>("sizes_differ"));
    Step::with_settings("summarise_sample", params, |(forecast, sizes_differ), request: &Request| {
        let checked = Checked::<Samples>::new(given(forecast), request.scale);
        let estimator = request.estimator_for(checked.forecast().map_or(0, |own| own.members.len()), sizes_differ);
        Ok(ForecastSummary::of_samples(&checked, estimator, &request.metric)?)
    })
}

fn summarise_event() -> Step {
    let params = (param::<Nullable<f64>>("observed"), param::<Nullable<f64>>("probability"));
    Step::with_settings("summarise_probability", params, |(observed, probability), request: &Request| {
        Ok(ForecastSummary::of_event(probability, observed, &request.metric)?)
    })
}

/// Takes the names, each after its role, and the values of the columns that [`of_scores`] chooses.
fn details_of_scores() -> Step {
    Step::scalar(
        "details_of_scores",
        (texts("names"), param::<List<f64>>("values"), param::<Nullable<IntervalInput>>("pit")),
        |(names, values, pit)| -> Result<_> {
            let pit = pit.filter(|pit| !(pit.lower + pit.upper).is_nan()).map(|pit| pit.checked("pit")).transpose()?;
            let given = || names.zip(values).filter_map(|(name, value)| Some((name.split_once(':')?.1, value)));
            let named = |wanted: &str| given().find(|(name, _)| name.eq_ignore_ascii_case(wanted)).map(|found| found.1);
            let range = |name: &str| {
                name.split_at_checked(COVERAGE.len())
                    .filter(|(start, _)| start.eq_ignore_ascii_case(COVERAGE))?
                    .1
                    .parse()
                    .ok()
            };
            let covered = given().filter_map(|(name, value)| Some((range(name)?, value)));
            let observed = given().find(|(name, _)| !is_named_like_a_score(name)).map(|found| found.1);
            Ok(Details::of_scores(
                observed,
                ["overprediction", "underprediction", "dispersion"].map(named),
                covered,
                pit,
            )
            .to_bytes())
        },
    )
}
