//! Why each model scores as it does: the parts of its score, and its calibration.

use std::collections::BTreeMap;

use minijinja::{Value, context};

use super::gather::Counts;
use super::kind::{Kind, has_parts};
use super::markup::{self, chart, column, counted, number_cell, text_cell};
use super::ranked::{RankedContest, ScoredTask};
use crate::plot::axis::{Axis, Units};
use crate::plot::heatmap::{Cell, Colours, Heatmap};
use crate::plot::lines::{self, COLOURS, Line, Reference};
use crate::plot::text::{percent, short_number};
use crate::plot::{Frame, bars, curves};
use scorecast_kernel::Result;
use scorecast_kernel::diagnostics::{Events, Murphy};
use scorecast_kernel::histogram::Bin;
use scorecast_kernel::quantile::Frequency;

const MOST_INTERVALS: usize = 14;

/// Ensembles with more members, or of different sizes, have their ranks pooled into the usual bins.
const MOST_MEMBERS_FOR_OWN_BINS: usize = 30;
const USUAL_BINS: usize = 10;

/// No histogram's axis goes higher, so that one model does not flatten the others.
const HIGHEST_DENSITY: f64 = 4.0;

pub fn of(contest: &RankedContest<'_>) -> Result<Value> {
    let kind = contest.settings.request.kind;
    Ok(context! {
        parts => parts(contest),
        coverage => coverage(contest),
        histograms => histograms(contest),
        has_ranks => kind == Kind::Sample,
        spread => if kind == Kind::Sample { spread(contest) } else { None },
        events => (kind == Kind::Probability && !contest.tasks.is_empty()).then(|| events(contest)).transpose()?,
    })
}

/// Means over different tasks cannot be compared, so with several models each is divided by the reference's on its tasks.
fn parts(contest: &RankedContest<'_>) -> Option<Value> {
    let (models, metric, is_relative) = (contest.charted(), contest.settings.metric(), contest.models.len() > 1);
    let mut sums = vec![([0.0; 3], 0.0); models.len()];
    for task in contest.tasks.iter().filter(|_| has_parts(&contest.settings.request.metric)) {
        let Some(divisor) = (if is_relative { contest.reference(task) } else { Some(1.0) }) else { continue };
        for &(place, forecast) in
            task.forecasts.iter().filter(|forecast| forecast.0 < models.len() && !forecast.1.numbers.parts[0].is_nan())
        {
            let (parts, total) = &mut sums[place];
            parts.iter_mut().zip(forecast.numbers.parts).for_each(|(sum, part)| *sum += task.task.weight * part);
            *total += task.task.weight * divisor;
        }
    }
    let rows = models.into_iter().zip(sums).filter(|(_, (_, total))| *total > 0.0);
    let rows: Vec<(&str, [f64; 3])> =
        rows.map(|(model, (parts, total))| (model, parts.map(|part| part / total))).collect();
    let axis_name = if is_relative { format!("ratio of {metric}") } else { format!("mean {metric}") };
    (!rows.is_empty()).then(|| {
        chart(
            bars::parts(&rows, &axis_name, if contest.settings.request.kind == Kind::Sample { 480.0 } else { 270.0 }),
            "",
        )
    })
}

/// Each charted model's name, and how often its observations fell where.
fn calibrations<'a>(contest: &'a RankedContest<'a>) -> impl Iterator<Item = (&'a str, &'a Counts)> {
    let counts = contest.models.iter().map(|model| &contest.gathered.counts[&model.standing.model]);
    contest.charted().into_iter().zip(counts)
}

