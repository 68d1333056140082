//! The leading models' forecasts of a few series, against what was observed.

use std::collections::{BTreeMap, BTreeSet};

use foldhash::HashMap;
use minijinja::{Value, context};

use super::gather::Task;
use super::markup::{chart, listed};
use super::ranked::RankedContest;
use super::summary::ForecastNumbers;
use super::times::{longest_step, on_axis};
use crate::plot::Frame;
use crate::plot::axis::{Axis, Units};
use crate::plot::fans::{self, Band};
use crate::plot::text::short_number;
use scorecast_kernel::contest::ModelId;

const MOST_MODELS: usize = 3;

/// Only a series' latest times are drawn.
const MOST_TIMES: usize = 80;

/// Tasks, each with the time that it forecasts, in that order.
type Series<'a> = Vec<(f64, &'a Task)>;

fn observation(task: &Task) -> Option<f64> {
    task.forecasts.iter().map(|forecast| forecast.numbers.observed).find(|observed| !observed.is_nan())
}

/// `None` if there is nothing to draw.
pub fn of(contest: &RankedContest<'_>) -> Option<Value> {
    let settings = contest.settings;
    let target_time =
        settings.target_time.filter(|_| settings.request.kind.has_scale() || !settings.series.is_empty())?;
    let timed: Vec<((f64, Units), &Task)> =
        contest.all_tasks.iter().filter_map(|&task| Some((on_axis(task.cell(target_time)?)?, task))).collect();
    let (units, columns) = (timed.first()?.0.1, series_columns(contest, target_time));
    let mut all = BTreeMap::<Vec<Option<&str>>, Series<'_>>::new();
    for &((time, _), task) in timed.iter().filter(|((_, own), _)| *own == units) {
        all.entry(columns.iter().map(|&column| task.cell(column)).collect()).or_default().push((time, task));
    }
    let mut ranges = BTreeSet::new();
    let drawn = |series: Series<'_>| context! { name => settings.describe(series[0].1, &columns), panels => panels(contest, series, units, &mut ranges) };
    let series: Vec<Value> = chosen(all.into_values().collect()).into_iter().map(drawn).collect();
    let ranges: Vec<String> =
        ranges.iter().map(|&tenths: &u32| format!("{}%", short_number(f64::from(tenths) / 10.0))).collect();
    Some(context! { series, most_times => MOST_TIMES, ranges => listed(&ranges, 4) })
}

/// The columns that tell series apart: all that vary, but for the two times and those that follow from them, as the
/// horizon does. A few mislabelled tasks do not keep a column from following.
fn series_columns(contest: &RankedContest<'_>, target_time: usize) -> Vec<usize> {
    let (tasks, time) = (&contest.all_tasks, contest.settings.time);
    let follows = |column: usize| {
        let mut first = HashMap::default();
        let differs = tasks.iter().filter(|&&task| {
            let times = (time.and_then(|time| task.cell(time)), task.cell(target_time));
            *first.entry(times).or_insert(task.cell(column)) != task.cell(column)
        });
        50 * differs.count() <= tasks.len()
    };
    contest.settings.varying_columns(tasks.iter().copied()).into_iter().filter(|&column| !follows(column)).collect()
}

