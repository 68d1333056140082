//! The most alike models.

use std::collections::HashMap;

use minijinja::{Value, context};
use scorecast_kernel::Result;
use scorecast_kernel::contest::ModelId;
use scorecast_kernel::cramer::{Curve, Method, Similarities};
use scorecast_kernel::quantile::level::MEDIAN;

use super::clustering::clustered_order;
use super::gather::Forecast;
use super::kind::{Kind, is_scaled};
use super::markup::{self, chart, column, percent_cell, text_cell};
use super::ranked::{RankedContest, ScoredTask};
use super::settings::Request;
use super::summary::ForecastNumbers;
use crate::plot::heatmap::{Cell, Colours, Heatmap};

const MOST_PAIRS: usize = 5;

/// The distance is slow, so it is taken only for so many pairs: those that are closest by a rough measure.
const MOST_CANDIDATES: usize = 20;

/// The map has the leading models, if there are enough of them to form clusters.
const MODELS_ON_THE_MAP: std::ops::RangeInclusive<usize> = 5..=40;

/// Likeness is judged on at most so many tasks, evenly spread.
const MOST_TASKS: usize = 1_500;

/// A pair must share so many of those, or half of them.
const FEWEST_SHARED_TASKS: usize = 30;

/// How far apart two forecasts are. `None` if that cannot be said.
type Distance<'a> = &'a dyn Fn(&ForecastNumbers, &ForecastNumbers) -> Result<Option<f64>>;

/// The size of a forecast's own error, in the units of the distance.
fn error(numbers: &ForecastNumbers, kind: Kind) -> f64 {
    if kind == Kind::Probability { (numbers.centre - numbers.observed).powi(2) } else { numbers.parts.iter().sum() }
}

/// The median and the ends of the fan's intervals.
fn curve(numbers: &ForecastNumbers) -> Result<Option<Curve>> {
    let [outer, inner] = numbers.intervals;
    // A forecast with one interval has it as both the outer and the inner.
    let intervals = [Some(outer), (inner.range != outer.range).then_some(inner)].into_iter().flatten();
    let ends = intervals.flat_map(|interval| {
        let tail = (100.0 - f64::from(interval.range)) / 200.0;
        interval.ends.into_iter().zip([tail, 1.0 - tail])
    });
    Curve::new(&ends.chain([(numbers.centre, MEDIAN)]).filter(|(value, _)| value.is_finite()).collect())
}

fn cramer_distance(own: &ForecastNumbers, other: &ForecastNumbers) -> Result<Option<f64>> {
    curve(own)?.zip(curve(other)?).map(|(own, other)| own.distance(&other, Method::Smooth)).transpose()
}

/// Like the Cramér distance, it grows with the square of a gap that is small beside the forecasts' width, and in step
/// with a large one.
fn rough_distance(own: &ForecastNumbers, other: &ForecastNumbers) -> f64 {
    let values = |ForecastNumbers { centre, intervals: [outer, inner], .. }: &ForecastNumbers| {
        [outer.ends[0], outer.ends[1], inner.ends[0], inner.ends[1], *centre]
    };
    let (own, other) = (values(own), values(other));
    // `max` turns the NaN of a missing quantile into 0.
    let gap = own.iter().zip(other).map(|(own, other)| (own - other).abs().max(0.0)).sum::<f64>() / 5.0;
    if gap == 0.0 { 0.0 } else { gap * gap / (gap + (own[1] - own[0]).midpoint(other[1] - other[0]).max(0.0)) }
}

