//! Writes the page that steps through a run.
//!
//! Users' text goes only into escaped HTML. The script is fixed, and all it is given is arrays of numbers.

use crate::figure::Figure;
use crate::playback::{Playback, Strip};
use crate::svg;
use crate::text::escape;

const STYLE: &str = include_str!("style.css");
const SCRIPT: &str = include_str!("player.js");

pub fn write(figure: &Figure, run: &Playback) -> String {
    let (title, caption, verdict) = (escape(&figure.graph.title), escape(&run.caption), escape(&run.verdict));
    let diagram = svg::write(figure, None);
    let strips: String = run.strips.iter().map(strip).collect();
    let frames: Vec<_> = run.frames.iter().map(|frame| [&frame.lit.nodes, &frame.lit.edges, &frame.heads]).collect();
    let frames = format!("{frames:?}").replace(' ', "");
    let (last, outcome) = (run.frames.len() - 1, if run.success { "success" } else { "failure" });
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8"/>
<meta name="viewport" content="width=device-width, initial-scale=1"/>
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"/>
<title>{title}</title>
<style>
{STYLE}</style>
</head>
<body>
<h1>{title}</h1>
<div id="diagram">
{diagram}</div>
<noscript><p>Stepping needs JavaScript. {caption}.</p></noscript>
<nav aria-label="Steps">
<button id="first" title="Home">First</button>
<button id="back" title="Left arrow">Back</button>
<button id="play" title="Space">Play</button>
<button id="next" title="Right arrow">Next</button>
<button id="last" title="End">Last</button>
<input id="slider" type="range" min="0" max="{last}" value="0" aria-label="Step"/>
<span id="step"></span>
</nav>
<dl>
{strips}</dl>
<dl aria-live="polite">
<dt>State</dt><dd id="current"></dd>
<dt>Moves</dt><dd id="moves"></dd>
<dt>Verdict</dt><dd><strong id="verdict" class="{outcome}" hidden="">{verdict}</strong></dd>
</dl>
<script id="frames" type="application/json">{frames}</script>
<script>
{SCRIPT}</script>
</body>
</html>
"#
    )
}

fn strip(strip: &Strip) -> String {
    let cells: String = strip.cells.iter().map(|cell| format!("<span>{}</span>", escape(cell))).collect();
    let kind = if strip.written { "written" } else { "read" };
    format!("<dt>{}</dt><dd class=\"strip {kind}\">{cells}</dd>\n", strip.name)
}
