//! Draws speed ratios as bars on a logarithmic scale, so that a loss is as long as the same win.

use std::fmt::Write;

use super::{Ratios, figure};

const LABELS: f64 = 250.0;
const PANEL: f64 = 215.0;
const HEADING: f64 = 48.0;
const ROW: f64 = 16.0;
/// Bars stop at 32× either way; their labels give the full figure.
const DOUBLINGS: f64 = 5.0;
const DOUBLING: f64 = 19.0;
const WIN: &str = "#2166ac";
const LOSS: &str = "#c8401a";

/// One panel for each set of ratios, in bands of up to four that share a list of rows.
pub fn svg(title: &str, panels: &[Ratios]) -> String {
    let mut body = Svg(String::new());
    body.text(10.0, 20.0, r#"font-size="14" font-weight="bold""#, title);
    let legend = "Times faster, on a log scale. Right and blue: a win. Left and red: a loss. Blank: no result.";
    body.text(10.0, 37.0, "", legend);
    let across = panels.len().div_ceil(panels.len().div_ceil(4).max(1)).max(2);
    let width = LABELS + PANEL * across as f64;
    let height = panels.chunks(across).fold(36.0, |y, band| body.band(band, y + HEADING, width)) + 12.0;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
         viewBox=\"0 0 {width} {height}\" font-family=\"sans-serif\" font-size=\"11\" fill=\"#222\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n{}</svg>\n",
        body.0
    )
}

struct Svg(String);

impl Svg {
    /// Draws panels side by side, with their first row at `top`. Returns where they end.
    fn band(&mut self, panels: &[Ratios], top: f64, width: f64) -> f64 {
        let mut names: Vec<&str> = Vec::new();
        let mut fullest_first: Vec<_> = panels.iter().collect();
        fullest_first.sort_by_key(|panel| std::cmp::Reverse(panel.rows.len()));
        for (name, _) in fullest_first.iter().flat_map(|panel| &panel.rows) {
            if !names.contains(&name.as_str()) {
                names.push(name);
            }
        }
        let y_of = |row: usize| top + ROW * row as f64;
        let (mean, bottom) = (y_of(names.len()), y_of(names.len() + 1));
        for (row, name) in names.iter().enumerate() {
            if row % 2 == 0 {
                self.rect(0.0, y_of(row), width, ROW, "#f3f3f3");
            }
            self.text(10.0, y_of(row) + 12.0, "", name);
        }
        self.text(10.0, mean + 12.0, r#"font-weight="bold""#, "geometric mean");
        self.rect(0.0, mean, width, 1.0, "#888");

        for (index, panel) in panels.iter().enumerate() {
            let axis = LABELS + PANEL * (index as f64 + 0.5);
            self.text(axis, top - 20.0, r#"text-anchor="middle" font-weight="bold""#, &panel.title);
            for (doublings, label) in [(-4.0, "1/16"), (-2.0, "1/4"), (0.0, "1"), (2.0, "4"), (4.0, "16")] {
                let x = axis + doublings * DOUBLING;
                self.rect(x - 0.5, top, 1.0, bottom - top, if label == "1" { "#555" } else { "#ddd" });
                self.text(x, top - 5.0, r##"text-anchor="middle" fill="#666""##, label);
            }
            for (row, name) in names.iter().enumerate() {
                if let Some((_, ratio)) = panel.rows.iter().find(|(other, _)| other == name) {
                    self.bar(axis, y_of(row), *ratio);
                }
            }
            self.bar(axis, mean, panel.mean());
        }
        bottom
    }

    /// A bar from the axis, with its figure on the empty side.
    fn bar(&mut self, axis: f64, y: f64, ratio: f64) {
        let length = ratio.log2().clamp(-DOUBLINGS, DOUBLINGS) * DOUBLING;
        let (colour, x, anchor) = if ratio >= 1.0 { (WIN, axis - 4.0, "end") } else { (LOSS, axis + 4.0, "start") };
        self.rect(axis + length.min(0.0), y + 3.0, length.abs(), ROW - 5.0, colour);
        let style = format!(r#"text-anchor="{anchor}" fill="{colour}""#);
        self.text(x, y + 12.0, &style, &format!("{}×", figure(ratio)));
    }

    fn rect(&mut self, x: f64, y: f64, width: f64, height: f64, fill: &str) {
        let size = format!(r#"width="{width:.1}" height="{height}""#);
        let _ = writeln!(self.0, r#"<rect x="{x:.1}" y="{y}" {size} fill="{fill}"/>"#);
    }

    fn text(&mut self, x: f64, y: f64, style: &str, text: &str) {
        let text = text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;");
        let text = text.replace(char::is_control, "\u{FFFD}");
        let _ = writeln!(self.0, r#"<text x="{x}" y="{y}" {style}>{text}</text>"#);
    }
}

#[test]
fn a_loss_is_as_long_as_a_win_and_names_stay_text() {
    let rows = vec![("<b>&".into(), 4.0), ("slow".into(), 0.25)];
    let svg = svg("title", &[Ratios { rows, ..Ratios::new("panel") }]);
    for colour in [WIN, LOSS] {
        assert!(svg.contains(&format!(r#"width="38.0" height="11" fill="{colour}""#)), "{svg}");
    }
    assert!(svg.contains(">&lt;b&gt;&amp;<") && !svg.contains("<b>"));
}
