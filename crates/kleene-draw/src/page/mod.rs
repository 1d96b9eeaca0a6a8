//! Writes the pages that step through a run or a derivation.
//!
//! Users' text goes only into escaped HTML. The scripts are fixed, and all they are given is arrays of numbers.

use std::fmt::Debug;

use crate::figure::Figure;
use crate::history::{Change, History, Kind, Move, Store};
use crate::playback::{Playback, Strip};
use crate::svg;
use crate::text::escape;

const STYLE: &str = include_str!("style.css");
const COMMON: &str = include_str!("common.js");
const PLAYER: &str = include_str!("player.js");
pub const DERIVATION: &str = include_str!("derivation.js");
/// A page with more steps than this offers to play them faster.
const FEW_STEPS: usize = 30;
const STATE_AND_MOVES: &str = "<dt>State</dt><dd id=\"current\"></dd>\n<dt>Moves</dt><dd id=\"moves\"></dd>\n";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Outcome {
    Success,
    Failure,
    Undecided,
}

/// The parts in which pages differ.
pub struct Page<'a> {
    pub title: &'a str,
    /// A warning under the title.
    pub note: Option<&'a str>,
    /// The SVG pictures over the controls, each with the id of its pane.
    pub panes: Vec<(&'static str, String)>,
    /// The number of the last step.
    pub last: usize,
    /// HTML: the terms of the list under the controls.
    pub strips: String,
    /// HTML: the terms of the list that a screen reader announces.
    pub status: &'a str,
    pub outcome: Outcome,
    pub verdict: &'a str,
    pub caption: &'a str,
    /// HTML for the end of the page.
    pub appendix: String,
    /// JSON for the script.
    pub data: String,
    /// Defines `draw(step)`.
    pub script: &'static str,
}

impl Page<'_> {
    pub fn write(&self) -> String {
        let Page { last, strips, status, appendix, data, script, .. } = self;
        let (title, caption, verdict) = (escape(self.title), escape(self.caption), escape(self.verdict));
        let note = self.note.map_or(String::new(), |note| format!("<p class=\"note\">{}</p>\n", escape(note)));
        let pane = |(id, picture): &(&str, String)| format!("<div id=\"{id}\" class=\"pane\">\n{picture}</div>\n");
        let panes: String = self.panes.iter().map(pane).collect();
        let outcome = format!("{:?}", self.outcome).to_lowercase();
        let body = if strips.matches("<dt>").count() > 2 { "<body class=\"tall\">" } else { "<body>" };
        let speeds = [1, 5, 20, 200, 2000].into_iter().filter(|&speed| speed <= *last);
        let speeds: String = speeds.map(|speed| format!("<option value=\"{speed}\">{speed}×</option>")).collect();
        let speed = match *last > FEW_STEPS {
            true => format!("<select id=\"speed\" aria-label=\"Speed\">{speeds}</select>\n"),
            false => String::new(),
        };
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
{body}
<h1>{title}</h1>
{note}<div class="panes">
{panes}</div>
<noscript><p>Stepping needs JavaScript. {caption}.</p></noscript>
<nav aria-label="Steps">
<button id="first" title="Home">First</button>
<button id="back" title="Left arrow">Back</button>
<button id="play" title="Space">Play</button>
<button id="next" title="Right arrow">Next</button>
<button id="last" title="End">Last</button>
{speed}<input id="slider" type="range" min="0" max="{last}" value="0" aria-label="Step"/>
<span id="step"></span>
</nav>
<dl>
{strips}</dl>
<dl aria-live="polite">
{status}<dt>Verdict</dt><dd><strong id="verdict" class="{outcome}" hidden="">{verdict}</strong></dd>
</dl>
{appendix}<script id="frames" type="application/json">{data}</script>
<script>
"use strict";
{{
{COMMON}
{script}
{PLAYER}}}
</script>
</body>
</html>
"#
        )
    }
}

/// The page of a finite machine.
pub fn of_playback(figure: &Figure, run: &Playback) -> String {
    let strip = |strip: &Strip| {
        let kind = if strip.written { "written" } else { "read" };
        format!("<dt>{}</dt><dd class=\"strip {kind}\">{}</dd>\n", strip.name, each("span", &strip.cells))
    };
    let frames: Vec<_> = run.frames.iter().map(|frame| [&frame.lit.nodes, &frame.lit.edges, &frame.heads]).collect();
    let page = Page {
        title: &figure.graph.title,
        note: None,
        panes: vec![("diagram", svg::write(figure, None))],
        last: run.frames.len() - 1,
        strips: run.strips.iter().map(strip).collect(),
        status: STATE_AND_MOVES,
        outcome: if run.success { Outcome::Success } else { Outcome::Failure },
        verdict: &run.verdict,
        caption: &run.trail.caption,
        appendix: String::new(),
        data: json(&frames),
        script: include_str!("finite.js"),
    };
    page.write()
}

/// The page of a machine with a stack or tapes, perhaps with its space-time picture.
pub fn of_history(figure: &Figure, run: &History, space_time: Option<String>) -> String {
    let strip = |store: &Store| {
        let kind = match store.kind {
            Kind::Input => "read",
            Kind::Stack => "stack",
            Kind::Tape => "tape",
        };
        format!("<dt>{}</dt><dd class=\"strip store {kind}\"></dd>\n", store.name)
    };
    let mut strips: String = run.stores.iter().map(strip).collect();
    if let Some(printed) = &run.printed {
        let words = each("span", printed.iter().map(|(_, word)| word));
        strips += &format!("<dt>Printed</dt><dd id=\"printed\" class=\"strip\">{words}</dd>\n");
    }
    let (symbols, sentences) = (each("li", &run.symbols), each("li", run.moves.iter().map(|step| &step.text)));
    let lists =
        format!("<ol id=\"symbols\" hidden=\"\">{symbols}</ol>\n<ol id=\"sentences\" hidden=\"\">{sentences}</ol>\n");
    let stores: Vec<_> = run.stores.iter().map(|s| (s.first, &s.cells, s.head, s.ends)).collect();
    let change = |change: &Change| (change.old.clone(), change.new.clone(), change.shift);
    let moved = |step: &Move| (step.to, step.edge, step.changes.iter().map(change).collect::<Vec<_>>());
    let moves: Vec<_> = run.moves.iter().map(moved).collect();
    let printed_at: Vec<usize> = run.printed.iter().flatten().map(|&(step, _)| step).collect();
    let page = Page {
        title: &figure.graph.title,
        note: run.note.as_deref(),
        panes: vec![("diagram", svg::write(figure, None))],
        last: run.steps.len(),
        strips,
        status: STATE_AND_MOVES,
        outcome: run.outcome,
        verdict: &run.verdict,
        caption: &run.caption,
        appendix: space_time.map_or(String::new(), |picture| section("Space and time", "time", &picture)) + &lists,
        data: json(&(run.start, stores, moves, &run.steps, printed_at)),
        script: include_str!("history.js"),
    };
    page.write()
}

/// A picture under a heading that folds it away.
pub fn section(heading: &str, id: &str, picture: &str) -> String {
    format!(
        "<details open=\"\"><summary>{heading}</summary><div id=\"{id}\" class=\"pane\">\n{picture}</div></details>\n"
    )
}

/// Integers in lists and tuples, as JSON.
pub fn json(numbers: &impl Debug) -> String {
    format!("{numbers:?}").replace(' ', "").replace('(', "[").replace(')', "]")
}

fn each<'a>(tag: &str, texts: impl IntoIterator<Item = &'a String>) -> String {
    texts.into_iter().map(|text| format!("<{tag}>{}</{tag}>", escape(text))).collect()
}
