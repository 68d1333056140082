//! The curves by which calibration and discrimination are judged.

use super::axis::{Axis, Units};
use super::lines::{self, Line, Reference};
use super::panel::Frame;
use super::shape::{Figure, Point, Shape};
use super::{Result, text};
use scorecast_kernel::diagnostics::ReliabilityStep;

const SIZE: Point = [320.0, 300.0];
const COVERAGE_SIZE: Point = [260.0, 220.0];
const COVERAGE_PANELS_ACROSS: usize = 4;

/// Both axes run from 0 to `end`.
fn square(size: Point, names: [&str; 2], end: f64) -> Frame {
    let [x, y] = names.map(|name| Axis::new(name, Units::Number, [0.0, end]));
    Frame { size, x, y }
}

/// One line through the points that lie within the frame, from left to right, with the diagonal for reference.
fn against_diagonal(frame: &Frame, points: impl Iterator<Item = [f64; 2]>) -> Figure {
    let mut points: Vec<_> =
        points.filter(|point| point.iter().all(|&value| !value.is_nan() && frame.x.side(value) == 0.0)).collect();
    points.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    points.dedup();
    lines::draw(frame, &[Line { name: "", colour: 0, points }], Reference::Diagonal)
}

/// The Kendall calibration diagram, from pairs of the predicted and the observed share.
pub fn kendall(points: impl Iterator<Item = [f64; 2]>) -> Figure {
    against_diagonal(&square(SIZE, ["predicted: mean of K(w)", "observed: H(y) ≤ w"], 1.0), points)
}

/// `is_small` is for one of many, whose caption names the axes.
pub fn reliability(steps: impl Iterator<Item = ReliabilityStep>, is_small: bool) -> Figure {
    let frame = match is_small {
        true => square([176.0, 160.0], ["", ""], 1.0),
        false => square(SIZE, ["forecast probability", "observed frequency"], 1.0),
    };
    against_diagonal(&frame, steps.flat_map(|step| [[step.lower, step.frequency], [step.upper, step.frequency]]))
}

pub fn roc(curves: &[Line<'_>]) -> Figure {
    lines::draw(&square(SIZE, ["false alarm rate", "hit rate"], 1.0), curves, Reference::Diagonal)
}

pub fn murphy(curves: &[Line<'_>]) -> Figure {
    let scores = curves.iter().flat_map(|curve| &curve.points).map(|point| point[1]);
    let y = Axis::spanning("mean cost", Units::Number, scores.chain([0.0])).padded();
    lines::draw(
        &Frame { size: [420.0, 300.0], x: Axis::new("threshold", Units::Number, [0.0, 1.0]), y },
        curves,
        Reference::None,
    )
}

/// Draws a panel for each model, from rows of an interval's range in percent and its coverage as a share.
pub fn coverage(rows: &[(String, [f64; 2])]) -> Result<Figure> {
    let is_impossible = |&[range, share]: &[f64; 2]| range.min(share) < 0.0 || range > 100.0 || share > 1.0;
    if let Some([range, share]) = rows.iter().map(|row| row.1).find(is_impossible) {
        let given = format!("interval_range is {range} and interval_coverage is {share}");
        return Err(format!("{given}, but they must be a percentage and a share").into());
    }
    let models = text::distinct(rows.iter().map(|row| row.0.as_str()))?;
    let room = models.iter().map(|model| text::wrap(model, COVERAGE_SIZE[0] - 8.0).len()).max().unwrap_or(0);
    let frame = square(COVERAGE_SIZE, ["nominal coverage, %", "observed coverage, %"], 100.0);
    let (mut size, mut panels) = ([0.0f64; 2], Vec::new());
    for (index, &model) in models.iter().enumerate() {
        let points = rows.iter().filter(|row| row.0 == model).map(|&(_, [range, share])| [range, 100.0 * share]);
        let panel = against_diagonal(&frame, points).headed(model, room);
        let cell = [index % COVERAGE_PANELS_ACROSS, index / COVERAGE_PANELS_ACROSS];
        let corner = [0, 1].map(|axis| cell[axis] as f64 * panel.size[axis]);
        size = [0, 1].map(|axis| size[axis].max(corner[axis] + panel.size[axis]));
        panels.push(panel.shape.moved(corner));
    }
    let description = format!("Observed against nominal coverage, for each of {} models.", models.len());
    Ok(Figure { size, shape: Shape::group(panels), description })
}
