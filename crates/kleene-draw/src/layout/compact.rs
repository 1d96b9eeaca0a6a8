//! The placements that books use for small machines: a row, a ring, and tidy arrangements on a grid.
//!
//! The grid is searched by simulated annealing with fixed seeds, pricing every arrow as a straight line. Positions
//! are in half steps, so that three states can make a triangle.

use super::scene::Scene;
use super::{Flow, Sketch};
use crate::geometry::{Point, point, segments_cross};

const MAX_STATES: usize = 40;
const MAX_ARROWS: usize = 130;

/// Places for the states, in half steps; none if the graph is large.
pub fn placements(flow: &Flow) -> Vec<Vec<Point>> {
    let count = flow.order.len();
    if !(2..=MAX_STATES).contains(&count) || flow.links.len() > MAX_ARROWS {
        return Vec::new();
    }
    let mut placements = Vec::new();
    if (5..=10).contains(&count) {
        let spoke = point(-1.0 / (std::f64::consts::PI / count as f64).sin(), 0.0);
        placements.push(arrange(flow, |i| spoke.turned(-360.0 * i as f64 / count as f64)));
        // A nearly complete graph crosses itself anyway, and is easiest to read when it does so symmetrically.
        if 5 * flow.links.len() >= 4 * count * (count - 1) {
            placements[0].iter_mut().for_each(|place| *place = *place * 1.6);
            return placements;
        }
    }
    placements.push(arrange(flow, |i| point(2.0 * i as f64, 0.0)));
    for seed in 0..(count - 2).min(if count > 20 { 3 } else { 6 }) {
        let placement = Annealer::new(flow).run(seed as u64);
        if !placements.contains(&placement) {
            placements.push(placement);
        }
    }
    placements
}

/// A placement at the two smallest scales at which every arrow finds room.
pub fn scenes<'a>(sketch: &'a Sketch, flow: &'a Flow, placement: &[Point]) -> impl Iterator<Item = Scene<'a>> {
    let radii = sketch.states.iter().fold(Point::default(), |a, b| point(a.x.max(b.x), a.y.max(b.y)));
    let labels = sketch.arrows.iter().filter(|arrow| arrow.link().is_some()).filter_map(|arrow| arrow.label);
    let label = labels.map(|size| size.x).fold(0.0, f64::max);
    let half_step = point(radii.x + (label / 2.0 + 18.0).max(33.0), radii.y + (label / 4.0 + 18.0).max(30.0));
    let routed = move |scale: f64| {
        let centres = placement.iter().map(|p| point(p.x * half_step.x, p.y * half_step.y) * scale);
        let mut scene = Scene::new(sketch, flow, centres.collect());
        scene.route_all().then(|| {
            scene.refine();
            scene
        })
    };
    [1.0, 1.35, 1.8, 2.5].into_iter().filter_map(routed).take(2)
}

/// Puts the `i`th state that a reader meets at `place(i)`.
fn arrange(flow: &Flow, place: impl Fn(usize) -> Point) -> Vec<Point> {
    let mut places = vec![Point::default(); flow.order.len()];
    flow.order.iter().enumerate().for_each(|(i, &state)| places[state] = place(i));
    places
}

struct Annealer<'a> {
    flow: &'a Flow,
    /// Each pair of neighbours once, and the number of arrows between them.
    pairs: Vec<(usize, usize, f64)>,
    places: Vec<Point>,
}

