//! Every model's forecasts of every series, for the page's script to draw. `script/unpack.js` reads them, and describes the form.

mod packing;

use std::collections::BTreeMap;

use minijinja::{Value, context};
use packing::{Packer, Rounding};
use scorecast_kernel::contest::ModelId;
use serde_json::json;

use super::examples::interval_name;
use super::markup::counted;
use super::ranked::RankedContest;
use super::series::{AllSeries, Series, TimedTask};
use crate::plot::axis::Units;
use crate::plot::gaps::longest_step;
use crate::plot::text::{count, label};

/// A page carries at most so many forecasts. Each takes about 10 bytes.
const MOST_FORECASTS: usize = 450_000;

/// A task's time and observation take as much room as so many forecasts.
const COST_OF_A_TASK: usize = 2;

/// Earlier rounds are left out before whole series are, until so many are left.
const FEWEST_ROUNDS: usize = 26;

/// A list of more series than this would be of no use to choose from.
const MOST_SERIES: usize = 5_000;

/// The room that is left on the page, which the remaining contests share by their numbers of forecasts.
pub struct Room {
    left: usize,
    forecasts_to_come: usize,
}

impl Room {
    pub fn new(forecasts: usize) -> Self {
        Self { left: MOST_FORECASTS, forecasts_to_come: forecasts }
    }
}

fn cost(own: &TimedTask<'_>) -> usize {
    COST_OF_A_TASK + own.task.forecasts.len()
}

/// The first round and the series that fit in so much room. The largest series are kept.
fn choose<'s, 'a>(all: &'s AllSeries<'a>, room: usize) -> (Option<TimedTask<'a>>, Vec<&'s Series<'a>>) {
    let mut tasks: Vec<&TimedTask<'a>> = all.all.iter().flat_map(|series| &series.tasks).collect();
    tasks.sort_by(|a, b| b.round.total_cmp(&a.round));
    let (mut used, mut first, mut is_whole) = (0, None, true);
    for (index, round) in tasks.chunk_by(|a, b| a.round == b.round).enumerate() {
        used += round.iter().copied().map(cost).sum::<usize>();
        is_whole = used <= room || index < FEWEST_ROUNDS;
        if !is_whole {
            break;
        }
        first = Some(*round[0]);
    }
    let first = first.filter(|_| !is_whole);
    let mut by_size: Vec<(f64, usize)> = all.all.iter().map(Series::size).zip(0..).collect();
    by_size.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut used = 0;
    let fits = |&place: &usize| {
        used += since(&all.all[place], first).iter().map(cost).sum::<usize>();
        used <= room
    };
    let mut kept: Vec<usize> = by_size.into_iter().map(|own| own.1).take(MOST_SERIES).take_while(fits).collect();
    kept.sort_unstable();
    (first, kept.into_iter().map(|place| &all.all[place]).filter(|series| !since(series, first).is_empty()).collect())
}

