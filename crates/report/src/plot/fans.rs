//! Forecasts as fans of intervals, against what was observed.

use super::Result;
use super::axis::{Axis, Units};
use super::gaps::{longest_step, with_gaps};
use super::panel::{Frame, Panel};
use super::shape::{BLUE, Figure, INK, Shape};
use super::text::short_number;
use scorecast_kernel::quantile::level;

/// Above this many observations, they are a line with no dots.
const MOST_DOTS: usize = 120;
const MOST_LEVELS: usize = 200;

/// One interval over successive times.
#[derive(Clone)]
pub struct Band {
    /// Such as `90% interval`.
    pub name: String,
    /// Each time, with the lower and the upper end there. For a single quantile these are the same.
    pub points: Vec<[f64; 3]>,
}

/// Wider bands come first. `observed` has times and values, in order. A value of NaN leaves a gap.
pub fn draw(frame: &Frame, bands: &[Band], observed: &[[f64; 2]], opacity: f64) -> Figure {
    let mut panel = Panel::new(frame);
    for Band { name, points } in bands {
        let edge = |end: usize| points.iter().map(|point| panel.at(point[0], point[end])).collect::<Vec<_>>();
        let (lower, upper) = (edge(1), edge(2));
        let shape = match (points.iter().all(|point| point[1] == point[2]), &lower[..], &upper[..]) {
            (_, [], _) => continue,
            (true, &[only], _) => Shape::dot(only, 2.0, BLUE),
            (true, ..) => Shape::line(lower, BLUE).set("stroke-width", 1.6),
            (false, &[[x, low]], &[[_, high]]) => {
                Shape::rectangle([x - 3.0, low], [x + 3.0, high], BLUE).set("opacity", opacity)
            }
            (false, ..) => Shape::area(lower.into_iter().chain(upper.into_iter().rev()), BLUE).set("opacity", opacity),
        };
        panel.add(shape.tip(&[name]));
        let ends =
            points.iter().flat_map(|&[x, low, high]| [Some([x, low]), (high != low).then_some([x, high])]).flatten();
        for end in ends.filter(|end| frame.y.side(end[1]) != 0.0) {
            panel.add(panel.mark(end, 2.0, BLUE, name));
        }
    }
    for run in observed.split(|point| point[1].is_nan()).filter(|run| !run.is_empty()) {
        panel.add(
            Shape::line(run.iter().map(|&[x, y]| panel.at(x, y)), INK).set("stroke-width", 0.8).tip(&["observed"]),
        );
        for &point in
            run.iter().filter(|point| observed.len() <= MOST_DOTS || run.len() == 1 || frame.y.side(point[1]) != 0.0)
        {
            panel.add(panel.mark(point, 1.8, INK, "observed"));
        }
    }
    let times = || {
        observed.iter().map(|point| point[0]).chain(bands.iter().flat_map(|band| &band.points).map(|point| point[0]))
    };
    let [from, to] =
        [times().reduce(f64::min), times().reduce(f64::max)].map(|end| frame.x.units.show(end.unwrap_or(0.0)));
    panel.finish(format!("Forecast intervals against the observations, from {from} to {to}."))
}

/// An axis that shows all the observations and medians. The intervals may make it three times as long, and no more, so that those
/// stay readable.
pub fn value_axis<'a>(name: &str, observed: &[[f64; 2]], bands: impl Iterator<Item = &'a Band> + Clone) -> Axis {
    let points = bands.flat_map(|band| &band.points);
    let ends = points.clone().flat_map(|point| [point[1], point[2]]);
    let mut shown: Vec<f64> = observed.iter().map(|point| point[1]).filter(|value| value.is_finite()).collect();
    let is_flat = shown.iter().all(|&y| y == shown[0]);
    let has_lines = points.clone().any(|point| point[1] == point[2]);
    shown.extend(points.filter(|point| point[1] == point[2] || !has_lines).map(|point| point[1].midpoint(point[2])));
    if is_flat {
        shown.extend(ends.clone());
    }
    let axis = Axis::of_numbers(name, shown);
    let most = if axis.units == Units::Number { 2.0 } else { 0.3 };
    axis.stretched(ends, most).padded()
}

/// The entries of a key to the bands that have these names, from the widest on. They are drawn with this `opacity`.
pub fn key<'a>(
    names: &[&'a str],
    line: Option<&'a str>,
    has_observations: bool,
    opacity: f64,
) -> Vec<(&'a str, Shape)> {
    let patch = |(layers, &name): (i32, &&'a str)| {
        let opacity = (100.0 * (1.0 - (1.0 - opacity).powi(layers))).round() / 100.0;
        (name, Shape::rectangle([4.0, -6.0], [16.0, 6.0], BLUE).set("opacity", opacity))
    };
    let observed = has_observations.then(|| ("observed", Shape::dot([10.0, 0.0], 2.4, INK)));
    let line = line.map(|name| (name, Shape::line([[0.0; 2], [17.0, 0.0]], BLUE).set("stroke-width", 1.6)));
    observed.into_iter().chain(line).chain((1..).zip(names).map(patch)).collect()
}

