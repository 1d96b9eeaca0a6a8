//! The space-time picture: a row for each step, time running down, and the tapes side by side.
//!
//! A short run has a letter in each cell and the state's name beside each row. A longer one has colours and a key.
//! Cells of one colour merge into rectangles, across and then down, and all rectangles of a colour are one path, so the
//! file's size is bounded by the number of rows and columns and is usually far less.

use std::collections::BTreeMap;

use kleene_tm::Symbol;

use super::sample::{Row, shift_for};
use crate::geometry::{Point, Rect, point};
use crate::labels::{counted, grouped};
use crate::svg::{self, Picture, SMALL, SMALL_SIZE};
use crate::text::{self, Block, FONT_SIZE, escape, shortened};

/// The most rows, and the greatest width, of a picture with letters in its cells.
const LETTERED: (usize, f64) = (121, 1400.0);
const LETTERED_HEIGHT: f64 = 20.0;
/// The size that a picture without letters aims for.
const PLAIN: Point = point(760.0, 610.0);
const GAP: f64 = 28.0;
const HEAD_COLOUR: &str = "#a50f15";
/// For the commonest symbols and states in turn. The last is shared by all the rest.
const SYMBOL_COLOURS: [&str; 10] =
    ["#6f9fd8", "#f2c14e", "#6cc08b", "#c39bd8", "#f09e7a", "#7fd6d6", "#c3cf5a", "#f2b5d4", "#b59a7e", "#a9aeb5"];
const STATE_COLOURS: [&str; 10] =
    ["#8dd3c7", "#fdb462", "#bebada", "#fb8072", "#80b1d3", "#b3de69", "#fccde5", "#bc80bd", "#ffed6f", "#d0d0d0"];

/// The most columns that one of so many tapes gets.
pub fn columns_for(tapes: usize) -> usize {
    (512 / tapes).max(32)
}

/// Where one tape is drawn.
struct Panel {
    left: f64,
    /// Its first and last cell.
    ends: (i64, i64),
    /// A column is `1 << shift` cells.
    shift: u32,
    /// For each row, the columns that are not blank: place, symbol, and how many quarters of it are written.
    rows: Vec<Vec<(usize, Symbol, u64)>>,
}

impl Panel {
    fn new(rows: &[Row], tape: usize) -> Panel {
        let bands = || rows.iter().map(|row| &row.bands[tape]);
        let ends = bands().fold((0, 0), |ends, band| (band.ends.0.min(ends.0), band.ends.1.max(ends.1)));
        let shift = shift_for(ends, columns_for(rows[0].bands.len()));
        let quarters = |written: u64| (((u128::from(written) * 8) >> shift) as u64).div_ceil(2).max(1);
        let column = |(number, symbol, written)| ((number - (ends.0 >> shift)) as usize, symbol, quarters(written));
        let rows = bands().map(|band| band.columns(shift).into_iter().map(column).collect()).collect();
        Panel { left: 0.0, ends, shift, rows }
    }

    fn column(&self, cell: i64) -> usize {
        ((cell >> self.shift) - (self.ends.0 >> self.shift)) as usize
    }

    fn columns(&self) -> usize {
        self.column(self.ends.1) + 1
    }
}

struct Sheet<'a> {
    rows: &'a [Row],
    symbols: Vec<String>,
    /// The size of a cell.
    cell: Point,
    lettered: bool,
    body: String,
    bounds: Rect,
}

