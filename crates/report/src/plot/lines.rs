//! A line for each of several series.

use super::axis::{Axis, Units};
use super::gaps::with_gaps;
use super::panel::{Frame, Panel};
use super::shape::{Figure, PALETTE, Shape};
use super::{Result, text};
use scorecast_kernel::shortened;

/// Above this many points, a line has no dots on it.
const MOST_DOTS: usize = 60;

/// So many lines have a colour of their own. Later ones are dashed.
pub const COLOURS: usize = PALETTE.len();

/// With more series than have a style of their own, or with sizes that differ by this factor, each gets its own panel.
const MOST_STYLES: usize = 3 * COLOURS;
const DIFFERENT_SIZES: f64 = 20.0;
const PANELS_ACROSS: usize = 4;

pub struct Line<'a> {
    /// A line without a name has no entry in the key.
    pub name: &'a str,
    /// Its place among the colours, which a model keeps from chart to chart.
    pub colour: usize,
    /// In the order in which they are joined. A y of NaN leaves a gap.
    pub points: Vec<[f64; 2]>,
}

/// The dashed line to judge the others by.
#[derive(Clone, Copy)]
pub enum Reference {
    None,
    Diagonal,
    Level(f64),
}

fn stroked(points: impl IntoIterator<Item = [f64; 2]>, index: usize) -> Shape {
    let dashes = ["none", "6 3", "2 2"][index / COLOURS % 3];
    Shape::line(points, PALETTE[index % COLOURS]).set("stroke-width", 1.8).set("stroke-dasharray", dashes)
}

pub fn draw(frame: &Frame, lines: &[Line<'_>], reference: Reference) -> Figure {
    let figure = without_key(frame, lines, reference);
    if lines.iter().all(|line| line.name.is_empty()) {
        return figure;
    }
    figure.with_key(lines.iter().map(|line| (line.name, stroked([[0.0; 2], [17.0, 0.0]], line.colour))))
}

fn without_key(frame: &Frame, lines: &[Line<'_>], reference: Reference) -> Figure {
    let (mut panel, mut summaries) = (Panel::new(frame), Vec::new());
    match reference {
        Reference::None => {}
        Reference::Diagonal => panel.add(Shape::dashed(frame.x.ends().map(|end| panel.at(end, end)))),
        Reference::Level(y) => panel.add_level(y),
    }
    // The first line is drawn last, so that it lies on top.
    for &Line { name, colour, ref points } in lines.iter().rev() {
        let mut shapes = Vec::new();
        let runs = points.split(|&[x, y]| y.is_nan() || !frame.x.units.can_draw(x));
        for run in runs.clone().filter(|run| !run.is_empty()) {
            shapes.push(stroked(run.iter().map(|&[x, y]| panel.at(x, y)), colour).tip(&[name, &frame.y.name]));
            let has_mark =
                |point: &&[f64; 2]| points.len() <= MOST_DOTS || run.len() == 1 || frame.y.side(point[1]) != 0.0;
            shapes.extend(
                run.iter().filter(has_mark).map(|&point| panel.mark(point, 2.4, PALETTE[colour % COLOURS], name)),
            );
        }
        let heights = || runs.clone().flatten().map(|point| point[1]);
        if let Some((low, high)) = heights().reduce(f64::min).zip(heights().reduce(f64::max)) {
            summaries.push(format!("{name} from {} to {}", frame.y.units.show(low), frame.y.units.show(high)));
        }
        panel.add(if name.is_empty() { Shape::group(shapes) } else { Shape::group(shapes).of_model(name) });
    }
    let axes = [&frame.y.name, &frame.x.name].into_iter().filter(|name| !name.is_empty()).cloned().collect::<Vec<_>>();
    panel.finish(format!("Line chart {}: {}.", axes.join(" against "), shortened(summaries.iter().rev())))
}

/// Joins the points of each series in order of x. The axes have these units.
pub fn of_rows<'a>(rows: &'a [(String, [f64; 2])], units: [Units; 2]) -> Result<Figure> {
    let names = text::distinct(rows.iter().map(|row| row.0.as_str()))?;
    let mut lines: Vec<Line<'_>> =
        names.iter().zip(0..).map(|(&name, colour)| Line { name, colour, points: Vec::new() }).collect();
    for (name, point) in rows.iter().filter(|row| units[0].can_draw(row.1[0])) {
        lines[names.partition_point(|other| text::natural_order(other, name).is_lt())].points.push(*point);
    }
    for Line { name, points, .. } in &mut lines {
        points.sort_by(|a, b| a[0].total_cmp(&b[0]));
        if let Some(pair) = points.windows(2).find(|pair| pair[0][0] == pair[1][0]) {
            let x = units[0].show(pair[0][0]);
            return Err(format!(
                "the series '{name}' has several rows where x is {x}, but must have one; is a GROUP BY missing?"
            )
            .into());
        }
        *points = with_gaps(points);
    }
    let x = Axis::spanning("", units[0], lines.iter().flat_map(|line| &line.points).map(|point| point[0])).padded();
    let y_axis = |lines: &[Line<'_>]| {
        let heights = lines.iter().flat_map(|line| &line.points).map(|point| point[1]);
        if units[1] == Units::Number { Axis::of_numbers("", heights) } else { Axis::spanning("", units[1], heights) }
            .padded()
    };
    let sizes = || lines.iter().filter_map(usual_size);
    let differ_in_size =
        units[1] == Units::Number && sizes().any(|size| sizes().any(|other| size > DIFFERENT_SIZES * other));
    if lines.len() <= MOST_STYLES && !differ_in_size {
        return Ok(draw(&Frame { size: [640.0, 300.0], x, y: y_axis(&lines) }, &lines, Reference::None));
    }
    let shared = (!differ_in_size).then(|| y_axis(&lines));
    let panel = |line: &Line<'a>| {
        let own = [Line { name: line.name, colour: 0, points: line.points.clone() }];
        let frame = Frame { size: [280.0, 150.0], x: x.clone(), y: shared.clone().unwrap_or_else(|| y_axis(&own)) };
        (line.name, without_key(&frame, &own, Reference::None))
    };
    let axes = if differ_in_size { "each on its own axis, since their sizes differ" } else { "on the same axes" };
    let description = format!("A line chart for each of {} series, {axes}.", lines.len());
    Ok(Figure::grid(lines.iter().map(panel).collect(), PANELS_ACROSS, description.clone()).headed(&description, 0))
}

/// The median size of the values that are not 0.
fn usual_size(line: &Line<'_>) -> Option<f64> {
    let mut sizes: Vec<f64> = line.points.iter().map(|point| point[1].abs()).filter(|size| size.is_normal()).collect();
    sizes.sort_by(f64::total_cmp);
    sizes.get(sizes.len() / 2).copied()
}
