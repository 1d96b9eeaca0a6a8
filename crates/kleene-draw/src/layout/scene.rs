//! Placed states, and the arrows and labels among them.
//!
//! An arrow is routed by pricing each shape it could take against everything else, found through a grid of buckets.
//! Hitting a state is forbidden; hitting a label is allowed only if that label can move. So a scene that is free of
//! overlaps stays free of them.

use std::cell::Cell;

use super::routes::{self, Route};
use super::{Arrow, Flow, HEAD, Layout, Sketch};
use crate::geometry::{Ellipse, Path, Point, Rect, point, segments_cross};

const CROSSING: f64 = 1.5;
/// The side of a bucket. The grid is `BUCKETS` square and wraps round.
const BUCKET: f64 = 40.0;
const BUCKETS: i64 = 96;
/// A thing is listed in every bucket this near, so that a piece of line need only look where its middle is.
const REACH: f64 = Path::PIECE / 2.0 + 12.0;
/// Refining stops once this many things have been looked at, which only large tangles reach.
const EFFORT: usize = 30_000_000;
/// More pieces of line than this are not worth the memory for their buckets.
const MAX_PIECES: usize = 200_000;

pub struct Scene<'a> {
    sketch: &'a Sketch,
    flow: &'a Flow,
    pub states: Vec<Ellipse>,
    /// For each arrow, a line of points that it might follow, or none.
    pub guides: Vec<Vec<Point>>,
    routes: Vec<Option<Route>>,
    labels: Vec<Option<Rect>>,
    buckets: Vec<Vec<Thing>>,
    effort: Cell<usize>,
}

#[derive(Clone, Copy)]
enum Thing {
    State(usize),
    /// A piece of an arrow's line.
    Piece(usize, Point, Point),
    Label(usize, Rect),
}

