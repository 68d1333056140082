//! Charts of one share against another, which for a calibrated forecast follow the diagonal.

use plotters::prelude::*;

use super::canvas::{self, Area, BLUE, LINE_HEIGHT};
use super::{Result, Row};

const PANEL: (i32, i32) = (260, 220);
const PANELS_ACROSS: usize = 4;

/// Draws the points as a line, with the diagonal for reference. Both axes run from 0 to `end`, and points outside that
/// are left out.
fn against_diagonal(
    area: &Area<'_>,
    names: [&str; 2],
    end: f64,
    points: impl Iterator<Item = (f64, f64)>,
) -> Result<()> {
    let is_inside = |value: f64| (0.0..=end * (1.0 + 1e-9)).contains(&value);
    let mut points: Vec<_> = points.filter(|&(x, y)| is_inside(x) && is_inside(y)).collect();
    points.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
    points.dedup();
    let mut chart = canvas::axes(area, names, [0.0..end, 0.0..end], 52)?;
    canvas::reference(&mut chart, [(0.0, 0.0), (end, end)])?;
    let dots = if points.len() <= 30 { 2 } else { 0 };
    chart.draw_series(LineSeries::new(points, BLUE.filled().stroke_width(2)).point_size(dots))?;
    Ok(())
}

/// The Kendall calibration diagram, from pairs of the predicted and the observed share.
pub fn kendall(points: impl Iterator<Item = (f64, f64)>, title: &str) -> Result<String> {
    canvas::image(title, (300, 270), |area| {
        against_diagonal(area, ["predicted: mean of K(w)", "observed: H(y) ≤ w"], 1.0, points)
    })
}

/// Draws a panel for each model, from rows of an interval's range in percent and its coverage as a share.
pub fn coverage(rows: &[Row], title: &str) -> Result<String> {
    if let Some((_, [range, share, _])) =
        rows.iter().find(|(_, [range, share, _])| range.min(*share) < 0.0 || *range > 100.0 || *share > 1.0)
    {
        return Err(format!(
            "interval_range is {range} and interval_coverage is {share}, but they must be a percentage and a share"
        )
        .into());
    }
    let models = canvas::distinct(rows.iter().map(|([model, _], _)| model.as_str()))?;
    let headings: Vec<_> = models.iter().map(|model| canvas::wrap(model, PANEL.0 - 16)).collect();
    let room = headings.iter().map(Vec::len).max().unwrap_or(0);
    let (across, down) = (models.len().min(PANELS_ACROSS), models.len().div_ceil(PANELS_ACROSS));
    canvas::image(title, (PANEL.0 * across as i32, (PANEL.1 + LINE_HEIGHT * room as i32) * down as i32), |area| {
        for ((model, heading), panel) in models.iter().zip(&headings).zip(area.split_evenly((down, across))) {
            let points =
                rows.iter().filter(|([own, _], _)| own == model).map(|(_, [range, share, _])| (*range, 100.0 * share));
            let below = canvas::heading(&panel, heading, room)?.margin(0, 8, 0, 0);
            against_diagonal(&below, ["nominal coverage, %", "observed coverage, %"], 100.0, points)?;
        }
        Ok(())
    })
}