/// `rows` is not empty. `symbols` and `states` are the names.
pub fn picture(rows: &[Row], symbols: &[String], states: &[String]) -> Picture {
    let mut panels: Vec<Panel> = (0..rows[0].bands.len()).map(|tape| Panel::new(rows, tape)).collect();
    let written = panels.iter().flat_map(|panel| panel.rows.iter().flatten());
    let symbol_order = by_frequency(written.map(|column| column.1 as usize));
    let symbols: Vec<String> = symbols.iter().map(|name| shortened(name, 12)).collect();
    let widest = symbol_order.iter().map(|&symbol| text::width(&symbols[symbol], FONT_SIZE)).fold(14.0, f64::max);
    let columns = panels.iter().map(Panel::columns).sum::<usize>() as f64;
    let is_binned = panels.iter().any(|panel| panel.shift > 0);
    let lettered = rows.len() <= LETTERED.0 && columns * (widest + 6.0) <= LETTERED.1 && !is_binned;
    let cell = match lettered {
        true => point(widest.ceil() + 6.0, LETTERED_HEIGHT),
        false => point((PLAIN.x / columns).round().clamp(1.0, 20.0), (PLAIN.y / rows.len() as f64).floor().min(12.0)),
    };
    let bounds = Rect::spanning(Point::default(), point(0.0, cell.y * rows.len() as f64));
    let mut sheet = Sheet { rows, symbols, cell, lettered, body: String::new(), bounds };

    let state_order = by_frequency(rows.iter().map(|row| row.state));
    let mut left = sheet.states(states, &state_order) + 8.0;
    let mut legend = Vec::new();
    let last = rows[rows.len() - 1].step;
    if last >= rows.len() as u64 {
        legend.push(format!("{} evenly spaced rows of {}.", rows.len(), counted(last, "step")));
    }
    let has_many = panels.len() > 1;
    for (tape, panel) in panels.iter_mut().enumerate() {
        panel.left = left;
        let name = if has_many { format!("tape {}", tape + 1) } else { "tape".to_owned() };
        left += sheet.tape(panel, tape, &name, &symbol_order).max(40.0) + GAP;
        let cells = counted(1 << panel.shift, "cell");
        legend.extend(
            (panel.shift > 0).then(|| format!("A column of {} is {cells}.", if has_many { &name } else { "the tape" })),
        );
    }
    if is_binned {
        legend.push("A column has the colour of its commonest symbol, paler where some cells are blank.".to_owned());
    }
    let right = panels.last().map_or(0.0, |panel| panel.left + cell.x * panel.columns() as f64);
    let whole = Rect::spanning(point(-2.0, 0.0), point(right + 2.0, cell.y * rows.len() as f64));
    sheet.body += &svg::rect(whole, &format!("class=\"rows\" data-rows=\"{}\" fill=\"none\"", rows.len()));
    sheet.steps();
    if !lettered {
        let mut entries = key(&symbol_order, &sheet.symbols, &SYMBOL_COLOURS);
        entries.push(("head".to_owned(), HEAD_COLOUR));
        sheet.key("symbols", entries);
        sheet.key("states", key(&state_order, states, &STATE_COLOURS));
    }
    let reach = |panel: &Panel| format!("cells {} to {}", panel.ends.0, panel.ends.1);
    let reach: Vec<String> = panels.iter().map(reach).collect();
    let description = format!("{} over {}.", counted(last, "step"), reach.join("; "));
    let Sheet { body, bounds, .. } = sheet;
    Picture { title: "Space-time picture".to_owned(), description, bounds, body, legend, caption: None }
}