impl<'a> Scene<'a> {
    pub fn new(sketch: &'a Sketch, flow: &'a Flow, centres: Vec<Point>) -> Scene<'a> {
        let states: Vec<_> =
            centres.iter().zip(&sketch.states).map(|(&centre, &radii)| Ellipse { centre, radii }).collect();
        let mut buckets = vec![Vec::new(); (BUCKETS * BUCKETS) as usize];
        for (i, state) in states.iter().enumerate() {
            covered(state.bounds().grown(REACH)).for_each(|bucket| buckets[bucket].push(Thing::State(i)));
        }
        let count = sketch.arrows.len();
        let (guides, routes, labels) = (vec![Vec::new(); count], vec![None; count], vec![None; count]);
        Scene { sketch, flow, states, guides, routes, labels, buckets, effort: Cell::new(0) }
    }

    /// Routes every arrow of an empty scene, short ones first. False if one finds no room.
    pub fn route_all(&mut self) -> bool {
        let length = |&arrow: &usize| match self.sketch.arrows[arrow] {
            Arrow { from: None, .. } => 0,
            Arrow { from: Some(from), to, .. } if from == to => 200,
            Arrow { from: Some(from), to, .. } => (self.states[from].centre - self.states[to].centre).length() as u64,
        };
        let mut arrows: Vec<usize> = (0..self.routes.len()).collect();
        arrows.sort_by_key(length);
        arrows.into_iter().all(|arrow| self.reroute(arrow))
    }

    /// Fills an empty scene with arrows known not to collide, and refines them unless there is too much line for that.
    pub fn adopt(&mut self, arrows: Vec<(usize, Route, Option<Rect>)>) {
        if arrows.iter().map(|(_, route, _)| route.points.len()).sum::<usize>() <= MAX_PIECES {
            arrows.into_iter().for_each(|(arrow, route, label)| self.put(arrow, route, label));
            return self.refine();
        }
        for (arrow, route, label) in arrows {
            (self.routes[arrow], self.labels[arrow]) = (Some(route), label);
        }
    }

    /// Gives each arrow in turn its cheapest shape, a few times over.
    pub fn refine(&mut self) {
        for _ in 0..4 {
            let mut changed = false;
            for arrow in 0..self.routes.len() {
                changed |= self.effort.get() < EFFORT && self.reroute(arrow);
            }
            if !changed {
                break;
            }
        }
    }

    /// The cost of all arrows and labels. What two arrows cost each other counts once.
    pub fn cost(&self) -> f64 {
        let cost = |(arrow, route): (usize, &Route)| {
            let label = self.labels[arrow].and_then(|label| self.label_cost(arrow, label));
            route.cost
                + self.obstacles(arrow, route, f64::MAX).map_or(10.0, |found| found.0) / 2.0
                + label.unwrap_or(0.0)
        };
        self.routes.iter().flatten().enumerate().map(cost).sum()
    }

    pub fn finish(self) -> Layout {
        let routes = self.routes.into_iter().map(|route| route.expect("every arrow is routed")).collect::<Vec<_>>();
        let lines = routes.iter().flat_map(|route| &route.points).map(|&p| Rect::spanning(p, p));
        let boxes = self.states.iter().map(|state| state.bounds()).chain(self.labels.iter().flatten().copied());
        let bounds = boxes.chain(lines).reduce(Rect::union).unwrap_or(Rect::around(Point::default(), Point::default()));
        let arrows = routes.into_iter().map(|route| route.path).zip(self.labels).collect();
        Layout { states: self.states, arrows, bounds }
    }

    /// Adds an arrow, unchecked.
    fn put(&mut self, arrow: usize, route: Route, label: Option<Rect>) {
        for pair in route.points.windows(2) {
            for bucket in covered(Rect::spanning(pair[0], pair[1]).grown(REACH)) {
                self.buckets[bucket].push(Thing::Piece(arrow, pair[0], pair[1]));
            }
        }
        self.routes[arrow] = Some(route);
        self.set_label(arrow, label);
    }

    /// What is in a bucket. Looking counts as effort.
    fn look_in(&self, bucket: usize) -> &[Thing] {
        self.effort.update(|effort| effort + 2 + self.buckets[bucket].len());
        &self.buckets[bucket]
    }

    fn take(&mut self, arrow: usize) -> Option<(Route, Option<Rect>)> {
        let route = self.routes[arrow].take()?;
        for pair in route.points.windows(2) {
            for bucket in covered(Rect::spanning(pair[0], pair[1]).grown(REACH)) {
                self.look_in(bucket);
                self.buckets[bucket].retain(|thing| !matches!(*thing, Thing::Piece(owner, ..) if owner == arrow));
            }
        }
        Some((route, self.set_label(arrow, None)))
    }

    /// Returns where the label was.
    fn set_label(&mut self, arrow: usize, label: Option<Rect>) -> Option<Rect> {
        let old = std::mem::replace(&mut self.labels[arrow], label);
        for bucket in old.into_iter().flat_map(|rect| covered(rect.grown(REACH))) {
            self.buckets[bucket].retain(|thing| !matches!(*thing, Thing::Label(owner, _) if owner == arrow));
        }
        if let Some(rect) = label {
            covered(rect.grown(REACH)).for_each(|bucket| self.buckets[bucket].push(Thing::Label(arrow, rect)));
        }
        old
    }

    /// Gives an arrow a cheaper shape than it has, if one fits, and otherwise its label the best place.
    fn reroute(&mut self, arrow: usize) -> bool {
        let mut limit = f64::MAX;
        if let Some(route) = &self.routes[arrow] {
            let (label_cost, label) = self.best_label(arrow).unwrap_or((1.0, self.labels[arrow]));
            limit =
                route.cost + self.obstacles(arrow, route, f64::MAX).map_or(1e6, |found| found.0) + label_cost - 0.01;
            self.set_label(arrow, label);
        }
        let mut options = Vec::new();
        for route in self.shapes(arrow) {
            self.effort.update(|effort| effort + 4 * route.points.len());
            if let Some((cost, displaced)) = self.obstacles(arrow, &route, limit - route.cost) {
                options.push((route.cost + cost, route, displaced));
            }
        }
        if options.is_empty() {
            return false;
        }
        options.sort_by(|a, b| a.0.total_cmp(&b.0));
        let old = self.take(arrow);
        let mut best = None;
        for (cost, route, displaced) in options {
            if cost >= limit {
                break;
            }
            if let Some((extra, labels)) =
                self.try_out(arrow, &route, &displaced).filter(|found| cost + found.0 < limit)
            {
                limit = cost + extra;
                best = Some((route, labels));
            }
        }
        let changed = best.is_some();
        if let Some((route, labels)) = best {
            self.put(arrow, route, None);
            labels.into_iter().for_each(|(owner, label)| _ = self.set_label(owner, label));
        } else if let Some((route, label)) = old {
            self.put(arrow, route, label);
        }
        changed
    }

    fn shapes(&self, arrow: usize) -> Vec<Route> {
        let Arrow { from, to, .. } = self.sketch.arrows[arrow];
        match from {
            None => routes::starts(self.states[to]),
            Some(from) if from == to => routes::self_loops(self.states[to]),
            Some(from) => {
                let mut shapes =
                    routes::arcs(self.states[from], self.states[to], self.flow.links.contains(&(to, from)));
                if !self.guides[arrow].is_empty() {
                    shapes.extend(routes::guided(self.states[from], self.states[to], &self.guides[arrow]));
                }
                shapes
            }
        }
    }

    /// Where an absent arrow's label and the labels it displaces would go, and at what cost. Leaves the scene as it was.
    fn try_out(&mut self, arrow: usize, route: &Route, displaced: &[usize]) -> Option<(f64, Vec<Placed>)> {
        self.put(arrow, route.clone(), None);
        let old: Vec<Placed> = displaced.iter().map(|&owner| (owner, self.set_label(owner, None))).collect();
        let mut placed = Vec::new();
        let cost = displaced.iter().chain([&arrow]).try_fold(0.0, |sum, &owner| {
            let (cost, label) = self.best_label(owner)?;
            self.set_label(owner, label);
            placed.push((owner, label));
            Some(sum + cost)
        });
        self.take(arrow);
        old.into_iter().for_each(|(owner, label)| _ = self.set_label(owner, label));
        Some((cost?, placed))
    }

    /// What a route pays for the things in its way, and whose labels it hits. `None` if it is barred or over `limit`.
    fn obstacles(&self, arrow: usize, route: &Route, limit: f64) -> Option<(f64, Vec<usize>)> {
        let Arrow { from, to, .. } = self.sketch.arrows[arrow];
        let (mut cost, mut displaced) = (0.0, Vec::new());
        let tip = route.path.end();
        for pair in route.points.windows(2) {
            let (a, b, middle) = (pair[0], pair[1], pair[0].towards(pair[1], 0.5));
            let (length, near) = ((b - a).length(), Rect::spanning(a, b).grown(8.0));
            for thing in self.look_in(bucket(cell(middle.x), cell(middle.y))) {
                match *thing {
                    Thing::State(state) => {
                        let (shape, own) = (self.states[state], state == to || Some(state) == from);
                        if shape.grown(if own { -1.0 } else { 5.0 }).meets_segment(a, b) {
                            return None;
                        } else if !own && shape.grown(12.0).contains(middle) {
                            cost += length / 40.0;
                        }
                    }
                    Thing::Label(owner, rect) if owner != arrow => {
                        if rect.grown(2.5).meets_segment(a, b) && !displaced.contains(&owner) {
                            displaced.push(owner);
                        } else if rect.grown(7.0).meets_segment(a, b) {
                            cost += length / 150.0;
                        }
                    }
                    Thing::Piece(owner, c, d) if owner != arrow && near.overlaps(Rect::spanning(c, d)) => {
                        if segments_cross(a, b, c, d) {
                            cost += CROSSING;
                        }
                        // Lines that run together are hard to follow, and an arrowhead needs room.
                        let distance = middle.distance_to_segment(c, d);
                        if distance < 6.0 && (b - a).unit().dot((d - c).unit()).abs() > 0.9 {
                            cost += (6.0 - distance) * length / 120.0;
                        }
                        if b == tip {
                            cost += (HEAD - 2.0 - tip.distance_to_segment(c, d)).max(0.0) / 6.0;
                        }
                    }
                    _ => {}
                }
            }
            if cost >= limit || displaced.len() > 4 {
                return None;
            }
        }
        (route.length > 2.0 * HEAD).then_some((cost, displaced))
    }

    /// The best free place beside an arrow: near its middle, on the outside of its bend, or else above it.
    fn best_label(&self, arrow: usize) -> Option<(f64, Option<Rect>)> {
        let Arrow { from, to, label } = self.sketch.arrows[arrow];
        let Some(size) = label else { return Some((0.0, None)) };
        let route = self.routes[arrow].as_ref()?;
        let chord = (route.path.end() - route.points[0]).unit();
        let bulge = (route.along(0.5).0 - route.points[0]).dot(chord.left());
        let outside = if bulge.abs() > 1.0 { bulge.signum() } else { chord.left().dot(point(0.01, -1.0)).signum() };
        let is_loop = from == Some(to);
        let shares = [0.5_f64, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82, 0.1, 0.9];
        let mut best: Option<(f64, Option<Rect>)> = None;
        for &share in &shares[..if is_loop { 5 } else { shares.len() }] {
            let (at, direction) = route.along(share);
            for &side in &[outside, -outside][..if is_loop { 1 } else { 2 }] {
                let base =
                    (share - 0.5).abs() * if is_loop { 3.0 } else { 1.0 } + if side == outside { 0.0 } else { 0.12 };
                if best.is_some_and(|best| best.0 <= base) {
                    continue;
                }
                let normal = direction.left() * side;
                let rect = Rect::around(at + normal * (Rect::around(at, size).reach(normal) + 2.5), size);
                if let Some(cost) = self.label_cost(arrow, rect).filter(|c| best.is_none_or(|best| base + c < best.0)) {
                    best = Some((base + cost, Some(rect)));
                }
            }
        }
        best
    }

    /// What a label pays for being near things it could be taken to belong to. `None` if it touches anything.
    fn label_cost(&self, arrow: usize, rect: Rect) -> Option<f64> {
        let (mut cost, mut own, mut foreign) = (0.0_f64, f64::MAX, f64::MAX);
        for thing in covered(rect).flat_map(|bucket| self.look_in(bucket)) {
            match *thing {
                Thing::State(state) => {
                    let shape = self.states[state];
                    if shape.grown(3.0).contains(rect.nearest(shape.centre)) {
                        return None;
                    }
                }
                Thing::Label(owner, other) if owner != arrow && rect.grown(7.0).overlaps(other) => {
                    if rect.grown(2.0).overlaps(other) {
                        return None;
                    }
                    cost = cost.max(0.3);
                }
                Thing::Piece(owner, a, b) if rect.grown(20.0).meets_segment(a, b) => {
                    let nearest = if owner == arrow { &mut own } else { &mut foreign };
                    *nearest = nearest.min(rect.centre().distance_to_segment(a, b));
                    let is_tip = self.routes[owner].as_ref().is_some_and(|route| route.path.end() == b);
                    let head = Rect::around(b + (a - b).unit() * (0.7 * HEAD), point(HEAD, HEAD));
                    if rect.grown(if owner == arrow { 1.0 } else { 2.5 }).meets_segment(a, b)
                        || (is_tip && rect.overlaps(head))
                    {
                        return None;
                    } else if owner != arrow && rect.grown(11.0).meets_segment(a, b) {
                        cost = cost.max(if rect.grown(6.0).meets_segment(a, b) { 0.7 } else { 0.25 });
                    }
                }
                _ => {}
            }
        }
        Some(if foreign < own + 2.0 && foreign < f64::MAX { cost + 2.0 * CROSSING } else { cost })
    }
}

/// An arrow and the place of its label.
type Placed = (usize, Option<Rect>);

fn cell(coordinate: f64) -> i64 {
    (coordinate / BUCKET).floor() as i64
}

fn bucket(x: i64, y: i64) -> usize {
    (y.rem_euclid(BUCKETS) * BUCKETS + x.rem_euclid(BUCKETS)) as usize
}

/// The buckets that a box touches.
fn covered(rect: Rect) -> impl Iterator<Item = usize> {
    (cell(rect.min.y)..=cell(rect.max.y))
        .flat_map(move |y| (cell(rect.min.x)..=cell(rect.max.x)).map(move |x| bucket(x, y)))
}