fn coverage(contest: &RankedContest<'_>) -> Option<Value> {
    let mut by_range = BTreeMap::<u32, Vec<Frequency>>::new();
    let rows = contest.charted();
    for (place, (_, counts)) in calibrations(contest).enumerate() {
        for (&range, &frequency) in &counts.coverage {
            by_range.entry(range).or_insert_with(|| vec![Frequency::default(); rows.len()])[place] = frequency;
        }
    }
    // Of many intervals, those that the most forecasts have are kept, and of those the roundest.
    let mut ranges: Vec<_> = by_range.into_iter().collect();
    let total = |of_models: &[Frequency]| of_models.iter().map(|frequency| frequency.total()).sum::<f64>();
    let most = ranges.iter().map(|range| total(&range.1)).fold(0.0, f64::max);
    ranges.sort_by_key(|(range, of_models)| {
        (-(1e6 * total(of_models) / most).round() as i64, range % 100_000 != 0, std::cmp::Reverse(*range))
    });
    ranges.truncate(MOST_INTERVALS);
    ranges.sort_by_key(|range| range.0);
    let cell = |place: usize, (range, of_models): &(u32, Vec<Frequency>)| {
        of_models[place].share().map(|share| Cell { value: f64::from(*range) / 1e6 - share, text: percent(share) })
    };
    let heatmap = Heatmap {
        columns: ranges.iter().map(|range| format!("{}%", short_number(f64::from(range.0) / 1e4))).collect(),
        cells: (0..rows.len()).flat_map(|place| ranges.iter().map(move |range| cell(place, range))).collect(),
        colours: Colours::diverging(
            Axis::new("", Units::Number, [-0.5, 0.5]),
            ["too often", "right", "too seldom"].map(String::from),
        ),
        meaning: "how often each model's central intervals held the observation".into(),
        rows,
    };
    (!ranges.is_empty()).then(|| chart(heatmap.draw(), ""))
}

/// All have the same axes.
fn histograms(contest: &RankedContest<'_>) -> Vec<Value> {
    let mut found = Vec::new();
    for (model, counts) in calibrations(contest) {
        let members = counts.ensemble_sizes.first().copied().unwrap_or(0);
        let has_own_bins = (1..=MOST_MEMBERS_FOR_OWN_BINS).contains(&members) && counts.ensemble_sizes.len() == 1;
        let bins = if has_own_bins { members + 1 } else { USUAL_BINS };
        let edges: Vec<f64> = (0..=bins).map(|edge| edge as f64 / bins as f64).collect();
        found.extend(
            Some(counts.pits.bins(&edges)).filter(|bins| !bins.is_empty()).map(|bins| (model, bins, has_own_bins)),
        );
    }
    let top = found.iter().flat_map(|own| &own.1).map(|bin| bin.density).fold(2.0, f64::max).min(HIGHEST_DENSITY);
    let size = if found.len() > 4 { [142.0, 92.0] } else { [270.0, 170.0] };
    let frame =
        Frame { size, x: Axis::new("", Units::Number, [0.0, 1.0]), y: Axis::new("", Units::Number, [0.0, top]) };
    let draw = |(model, bins, has_own_bins): (&str, Vec<Bin>, bool)| {
        let name = |index: usize, bin: &Bin| match has_own_bins {
            true => format!("rank {} of {}", index + 1, bins.len()),
            false => format!("{} to {}", short_number(bin.lower), short_number(bin.upper)),
        };
        context! { model, chart => chart(bars::histogram_in(&frame, &bins, name), "") }
    };
    found.into_iter().map(draw).collect()
}

/// Each model's spread against its error: in all, and within groups of forecasts that have about the same spread.
fn spread(contest: &RankedContest<'_>) -> Option<Value> {
    const GROUPS: usize = 8;
    let root_mean_square = |rows: &[([f64; 2], f64)]| {
        let squares = |side: usize| rows.iter().map(|(pair, weight)| weight * pair[side].powi(2)).sum::<f64>();
        [0, 1].map(|side| (squares(side) / rows.iter().map(|row| row.1).sum::<f64>()).sqrt())
    };
    let (mut rows, mut lines, leaders) = (Vec::new(), Vec::new(), contest.leaders(COLOURS));
    for (place, name) in contest.charted().into_iter().enumerate() {
        let own = contest
            .tasks
            .iter()
            .filter_map(|task| Some((task.forecast(place)?.numbers.spread_and_error, task.task.weight)));
        let mut own: Vec<([f64; 2], f64)> = own.filter(|(pair, _)| !pair[0].is_nan()).collect();
        own.sort_by(|(a, _), (b, _)| a[0].total_cmp(&b[0]));
        if !own.is_empty() {
            let [spread, error] = root_mean_square(&own);
            rows.push(markup::row(
                name,
                vec![text_cell(name), number_cell(spread), number_cell(error), number_cell(spread / error)],
            ));
            let points = own.chunks(own.len().div_ceil(GROUPS).max(10)).map(root_mean_square).collect();
            lines.extend(leaders.contains(&place).then(|| Line { name, colour: contest.colour(place), points }));
        }
    }
    let values = || lines.iter().flat_map(|line| &line.points).flatten().copied();
    let [x, y] =
        ["spread", "error of the mean"].map(|name| Axis::fitted(name, Units::Number, values(), Some(0.0)).padded());
    let columns = vec![
        column("model", "", "text name"),
        column("spread", "The root of the members' mean variance, allowing for their number", ""),
        column("error", "The root mean squared error of the members' mean", ""),
        column("ratio", "1 for a calibrated ensemble", ""),
    ];
    let figure = lines::draw(&Frame { size: [400.0, 320.0], x, y }, &lines, Reference::Diagonal);
    (!rows.is_empty()).then(|| context! { chart => chart(figure, ""), table => markup::table(columns, rows) })
}

