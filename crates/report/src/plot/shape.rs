//! SVG elements, and the frame around a chart. All text is escaped here.

use svg::Node;
use svg::node::element::Element;
use svg::node::{Text, Value};

use super::text::{label, one_line, widest, wrap};

/// Okabe and Ito's palette, which colour-blind readers can tell apart, without its pale yellow.
pub const PALETTE: [&str; 7] = ["#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00", "#555555"];
pub const BLUE: &str = PALETTE[0];
pub const ORANGE: &str = PALETTE[1];
pub const GREY: &str = "#aaa";
pub const GRID: &str = "#e8e8e8";
pub const INK: &str = "#222";

/// The height of a line of text.
pub const LINE_HEIGHT: f64 = 16.0;

/// In pixels from the top left corner.
pub type Point = [f64; 2];

#[derive(Clone, Copy)]
pub enum Align {
    Start,
    Middle,
    End,
}

pub struct Shape(Element);

fn rounded(pixels: f64) -> f64 {
    (pixels * 10.0).round() / 10.0 + 0.0
}

impl Shape {
    fn new(name: &str, pixels: &[(&str, f64)]) -> Self {
        pixels.iter().fold(Self(Element::new(name)), |shape, &(name, value)| shape.set(name, rounded(value)))
    }

    pub fn group(children: impl IntoIterator<Item = Self>) -> Self {
        children.into_iter().fold(Self::new("g", &[]), Self::with)
    }

    /// Two opposite corners give the rectangle.
    pub fn rectangle([x, y]: Point, [other_x, other_y]: Point, fill: &str) -> Self {
        let (width, height) = ((other_x - x).abs(), (other_y - y).abs());
        Self::new("rect", &[("x", x.min(other_x)), ("y", y.min(other_y)), ("width", width), ("height", height)])
            .set("fill", fill)
    }

    pub fn dot([x, y]: Point, radius: f64, fill: &str) -> Self {
        Self::new("circle", &[("cx", x), ("cy", y), ("r", radius)]).set("fill", fill)
    }

    /// A point within half a pixel of the one before is left out, so that a long curve stays a small file.
    fn through(name: &str, mut points: Vec<Point>) -> Self {
        points.dedup_by(|next, kept| (next[0] - kept[0]).abs().max((next[1] - kept[1]).abs()) < 0.5);
        let pairs: Vec<String> = points.iter().map(|&[x, y]| format!("{},{}", rounded(x), rounded(y))).collect();
        Self::new(name, &[]).set("points", pairs.join(" "))
    }

    pub fn line(points: impl IntoIterator<Item = Point>, stroke: &str) -> Self {
        Self::through("polyline", points.into_iter().collect()).set("fill", "none").set("stroke", stroke)
    }

    /// The line that marks a reference, such as a calibrated forecast.
    pub fn dashed(ends: [Point; 2]) -> Self {
        Self::line(ends, INK).set("stroke-dasharray", "4 3")
    }

    pub fn area(outline: impl IntoIterator<Item = Point>, fill: &str) -> Self {
        Self::through("polygon", outline.into_iter().collect()).set("fill", fill)
    }

    /// A triangle with its tip at a point, which says that a value lies beyond it in this direction.
    pub fn arrow([x, y]: Point, [dx, dy]: Point, fill: &str) -> Self {
        let corner = |side: f64| [x - 6.0 * dx + side * dy, y - 6.0 * dy + side * dx];
        Self::area([[x, y], corner(3.5), corner(-3.5)], fill)
    }

    /// Centred vertically on the point.
    pub fn text([x, y]: Point, align: Align, text: &str) -> Self {
        let mut shape = Self::new("text", &[("x", x), ("y", y + 4.0)]);
        shape.0.append(Text::new(label(text)));
        match align {
            Align::Start => shape,
            Align::Middle => shape.set("text-anchor", "middle"),
            Align::End => shape.set("text-anchor", "end"),
        }
    }

    /// Text that reads upwards.
    pub fn upright_text([x, y]: Point, align: Align, text: &str) -> Self {
        Self::text([0.0, 0.0], align, text)
            .set("transform", format!("translate({},{}) rotate(-90)", rounded(x), rounded(y)))
    }

    pub fn set(mut self, name: &str, value: impl Into<Value>) -> Self {
        self.0.assign(name, value);
        self
    }

    pub fn with(mut self, child: Self) -> Self {
        self.0.append(child.0);
        self
    }

    pub fn moved(self, [x, y]: Point) -> Self {
        self.set("transform", format!("translate({},{})", rounded(x), rounded(y)))
    }

