//! Writes a figure as SVG.
//!
//! Looks are attributes and arrowheads are polygons, since style sheets and markers do not survive every editor and
//! converter. Each state is a group of class `state` and each edge one of class `edge`, in the graph's order.

use crate::figure::{Figure, RING, RULE_GAP, content_size};
use crate::geometry::{Ellipse, Path, Point, Rect, point};
use crate::layout::HEAD;
use crate::playback::Playback;
use crate::text::{self, Block, FONT_SIZE, LINE_HEIGHT, SUBSCRIPT_SIZE, Style, escape};

const MARGIN: f64 = 12.0;
const FONTS: &str = "'Times New Roman', 'Liberation Serif', Tinos, Times, serif";
const LIT: &str = r##" color="#0b57d0" stroke-width="2.2""##;

/// The whole document, with the trail of `run` highlighted.
pub fn write(figure: &Figure, run: Option<&Playback>) -> String {
    let mut bounds = figure.layout.bounds;
    let mut caption = String::new();
    if let Some(run) = run {
        let centre = point(bounds.centre().x, bounds.max.y + 24.0);
        bounds = bounds.union(Rect::around(centre, point(text::width(&run.caption, FONT_SIZE), LINE_HEIGHT)));
        let place = attributes(("x", "y"), centre + point(0.0, 5.0));
        caption = format!("<text class=\"caption\" {place} xml:space=\"preserve\">{}</text>\n", escape(&run.caption));
    }
    let bounds = bounds.grown(MARGIN);
    let (x, y) = (bounds.min.x.floor(), bounds.min.y.floor());
    let (width, height) = ((bounds.max.x - x).ceil(), (bounds.max.y - y).ceil());
    let title = escape(&figure.graph.title);
    let description =
        escape(&(figure.graph.description() + &run.map_or(String::new(), |run| format!(" {}.", run.caption))));
    let mut out = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"{x} {y} {width} {height}\" role=\"img\" color=\"#000\" stroke-width=\"1.2\" \
         font-family=\"{FONTS}\" font-size=\"{FONT_SIZE}\" text-anchor=\"middle\">\n\
         <title>{title}</title>\n<desc>{description}</desc>\n\
         <rect x=\"{x}\" y=\"{y}\" width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
    );
    for (i, (path, label)) in figure.layout.arrows.iter().enumerate() {
        out += &match (figure.graph.edges.get(i), label) {
            (Some(edge), Some(label)) => {
                let opening =
                    group("edge", run.is_some_and(|run| run.trail.edges.contains(&i)), &figure.graph.describe(edge));
                format!("{opening}{}{}</g>\n", arrow(path), block(&figure.labels[i], label.centre()))
            }
            _ => format!("<g class=\"start\">{}</g>\n", arrow(path)),
        };
    }
    (0..figure.names.len()).for_each(|i| out += &state(figure, i, run));
    out + &caption + "</svg>\n"
}

fn group(class: &str, lit: bool, title: &str) -> String {
    let (on, look) = if lit { (" on", LIT) } else { ("", "") };
    format!("<g class=\"{class}{on}\"{look}><title>{}</title>", escape(title))
}

fn state(figure: &Figure, i: usize, run: Option<&Playback>) -> String {
    let (node, shape, (name, output)) = (&figure.graph.nodes[i], figure.layout.states[i], &figure.names[i]);
    let mut out = group("state", run.is_some_and(|run| run.trail.nodes.contains(&i)), &node.name);
    let ellipse = |shape: Ellipse, fill: &str| {
        let (centre, radii) = (attributes(("cx", "cy"), shape.centre), attributes(("rx", "ry"), shape.radii));
        format!("<ellipse {centre} {radii} fill=\"{fill}\" stroke=\"currentColor\"/>")
    };
    out += &ellipse(shape, if run.is_some_and(|run| run.ends.contains(&i)) { "#dbe8fd" } else { "#fff" });
    if node.accepting {
        out += &ellipse(shape.grown(-RING), "none");
    }
    let size = content_size(name, output.as_ref());
    let below_top = |distance: f64| shape.centre + point(0.0, distance - size.y / 2.0);
    out += &block(name, below_top(name.size().y / 2.0 - 0.4));
    if let Some(output) = output {
        let (middle, half) = (below_top(name.size().y + RULE_GAP / 2.0), point(size.x / 2.0 + 5.0, 0.0));
        let (from, to) = (attributes(("x1", "y1"), middle - half), attributes(("x2", "y2"), middle + half));
        out += &format!("<line {from} {to} stroke=\"currentColor\" stroke-width=\"0.7\"/>");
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

fn block(block: &Block, centre: Point) -> String {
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