fn since<'s, 'a>(series: &'s Series<'a>, first: Option<TimedTask<'_>>) -> &'s [TimedTask<'a>] {
    &series.tasks[first.map_or(0, |first| series.tasks.partition_point(|own| own.round < first.round))..]
}

pub fn of(contest: &RankedContest<'_>, all: &AllSeries<'_>, room: &mut Room) -> Value {
    let (settings, own_forecasts) = (contest.settings, contest.gathered.forecasts().count());
    let (first, kept) =
        choose(all, (room.left as f64 * own_forecasts as f64 / room.forecasts_to_come.max(1) as f64) as usize);
    let tasks = || kept.iter().flat_map(|series| since(series, first));
    room.left = room.left.saturating_sub(tasks().map(cost).sum());
    room.forecasts_to_come -= own_forecasts;

    let mut times: Vec<f64> = tasks().flat_map(|own| [own.time, own.round]).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    let models: Vec<ModelId> = contest.all_models().into_iter().map(|(model, _)| model).collect();
    let (places, mut ranges): (BTreeMap<ModelId, usize>, _) =
        (models.iter().copied().zip(0..).collect(), BTreeMap::new());
    for forecast in tasks().flat_map(|own| &own.task.forecasts).filter(|own| !own.numbers.intervals[0].ends[0].is_nan())
    {
        ranges.entry(forecast.model).or_insert(forecast.numbers.intervals.map(|interval| interval.range));
    }
    let model = |model: &ModelId| {
        let intervals = ranges.get(model).into_iter().flatten().map(|&range| interval_name(range.into()));
        json!({ "name": label(settings.model(*model)), "intervals": intervals.collect::<Vec<_>>() })
    };
    let largest = kept.iter().map(|series| series.size()).zip(0..).max_by(|a, b| a.0.total_cmp(&b.0));
    let data = json!({
        "units": match all.units { Units::Time => "time", Units::Duration => "duration", _ => "number" },
        "timeName": settings.target_time.map(|column| &settings.columns[column]),
        "centreName": settings.request.kind.centre(),
        "hasTimedRounds": all.has_timed_rounds,
        "models": models.iter().map(model).collect::<Vec<_>>(),
        "baseline": settings.rules.baseline.and_then(|model| places.get(&model)),
        "firstSeries": largest.map_or(0, |own: (f64, usize)| own.1),
        "series": kept.iter().map(|series| packed(contest, series, since(series, first), &times, &places)).collect::<Vec<_>>(),
        "times": times,
    });
    let round_name = |own: TimedTask<'_>| {
        settings.origin.or(settings.target_time).and_then(|column| own.task.cell(column)).map(String::from)
    };
    let names: Vec<&str> = all.columns.iter().map(|&column| settings.columns[column].as_str()).collect();
    context! {
        data => (!kept.is_empty()).then(|| data.to_string()),
        series_name => names.join(", "),
        first_round => first.and_then(round_name),
        series_left_out => (kept.len() < all.all.len()).then(|| counted(all.all.len() - kept.len(), "series")),
        most => count(MOST_FORECASTS as i64),
    }
}

fn packed(
    contest: &RankedContest<'_>,
    series: &Series<'_>,
    tasks: &[TimedTask<'_>],
    times: &[f64],
    places: &BTreeMap<ModelId, usize>,
) -> serde_json::Value {
    let (observed, scale) = (series.observations(), contest.settings.request.scale);
    let centres = tasks.iter().flat_map(|own| own.task.forecasts.first()).map(|own| scale.undo(own.numbers.centre));
    let rounding = Rounding::suiting(observed.iter().map(|point| point[1]), centres);
    let (mut of_tasks, mut of_models) = (Packer::default(), BTreeMap::<usize, Packer>::new());
    for (index, own) in tasks.iter().enumerate() {
        let [round, time] = [own.round, own.time].map(|wanted| times.partition_point(|&time| time < wanted) as i64);
        of_tasks.push_task(round, time);
        for forecast in own.task.forecasts.iter().filter(|own| own.numbers.has_fan()) {
            let [outer, inner] = forecast.numbers.intervals.map(|interval| interval.ends);
            let values = [forecast.numbers.centre, inner[0], inner[1], outer[0], outer[1]]
                .map(|value| rounding.index(scale.undo(value)));
            of_models.entry(places[&forecast.model]).or_default().push_forecast(index, values);
        }
    }
    let first_time = tasks.iter().map(|own| own.time).fold(f64::INFINITY, f64::min);
    let is_shown =
        |point: &&[f64; 2]| point[0] >= first_time && times.binary_search_by(|time| time.total_cmp(&point[0])).is_ok();
    let shown: Vec<&[f64; 2]> = observed.iter().filter(is_shown).collect();
    json!({
        "key": series.key,
        "name": series.name,
        "step": rounding.step,
        "digits": rounding.digits,
        "longestStep": longest_step(shown.iter().map(|point| point[0])),
        "observed": shown.iter().map(|point| json!([times.partition_point(|&time| time < point[0]), point[1]])).collect::<Vec<_>>(),
        "tasks": of_tasks.text,
        "forecasts": of_models.into_iter().map(|(place, packer)| (place.to_string(), json!(packer.text))).collect::<serde_json::Map<_, _>>(),
    })
}
