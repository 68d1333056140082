//! Each model's score against a baseline's, with its interval.

use super::axis::{Axis, Units};
use super::panel::ticks_across;
use super::rows::Rows;
use super::shape::{Align, BLUE, Figure, GRID, INK, PALETTE, Shape};
use super::text::number;
use super::{Result, text};
use scorecast_kernel::contest::Verdict;
use scorecast_kernel::shortened;

const STRIP: [f64; 2] = [175.0, 22.0];
const STRIP_MARGIN: f64 = 12.0;

#[derive(Clone, Copy)]
pub struct Estimate {
    pub value: f64,
    pub interval: Option<[f64; 2]>,
    pub verdict: Verdict,
}

impl Estimate {
    /// A ratio that is clear if its interval excludes 1.
    pub fn of_ratio(value: f64, interval: Option<[f64; 2]>) -> Self {
        let verdict = match interval {
            Some([_, upper]) if upper < 1.0 => Verdict::Better,
            Some([lower, _]) if lower > 1.0 => Verdict::Worse,
            _ => Verdict::Unclear,
        };
        Self { value, interval, verdict }
    }

    pub fn in_words(self) -> String {
        let interval = self.interval.map(|[lower, upper]| format!(" ({} to {})", number(lower), number(upper)));
        number(self.value) + &interval.unwrap_or_default()
    }
}

/// The axis that all the estimates share, and the value that means no difference.
pub struct Scale {
    axis: Axis,
    equal: f64,
}

impl Scale {
    /// Ratios are on a log scale around 1. Anything else is drawn as it is.
    pub fn new(estimates: &[Estimate], equal: f64) -> Self {
        let values = || estimates.iter().map(|estimate| estimate.value);
        let units = if equal == 1.0 && !values().any(|value| value < 0.0) { Units::Ratio } else { Units::Number };
        let axis = Axis::without_outliers("score as a multiple of the baseline's", units, values(), Some(equal));
        let shown = estimates.iter().filter(|estimate| axis.side(estimate.value) == 0.0);
        let ends: Vec<f64> = shown.filter_map(|estimate| estimate.interval).flatten().collect();
        Self { axis: axis.stretched(ends, if units == Units::Ratio { 0.25 } else { 2.0 }).padded(), equal }
    }

    /// The dot and its line, along an axis of this width. They are blue if clearly better than the baseline, and red if
    /// clearly worse. An arrow stands for what lies beyond the axis.
    fn marks(&self, model: &str, estimate: Estimate, width: f64) -> Shape {
        let colour = match estimate.verdict {
            Verdict::Better => BLUE,
            Verdict::Worse => PALETTE[5],
            Verdict::Unclear => PALETTE[6],
        };
        let at = |value: f64| [width * self.axis.share(value), 0.0];
        let ends = estimate.interval.into_iter().flatten().chain([estimate.value]);
        let arrows = ends
            .filter(|&end| self.axis.side(end) != 0.0)
            .map(|end| Shape::arrow(at(end), [self.axis.side(end), 0.0], colour));
        let line = estimate.interval.map(|ends| Shape::line(ends.map(at), colour).set("stroke-width", 1.6));
        let dot = (self.axis.side(estimate.value) == 0.0).then(|| Shape::dot(at(estimate.value), 3.6, colour));
        Shape::group(line.into_iter().chain(arrows).chain(dot)).tip(&[model, &estimate.in_words()])
    }

    /// One row of the chart, to stand in a table. `None` gives the axis's labels, for the table's head.
    pub fn strip(&self, row: Option<(&str, Estimate)>) -> Figure {
        let (width, reach) = (STRIP[0] - 2.0 * STRIP_MARGIN, STRIP[1] / 2.0);
        let upright =
            |value: f64, colour| Shape::line([-reach, reach].map(|y| [width * self.axis.share(value), y]), colour);
        let ticks = ticks_across(&self.axis, 1.2 * width).into_iter();
        let (shapes, description): (Vec<Shape>, _) = match row {
            Some((model, estimate)) => {
                let marks = [upright(self.equal, INK), self.marks(model, estimate, width)];
                (
                    ticks.map(|tick| upright(tick.0, GRID)).chain(marks).collect(),
                    format!("{model}: {}", estimate.in_words()),
                )
            }
            None => {
                let label = |(value, label): (f64, String)| {
                    Shape::text([width * self.axis.share(value), 3.0], Align::Middle, &label)
                };
                (ticks.map(label).collect(), "The axis of the chart below.".into())
            }
        };
        Figure { size: STRIP, shape: Shape::group(shapes).moved([STRIP_MARGIN, reach]), description }
    }
}

/// A row for each model, with the lowest ratio first. One that has no ratio comes last.
pub fn ranking(rows: &[(String, Estimate)]) -> Result<Figure> {
    const WIDTH: f64 = 420.0;
    if text::distinct(rows.iter().map(|row| row.0.as_str()))?.len() < rows.len() {
        return Err("a model has several rows, but must have one; draw each group of a ranking on its own".into());
    }
    let mut rows: Vec<&(String, Estimate)> = rows.iter().collect();
    rows.sort_by(|a, b| a.1.value.total_cmp(&b.1.value).then(a.0.cmp(&b.0)));
    let scale = Scale::new(&rows.iter().map(|row| row.1).collect::<Vec<_>>(), 1.0);
    let mut chart = Rows::new(rows.iter().map(|row| row.0.as_str()).collect(), &scale.axis, WIDTH);
    chart.add_reference(1.0);
    for (index, (model, estimate)) in rows.iter().enumerate() {
        let none = || Shape::text([4.0, 0.0], Align::Start, "no ratio");
        chart.add(index, vec![if estimate.value.is_nan() { none() } else { scale.marks(model, *estimate, WIDTH) }]);
    }
    let listed = shortened(rows.iter().map(|(model, estimate)| format!("{model} {}", estimate.in_words())));
    Ok(chart.finish(format!("Each model's score as a multiple of the baseline's: {listed}.")))
}
