//! The report: summaries in, HTML out. The template escapes every value but the charts, which escape their own text.

mod numbers;
mod summaries;

use std::collections::BTreeSet;
use std::path::Path;

use minijinja::{Environment, Value, context};
pub use summaries::{Distance, HorizonSkill, IntervalCoverage, PitBin, Problem, Settings, Standing, Summaries};

use crate::plot::{self, Result, Row};

/// Each target is a contest of its own, since scores on different scales cannot be averaged.
pub fn page(settings: Settings<'_>, summaries: &Summaries<'_>) -> Result<String> {
    let mut targets: BTreeSet<Option<&str>> = summaries.standings.iter().map(|standing| standing.target).collect();
    if targets.is_empty() {
        targets.insert(None);
    }
    let contests = targets.into_iter().map(|target| contest(target, &summaries.of_target(target)));
    let values = context! {
        hub => Path::new(settings.path).components().next_back().map(|name| name.as_os_str().to_string_lossy().into_owned()),
        target => settings.target,
        transform => settings.transform.to_lowercase(),
        baseline => settings.baseline,
        as_of => settings.as_of,
        models => settings.models,
        first_round => settings.first_round,
        last_round => settings.last_round,
        contests => contests.collect::<Result<Vec<_>>>()?,
        ..counts(&summaries.standings)
    };
    Ok(Environment::new().render_named_str("page.html", include_str!("page.html"), values)?)
}

fn counts(standings: &[Standing<'_>]) -> Value {
    let scored: i64 = standings.iter().map(|standing| standing.n).sum();
    let unscored: i64 = standings.iter().map(|standing| standing.n_unscored).sum();
    context! { scored => numbers::count(scored), forecasts => numbers::count(scored + unscored), any_scored => scored > 0 }
}

fn contest(target: Option<&str>, summaries: &Summaries<'_>) -> Result<Value> {
    let Summaries { standings, horizons, intervals, bins, distances, problems } = summaries;
    let row = |first: &str, second: &str, numbers: [f64; 3]| ([first.to_owned(), second.to_owned()], numbers);
    let parts =
        standings.iter().filter_map(|s| Some(row(s.model, "", [s.overprediction?, s.underprediction?, s.dispersion?])));
    let horizons = horizons.iter().filter_map(|h| Some(row(h.model, h.horizon?, [h.relative_skill?, 0.0, 0.0])));
    let intervals =
        intervals.iter().filter_map(|i| Some(row(i.model, "", [i.interval_range, i.interval_coverage?, 0.0])));
    let distances = distances.iter().flat_map(|&Distance { model_a, model_b, cramer_distance, .. }| {
        [(model_a, model_b), (model_b, model_a)].map(|(a, b)| row(a, b, [cramer_distance, 0.0, 0.0]))
    });
    let histogram = |bins: &[PitBin<'_>]| {
        let chart = plot::histogram(bins.iter().map(|bin| [bin.lower, bin.upper, bin.density]), "")?;
        Ok(context! { model => bins[0].model, chart => Value::from_safe_string(chart) })
    };
    Ok(context! {
        target,
        standings => standings.iter().map(standing_cells).collect::<Vec<_>>(),
        parts => chart(plot::wis_parts, parts, "")?,
        horizons => chart(plot::heatmap, horizons, "Relative skill, by model and horizon")?,
        coverage => chart(plot::coverage, intervals, "")?,
        histograms => bins.chunk_by(|a, b| a.model == b.model).map(histogram).collect::<Result<Vec<_>>>()?,
        similarity => chart(plot::heatmap, distances, "Mean Cramér distance, model by model")?,
        problems => problems.iter().map(problem_cells).collect::<Vec<_>>(),
        ..counts(standings)
    })
}

/// `None` if there is nothing to draw.
fn chart(
    draw: fn(&[Row], &str) -> Result<String>,
    rows: impl Iterator<Item = Row>,
    title: &str,
) -> Result<Option<Value>> {
    let rows: Vec<Row> = rows.collect();
    (!rows.is_empty()).then(|| draw(&rows, title).map(Value::from_safe_string)).transpose()
}

fn standing_cells(standing: &Standing<'_>) -> Vec<Option<String>> {
    vec![
        Some(standing.model.into()),
        Some(numbers::count(standing.n)),
        Some(numbers::count(standing.n_unscored)),
        standing.relative_skill.map(numbers::hundredths),
        standing.scaled_relative_skill.map(numbers::hundredths),
        standing.wis.map(numbers::rounded),
        standing.ae_median.map(numbers::rounded),
        standing.bias.map(numbers::hundredths),
        standing.interval_coverage_50.map(numbers::percent),
        standing.interval_coverage_90.map(numbers::percent),
    ]
}

fn problem_cells(problem: &Problem<'_>) -> Vec<String> {
    vec![
        problem.model.into(),
        numbers::count(problem.forecasts),
        if problem.is_scored { "yes" } else { "no" }.into(),
        format!("{}{}", if problem.varies { "for example, " } else { "" }, problem.example),
    ]
}
