//! The layered layout of Sugiyama, Tagawa and Toda, from left to right.
//!
//! States stand in the even columns and labels in the odd ones. An arrow has a slot of its own in each column that it
//! passes, runs level within a column, and changes height only in the empty gaps between columns, so it cannot hit
//! anything. The scene then swaps those cautious routes for plainer ones wherever there is room.

use super::routes::{self, Route};
use super::scene::Scene;
use super::{Flow, HEAD, Sketch, heights, order};
use crate::geometry::{Curve, Ellipse, Path, Point, Rect, point};

pub const LEFT: usize = 0;
pub const RIGHT: usize = 1;
/// Between a line and its label.
const LABEL_GAP: f64 = 3.0;

pub struct Columns {
    /// The states come first, under their own numbers.
    pub slots: Vec<Slot>,
    /// The slots of each column, top first.
    pub columns: Vec<Vec<usize>>,
}

/// Room in a column for a state or an arrow.
#[derive(Default)]
pub struct Slot {
    column: usize,
    pub row: usize,
    width: f64,
    /// The room needed over and under its centre line.
    pub above: f64,
    pub below: f64,
    /// Whether it belongs to an arrow that skips a layer.
    pub passing: bool,
    /// The neighbours in the columns to the [`LEFT`] and [`RIGHT`].
    pub links: [Vec<usize>; 2],
}

/// The slots of one arrow from left to right, its states included.
struct Chain {
    arrow: usize,
    slots: Vec<usize>,
    label: usize,
}

pub fn scene<'a>(sketch: &'a Sketch, flow: &'a Flow, ranks: &[usize]) -> Scene<'a> {
    let (mut columns, chains) = Columns::new(sketch, flow, ranks);
    order::untangle(&mut columns);
    let heights = heights::heights(&columns);
    let bands = columns.bands(&heights);
    let band = |slot: usize| bands[columns.slots[slot].column];
    let centre = |slot: usize| point((band(slot).0 + band(slot).1) / 2.0, heights[slot]);
    let mut scene = Scene::new(sketch, flow, (0..ranks.len()).map(centre).collect());

    // The arrows on one side of a state meet it at heights of their own, in the order of their slots.
    let port = |shape: Ellipse, state: usize, side: usize, next: usize| {
        let links = &columns.slots[state].links[side];
        let above = links.iter().filter(|&&other| columns.slots[other].row < columns.slots[next].row).count();
        let sine = (above as f64 - (links.len() - 1) as f64 / 2.0) * (1.7 / links.len() as f64).min(0.5);
        let cosine = (1.0 - sine * sine).sqrt() * if side == LEFT { -1.0 } else { 1.0 };
        shape.centre + point(cosine * shape.radii.x, sine * shape.radii.y)
    };
    let mut arrows = Vec::new();
    for Chain { arrow, slots, label } in chains {
        let (first, last) = (slots[0], slots[slots.len() - 1]);
        let start = port(scene.states[first], first, RIGHT, slots[1]);
        let end = port(scene.states[last], last, LEFT, slots[slots.len() - 2]);
        let mut levels = vec![(start, point(band(first).1, start.y))];
        let inner = slots[1..slots.len() - 1].iter();
        levels.extend(inner.map(|&slot| (point(band(slot).0, heights[slot]), point(band(slot).1, heights[slot]))));
        levels.push((point(band(last).0, end.y), end));
        let mut guide: Vec<Point> = slots.iter().map(|&slot| centre(slot)).collect();
        let mut path = stairs(&levels);
        if sketch.arrows[arrow].to == first {
            path = path.reversed();
            guide.reverse();
        }
        let size = sketch.arrows[arrow].label;
        let label = size.map(|size| Rect::around(centre(label) - point(0.0, size.y / 2.0 + LABEL_GAP), size));
        arrows.push((arrow, Route::new(path, 2.5), label));
        scene.guides[arrow] = guide;
    }
    for (i, arrow) in sketch.arrows.iter().enumerate().filter(|(_, arrow)| arrow.link().is_none()) {
        let shape = scene.states[arrow.to];
        let route = match arrow.from {
            Some(_) => routes::self_loop(shape, 90.0),
            None => routes::start(shape, if ranks[arrow.to] == 0 { 180.0 } else { 270.0 }),
        };
        let top = shape.centre - point(0.0, shape.radii.y + routes::LOOP_HEIGHT + LABEL_GAP);
        arrows.push((i, route, arrow.label.map(|size| Rect::around(top - point(0.0, size.y / 2.0), size))));
    }
    scene.adopt(arrows);
    scene
}

