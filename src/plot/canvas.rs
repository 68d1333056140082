//! What all charts share: the frame, text and colours.

use plotters::coord::Shift;
use plotters::coord::types::RangedCoordf64;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use unicode_width::UnicodeWidthChar;

use super::Result;

/// The colours are from Okabe and Ito's palette, which colour-blind readers can tell apart.
pub const BLUE: RGBColor = RGBColor(0, 114, 178);
pub const ORANGE: RGBColor = RGBColor(230, 159, 0);
pub const GREY: RGBColor = RGBColor(170, 170, 170);
pub const INK: RGBColor = RGBColor(34, 34, 34);

/// The height of a line of text.
pub const LINE_HEIGHT: i32 = 16;

/// A chart with more labels than this would not be legible.
const MOST_LABELS: usize = 500;
const LONGEST_LABEL: usize = 100;

pub type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;
pub type Axes<'a, 'b> = ChartContext<'a, SVGBackend<'b>, Cartesian2d<RangedCoordf64, RangedCoordf64>>;

/// The style of all text, centred vertically on its position. plotters draws the size 15 at 12 pixels.
pub fn font(across: HPos) -> TextStyle<'static> {
    ("sans-serif", 15).into_font().color(&INK).pos(Pos::new(across, VPos::Center))
}

/// Puts a user's text on one line, and replaces the characters that XML cannot hold with spaces. The middle of a very
/// long text is replaced by an ellipsis.
pub fn label(text: &str) -> String {
    let chars: Vec<char> =
        text.chars().map(|c| if c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}') { ' ' } else { c }).collect();
    if chars.len() <= LONGEST_LABEL {
        return chars.into_iter().collect();
    }
    chars[..LONGEST_LABEL / 2].iter().chain(&['…']).chain(&chars[chars.len() - LONGEST_LABEL / 2..]).collect()
}

/// A width in pixels that is enough for a character in the usual sans-serif fonts. It is an estimate, because the
/// program that displays the SVG chooses the font.
fn char_width(c: char) -> i32 {
    match c {
        'W' | 'M' | 'm' | 'w' | '@' | '%' => 12,
        'i' | 'j' | 'l' | 'f' | 't' | 'r' | 'I' | ' ' | '.' | ',' | '-' => 5,
        _ if c.is_ascii_uppercase() || c.is_ascii_punctuation() => 10,
        _ if c.is_ascii() => 8,
        _ => 7 + 3 * c.width().unwrap_or(1) as i32,
    }
}

/// The estimated width of the widest text, in pixels.
pub fn widest<'a>(texts: impl IntoIterator<Item = &'a str>) -> i32 {
    texts.into_iter().map(|text| label(text).chars().map(char_width).sum()).max().unwrap_or(0)
}

/// Breaks text into lines of at most `width` pixels, after a space, a hyphen or an underscore where there is one.
pub fn wrap(text: &str, width: i32) -> Vec<String> {
    let mut lines = vec![String::new()];
    for c in label(text).chars() {
        let last = lines.len() - 1;
        lines[last].push(c);
        if widest([lines[last].as_str()]) > width {
            let end = lines[last].len() - c.len_utf8();
            let cut = lines[last][..end].rfind([' ', '-', '_']).map_or(end, |at| at + 1);
            let rest = lines[last].split_off(cut);
            lines.push(rest);
        }
    }
    lines.retain(|line| !line.is_empty());
    lines
}

/// Gives the distinct labels, sorted: those that are numbers come first in numerical order, and then the others in text
/// order.
pub fn distinct<'a>(labels: impl Iterator<Item = &'a str>) -> Result<Vec<&'a str>> {
    let mut labels: Vec<(f64, &str)> = labels.map(|text| (text.parse().unwrap_or(f64::INFINITY), text)).collect();
    labels.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.cmp(b.1)));
    labels.dedup_by_key(|(_, text)| *text);
    match labels.len() {
        count if count > MOST_LABELS => {
            Err(format!("the number of labels is {count}, but the limit is {MOST_LABELS}").into())
        }
        _ => Ok(labels.into_iter().map(|(_, text)| text).collect()),
    }
}

/// Formats a number to three significant digits, or as a whole number from 100 up. A very small or very large one gets
/// an exponent.
pub fn number(value: f64) -> String {
    match value.abs() {
        0.0 => "0".into(),
        size if !(1e-3..1e7).contains(&size) => format!("{value:.1e}"),
        size if size >= 100.0 => format!("{value:.0}"),
        size => format!("{value:.*}", (2.0 - size.log10().floor()) as usize)
            .trim_end_matches('0')
            .trim_end_matches('.')
            .into(),
    }
}

/// Whether a number can be placed on an axis without overflow.
pub fn is_drawable(value: f64) -> bool {
    value.abs() < 1e150
}

/// Draws centred lines of text at the top of an area, and reserves the height of `room` lines for them. Gives the area
/// below that.
pub fn heading<'a>(area: &Area<'a>, lines: &[String], room: usize) -> Result<Area<'a>> {
    for (line, text) in (0..).zip(lines) {
        area.draw_text(text, &font(HPos::Center), (area.dim_in_pixel().0 as i32 / 2, LINE_HEIGHT * line + 12))?;
    }
    Ok(area.margin(LINE_HEIGHT * room as i32 + 4, 0, 0, 0))
}

/// Builds an SVG image. It has the title at the top, unless that is empty, and below it an area of the given size,
/// which `draw` fills.
pub fn image(title: &str, (width, height): (i32, i32), draw: impl FnOnce(&Area<'_>) -> Result<()>) -> Result<String> {
    let (mut svg, lines) = (String::new(), wrap(title, width - 16));
    {
        let size = (width as u32, (height + LINE_HEIGHT * lines.len() as i32 + 4) as u32);
        let root = SVGBackend::with_string(&mut svg, size).into_drawing_area();
        root.fill(&WHITE)?;
        draw(&heading(&root, &lines, lines.len())?)?;
        root.present()?;
    }
    Ok(svg)
}

/// Draws labelled axes over these ranges, with `left` pixels for the labels of the y axis. If that axis has an empty
/// name, it gets no labels, so that the caller can draw its own.
pub fn axes<'a, 'b>(
    area: &'a Area<'b>,
    names: [&str; 2],
    [x, y]: [std::ops::Range<f64>; 2],
    left: i32,
) -> Result<Axes<'a, 'b>> {
    let mut chart = ChartBuilder::on(area)
        .margin_top(8)
        .margin_right(26)
        .x_label_area_size(40)
        .y_label_area_size(left)
        .build_cartesian_2d(x, y)?;
    let text = ("sans-serif", 15).into_font().color(&INK);
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(235, 235, 235))
        .x_labels(6)
        .y_labels(if names[1].is_empty() { 0 } else { 6 })
        .x_label_formatter(&|&x| number(x))
        .y_label_formatter(&|&y| number(y))
        .x_desc(names[0])
        .y_desc(names[1])
        .label_style(text.clone())
        .axis_desc_style(text)
        .draw()?;
    Ok(chart)
}

/// Draws the dashed line that a calibrated forecast would follow.
pub fn reference(chart: &mut Axes<'_, '_>, ends: [(f64, f64); 2]) -> Result<()> {
    chart.draw_series(DashedLineSeries::new(ends, 5, 4, INK.stroke_width(1)))?;
    Ok(())
}
