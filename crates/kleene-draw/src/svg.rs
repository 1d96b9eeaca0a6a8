//! Writes SVG: a figure, and the shapes and frame that all pictures share.
//!
//! Looks are attributes and arrowheads are polygons, since style sheets and markers do not survive every editor and
//! converter. Each state is a group of class `state` and each edge one of class `edge`, in the graph's order.

use crate::figure::{Figure, RING, RULE_GAP, content_size};
use crate::geometry::{Ellipse, Path, Point, Rect, point};
use crate::layout::HEAD;
use crate::playback::Trail;
use crate::text::{self, Block, FONT_SIZE, LINE_HEIGHT, SUBSCRIPT_SIZE, Style, escape};

const MARGIN: f64 = 12.0;
const FONTS: &str = "'Times New Roman', 'Liberation Serif', Tinos, Times, serif";
/// The look of notes and scales.
pub const SMALL: &str = r##"font-size="13" fill="#555b63""##;
pub const SMALL_SIZE: f64 = 13.0;
/// The fill of whatever is current or marked.
pub const TINT: &str = "#dbe8fd";
const LIT: &str = r##" color="#0b57d0" stroke-width="2.2""##;

/// The state diagram, with the trail of a run highlighted.
pub fn write(figure: &Figure, run: Option<&Trail>) -> String {
    let mut out = String::new();
    for (i, (path, label)) in figure.layout.arrows.iter().enumerate() {
        out += &match (figure.graph.edges.get(i), label) {
            (Some(edge), Some(label)) => {
                let opening =
                    group("edge", run.is_some_and(|run| run.lit.edges.contains(&i)), &figure.graph.describe(edge));
                format!("{opening}{}{}</g>\n", arrow(path), block(&figure.labels[i], label.centre()))
            }
            _ => format!("<g class=\"start\">{}</g>\n", arrow(path)),
        };
    }
    (0..figure.names.len()).for_each(|i| out += &state(figure, i, run));
    let graph = figure.graph;
    let (title, description, bounds) = (graph.title.clone(), graph.description(), figure.layout.bounds);
    let legend = graph.legend.iter().chain(run.and_then(|run| run.note.as_ref())).cloned().collect();
    let caption = run.map(|run| run.caption.clone());
    Picture { title, description, bounds, body: out, legend, caption }.document()
}

/// Shapes, and the words that go with them.
pub struct Picture {
    pub title: String,
    /// For those who cannot see it.
    pub description: String,
    /// A box round the body.
    pub bounds: Rect,
    pub body: String,
    /// Small lines under the body.
    pub legend: Vec<String>,
    /// The last line.
    pub caption: Option<String>,
}

impl Picture {
    /// The whole document.
    pub fn document(&self) -> String {
        let (mut bounds, mut notes) = (self.bounds, String::new());
        let legend = self.legend.iter().map(|line| (line, SMALL_SIZE, format!("class=\"legend\" {SMALL}")));
        let caption = self.caption.iter().map(|line| (line, FONT_SIZE, "class=\"caption\"".to_owned()));
        for (i, (line, size, look)) in legend.chain(caption).enumerate() {
            let centre = point(self.bounds.centre().x, bounds.max.y + if i == 0 { 24.0 } else { size - 4.0 });
            bounds = bounds.union(Rect::around(centre, point(text::width(line, size), LINE_HEIGHT)));
            notes += &(written(line, centre, &look) + "\n");
        }
        let bounds = bounds.grown(MARGIN);
        let (x, y) = (bounds.min.x.floor(), bounds.min.y.floor());
        let (width, height) = ((bounds.max.x - x).ceil(), (bounds.max.y - y).ceil());
        let (title, body) = (escape(&self.title), &self.body);
        let ending = self.caption.as_ref().map_or(String::new(), |caption| format!(" {caption}."));
        let description = escape(&self.description) + &escape(&ending);
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"{x} {y} {width} {height}\" role=\"img\" color=\"#000\" stroke-width=\"1.2\" \
             font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\">\n\
             <title>{title}</title>\n<desc>{description}</desc>\n\
             <rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{body}{notes}</svg>\n"
        )
    }
}

/// One plain line of text, with the attributes in `look`.
pub fn written(line: &str, centre: Point, look: &str) -> String {
    let place = attributes(("x", "y"), centre + point(0.0, 5.0));
    format!("<text {place} {look} xml:space=\"preserve\">{}</text>", escape(line))
}

