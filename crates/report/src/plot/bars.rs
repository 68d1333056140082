//! Bar charts.

use super::axis::{Axis, Units};
use super::panel::{Frame, Panel};
use super::rows::Rows;
use super::shape::{Align, BLUE, Figure, GREY, ORANGE, Shape};
use super::text::{number, short_number};
use super::{Result, is_drawable, text};
use scorecast_kernel::histogram::Bin;
use scorecast_kernel::shortened;

const BAND_OPACITY: f64 = 0.35;

const PARTS: [(&str, &str); 3] = [("overprediction", ORANGE), ("underprediction", BLUE), ("dispersion", GREY)];

/// A histogram of PITs or of ranks. The two have the same bins, so the axis has a name that suits both.
pub fn histogram(bins: impl Iterator<Item = Bin>) -> Figure {
    let bins: Vec<Bin> = bins.filter(|bin| [bin.lower, bin.upper, bin.density].into_iter().all(is_drawable)).collect();
    let edges = bins.iter().flat_map(|bin| [bin.lower, bin.upper]).chain([0.0, 1.0]);
    let x = Axis::spanning("observation's place in the forecast", Units::Number, edges);
    let y = Axis::spanning("density", Units::Number, bins.iter().map(|bin| bin.density).chain([0.0, 2.0])).padded();
    histogram_in(&Frame { size: [320.0, 210.0], x, y }, &bins, &[], |_, bin| {
        format!("{} to {}", short_number(bin.lower), short_number(bin.upper))
    })
    .with_key(key_entries().into_iter().take(2))
}

fn key_entries() -> [(&'static str, Shape); 3] {
    let patch = |colour| Shape::rectangle([4.0, -6.0], [16.0, 6.0], colour);
    let band = patch(ORANGE).set("opacity", BAND_OPACITY);
    [
        ("observations", patch(BLUE)),
        ("calibrated", Shape::dashed([[0.0; 2], [17.0, 0.0]])),
        ("what chance alone gives", band),
    ]
}

/// One key for many histograms.
pub fn key_to_histograms(has_bands: bool) -> Figure {
    Figure::key(key_entries().into_iter().take(2 + usize::from(has_bands)))
}

/// Draws the bins, with the flat line of a calibrated forecast and any `bands` that chance would give, one for each bin. `name`
/// takes a bin's index and the bin.
pub fn histogram_in(frame: &Frame, bins: &[Bin], bands: &[[f64; 2]], name: impl Fn(usize, &Bin) -> String) -> Figure {
    let mut panel = Panel::new(frame);
    let with_bins: Vec<(&Bin, [f64; 2])> = bins.iter().zip(bands.iter().copied()).collect();
    let stretches =
        with_bins.chunk_by(|a, b| a.1 == b.1).map(|same| ([same[0].0.lower, same[same.len() - 1].0.upper], same[0].1));
    for ([from, to], [low, high]) in stretches.clone() {
        let shape = Shape::rectangle(panel.at(from, low), panel.at(to, high), ORANGE).set("opacity", BAND_OPACITY);
        panel.add(shape.tip(&[&format!("chance alone gives {} to {}", number(low), number(high))]));
    }
    for (index, bin) in bins.iter().enumerate() {
        let ([left, bottom], [right, top]) = (panel.at(bin.lower, 0.0), panel.at(bin.upper, bin.density));
        let gap = if right - left > 4.0 { 0.5 } else { 0.0 };
        let tip = format!("{}: density {}", name(index, bin), number(bin.density));
        panel.add(Shape::rectangle([left + gap, bottom], [right - gap, top], BLUE).tip(&[&tip]));
        if frame.y.side(bin.density) > 0.0 {
            panel.add(
                Shape::arrow([left.midpoint(right), top - 7.0], [0.0, -1.0], BLUE)
                    .tip(&[&format!("beyond the axis, at {}", number(bin.density))]),
            );
        }
    }
    // The band lies behind the bars, so its lower edge is drawn again in front of them.
    for (ends, [low, _]) in stretches.filter(|(_, band)| band[0] > 0.0) {
        panel.add(Shape::line(ends.map(|end| panel.at(end, low)), ORANGE));
    }
    panel.add_level(1.0);
    panel.finish(format!("Histogram, with the densities {}.", shortened(bins.iter().map(|bin| number(bin.density)))))
}

/// `None` unless all three can be drawn.
fn total(parts: [f64; 3]) -> Option<f64> {
    parts.into_iter().all(is_drawable).then(|| parts.iter().map(|part| part.max(0.0)).sum())
}

/// Each model's overprediction, underprediction and dispersion, with the shortest bar first.
pub fn wis_parts(rows: &[(String, [f64; 3])]) -> Result<Figure> {
    if text::distinct(rows.iter().map(|row| row.0.as_str()))?.len() < rows.len() {
        return Err("a model has several rows, but must have one; give it the means, as leaderboard does".into());
    }
    let mut rows: Vec<(&str, [f64; 3])> = rows.iter().map(|(model, parts)| (model.as_str(), *parts)).collect();
    rows.sort_by(|a, b| total(a.1).unwrap_or(f64::MAX).total_cmp(&total(b.1).unwrap_or(f64::MAX)).then(a.0.cmp(b.0)));
    Ok(parts(&rows, "mean WIS", 480.0))
}

/// A stacked bar for each model, in the given order. One too long for the axis is cut, and has its total written in.
pub fn parts(rows: &[(&str, [f64; 3])], axis_name: &str, width: f64) -> Figure {
    let totals = rows.iter().filter_map(|row| total(row.1));
    let axis = Axis::without_outliers(axis_name, Units::Number, totals, Some(0.0)).padded();
    let mut chart = Rows::new(rows.iter().map(|row| row.0).collect(), &axis, width);
    for (index, &(model, parts)) in rows.iter().enumerate() {
        let (sum, mut start, mut shapes) = (parts.iter().sum::<f64>(), 0.0, Vec::new());
        // A bar that is cut keeps the proportions of its parts.
        let shrink = total(parts).map_or(0.0, |total| (axis.ends()[1] / total).min(1.0));
        for (part, (name, colour)) in parts.into_iter().zip(PARTS).filter(|&(part, _)| part * shrink > 0.0) {
            let bar = Shape::rectangle([chart.x(start), -5.5], [chart.x(start + part * shrink), 5.5], colour);
            shapes.push(bar.tip(&[model, &format!("{name}: {}", number(part))]));
            start += part * shrink;
        }
        if sum.is_nan() {
            shapes.push(Shape::text([4.0, 0.0], Align::Start, "no score"));
        } else if shrink < 1.0 {
            shapes.push(Shape::rectangle([width - 64.0, -6.0], [width, 6.0], "#fff").set("class", "cover"));
            shapes.push(Shape::text([width, 0.0], Align::End, &format!("{} ▸", number(sum))));
        }
        chart.add(index, shapes);
    }
    let totals = rows.iter().map(|(model, parts)| format!("{model} {}", number(parts.iter().sum())));
    let figure = chart.finish(format!("The parts of each model's score, as {axis_name}: {}.", shortened(totals)));
    figure.with_key(PARTS.map(|(name, colour)| (name, Shape::rectangle([4.0, -6.0], [16.0, 6.0], colour))))
}
