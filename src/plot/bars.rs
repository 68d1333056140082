//! Bar charts.

use plotters::prelude::*;
use plotters::style::text_anchor::HPos;

use super::canvas::{self, BLUE, GREY, LINE_HEIGHT, ORANGE, is_drawable};
use super::{Result, Row};

/// Draws bins, each given as its lower edge, upper edge and density, with the flat line of a calibrated forecast.
pub fn histogram(bins: impl Iterator<Item = [f64; 3]>, title: &str) -> Result<String> {
    let bins: Vec<[f64; 3]> = bins.filter(|bin| bin.iter().copied().all(is_drawable)).collect();
    let top = bins.iter().map(|bin| 1.05 * bin[2]).fold(2.0, f64::max);
    let (start, end) = bins.iter().fold((0.0f64, 1.0f64), |(start, end), bin| (start.min(bin[0]), end.max(bin[1])));
    canvas::image(title, (300, 210), |area| {
        let mut chart = canvas::axes(area, ["PIT", "density"], [start..end, 0.0..top], 52)?;
        chart.draw_series(
            bins.iter().map(|&[lower, upper, density]| Rectangle::new([(lower, 0.0), (upper, density)], BLUE.filled())),
        )?;
        canvas::reference(&mut chart, [(start, 1.0), (end, 1.0)])
    })
}

/// Draws a stacked bar for each model, from its overprediction, underprediction and dispersion. The shortest comes
/// first.
pub fn wis_parts(rows: &[Row], title: &str) -> Result<String> {
    const PARTS: [(&str, RGBColor); 3] = [("overprediction", ORANGE), ("underprediction", BLUE), ("dispersion", GREY)];
    let models = canvas::distinct(rows.iter().map(|([model, _], _)| model.as_str()))?;
    if models.len() < rows.len() {
        return Err("a model has several rows, but must have one; give it the means, as leaderboard does".into());
    }
    let total = |(_, parts): &Row| {
        Some(parts.iter().map(|part| part.max(0.0)).sum::<f64>()).filter(|_| parts.iter().copied().all(is_drawable))
    };
    let mut rows: Vec<&Row> = rows.iter().collect();
    rows.sort_by(|a, b| total(a).unwrap_or(f64::MAX).total_cmp(&total(b).unwrap_or(f64::MAX)).then(a.0.cmp(&b.0)));
    let longest = rows.iter().copied().filter_map(total).fold(0.0, f64::max);
    let (left, count) = (canvas::widest(models) + 12, rows.len() as f64);

    canvas::image(title, (left + 520, 22 * rows.len() as i32 + 48 + LINE_HEIGHT + 8), |area| {
        for (index, (name, colour)) in (0..).zip(PARTS) {
            let x = left + 150 * index;
            area.draw(&Rectangle::new([(x, 6), (x + 12, 18)], colour.filled()))?;
            area.draw_text(name, &canvas::font(HPos::Left), (x + 18, 12))?;
        }
        let below = area.margin(LINE_HEIGHT + 8, 0, 0, 0);
        let mut chart = canvas::axes(
            &below,
            ["mean WIS", ""],
            [0.0..if longest > 1e-150 { 1.02 * longest } else { 1.0 }, 0.0..count],
            left,
        )?;
        for (index, &row @ ([model, _], parts)) in rows.iter().enumerate() {
            let (middle, mut start) = (count - index as f64 - 0.5, 0.0);
            let y = chart.backend_coord(&(0.0, middle)).1 - area.get_base_pixel().1;
            area.draw_text(&canvas::label(model), &canvas::font(HPos::Right), (left - 8, y))?;
            for (part, (_, colour)) in parts.iter().zip(PARTS).filter(|(part, _)| **part > 0.0 && total(row).is_some())
            {
                chart.draw_series([Rectangle::new(
                    [(start, middle - 0.35), (start + part, middle + 0.35)],
                    colour.filled(),
                )])?;
                start += part;
            }
        }
        Ok(())
    })
}
