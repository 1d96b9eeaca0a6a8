//! Where everything goes: sizes in, positions and curves out.
//!
//! Several layouts are made and the cheapest wins, cost being length, bends, crossings, crowding and flow against
//! the reading direction. The [`layered`] ones reserve room for every arrow and label, so they always succeed. Small
//! graphs also try the [`compact`] placements that books use, which are dropped if some arrow finds no room.
//!
//! In every layout no two states overlap, no arrow runs through a state, and no label touches anything. Nothing
//! depends on a clock or on an unseeded generator.

mod compact;
mod heights;
mod layered;
mod order;
mod ranks;
mod routes;
mod scene;

use std::collections::BTreeSet;

use crate::geometry::{Ellipse, Path, Point, Rect};
use scene::Scene;

/// The length of an arrowhead, for which arrows leave room.
pub const HEAD: f64 = 10.0;
/// The share of its cost that a layout pays if it shows how the machine is built.
const CLARITY: f64 = 0.62;

/// What is to be laid out.
#[derive(Debug)]
pub struct Sketch {
    /// The radii of each state.
    pub states: Vec<Point>,
    pub arrows: Vec<Arrow>,
}

#[derive(Clone, Copy, Debug)]
pub struct Arrow {
    /// `None` for the arrow that marks a start state.
    pub from: Option<usize>,
    pub to: usize,
    /// The size of the label.
    pub label: Option<Point>,
}

/// States and arrows in the order of the sketch.
#[derive(Debug)]
pub struct Layout {
    pub states: Vec<Ellipse>,
    /// Each path goes from outline to outline.
    pub arrows: Vec<(Path, Option<Rect>)>,
    /// A box round all of it.
    pub bounds: Rect,
}

pub fn layout(sketch: &Sketch) -> Layout {
    let flow = Flow::new(sketch);
    let (rankings, placements) = (ranks::rankings(&flow), compact::placements(&flow));
    if let ([ranks], []) = (&rankings[..], &placements[..]) {
        return layered::scene(sketch, &flow, ranks).finish();
    }
    let cost = |scene: &Scene| scene.cost() + flow.cost(scene);
    let layered = rankings.iter().map(|ranks| {
        let scene = layered::scene(sketch, &flow, ranks);
        // Layers take more line than a grid, but show the structure of a machine that mostly runs one way.
        let backward = flow.links.iter().filter(|&&(from, to)| ranks[from] > ranks[to]).count();
        (cost(&scene) * if 5 * backward <= flow.links.len() { CLARITY } else { 1.0 }, scene)
    });
    let compact = placements.iter().flat_map(|placement| compact::scenes(sketch, &flow, placement));
    // So does a row, for a machine that advances one state at a time and otherwise falls back.
    let is_chain = flow.order.len() > 3 && flow.order.iter().enumerate().all(|(i, &state)| flow.depth[state] == i);
    let is_row = |scene: &Scene| scene.states.iter().all(|state| state.centre.y == 0.0);
    let compact = compact.map(|scene| (cost(&scene) * if is_chain && is_row(&scene) { CLARITY } else { 1.0 }, scene));
    let scored = layered.chain(compact);
    scored.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is always a layered layout").1.finish()
}

impl Arrow {
    /// Its two states, unless it is a loop or a start arrow.
    fn link(&self) -> Option<(usize, usize)> {
        self.from.filter(|&from| from != self.to).map(|from| (from, self.to))
    }
}

/// The bare graph, and the order in which a reader meets its states.
struct Flow {
    starts: Vec<usize>,
    /// The arrows between different states.
    links: BTreeSet<(usize, usize)>,
    successors: Vec<Vec<usize>>,
    /// All states, breadth first from the start states and then from those not reached.
    order: Vec<usize>,
    /// How many arrows from where that search began.
    depth: Vec<usize>,
    /// Whether some path leads from one state to another.
    reaches: Vec<Vec<bool>>,
}

impl Flow {
    fn new(sketch: &Sketch) -> Flow {
        let count = sketch.states.len();
        let starts: Vec<usize> = sketch.arrows.iter().filter(|a| a.from.is_none()).map(|a| a.to).collect();
        let mut successors = vec![Vec::new(); count];
        for (from, to) in sketch.arrows.iter().filter_map(Arrow::link) {
            successors[from].push(to);
        }
        let (mut order, mut depth) = (starts.clone(), vec![usize::MAX; count]);
        starts.iter().for_each(|&start| depth[start] = 0);
        for next in 0..count {
            if next == order.len() {
                let root = depth.iter().position(|&d| d == usize::MAX).expect("fewer states met than there are");
                depth[root] = 0;
                order.push(root);
            }
            let state = order[next];
            for &to in &successors[state] {
                if depth[to] == usize::MAX {
                    depth[to] = depth[state] + 1;
                    order.push(to);
                }
            }
        }
        let reached = |from: usize| {
            let (mut seen, mut stack) = (vec![false; count], vec![from]);
            while let Some(state) = stack.pop() {
                stack.extend(successors[state].iter().filter(|&&to| !std::mem::replace(&mut seen[to], true)));
            }
            seen
        };
        let reaches = (0..count).map(reached).collect();
        Flow {
            starts,
            links: sketch.arrows.iter().filter_map(Arrow::link).collect(),
            successors,
            order,
            depth,
            reaches,
        }
    }

    /// The cost of not pointing right, for an arrow along `step` that leads away from the start or has no way back.
    fn against(&self, from: usize, to: usize, step: Point) -> f64 {
        match step.x {
            _ if self.depth[to] <= self.depth[from] && self.reaches[to][from] => 0.0,
            x if x < -0.01 => 1.6,
            x if x < 0.01 => 0.6,
            _ => 0.0,
        }
    }

    fn cost(&self, scene: &Scene) -> f64 {
        let step = |from: usize, to: usize| scene.states[to].centre - scene.states[from].centre;
        let left = scene.states.iter().map(|state| state.centre.x).fold(f64::MAX, f64::min);
        let indent = self.starts.first().map_or(0.0, |&start| (scene.states[start].centre.x - left) / 4.0);
        // Pages and screens have more room across than down.
        let size =
            scene.states.iter().map(|state| state.bounds()).reduce(Rect::union).map_or(Point::default(), Rect::size);
        let tallness = (size.y - 0.8 * size.x - 60.0).max(0.0) / 50.0;
        indent + tallness + self.links.iter().map(|&(from, to)| self.against(from, to, step(from, to))).sum::<f64>()
    }
}
