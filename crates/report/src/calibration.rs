//! Whether the observations look like draws from each model's forecasts, and how far chance alone would have them stray.

use std::collections::BTreeMap;

use minijinja::{Value, context};
use scorecast_kernel::contest::Chance;
use scorecast_kernel::histogram::Bin;
use scorecast_kernel::quantile::Frequency;
use scorecast_kernel::quantile::level::millionths;

use super::gather::Forecast;
use super::kind::Kind;
use super::markup::{chart, panel, shares_in_words};
use super::ranked::RankedContest;
use crate::plot::axis::{Axis, Units};
use crate::plot::heatmap::{Cell, Colours, Heatmap};
use crate::plot::text::{percent, short_number};
use crate::plot::{Frame, bars, curves};

const MOST_INTERVALS: usize = 14;

/// Ensembles with more members, or of different sizes, have their ranks pooled into the usual bins.
const MOST_MEMBERS_FOR_OWN_BINS: usize = 30;
const USUAL_BINS: usize = 10;

/// A histogram's axis goes higher than this only if most models need it.
const HIGHEST_DENSITY: f64 = 5.0;

/// What a model's forecasts are worth as evidence of the means of some values, which a forecast may lack.
pub fn chance_of<const N: usize>(
    contest: &RankedContest<'_>,
    place: usize,
    values: impl Fn(&Forecast) -> Option<[f64; N]> + Clone,
) -> Option<Chance> {
    let rows = contest.forecasts_of(place).filter_map(move |(task, forecast)| {
        Some((task.time.filter(|_| contest.times > 0), task.weight, values(forecast)?))
    });
    Chance::of(contest.settings.rules, rows)
}

/// One figure serves all of a model's intervals. It is taken from the share of them that held in each forecast.
pub fn chance_of_coverage(contest: &RankedContest<'_>, place: usize) -> Option<Chance> {
    chance_of(contest, place, |forecast| Some([f64::from(forecast.share_held)]).filter(|share| !share[0].is_nan()))
}

/// One figure serves all the bins. It is taken from the tenths.
fn chance_of_bins(contest: &RankedContest<'_>, place: usize) -> Option<Chance> {
    chance_of::<USUAL_BINS>(contest, place, |forecast| {
        let (pit, edge) = (forecast.pit()?, |index: usize| index as f64 / USUAL_BINS as f64);
        Some(std::array::from_fn(|bin| pit.share_between(edge(bin), edge(bin + 1))))
    })
}