/// Level stretches joined by S-curves.
fn stairs(levels: &[(Point, Point)]) -> Path {
    let (mut curves, mut start) = (Vec::new(), levels[0].0);
    for pair in levels.windows(2) {
        let (a, b) = (pair[0].1, pair[1].0);
        if (a.y - b.y).abs() > 0.01 {
            let middle = (a.x + b.x) / 2.0;
            curves.extend([Curve::line(start, a), Curve([a, point(middle, a.y), point(middle, b.y), b])]);
            start = b;
        }
    }
    curves.push(Curve::line(start, levels[levels.len() - 1].1));
    Path(curves)
}

impl Columns {
    fn new(sketch: &Sketch, flow: &Flow, ranks: &[usize]) -> (Columns, Vec<Chain>) {
        let state = |(radii, rank): (&Point, &usize)| {
            let (width, room) = (2.0 * (radii.x + HEAD), radii.y + 18.0);
            Slot { column: 2 * rank, width, above: room, below: room, ..Slot::default() }
        };
        let mut slots: Vec<Slot> = sketch.states.iter().zip(ranks).map(state).collect();
        let mut chains = Vec::new();
        let mut arrows: Vec<_> = sketch.arrows.iter().enumerate().collect();
        // Long arrows begin below the rest, clear of the loops; of two opposite arrows, the forward one is on top.
        arrows.sort_by_key(|(_, a)| {
            a.link().map(|(from, to)| (ranks[from].abs_diff(ranks[to]), ranks[from] > ranks[to]))
        });
        for (i, arrow) in arrows {
            let size = arrow.label.unwrap_or_default();
            let Some((from, to)) = arrow.link() else {
                let slot = &mut slots[arrow.to];
                if arrow.from.is_some() {
                    slot.above += routes::LOOP_HEIGHT + size.y - 8.0;
                    slot.width = slot.width.max(size.x + 8.0);
                } else if slot.column > 0 {
                    slot.below += routes::START_LENGTH;
                }
                continue;
            };
            let (left, right) = if ranks[from] < ranks[to] { (from, to) } else { (to, from) };
            let passing = ranks[right] - ranks[left] > 1;
            let mut chain = vec![left];
            for column in 2 * ranks[left] + 1..2 * ranks[right] {
                chain.push(slots.len());
                slots.push(Slot { column, width: 8.0, above: 7.0, below: 7.0, passing, ..Slot::default() });
            }
            chain.push(right);
            for pair in chain.windows(2) {
                slots[pair[0]].links[RIGHT].push(pair[1]);
                slots[pair[1]].links[LEFT].push(pair[0]);
            }
            let label = chain[((chain.len() - 2) / 2) | 1];
            slots[label].above += size.y + LABEL_GAP;
            slots[label].width += size.x;
            chains.push(Chain { arrow: i, slots: chain, label });
        }
        let mut columns = vec![Vec::new(); slots.iter().map(|slot| slot.column + 1).max().unwrap_or(0)];
        for slot in flow.order.iter().copied().chain(ranks.len()..slots.len()) {
            slots[slot].row = columns[slots[slot].column].len();
            columns[slots[slot].column].push(slot);
        }
        (Columns { slots, columns }, chains)
    }

    /// Brings the slots' rows up to date with a column's order.
    pub fn renumber(&mut self, column: usize) {
        self.columns[column].iter().enumerate().for_each(|(row, &slot)| self.slots[slot].row = row);
    }

    /// The left and right of each column. A gap is wider where arrows climb further.
    fn bands(&self, heights: &[f64]) -> Vec<(f64, f64)> {
        let mut x = 0.0;
        let band = |column: &Vec<usize>| {
            let width = column.iter().map(|&slot| self.slots[slot].width).fold(0.0, f64::max);
            let climbs = column.iter().flat_map(|&a| self.slots[a].links[RIGHT].iter().map(move |&b| (a, b)));
            let climb = climbs.map(|(a, b)| (heights[a] - heights[b]).abs()).fold(0.0, f64::max);
            let left = x;
            x += width + (0.22 * climb).clamp(11.0, 160.0);
            (left, left + width)
        };
        self.columns.iter().map(band).collect()
    }
}
