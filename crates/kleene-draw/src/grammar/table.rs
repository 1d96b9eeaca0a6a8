//! The triangular CYK table: the word along the bottom, and in row `n` above it what derives `n` letters from there.

use std::collections::BTreeSet;

use kleene_automata::finite::Word;
use kleene_grammar::{Grammar, Nonterminal};

use super::tree::{Kind, Outline};
use crate::geometry::{Rect, point};
use crate::labels;
use crate::svg::{self, Picture, SMALL, TINT};
use crate::text::{self, Block, FONT_SIZE, LINE_HEIGHT, Span, Style, shortened, visible};

/// A cell lists this many nonterminals, and counts the rest.
const MAX_NAMES: usize = 12;
/// A cell starts a new line at about this width.
const LINE_WIDTH: f64 = 96.0;
const NAME_LENGTH: usize = 24;
const TOOLTIP_LENGTH: usize = 400;
const PADDING: f64 = 7.0;

/// The place of a cell among the groups of class `cell`, in the table of a word of `letters`.
pub fn index(letters: usize, start: usize, length: usize) -> usize {
    (length - 1) * (2 * letters + 2 - length) / 2 + start
}

/// `cell` gives the nonterminals at a start and a length. The cells that `parse` uses are marked.
pub fn picture(
    grammar: &Grammar,
    word: &Word,
    cell: impl Fn(usize, usize) -> Vec<Nonterminal>,
    parse: Option<&Outline>,
) -> Picture {
    let letters: Vec<String> = word.0.iter().map(|letter| shortened(&labels::letter(letter), NAME_LENGTH)).collect();
    let used = parse.iter().flat_map(|tree| &tree.0).filter_map(|node| match node.kind {
        Kind::Inner(nonterminal) => Some((node.span.start, node.span.len(), nonterminal)),
        _ => None,
    });
    let used: BTreeSet<_> = used.collect();
    let count = letters.len();
    let mut widths: Vec<f64> = letters.iter().map(|letter| text::width(letter, 1.1 * FONT_SIZE).max(20.0)).collect();
    let (mut heights, mut cells) = (vec![LINE_HEIGHT; count], Vec::new());
    for (start, length) in (1..=count).flat_map(|length| (0..=count - length).map(move |start| (start, length))) {
        let is_used = |nonterminal: Nonterminal| used.contains(&(start, length, nonterminal));
        let mut members = cell(start, length);
        members.sort_by_key(|&member| (!is_used(member), grammar.name(member)));
        let names: Vec<String> = members.iter().map(|&member| visible(grammar.name(member))).collect();
        let block = listed(&names);
        (widths[start], heights[length - 1]) =
            (widths[start].max(block.size().x), heights[length - 1].max(block.size().y));
        let place = if length == 1 {
            format!("Letter {}", start + 1)
        } else {
            format!("Letters {} to {}", start + 1, start + length)
        };
        let tooltip = format!("{place}: {}", if names.is_empty() { "none".to_owned() } else { names.join(", ") });
        let marked = members.first().is_some_and(|&member| is_used(member));
        cells.push((start, length, block, shortened(&tooltip, TOOLTIP_LENGTH), marked));
    }

    let edges = |sizes: &[f64], sign: f64| {
        sizes.iter().fold(vec![0.0], |mut edges, size| {
            edges.push(edges[edges.len() - 1] + sign * (size + 2.0 * PADDING).ceil());
            edges
        })
    };
    let (xs, ys) = (edges(&widths, 1.0), edges(&heights, -1.0));
    let (mut body, mut description) = (String::new(), Vec::new());
    for (start, length, block, tooltip, marked) in cells {
        let place = Rect::spanning(point(xs[start], ys[length - 1]), point(xs[start + 1], ys[length]));
        body += &svg::group(if marked { "cell used" } else { "cell" }, false, &tooltip);
        body += &svg::rect(place, &format!("fill=\"{}\" stroke=\"#8a9099\"", if marked { TINT } else { "#fff" }));
        body += &(svg::block(&block, place.centre()) + "</g>\n");
        description.extend((!block.lines.is_empty()).then(|| tooltip + "."));
    }
    for (i, letter) in letters.iter().enumerate() {
        let (x, y, number) = ((xs[i] + xs[i + 1]) / 2.0, (ys[i] + ys[i + 1]) / 2.0, (i + 1).to_string());
        body += &svg::written(letter, point(x, 14.0), "class=\"letter\" font-weight=\"bold\"");
        body += &svg::written(&number, point(x, 32.0), SMALL);
        body += &(svg::written(&number, point(-15.0, y), SMALL) + "\n");
    }
    let mut bounds = Rect::spanning(point(0.0, 0.0), point(0.0, 0.0));
    if count > 0 {
        body += &svg::written("length", point(-22.0, ys[count] - 9.0), SMALL);
        body += &svg::written("start", point(-22.0, 32.0), SMALL);
        bounds = Rect::spanning(point(-40.0, ys[count] - 18.0), point(xs[count], 36.0));
    }
    let legend = match parse {
        _ if count == 0 => vec!["The table of the empty word has no cells.".to_owned()],
        Some(_) => vec!["Shaded: the cells of one parse, its nonterminals first.".to_owned()],
        None => Vec::new(),
    };
    Picture { title: "CYK table".to_owned(), description: description.join(" "), bounds, body, legend, caption: None }
}

/// Names with commas between them, in lines.
fn listed(names: &[String]) -> Block {
    let shown = if names.len() > MAX_NAMES { MAX_NAMES - 1 } else { names.len() };
    let rest = (shown < names.len()).then(|| format!("… {} more", names.len() - shown));
    let items = names[..shown].iter().map(|name| Block::variable(&shortened(name, NAME_LENGTH)));
    let (mut lines, mut width): (Vec<Vec<Span>>, f64) = (Vec::new(), 0.0);
    for item in items.chain(rest.map(|rest| Block::plain([rest]))) {
        let (size, spans) = (item.size().x + 8.0, item.lines.into_iter().flatten());
        let fits = width + size <= LINE_WIDTH;
        if let Some(line) = lines.last_mut() {
            line.push(Span { text: if fits { ", " } else { "," }.to_owned(), style: Style::Upright });
        }
        match lines.last_mut().filter(|_| fits) {
            Some(line) => line.extend(spans),
            None => lines.push(spans.collect()),
        }
        width = if fits { width + size } else { size };
    }
    Block { lines }
}