/// One model's outcomes and probabilities on these tasks.
fn outcomes<'a>(tasks: impl Iterator<Item = &'a ScoredTask<'a>>, place: usize) -> impl Iterator<Item = (f64, f64)> {
    tasks
        .filter_map(move |task| task.forecast(place))
        .map(|forecast| (forecast.numbers.observed, forecast.numbers.centre))
}

fn held(mut rows: impl Iterator<Item = (f64, f64)>) -> Result<Events> {
    let mut events = Events::default();
    rows.try_for_each(|(observed, probability)| events.add(observed, probability)).map(|()| events)
}

/// The curves that share a chart are on the tasks that all of their models have, if there are any.
fn events(contest: &RankedContest<'_>) -> Result<Value> {
    let (mut rows, mut diagrams, models) = (Vec::new(), Vec::new(), contest.charted());
    for (place, &model) in models.iter().enumerate() {
        let events = held(outcomes(contest.tasks.iter(), place))?;
        let Some(found) = events.reliability() else { continue };
        let numbers = [found.score, found.miscalibration, found.discrimination, found.uncertainty].map(number_cell);
        let area = number_cell(events.roc().map(|roc| roc.auc));
        rows.push(markup::row(model, [text_cell(model)].into_iter().chain(numbers).chain([area]).collect()));
        diagrams.push(
            context! { model, chart => chart(curves::reliability(found.curve.into_iter(), models.len() > 3), "") },
        );
    }
    let leaders = contest.leaders(COLOURS);
    let has_all = |task: &&ScoredTask<'_>| leaders.iter().all(|&place| task.forecast(place).is_some());
    let shared = contest.tasks.iter().filter(has_all).count();
    let (mut rocs, mut murphys) = (Vec::new(), Vec::new());
    for (colour, &place) in leaders.iter().enumerate() {
        let name = contest.models[place].name;
        let own = || outcomes(contest.tasks.iter().filter(|task| shared == 0 || has_all(task)), place);
        let points = held(own())?
            .roc()
            .map(|roc| roc.counts.iter().map(roc.to_point()).map(|at| [at.false_alarm_rate, at.hit_rate]).collect());
        rocs.push(Line { name, colour, points: points.unwrap_or_default() });
        let mut murphy = Murphy::default();
        own().try_for_each(|(observed, probability)| murphy.add(observed, probability, 100.0))?;
        murphys.push(Line {
            name,
            colour,
            points: murphy.curve().iter().flatten().map(|point| [point.threshold, point.score]).collect(),
        });
    }
    let columns = vec![
        column("model", "", "text name"),
        column("Brier score", "Miscalibration − discrimination + uncertainty, on its own tasks", ""),
        column("miscalibration", "What recalibrating would save. Lower is better", ""),
        column("discrimination", "Its gain, once recalibrated, over a constant. Higher is better", ""),
        column("uncertainty", "The score of the best constant", ""),
        column("area under ROC", "0.5 is no better than chance", ""),
    ];
    Ok(context! {
        table => markup::table(columns, rows),
        diagrams,
        shared => (shared > 0).then(|| counted(shared, "task")),
        roc => rocs.iter().any(|line| !line.points.is_empty()).then(|| chart(curves::roc(&rocs), "ROC curves")),
        murphy => chart(curves::murphy(&murphys), "Murphy curves"),
    })
}
