//! The curves by which calibration and discrimination are judged.

use super::axis::{Axis, Units};
use super::lines::{self, Line, Reference};
use super::panel::Frame;
use super::shape::{Figure, Point};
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

/// Where the probabilities are mostly below this, they are drawn on a log scale.
const RARE: f64 = 0.05;

/// From 0 to 1. `usual` is a size that most probabilities do not pass.
fn probability_axis(name: &str, usual: f64) -> Axis {
    match usual {
        1e-12..RARE => {
            Axis::new(name, Units::SignedLog(10f64.powf(usual.log10().floor()) / 20.0), [0.0, 1.0]).named_as_log()
        }
        _ => Axis::new(name, Units::Number, [0.0, 1.0]),
    }
}

/// `is_small` is for one of many.
pub fn reliability(steps: impl Iterator<Item = ReliabilityStep>, is_small: bool) -> Figure {
    let steps: Vec<ReliabilityStep> = steps.collect();
    let total = |value: fn(&ReliabilityStep) -> f64| steps.iter().map(|step| step.n as f64 * value(step)).sum::<f64>();
    let usual = total(|step| step.lower.midpoint(step.upper).max(step.frequency)) / total(|_| 1.0);
    let (size, names) = match is_small {
        true => ([210.0, 190.0], ["probability", "frequency"]),
        false => (SIZE, ["forecast probability", "observed frequency"]),
    };
    let [x, y] = names.map(|name| probability_axis(name, usual));
    against_diagonal(
        &Frame { size, x, y },
        steps.iter().flat_map(|step| [[step.lower, step.frequency], [step.upper, step.frequency]]),
    )
}

pub fn roc(curves: &[Line<'_>]) -> Figure {
    lines::draw(&square(SIZE, ["false alarm rate", "hit rate"], 1.0), curves, Reference::Diagonal)
}

pub fn murphy(curves: &[Line<'_>]) -> Figure {
    let scores = curves.iter().flat_map(|curve| &curve.points).map(|point| point[1]);
    let y = Axis::spanning("mean cost", Units::Number, scores.chain([0.0])).padded();
    let peak = curves.iter().flat_map(|curve| &curve.points).max_by(|a, b| a[1].total_cmp(&b[1]));
    let x = probability_axis("threshold", peak.map_or(1.0, |point| point[0].max(point[1])));
    lines::draw(&Frame { size: [420.0, 300.0], x, y }, curves, Reference::None)
}

/// Draws a panel for each model, from rows of an interval's range in percent and its coverage as a share.
pub fn coverage(rows: &[(String, [f64; 2])]) -> Result<Figure> {
    let is_impossible = |&[range, share]: &[f64; 2]| range.min(share) < 0.0 || range > 100.0 || share > 1.0;
    if let Some([range, share]) = rows.iter().map(|row| row.1).find(is_impossible) {
        let given = format!("interval_range is {range} and interval_coverage is {share}");
        return Err(format!("{given}, but they must be a percentage and a share").into());
    }
    let models = text::distinct(rows.iter().map(|row| row.0.as_str()))?;
    let frame = square(COVERAGE_SIZE, ["nominal coverage, %", "observed coverage, %"], 100.0);
    let panel = |model: &str| {
        let points = rows.iter().filter(|row| row.0 == model).map(|&(_, [range, share])| [range, 100.0 * share]);
        against_diagonal(&frame, points)
    };
    let description = format!("Observed against nominal coverage, for each of {} models.", models.len());
    Ok(Figure::grid(models.iter().map(|&model| (model, panel(model))).collect(), COVERAGE_PANELS_ACROSS, description))
}