pub fn rect(rect: Rect, look: &str) -> String {
    format!("<rect {} {} {look}/>", attributes(("x", "y"), rect.min), attributes(("width", "height"), rect.size()))
}

pub fn line(from: Point, to: Point, look: &str) -> String {
    format!("<line {} {} {look}/>", attributes(("x1", "y1"), from), attributes(("x2", "y2"), to))
}

pub fn group(class: &str, lit: bool, title: &str) -> String {
    let (on, look) = if lit { (" on", LIT) } else { ("", "") };
    format!("<g class=\"{class}{on}\"{look}><title>{}</title>", escape(title))
}

fn state(figure: &Figure, i: usize, run: Option<&Trail>) -> String {
    let (node, shape, (name, output)) = (&figure.graph.nodes[i], figure.layout.states[i], &figure.names[i]);
    let mut out = group("state", run.is_some_and(|run| run.lit.nodes.contains(&i)), &node.name);
    let dashes = if node.rejecting { " stroke-dasharray=\"5 3\"" } else { "" };
    let ellipse = |shape: Ellipse, fill: &str| {
        let (centre, radii) = (attributes(("cx", "cy"), shape.centre), attributes(("rx", "ry"), shape.radii));
        format!("<ellipse {centre} {radii} fill=\"{fill}\" stroke=\"currentColor\"{dashes}/>")
    };
    let ground = if node.printing { "#e3e5e8" } else { "#fff" };
    out += &ellipse(shape, if run.is_some_and(|run| run.ends.contains(&i)) { TINT } else { ground });
    if node.accepting {
        out += &ellipse(shape.grown(-RING), "none");
    }
    let size = content_size(name, output.as_ref());
    let below_top = |distance: f64| shape.centre + point(0.0, distance - size.y / 2.0);
    out += &block(name, below_top(name.size().y / 2.0 - 0.4));
    if let Some(output) = output {
        let (middle, half) = (below_top(name.size().y + RULE_GAP / 2.0), point(size.x / 2.0 + 5.0, 0.0));
        out += &line(middle - half, middle + half, "stroke=\"currentColor\" stroke-width=\"0.7\"");
        out += &block(output, below_top(size.y - output.size().y / 2.0));
    }
    out + "</g>\n"
}

/// A line that stops in the notch of an arrowhead whose tip is the path's end.
fn arrow(path: &Path) -> String {
    let tip = path.end();
    let line = path.clone().entering(Ellipse { centre: tip, radii: point(0.7 * HEAD, 0.7 * HEAD) });
    let mut data = format!("M{}", pair(line.0[0].0[0]));
    for curve in &line.0 {
        data += &format!(" C{} {} {}", pair(curve.0[1]), pair(curve.0[2]), pair(curve.0[3]));
    }
    let back = (line.end() - tip).unit() * HEAD;
    let corners = [tip, tip + back + back.left() * 0.38, tip + back * 0.78, tip + back - back.left() * 0.38];
    let corners = corners.map(pair).join(" ");
    format!(
        "<path d=\"{data}\" fill=\"none\" stroke=\"currentColor\"/><polygon points=\"{corners}\" fill=\"currentColor\"/>"
    )
}

pub fn block(block: &Block, centre: Point) -> String {
    let mut out = String::new();
    for (i, line) in block.lines.iter().enumerate() {
        let baseline = centre + point(0.0, (i as f64 + 0.75) * LINE_HEIGHT - block.size().y / 2.0);
        out += &format!("<text {} fill=\"currentColor\" xml:space=\"preserve\">", attributes(("x", "y"), baseline));
        let mut lowered = false;
        for span in line {
            let back = if lowered { " dy=\"-3.5\"" } else { "" };
            let look = match span.style {
                Style::Upright => back.to_owned(),
                Style::Italic => format!("{back} font-style=\"italic\""),
                Style::Subscript => format!(" dy=\"3.5\" font-size=\"{SUBSCRIPT_SIZE}\""),
            };
            lowered = span.style == Style::Subscript;
            out += &format!("<tspan{look}>{}</tspan>", escape(&span.text));
        }
        out += "</text>";
    }
    out
}

fn number(value: f64) -> f64 {
    // Adding zero turns -0 into 0.
    (value * 10.0).round() / 10.0 + 0.0
}

fn pair(p: Point) -> String {
    format!("{},{}", number(p.x), number(p.y))
}

fn attributes((x, y): (&str, &str), p: Point) -> String {
    format!("{x}=\"{}\" {y}=\"{}\"", number(p.x), number(p.y))
}