/// Of the series that have at least half as many forecasts as the fullest: the largest, one of middle size, and a small one.
fn chosen(mut all: Vec<Series<'_>>) -> Vec<Series<'_>> {
    let forecasts = |series: &Series<'_>| series.iter().map(|(_, task)| task.forecasts.len()).sum::<usize>();
    let most = all.iter().map(forecasts).max().unwrap_or(0);
    all.retain(|series| 2 * forecasts(series) >= most);
    let size = |series: &Series<'_>| {
        let observed = series.iter().filter_map(|(_, task)| observation(task));
        observed.clone().map(f64::abs).sum::<f64>() / observed.count().max(1) as f64
    };
    let mut by_size: Vec<(f64, Series<'_>)> = all.into_iter().map(|series| (size(&series), series)).collect();
    by_size.sort_by(|a, b| b.0.total_cmp(&a.0));
    let places = [0, by_size.len() / 2, by_size.len() * 4 / 5];
    by_size.into_iter().enumerate().filter(|(place, _)| places.contains(place)).map(|(_, sized)| sized.1).collect()
}

/// A chart for each of the best models that have most of the series, all on the same axes. `ranges` gains those of the intervals
/// that are drawn, in tenths of a percent.
fn panels(contest: &RankedContest<'_>, mut series: Series<'_>, units: Units, ranges: &mut BTreeSet<u32>) -> Vec<Value> {
    series.sort_by(|a, b| a.0.total_cmp(&b.0));
    let times: Vec<&[(f64, &Task)]> = series.chunk_by(|a, b| a.0 == b.0).collect();
    let times = &times[times.len().saturating_sub(MOST_TIMES)..];
    let mut observed: Vec<[f64; 2]> = Vec::new();
    let longest_step = longest_step(times.iter().map(|tasks| tasks[0].0));
    for tasks in times {
        let time = tasks[0].0;
        observed.extend(observed.last().filter(|last| time - last[0] > longest_step).map(|_| [time, f64::NAN]));
        observed.push([time, tasks.iter().find_map(|(_, task)| observation(task)).unwrap_or(f64::NAN)]);
    }

    // Without any score there is no ranking, and the models come in the order of their names.
    let ranked = contest.models.iter().map(|model| model.standing.model);
    let models = ranked.chain(contest.gathered.counts.keys().copied().filter(|_| contest.models.is_empty()));
    let shown = times.concat();
    let has_forecast = |model, (_, task): &(f64, &Task)| task.forecasts.iter().any(|forecast| forecast.model == model);
    let mut counted: Vec<_> =
        models.map(|model| (model, shown.iter().filter(|task| has_forecast(model, task)).count())).collect();
    let most = counted.iter().map(|own| own.1).max().unwrap_or(0);
    counted.sort_by_key(|&(_, count)| 2 * count < most);
    let with_runs = counted
        .into_iter()
        .map(|(model, _)| {
            (model, runs(&shown, model, longest_step, contest.settings.time.is_some() && contest.times > 0))
        })
        .filter(|(_, runs)| !runs.is_empty());
    let drawn: Vec<(ModelId, Vec<Band>)> = with_runs
        .take(MOST_MODELS)
        .map(|(model, runs)| (model, runs.iter().flat_map(|run| bands(contest, run, ranges)).collect()))
        .collect();
    let frame = Frame {
        size: [if drawn.len() == 1 { 900.0 } else { 1140.0 / drawn.len().max(1) as f64 }, 180.0],
        x: Axis::spanning("", units, observed.iter().map(|point| point[0])).padded(),
        y: fans::value_axis(&observed, drawn.iter().flat_map(|own| &own.1)),
    };
    let panel = |(model, bands): &(ModelId, Vec<Band>)| {
        context! { model => contest.settings.model(*model), chart => chart(fans::draw(&frame, bands, &observed, 0.22), "") }
    };
    drawn.iter().map(panel).collect()
}

/// One model's forecasts as runs that do not overlap. Where a round forecasts several times, a run is one round, and
/// the rounds that it overlaps are left out. Otherwise successive forecasts are joined.
fn runs<'a>(
    series: &[(f64, &'a Task)],
    model: ModelId,
    longest_step: f64,
    has_rounds: bool,
) -> Vec<Vec<(f64, &'a ForecastNumbers)>> {
    let mut rounds = BTreeMap::<(Option<i64>, usize), Vec<(f64, &ForecastNumbers)>>::new();
    for (index, &(time, task)) in series.iter().enumerate() {
        let own = task.forecasts.iter().find(|forecast| forecast.model == model && forecast.numbers.has_fan());
        let round = if has_rounds { (task.time, 0) } else { (None, index) };
        own.into_iter().for_each(|forecast| rounds.entry(round).or_default().push((time, &forecast.numbers)));
    }
    let joins = rounds.values().all(|round| round.len() == 1);
    let mut runs: Vec<Vec<(f64, &ForecastNumbers)>> = Vec::new();
    for round in rounds.into_values() {
        match runs.last_mut().map(|run| (round[0].0 - run[run.len() - 1].0, run)) {
            Some((step, _)) if step <= 0.0 => {}
            Some((step, run)) if joins && step <= longest_step => run.extend(round),
            _ => runs.push(round),
        }
    }
    runs
}

/// The outer interval, the inner one and the median, on the observations' own scale.
fn bands(contest: &RankedContest<'_>, run: &[(f64, &ForecastNumbers)], ranges: &mut BTreeSet<u32>) -> [Band; 3] {
    let natural = |value: f64| contest.settings.request.scale.undo(value);
    [0, 1, 2].map(|side| {
        let ends = |numbers: &ForecastNumbers| {
            numbers.intervals.get(side).map_or([numbers.centre; 2], |interval| interval.ends)
        };
        let points = run.iter().map(|(time, numbers)| [*time, natural(ends(numbers)[0]), natural(ends(numbers)[1])]);
        let points: Vec<[f64; 3]> = points.filter(|point| !point[1].is_nan() && !point[2].is_nan()).collect();
        let range = run[0].1.intervals.get(side).map(|interval| interval.range).filter(|_| !points.is_empty());
        ranges.extend(range.map(|range| (10.0 * range).round() as u32));
        Band {
            name: range.map_or("median".into(), |range| format!("{}% interval", short_number(range.into()))),
            points,
        }
    })
}
