//! The macro `report`.

use minijinja::{Value, context};

use super::arguments::{Argument, Column, Given, RunTimeText, Share, Shift, Source, arguments, option};
use super::columns::{Choice, has_name, names};
use super::definition::{Definition, Query};
use super::error::{Error, Result};
use super::metric_names::{COVERAGE, is_named_like_a_score};
use super::parts::long_scores::score_rows;
use super::parts::page::{self, SCORE, Scores};
use super::parts::{intervals, split_check, texts};
use super::sql::{Writer, plain_or_quoted};
use super::step::Step;
use crate::bridge::params::param;
use crate::bridge::{List, Nullable, Text};
use crate::kernel::quantile::Quantiles;
use crate::kernel::screening::Samples;
use crate::kernel::transform::Transform;
use crate::report::{Assessed, Details, Kind, Request};

arguments!(Arguments {
    source: Source,
    kind: Kind = "'quantile'",
    baseline: RunTimeText = "NULL",
    time_column: Option<Column> = "NULL",
    target_time: Option<Column> = "NULL",
    by: Vec<Column> = "[]",
    across: Vec<Column> = "[]",
    metric: Option<Column> = "NULL",
    transform: Transform = "'none'",
    shift: Shift = "0",
    min_share: Share = "0",
    title: RunTimeText = "NULL",
    model: Column = "'model'",
    observed: Column = "'observed'",
    unit: Option<Vec<Column>> = "NULL",
    metrics: Option<Vec<Column>> = "NULL",
});

impl Argument for Kind {
    fn parse(_: &'static str, given: &Given<'_>) -> Result<Self> {
        Ok(Self::named(option(given))?)
    }
}

pub fn define() -> Definition {
    let metric = || param::<i64>("metric");
    let of_quantiles = score_rows!("assess_quantile", Quantiles, f64, metric(), |rows, observed, scale, metric| {
        Assessed::of_quantiles(rows, observed, scale, metric as usize)
    });
    let of_samples = score_rows!("assess_sample", Samples, Text, metric(), |rows, observed, scale, metric| {
        Assessed::of_samples(rows, observed, scale, metric as usize)
    });
    let params = (param::<Nullable<f64>>("predicted"), param::<Nullable<f64>>("observed"), metric());
    let of_probability = Step::scalar("assess_probability", params, |(predicted, observed, metric)| {
        Assessed::of_probability(predicted, observed, metric as usize)
    });
    let own = [of_quantiles, of_samples.only_on_lists(), of_probability, details_of_scores()];
    Definition {
        name: "report",
        description: "One row, `html`: a self-contained page that says who is best, whether that is more than luck, and \
                      why. `kind` is 'quantile', 'sample', 'probability' or 'scores'. `by` splits the source into \
                      contests, and `across` lists the columns to break each down by.",
        example: "WITH rows AS (FROM scorecast.hub_quantiles('hub')) FROM scorecast.report('rows', baseline := 'baseline', \
                  time_column := 'reference_date', target_time := 'target_end_date', across := ['horizon', 'location'])",
        formula: "[each part of the page has its own](report.md#what-the-page-shows)",
        source: "Cramer and others (2022), and Diebold and Mariano (1995)",
        meanings: &[
            ("kind", "what a row of the source is"),
            ("metric", "the score to rank on; by default, the kind's usual one"),
            ("target_time", "the column with the time that is forecast"),
            ("across", "the columns to break each contest down by"),
        ],
        query: Query::new(query),
        steps: page::steps()
            .into_iter()
            .chain(intervals::time_steps())
            .chain(split_check::steps(true))
            .chain(own)
            .collect(),
    }
}

fn query(arguments: &Arguments, writer: &Writer) -> Result<String> {
    let Arguments {
        source, kind, baseline, time_column, target_time, by, across, transform, shift, title, model, ..
    } = arguments;
    let has_scale = kind.has_scale();
    if let Some(argument) = [("transform", *transform != Transform::None), ("shift", shift.0 != 0.0)]
        .into_iter()
        .find(|given| given.1 && !has_scale)
    {
        return Err(Error::WrongKind { argument: argument.0, kind: kind.name() });
    }
    let metric = arguments.metric.clone().unwrap_or_else(|| Column::new("metric", kind.metrics()[0]));
    let of_source = if *kind == Kind::Scores {
        of_scores(arguments)
    } else {
        of_forecasts(arguments, kind.metric_named(&metric.name)?)
    };
    let request = Request {
        source: source.0.rsplit(['/', '\\']).next().unwrap_or_default().into(),
        kind: *kind,
        metric: metric.name.clone(),
        model_column: plain_or_quoted(&model.name),
        by: names(by),
        min_share: arguments.min_share.0,
        ..Request::default()
    };
    let scores = Scores {
        request,
        title,
        baseline,
        model: model.clone(),
        metric: if *kind == Kind::Scores { metric } else { Column::new("metric", SCORE) },
        unit: arguments.unit.clone(),
        metrics: arguments.metrics.clone(),
        with_roles: time_column.iter().chain(target_time).chain(across).cloned().collect(),
        not_in_unit: arguments.observed.name.clone(),
    };
    let own = context! {
        source => source.0.clone(),
        kind => kind.name(),
        time => time_column.clone().map(|column| column.name),
        target_time => target_time.clone().map(|column| column.name),
        across => names(across),
        transform => transform.code(),
        transform_name => transform.name(),
        shift => shift.0,
        ..of_source
    };
    writer.write("report.sql", context! { ..own, ..scores.values() })
}

/// The columns that the page may use besides the metric: the observation, and all that are named like a score.
fn of_scores(arguments: &Arguments) -> Value {
    let scores = Choice::NamedLikeScores(Box::new(Choice::AllBut(Vec::new())), true);
    context! { with_details => Choice::AnyOf(vec![Choice::IfPresent(arguments.observed.name.clone()), scores]) }
}

/// `metric_place` is among [`Kind::metrics`].
fn of_forecasts(Arguments { kind, by, model, observed, unit, .. }: &Arguments, metric_place: usize) -> Value {
    let of_kind = |name| Column::new(&format!("kind '{}'", kind.name()), name);
    let id = match kind {
        Kind::Quantile => Some(of_kind("quantile_level")),
        Kind::Sample => Some(of_kind("sample_id")),
        _ => None,
    };
    let values = names([observed, &of_kind("predicted")].into_iter().chain(&id));
    // A forecast is one model's, in one contest, whether or not the unit says so.
    let whole_unit = unit.as_ref().map(|unit| {
        let added = by.iter().chain([model]).filter(|column| !has_name(&names(unit), &column.name));
        unit.iter().chain(added).cloned().collect::<Vec<_>>()
    });
    let forecast_unit = Choice::forecast_unit(whole_unit.as_deref(), values);
    context! {
        forecast_unit => Choice::NotNamedLikeResults(Box::new(forecast_unit), vec!["problem".into()]),
        observed => Choice::one(observed),
        predicted => Choice::one(&of_kind("predicted")),
        id => id.as_ref().map_or(Choice::AnyOf(Vec::new()), Choice::one),
        checks_split => unit.is_none() && id.is_some(),
        metric_place,
    }
}

/// Takes the names, each after its role, and the values of the columns that [`of_scores`] chooses.
fn details_of_scores() -> Step {
    Step::scalar("details_of_scores", (texts("names"), param::<List<f64>>("values")), |(names, values)| {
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
        Details::of_scores(observed, ["overprediction", "underprediction", "dispersion"].map(named), covered).to_bytes()
    })
}