    /// Adds a tooltip, of these parts with commas between.
    pub fn tip(self, parts: &[&str]) -> Self {
        let parts: Vec<String> = parts.iter().filter(|part| !part.is_empty()).map(|part| label(part)).collect();
        let mut title = Self::new("title", &[]);
        title.0.append(Text::new(parts.join(", ")));
        self.with(title)
    }

    /// Marks it as one model's, so that a page can highlight it.
    pub fn of_model(self, model: &str) -> Self {
        self.set("data-model", label(model))
    }
}

/// A drawing, and the room that it takes.
pub struct Figure {
    pub size: Point,
    pub shape: Shape,
    /// What it shows, for a reader who cannot see it.
    pub description: String,
}

impl Figure {
    /// A line of text that stands in for a chart.
    pub fn notice(text: &str) -> Self {
        let size = [widest([text]) + 40.0, 60.0];
        Self { size, shape: Shape::text([size[0] / 2.0, 30.0], Align::Middle, text), description: text.into() }
    }

    /// Puts centred text above it, in the height of at least `room` lines.
    pub fn headed(self, heading: &str, room: usize) -> Self {
        let (lines, [width, height]) = (wrap(heading, self.size[0] - 8.0), self.size);
        let top = LINE_HEIGHT * lines.len().max(room) as f64;
        let line = |(index, text): (usize, &String)| {
            Shape::text([width / 2.0, top - LINE_HEIGHT * (lines.len() - index) as f64 + 10.0], Align::Middle, text)
        };
        let texts = lines.iter().enumerate().map(line);
        let shape = Shape::group(texts.chain([Shape::group([self.shape]).moved([0.0, top])]));
        Self { size: [width, top + height], shape, ..self }
    }

    /// Small charts of one size in rows of so many, each under its heading.
    pub fn grid(charts: Vec<(&str, Self)>, across: usize, description: String) -> Self {
        let room = charts.iter().map(|(name, chart)| wrap(name, chart.size[0] - 8.0).len()).max().unwrap_or(0);
        let (mut size, mut shapes) = ([0.0f64; 2], Vec::new());
        for (index, (name, chart)) in charts.into_iter().enumerate() {
            let (panel, cell) = (chart.headed(name, room), [index % across, index / across]);
            let corner = [0, 1].map(|axis| cell[axis] as f64 * panel.size[axis]);
            size = [0, 1].map(|axis| size[axis].max(corner[axis] + panel.size[axis]));
            shapes.push(panel.shape.moved(corner));
        }
        Self { size, shape: Shape::group(shapes), description }
    }

    /// A key alone, for several charts.
    pub fn key<'a>(entries: impl IntoIterator<Item = (&'a str, Shape)>) -> Self {
        let entries: Vec<_> = entries.into_iter().collect();
        let description = format!("Key: {}.", entries.iter().map(|entry| entry.0).collect::<Vec<_>>().join(", "));
        Self { size: [520.0, 0.0], shape: Shape::group([]), description }.with_key(entries)
    }

    /// Puts a key to its colours above it, in as many lines as its width needs.
    pub fn with_key<'a>(self, entries: impl IntoIterator<Item = (&'a str, Shape)>) -> Self {
        let ([mut x, mut y], mut width, mut shapes) = ([8.0, 9.0], self.size[0], Vec::new());
        for (name, sample) in entries {
            let room = 32.0 + widest([name]);
            if x > 8.0 && x + room > width {
                (x, y) = (8.0, y + LINE_HEIGHT);
            }
            shapes.push(Shape::group([sample, Shape::text([22.0, 0.0], Align::Start, name)]).moved([x, y]));
            (x, width) = (x + room, width.max(room));
        }
        shapes.push(Shape::group([self.shape]).moved([0.0, y + 11.0]));
        Self { size: [width, self.size[1] + y + 11.0], shape: Shape::group(shapes), ..self }
    }

    /// The SVG text, with the title at the top unless that is empty.
    pub fn titled(self, title: &str) -> String {
        let Self { size, shape, description } = self.headed(title, 0);
        let [width, height] = size.map(f64::ceil);
        let description = one_line(&description);
        let image = Shape::new("svg", &[("width", width), ("height", height)])
            .set("xmlns", "http://www.w3.org/2000/svg")
            .set("viewBox", format!("0 0 {width} {height}"))
            .set("role", "img")
            .set("aria-label", if title.is_empty() { description } else { format!("{}. {description}", label(title)) })
            .set("font-family", "sans-serif")
            .set("font-size", 12)
            .set("fill", INK);
        image.with(Shape::rectangle([0.0; 2], [width, height], "#fff").set("class", "paper")).with(shape).0.to_string()
    }
}