impl Sheet<'_> {
    fn height(&self) -> f64 {
        self.cell.y * self.rows.len() as f64
    }

    fn middle(&self, row: usize) -> f64 {
        (row as f64 + 0.5) * self.cell.y
    }

    /// Small text that reaches right from `at` by a share of its width, and left by the rest. Returns its width.
    fn note(&mut self, text: &str, at: Point, share: f64, class: &str) -> f64 {
        let size = point(text::width(text, SMALL_SIZE), 14.0);
        let anchor = ["end", "middle", "start"][(2.0 * share) as usize];
        self.body += &(svg::written(text, at, &format!("class=\"{class}\" text-anchor=\"{anchor}\" {SMALL}")) + "\n");
        self.bounds = self.bounds.union(Rect::around(at + point((share - 0.5) * size.x, 0.0), size));
        size.x
    }

    fn steps(&mut self) {
        let last = self.rows.len() - 1;
        let stride =
            [1, 5, 10, 20, 30].into_iter().find(|&n| self.lettered || n as f64 * self.cell.y >= 55.0).unwrap_or(30);
        let has_room = |row: usize| (last - row) as f64 * self.cell.y >= 16.0;
        for row in (0..last).step_by(stride).filter(|&row| has_room(row)).chain([last]).collect::<Vec<_>>() {
            self.note(&grouped(self.rows[row].step), point(-8.0, self.middle(row)), 0.0, "step");
        }
        self.note("step", point(-8.0, -28.0), 0.0, "heading");
    }

    /// The column of states. Returns its width.
    fn states(&mut self, names: &[String], order: &[usize]) -> f64 {
        let mut width = 30.0;
        if self.lettered {
            let blocks: Vec<Block> =
                self.rows.iter().map(|row| Block::name(&shortened(&names[row.state], 24))).collect();
            width = blocks.iter().map(|block| block.size().x + 6.0).fold(width, f64::max).ceil();
            for (row, block) in blocks.iter().enumerate() {
                let name = svg::block(block, point(width / 2.0, self.middle(row) - 0.5));
                self.body += &format!("<g class=\"row-state\">{name}</g>\n");
            }
        } else {
            let cells = self.rows.iter().map(|row| vec![(0, (colour(order, row.state), 4))]);
            self.fill(cells, 0.0, width, &STATE_COLOURS, "states");
        }
        self.note("state", point(width / 2.0, -28.0), 0.5, "heading");
        width
    }

    /// One tape with its scale and head. Returns its width.
    fn tape(&mut self, panel: &Panel, tape: usize, name: &str, order: &[usize]) -> f64 {
        let (Point { x: across, y: down }, height) = (self.cell, self.height());
        let (x, width) = (|column: usize| panel.left + across * column as f64, across * panel.columns() as f64);
        self.body += "<g class=\"tape\">\n";
        let lettered = self.lettered;
        let shade = |&(place, symbol, quarters): &(usize, Symbol, u64)| {
            (place, (colour(order, symbol as usize), if lettered { 2 } else { quarters }))
        };
        self.fill(panel.rows.iter().map(|row| row.iter().map(shade).collect()), x(0), across, &SYMBOL_COLOURS, "cells");
        if lettered {
            let down_lines = (1..panel.columns()).map(|column| format!("M{},0v{height}", x(column)));
            let across_lines = (1..self.rows.len()).map(|row| format!("M{},{}h{width}", x(0), down * row as f64));
            let grid: String = down_lines.chain(across_lines).collect();
            self.body += &format!("<path d=\"{grid}\" stroke=\"#000\" stroke-opacity=\".14\" stroke-width=\"1\"/>\n");
            for (row, columns) in panel.rows.iter().enumerate() {
                let letter = |&(place, symbol, _): &(usize, Symbol, u64)| {
                    format!(
                        "<tspan x=\"{}\">{}</tspan>",
                        x(place) + across / 2.0,
                        escape(&self.symbols[symbol as usize])
                    )
                };
                let (letters, y) = (columns.iter().map(letter).collect::<String>(), self.middle(row) + 5.0);
                self.body += &format!("<text class=\"row\" y=\"{y}\">{letters}</text>\n");
            }
        }
        let frame = Rect::spanning(point(x(0), 0.0), point(x(0) + width, height));
        self.body += &svg::rect(frame, "fill=\"none\" stroke=\"#8a9099\" stroke-width=\"1\"");
        self.bounds = self.bounds.union(frame);

        // A mark that fills its cell would hide the symbol.
        let (size, look) = match lettered {
            true => (self.cell - point(2.0, 2.0), format!("fill=\"none\" stroke=\"{HEAD_COLOUR}\" stroke-width=\"2\"")),
            false => (point((across / 2.0).max(3.0), (down / 2.0).max(2.0)), format!("fill=\"{HEAD_COLOUR}\"")),
        };
        let mark = |(number, row): (usize, &Row)| {
            let corner = point(x(panel.column(row.bands[tape].head)) + across / 2.0, self.middle(number)) - size * 0.5;
            format!("M{0},{1}h{2}v{3}h-{2}z", corner.x, corner.y, size.x, size.y)
        };
        let marks: String = self.rows.iter().enumerate().map(mark).collect();
        self.body += &format!("\n<path class=\"heads\" d=\"{marks}\" {look}/>\n");

        let mut taken: Vec<Rect> = Vec::new();
        for cell in [0, panel.ends.1, panel.ends.0] {
            let number = format!("{}{}", if cell < 0 { "−" } else { "" }, grouped(cell.unsigned_abs()));
            let size = point(text::width(&number, SMALL_SIZE), 14.0);
            // It may not reach the next tape's scale.
            let room = (width - size.x).max(0.0) / 2.0 + 4.0;
            let offset = (x(panel.column(cell)) + across / 2.0 - frame.centre().x).clamp(-room, room);
            let place = Rect::around(point(frame.centre().x + offset, -11.0), size);
            if !taken.iter().any(|other| other.grown(3.0).overlaps(place)) {
                self.note(&number, place.centre(), 0.5, "scale");
                taken.push(place);
            }
        }
        self.note(name, point(x(0) + width.max(40.0) / 2.0, -28.0), 0.5, "heading");
        self.body += "</g>\n";
        width
    }

    /// Paints rows of places, each with a colour and its strength in quarters.
    fn fill(
        &mut self,
        rows: impl Iterator<Item = Vec<(usize, Shade)>>,
        left: f64,
        across: f64,
        colours: &[&str],
        class: &str,
    ) {
        let mut paths: BTreeMap<Shade, String> = BTreeMap::new();
        // The runs that may go on downwards, by shade, place and length, with their first rows.
        let mut open: BTreeMap<(Shade, usize, usize), usize> = BTreeMap::new();
        for (number, row) in rows.chain([Vec::new()]).enumerate() {
            let runs = row.chunk_by(|a, b| (a.0 + 1, a.1) == (b.0, b.1)).map(|run| (run[0].1, run[0].0, run.len()));
            let next = runs.map(|run| (run, open.remove(&run).unwrap_or(number))).collect();
            for ((shade, place, length), top) in std::mem::replace(&mut open, next) {
                *paths.entry(shade).or_default() += &format!("M{place},{top}h{length}v{}h-{length}z", number - top);
            }
        }
        let transform = format!("translate({left}) scale({across} {})", self.cell.y);
        self.body += &format!("<g class=\"{class}\" transform=\"{transform}\" shape-rendering=\"crispEdges\">\n");
        for ((colour, quarters), data) in paths {
            let (fill, opacity) = (colours[colour], quarters as f64 / 4.0);
            self.body += &format!("<path fill=\"{fill}\" fill-opacity=\"{opacity}\" d=\"{data}\"/>\n");
        }
        self.body += "</g>\n";
    }

    /// Lines of colours and their meanings, under everything so far.
    fn key(&mut self, heading: &str, entries: Vec<(String, &str)>) {
        let (mut at, right) = (point(0.0, self.bounds.max.y + 14.0), self.bounds.max.x.max(420.0));
        self.note(heading, at - point(8.0, 0.0), 0.0, "heading");
        for (name, colour) in entries {
            if at.x > 0.0 && at.x + 16.0 + text::width(&name, SMALL_SIZE) > right {
                at = point(0.0, at.y + 18.0);
            }
            self.body +=
                &svg::rect(Rect::around(at + point(6.0, 0.5), point(12.0, 12.0)), &format!("fill=\"{colour}\""));
            at.x += 30.0 + self.note(&name, at + point(16.0, 0.0), 1.0, "key");
        }
    }
}

/// A colour, by its place in a palette, and its strength in quarters.
type Shade = (usize, u64);

/// The distinct items: first, in their own order, the commonest, which get colours of their own.
fn by_frequency(items: impl Iterator<Item = usize>) -> Vec<usize> {
    let mut counts: BTreeMap<usize, usize> = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut order: Vec<usize> = counts.keys().copied().collect();
    order.sort_by_key(|item| std::cmp::Reverse(counts[item]));
    let own = order.len().min(SYMBOL_COLOURS.len() - 1);
    order[..own].sort_unstable();
    order
}

fn colour(order: &[usize], item: usize) -> usize {
    let shared = SYMBOL_COLOURS.len() - 1;
    order.iter().take(shared).position(|&other| other == item).unwrap_or(shared)
}

fn key(order: &[usize], names: &[String], colours: &[&'static str]) -> Vec<(String, &'static str)> {
    let name = |i: usize| match i + 1 == colours.len() && order.len() > colours.len() {
        true => format!("{} others", order.len() - i),
        false => shortened(&names[order[i]], 24),
    };
    (0..order.len().min(colours.len())).map(|i| (name(i), colours[i])).collect()
}