/// A row may have only a quantile, or only an observation.
#[derive(Clone, Copy)]
pub struct Row {
    pub time: f64,
    /// A level and its value.
    pub quantile: Option<[f64; 2]>,
    pub observed: Option<f64>,
}

/// One forecast at each time. Levels t and 1 - t make a band, and any other level a line.
pub fn of_rows(rows: &[Row], units: Units) -> Result<Figure> {
    let several = |what: &str, time| {
        let remedy = "keep one model, one series, and one round or horizon";
        format!("there are several {what} where time is {}, but there must be one; {remedy}", units.show(time)).into()
    };
    let rows = || rows.iter().filter(|row| units.can_draw(row.time));
    let mut observed: Vec<[f64; 2]> =
        rows().filter_map(|row| Some([row.time, row.observed.filter(|y| !y.is_nan())?])).collect();
    observed.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    observed.dedup();
    if let Some(pair) = observed.windows(2).find(|pair| pair[0][0] == pair[1][0]) {
        return Err(several("observations", pair[0][0]));
    }
    let mut quantiles = Vec::new();
    for (time, [level, value]) in
        rows().filter_map(|row| Some((row.time, row.quantile.filter(|pair| !(pair[0] + pair[1]).is_nan())?)))
    {
        // The first number says which interval it is an end of.
        quantiles.push(((level::checked(level)?.min(1.0 - level) * 1e6).round(), time, level, value));
    }
    quantiles.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)).then(a.2.total_cmp(&b.2)));
    let mut bands = Vec::new();
    for interval in quantiles.chunk_by(|a, b| a.0 == b.0) {
        let (mut paired, mut alone) = (Vec::new(), [Vec::new(), Vec::new()]);
        for ends in interval.chunk_by(|a, b| a.1 == b.1) {
            match *ends {
                [(_, time, level, value)] => alone[usize::from(level > 0.501)].push([time, value, value]),
                [lower, upper] if !level::same(lower.2, upper.2) => paired.push([lower.1, lower.3, upper.3]),
                _ => return Err(several("forecasts", ends[0].1)),
            }
        }
        let tail = interval[0].0 / 1e6;
        bands.push(Band { name: format!("{}% interval", short_number(100.0 - 200.0 * tail)), points: paired });
        bands.extend([tail, 1.0 - tail].into_iter().zip(alone).map(|(level, points)| Band {
            name: if level == 0.5 { "median".into() } else { format!("level {}", short_number(level)) },
            points,
        }));
        scorecast_kernel::Error::limit("the number of different intervals", bands.len() / 3, MOST_LEVELS)?;
    }
    let mut times: Vec<f64> = rows().map(|row| row.time).collect();
    times.sort_by(f64::total_cmp);
    times.dedup();
    bands.retain(|band| !band.points.is_empty());
    let x = Axis::spanning("time", units, times.iter().copied()).padded();
    let frame = Frame { size: [640.0, 300.0], x, y: value_axis("value", &observed, bands.iter()) };
    let opacity = (100.0 * (0.6 / bands.len().max(1) as f64).min(0.25)).ceil() / 100.0;

    let (intervals, lines): (Vec<&str>, Vec<&str>) =
        bands.iter().map(|band| band.name.as_str()).partition(|name| name.ends_with("interval"));
    let line = if lines.len() > 1 { Some("single quantiles") } else { lines.first().copied() };
    let key = key(&intervals, line, !observed.is_empty(), opacity);
    let value_at = |&time: &f64| {
        observed.binary_search_by(|point| point[0].total_cmp(&time)).map_or([time, f64::NAN], |place| observed[place])
    };
    let observed = with_gaps(&times.iter().map(value_at).collect::<Vec<_>>());
    Ok(draw(&frame, &split_at_gaps(&bands, &times), &observed, opacity).with_key(key))
}

/// A band stops at one of the `times` that it lacks, and where those have a gap.
fn split_at_gaps(bands: &[Band], times: &[f64]) -> Vec<Band> {
    let (longest, place) = (longest_step(times.iter().copied()), |time: f64| times.partition_point(|&own| own < time));
    let are_neighbours = |a: &[f64; 3], b: &[f64; 3]| place(a[0]) + 1 == place(b[0]) && b[0] - a[0] <= longest;
    let runs = |band: &Band| -> Vec<Band> {
        band.points.chunk_by(are_neighbours).map(|run| Band { name: band.name.clone(), points: run.into() }).collect()
    };
    bands.iter().flat_map(runs).collect()
}
