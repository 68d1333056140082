//! The leading models' forecasts of a few series, against what was observed. They need no script.

use std::collections::BTreeSet;

use minijinja::{Value, context};
use scorecast_kernel::contest::ModelId;

use super::markup::{chart, panel};
use super::ranked::RankedContest;
use super::series::{AllSeries, Series, TimedTask};
use super::summary::ForecastNumbers;
use crate::plot::axis::Axis;
use crate::plot::fans::{self, Band};
use crate::plot::gaps::{longest_step, with_gaps};
use crate::plot::text::short_number;
use crate::plot::{Figure, Frame};

const MOST_MODELS: usize = 3;

/// Only a series' latest times are drawn.
const MOST_TIMES: usize = 80;

const OPACITY: f64 = 0.22;

/// One model's forecasts at successive times.
type Run<'a> = Vec<(f64, &'a ForecastNumbers)>;

/// `None` if no forecast can be drawn.
pub fn of(contest: &RankedContest<'_>, all: &AllSeries<'_>) -> Option<Value> {
    let (mut ranges, mut series, shown) = (BTreeSet::new(), Vec::new(), chosen(&all.all));
    for own in &shown {
        let panels = panels(contest, all, own, &mut ranges);
        series.extend(
            (!panels.is_empty())
                .then(|| context! { name => contest.settings.describe(own.tasks[0].task, &all.columns), panels }),
        );
    }
    let names: Vec<String> = ranges.iter().rev().map(|&tenths: &u32| interval_name(f64::from(tenths) / 10.0)).collect();
    let has_observations = shown.iter().flat_map(|own| &own.tasks).any(|own| own.task.observed().is_some());
    let key = fans::key(
        &names.iter().map(String::as_str).collect::<Vec<_>>(),
        Some(contest.settings.request.kind.centre()),
        has_observations,
        OPACITY,
    );
    let is_cut = shown.iter().any(|own| own.observations().len() > MOST_TIMES);
    (!series.is_empty()).then(|| context! { series, has_observations, most_times => is_cut.then_some(MOST_TIMES), key => chart(Figure::key(key), "") })
}

pub fn interval_name(range: f64) -> String {
    format!("{}% interval", short_number(range))
}

/// Of the series that have at least half as many forecasts as the fullest: the largest, one of middle size, and a small one.
fn chosen<'s, 'a>(all: &'s [Series<'a>]) -> Vec<&'s Series<'a>> {
    let most = all.iter().map(Series::forecast_count).max().unwrap_or(0);
    let mut by_size: Vec<_> =
        all.iter().filter(|series| 2 * series.forecast_count() >= most).map(|series| (series.size(), series)).collect();
    by_size.sort_by(|a, b| b.0.total_cmp(&a.0));
    let places = [0, by_size.len() / 2, by_size.len() * 4 / 5];
    by_size.into_iter().enumerate().filter(|(place, _)| places.contains(place)).map(|(_, sized)| sized.1).collect()
}

/// A chart for each of the best models that have most of the series, all on the same axes. `ranges` gains those of the intervals
/// that are drawn, in tenths of a percent.
fn panels(
    contest: &RankedContest<'_>,
    all: &AllSeries<'_>,
    series: &Series<'_>,
    ranges: &mut BTreeSet<u32>,
) -> Vec<Value> {
    let mut observed = series.observations();
    observed.drain(..observed.len().saturating_sub(MOST_TIMES));
    let shown: Vec<TimedTask<'_>> = series.tasks.iter().copied().filter(|own| own.time >= observed[0][0]).collect();
    let longest_step = longest_step(observed.iter().map(|point| point[0]));

    let forecasts = |model: ModelId| shown.iter().filter(|own| own.task.fan_of(model).is_some()).count();
    let mut counted: Vec<_> =
        contest.all_models().into_iter().map(|(model, _)| (model, forecasts(model))).filter(|own| own.1 > 0).collect();
    let most = counted.iter().map(|own| own.1).max().unwrap_or(0);
    counted.sort_by_key(|&(_, count)| 2 * count < most);
    let of_model = |&(model, _): &(ModelId, usize)| {
        (model, runs(&shown, model, longest_step).iter().flat_map(|run| bands(contest, run, ranges)).collect())
    };
    let drawn: Vec<(ModelId, Vec<Band>)> = counted.iter().take(MOST_MODELS).map(of_model).collect();
    let time_name = contest.settings.target_time.map_or("", |column| &contest.settings.columns[column]);
    let frame = Frame {
        size: [if drawn.len() == 1 { 900.0 } else { 1020.0 / drawn.len().max(1) as f64 }, 200.0],
        x: Axis::spanning(time_name, all.units, observed.iter().map(|point| point[0])).padded(),
        y: fans::value_axis("value", &observed, drawn.iter().flat_map(|own| &own.1)),
    };
    let observed = with_gaps(&observed);
    drawn
        .iter()
        .map(|(model, bands)| panel(contest.settings.model(*model), fans::draw(&frame, bands, &observed, OPACITY)))
        .collect()
}

/// One model's forecasts as runs that do not overlap. Where a round forecasts several times, a run is one round, from the newest
/// back, and the rounds that it overlaps are left out. Otherwise successive forecasts are joined.
fn runs<'a>(tasks: &[TimedTask<'a>], model: ModelId, longest_step: f64) -> Vec<Run<'a>> {
    let rounds = tasks.chunk_by(|a, b| a.round == b.round).rev();
    let rounds = rounds
        .map(|round| round.iter().filter_map(|own| Some((own.time, own.task.fan_of(model)?))).collect::<Run<'a>>());
    let mut kept: Vec<Run<'a>> = Vec::new();
    for round in rounds {
        if round.last().is_some_and(|last| kept.last().is_none_or(|later| last.0 < later[0].0)) {
            kept.push(round);
        }
    }
    kept.reverse();
    if kept.iter().all(|round| round.len() == 1) {
        kept = vec![kept.concat()];
    }
    kept.iter().flat_map(|run| run.chunk_by(|a, b| b.0 - a.0 <= longest_step)).map(<[_]>::to_vec).collect()
}

/// The outer interval, the inner one and the centre, on the observations' own scale. Each stops where a forecast lacks it.
fn bands(contest: &RankedContest<'_>, run: &Run<'_>, ranges: &mut BTreeSet<u32>) -> Vec<Band> {
    let (request, mut bands) = (&contest.settings.request, Vec::new());
    for side in 0..3 {
        let point = |(time, numbers): &(f64, &ForecastNumbers)| {
            let [low, high] = numbers
                .intervals
                .get(side)
                .map_or([numbers.centre; 2], |interval| interval.ends)
                .map(|end| request.scale.undo(end));
            [*time, low, high]
        };
        let points: Vec<[f64; 3]> = run.iter().map(point).collect();
        let range = run[0].1.intervals.get(side).map(|interval| f64::from(interval.range));
        // A forecast with one interval has it as both the outer and the inner.
        let is_repeat = side == 1 && run[0].1.intervals[0].range == run[0].1.intervals[1].range;
        for points in
            points.split(|point| (point[1] + point[2]).is_nan()).filter(|points| !points.is_empty() && !is_repeat)
        {
            ranges.extend(range.map(|range| (10.0 * range).round() as u32));
            bands.push(Band { name: range.map_or(request.kind.centre().into(), interval_name), points: points.into() });
        }
    }
    bands
}