pub fn coverage(contest: &RankedContest<'_>) -> Option<Value> {
    let mut by_range = BTreeMap::<u32, Vec<Frequency>>::new();
    let rows = contest.charted();
    for place in 0..rows.len() {
        for (&range, &frequency) in &contest.counts(place).coverage {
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
    let chances: Vec<Option<Chance>> = (0..rows.len()).map(|place| chance_of_coverage(contest, place)).collect();
    let cell = |place: usize, (range, of_models): &(u32, Vec<Frequency>)| {
        let (nominal, share) = (f64::from(*range) / 1e6, of_models[place].share()?);
        let is_beyond_chance =
            chances[place].map(|chance| chance.band(nominal)).is_some_and(|[low, high]| !(low..=high).contains(&share));
        Some(Cell { is_bold: is_beyond_chance, ..Cell::new(nominal - share, percent(share)) })
    };
    let noted = f64::from(ranges.iter().map(|range| range.0).min_by_key(|range| range.abs_diff(900_000))?) / 1e6;
    let bands = chances.iter().map(|chance| chance.map_or(String::new(), |chance| shares_in_words(chance.band(noted))));
    let heatmap = Heatmap {
        columns: ranges.iter().map(|range| format!("{}%", short_number(f64::from(range.0) / 1e4))).collect(),
        cells: (0..rows.len()).flat_map(|place| ranges.iter().map(move |range| cell(place, range))).collect(),
        colours: Colours::diverging(
            Axis::new("", Units::Number, [-0.5, 0.5]),
            ["too often", "right", "too seldom"].map(String::from),
        ),
        notes: [format!("chance at {}%", short_number(100.0 * noted))].into_iter().chain(bands).collect(),
        meaning: "how often each model's central intervals held the observation".into(),
        rows,
    };
    Some(chart(heatmap.draw(), ""))
}

/// Whether a model's forecasts show how often the observation was below this level. Quantiles show it only at their own levels.
pub fn is_known_at(contest: &RankedContest<'_>, place: usize, level: f64) -> bool {
    !matches!(contest.settings.request.kind, Kind::Quantile | Kind::Series)
        || contest.counts(place).pits.is_known_at(level)
}

/// All have the same axes.
pub fn histograms(contest: &RankedContest<'_>) -> Option<Value> {
    let mut found = Vec::new();
    for (place, model) in contest.charted().into_iter().enumerate() {
        let counts = contest.counts(place);
        let members = counts.ensemble_sizes.first().copied().unwrap_or(0);
        let has_own_bins = (1..=MOST_MEMBERS_FOR_OWN_BINS).contains(&members) && counts.ensemble_sizes.len() == 1;
        let count = if has_own_bins { members + 1 } else { USUAL_BINS };
        let mut edges: Vec<f64> = (0..=count).map(|edge| edge as f64 / count as f64).collect();
        // A few quantiles say nothing of the shape between them, so equal bars there would look calibrated whatever happened.
        if !edges.iter().all(|&edge| is_known_at(contest, place, edge)) {
            edges = Some(counts.pits.ends()).filter(|ends| ends.len() <= MOST_MEMBERS_FOR_OWN_BINS).unwrap_or(edges);
        }
        let bins = counts.pits.bins(&edges);
        let band_of = |chance: Chance, bin: &Bin| {
            let width = f64::from(millionths(bin.upper - bin.lower)) / 1e6;
            chance.band(width).map(|share| share / width)
        };
        let band: Vec<[f64; 2]> = chance_of_bins(contest, place)
            .iter()
            .flat_map(|&chance| bins.iter().map(move |bin| band_of(chance, bin)))
            .collect();
        found.extend((!bins.is_empty()).then_some((model, bins, band, has_own_bins)));
    }
    let mut tops: Vec<f64> = found.iter().map(|own| own.1.iter().map(|bin| bin.density).fold(2.0, f64::max)).collect();
    tops.sort_by(f64::total_cmp);
    // A few models that are far worse than most do not flatten the others.
    let top = tops.last()?.min(HIGHEST_DENSITY.max(2.0 * tops[tops.len() / 2]));
    let frame = Frame {
        size: if found.len() > 4 { [170.0, 124.0] } else { [270.0, 190.0] },
        x: Axis::new(
            if contest.settings.request.kind.has_members() { "relative rank" } else { "PIT" },
            Units::Number,
            [0.0, 1.0],
        ),
        y: Axis::new("density", Units::Number, [0.0, top]),
    };
    let key = chart(bars::key_to_histograms(found.iter().any(|own| !own.2.is_empty())), "");
    let draw = |(model, bins, band, has_own_bins): (&str, Vec<Bin>, Vec<[f64; 2]>, bool)| {
        let name = |index: usize, bin: &Bin| match has_own_bins {
            true => format!("rank {} of {}", index + 1, bins.len()),
            false => format!("{} to {}", short_number(bin.lower), short_number(bin.upper)),
        };
        panel(model, bars::histogram_in(&frame, &bins, &band, name))
    };
    Some(context! { key, panels => found.into_iter().map(draw).collect::<Vec<_>>() })
}

/// Only paths have them.
pub fn kendall_diagrams(contest: &RankedContest<'_>) -> Vec<Value> {
    let diagram = |(place, model): (usize, &str)| {
        let (sums, weight) = &contest.counts(place).kendall;
        (!sums.is_empty()).then(|| panel(model, curves::kendall(sums.iter().map(|sums| sums.map(|sum| sum / weight)))))
    };
    contest.charted().into_iter().enumerate().filter_map(diagram).collect()
}