impl Annealer<'_> {
    fn new(flow: &Flow) -> Annealer<'_> {
        let opposed = |a: usize, b: usize| flow.links.contains(&(b, a));
        let once = flow.links.iter().filter(|&&(a, b)| a < b || !opposed(a, b));
        let pairs = once.map(|&(a, b)| (a, b, if opposed(a, b) { 2.0 } else { 1.0 })).collect();
        let rows = (flow.order.len() / 2).isqrt().max(1);
        let places = arrange(flow, |i| point(2.0 * i.div_ceil(rows) as f64, 2.0 * (i % rows) as f64));
        Annealer { flow, pairs, places }
    }

    fn run(mut self, seed: u64) -> Vec<Point> {
        let mut state = seed;
        let mut random = move |below: usize| {
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            (state >> 33) as usize % below
        };
        let count = self.places.len();
        let moves = 900 * count;
        for done in 0..moves {
            let warmth = 1.0 - done as f64 / moves as f64;
            let temperature = 0.02 + 1.6 * warmth * warmth;
            let (mover, anchor) = (random(count), if random(3) == 0 { Some(random(count)) } else { None });
            let step = point(random(5) as f64 - 2.0, random(5) as f64 - 2.0);
            let (old, new) = (self.places[mover], self.places[anchor.unwrap_or(mover)] + step);
            // A state may move to a free place, or trade places with another.
            let mut close =
                (0..count).filter(|&s| s != mover && (self.places[s] - new).dot(self.places[s] - new) < 4.0);
            let moved = match (close.next(), close.next()) {
                (None, _) => [mover, mover],
                (Some(other), None) if self.places[other] == new => [mover, other],
                _ => continue,
            };
            let before = self.cost(moved);
            self.places[moved[1]] = old;
            self.places[mover] = new;
            let tolerated = -temperature * ((random(1 << 20) + 1) as f64 / f64::from(1 << 20)).ln();
            if self.cost(moved) - before > tolerated {
                self.places[moved[1]] = new;
                self.places[mover] = old;
            }
        }
        // Of two mirror images, the one whose first step off the line goes up.
        let origin = self.places[self.flow.order[0]];
        let rise = self.flow.order.iter().map(|&state| self.places[state].y - origin.y).find(|&y| y != 0.0);
        let flip = -rise.unwrap_or(1.0).signum();
        self.places.iter().map(|&p| point(p.x - origin.x, (p.y - origin.y) * flip)).collect()
    }

    /// The part of the cost that depends on where the `moved` states are.
    fn cost(&self, moved: [usize; 2]) -> f64 {
        let (places, flow) = (&self.places, self.flow);
        let has_moved = |state: usize| state == moved[0] || state == moved[1];
        let blocks = |state: usize, a: usize, b: usize| {
            let (chord, offset) = (places[b] - places[a], places[state] - places[a]);
            let (along, square) = (offset.dot(chord), chord.dot(chord));
            along > 0.0 && along < square && chord.cross(offset).powi(2) < 0.4 * square
        };
        let mut cost = 0.0;
        for &(a, b, arrows) in &self.pairs {
            if !has_moved(a) && !has_moved(b) {
                let blockers = moved[usize::from(moved[0] == moved[1])..].iter().filter(|&&state| blocks(state, a, b));
                cost += 1.3 * arrows * blockers.count() as f64;
                continue;
            }
            let step = places[b] - places[a];
            let slant = if step.y == 0.0 {
                0.0
            } else if step.x == 0.0 {
                0.1
            } else {
                0.2
            };
            cost +=
                arrows * (0.5 * step.length() + 1.3 * (0..places.len()).filter(|&s| blocks(s, a, b)).count() as f64);
            cost += slant + flow.against(a, b, step) + if arrows > 1.0 { flow.against(b, a, step * -1.0) } else { 0.0 };
            for &(c, d, others) in &self.pairs {
                if c != a && c != b && d != a && d != b && segments_cross(places[a], places[b], places[c], places[d]) {
                    // A crossing of two moved pairs is met twice.
                    cost += arrows * others * if has_moved(c) || has_moved(d) { 0.9 } else { 1.8 };
                }
            }
        }
        // Start states belong on the left edge, and a slight pull keeps unconnected parts together.
        let left = places.iter().map(|p| p.x).fold(f64::MAX, f64::min);
        let first = places[flow.order[0]];
        cost + flow
            .starts
            .iter()
            .map(|&start| (1.5 + 0.3 * self.pairs.len() as f64) * (places[start].x - left))
            .sum::<f64>()
            + places.iter().map(|p| 0.01 * (p.x - first.x).abs() + 0.04 * (p.y - first.y).abs()).sum::<f64>()
    }
}