/// The pairs among these places that share at least `fewest` of the tasks, closest first. A distance is set against the
/// pair's own scores, since a pair that shares only small tasks is close in any case.
fn closest(
    (tasks, fewest): (&[&ScoredTask<'_>], usize),
    request: &Request,
    takes_part: &dyn Fn(usize) -> bool,
    distance: Distance<'_>,
) -> Result<Vec<(f64, [usize; 2])>> {
    let (mut distances, mut errors) = (Similarities::default(), Similarities::default());
    for task in tasks {
        let all = task.forecasts.iter().filter(|(place, _)| takes_part(*place));
        let all = all.map(|(place, forecast)| (*place as ModelId, (*forecast, error(&forecast.numbers, request.kind))));
        let mut all: Vec<(_, (&Forecast, f64))> =
            all.filter(|(_, (own, error))| error.is_finite() && own.numbers.has_fan()).collect();
        // Scaled scores let each series count alike here too.
        let scaling = if is_scaled(&request.metric) {
            all.len() as f64 / all.iter().map(|own| own.1.1).sum::<f64>().max(f64::MIN_POSITIVE)
        } else {
            1.0
        };
        distances.add_task(&mut all, |own, other| {
            distance(&own.0.numbers, &other.0.numbers).map(|found| found.map(|found| scaling * found))
        })?;
        errors.add_task(&mut all, |own, other| Result::Ok(Some(scaling * own.1.midpoint(other.1))))?;
    }
    let pairs = distances.means().into_iter().zip(errors.means()).filter(|(pair, _)| pair.n as usize >= fewest);
    let pairs = pairs.map(|(pair, error)| {
        (pair.cramer_distance / error.cramer_distance, [pair.model_a, pair.model_b].map(|place| place as usize))
    });
    Ok(in_order(pairs.collect()))
}

fn in_order(mut pairs: Vec<(f64, [usize; 2])>) -> Vec<(f64, [usize; 2])> {
    pairs.retain(|(ratio, _)| (0.0..10.0).contains(ratio));
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    pairs
}

/// Each pair of the leading models, coloured by its place among the `pairs`, which are closest first.
fn map(names: &[&str], pairs: &[(f64, [usize; 2])]) -> Option<Value> {
    let count = names.len().min(*MODELS_ON_THE_MAP.end());
    let pairs = pairs.iter().filter(|(_, places)| places.iter().all(|&place| place < count));
    let known: HashMap<[usize; 2], (f64, usize)> =
        pairs.enumerate().map(|(rank, &(distance, places))| (places, (distance, rank))).collect();
    let of_pair = |a: usize, b: usize| known.get(&[a.min(b), a.max(b)]).copied();
    let mut order = clustered_order(count, |a, b| of_pair(a, b).map(|pair| pair.0));
    order.retain(|&own| (0..count).any(|other| of_pair(own, other).is_some()));
    let cell = |(_, rank): (f64, usize)| {
        Cell::new(
            1.0 - rank as f64 / known.len() as f64,
            format!("pair {} of {}, from the closest", rank + 1, known.len()),
        )
    };
    let heatmap = Heatmap {
        rows: order.iter().map(|&place| names[place]).collect(),
        columns: order.iter().map(|&place| names[place].into()).collect(),
        cells: order.iter().flat_map(|&own| order.iter().map(move |&other| of_pair(own, other).map(cell))).collect(),
        colours: Colours::between("least alike", "most alike"),
        notes: Vec::new(),
        meaning: "how alike each pair of models is".into(),
    };
    (order.len() >= *MODELS_ON_THE_MAP.start()).then(|| chart(heatmap.draw(), ""))
}

pub fn of(contest: &RankedContest<'_>) -> Result<Option<Value>> {
    let (names, request) = (contest.charted(), &contest.settings.request);
    // A multiple of the golden ratio picks tasks evenly, and never keeps step with the horizons or the places.
    let share = MOST_TASKS as f64 / contest.tasks.len() as f64;
    let sample =
        (0..).zip(&contest.tasks).filter(|(index, _)| (f64::from(*index) * 0.618_033_988_749_895).fract() < share);
    let sample: Vec<&ScoredTask<'_>> = sample.map(|(_, task)| task).collect();
    let (tasks, is_charted) =
        ((&sample[..], FEWEST_SHARED_TASKS.min(sample.len().div_ceil(2))), |place| place < names.len());
    let (pairs, map) = if request.kind == Kind::Probability {
        let pairs = closest(tasks, request, &is_charted, &|own, other| Ok(Some((own.centre - other.centre).powi(2))))?;
        let map = map(&names, &pairs);
        (pairs, map)
    } else {
        let candidates = closest(tasks, request, &is_charted, &|own, other| Ok(Some(rough_distance(own, other))))?;
        let measure = |(_, places): &(f64, [usize; 2])| {
            closest(tasks, request, &|place| places.contains(&place), &cramer_distance)
        };
        (
            in_order(candidates.iter().take(MOST_CANDIDATES).map(measure).collect::<Result<Vec<_>>>()?.concat()),
            map(&names, &candidates),
        )
    };
    let row = |&(ratio, places): &(f64, [usize; 2])| {
        let [first, second] = places.map(|place| names[place]);
        markup::row(first, vec![text_cell(first), text_cell(second), percent_cell(ratio)])
    };
    let meaning = "The mean Cramér distance between their forecasts, as a share of their mean score";
    let columns =
        vec![column("model", "", "text name"), column("other model", "", "text"), column("distance", meaning, "")];
    Ok((!pairs.is_empty())
        .then(|| context! { map, table => markup::table(columns, pairs.iter().take(MOST_PAIRS).map(row)) }))
}
