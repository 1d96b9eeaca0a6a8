//! The shapes an arrow may take, each with a cost for how far it is from the plainest.

use crate::geometry::{Curve, Ellipse, Path, Point, point};

/// How far a loop rises over its state, at most.
pub const LOOP_HEIGHT: f64 = 30.0;
pub const START_LENGTH: f64 = 30.0;

#[derive(Clone)]
pub struct Route {
    pub path: Path,
    /// The path, flattened.
    pub points: Vec<Point>,
    pub length: f64,
    /// What the shape costs, before any obstacle. The unit is a hundred pixels of line.
    pub cost: f64,
}

impl Route {
    pub fn new(path: Path, oddness: f64) -> Route {
        let points = path.flattened();
        let length = points.windows(2).map(|pair| (pair[1] - pair[0]).length()).sum::<f64>();
        Route { path, points, length, cost: oddness + length / 100.0 }
    }

    /// The point at a share of the length, and the direction there.
    pub fn along(&self, share: f64) -> (Point, Point) {
        let at = |mut rest: f64| {
            for pair in self.points.windows(2) {
                let piece = (pair[1] - pair[0]).length();
                if rest < piece {
                    return pair[0].towards(pair[1], rest / piece);
                }
                rest -= piece;
            }
            self.path.end()
        };
        let distance = share * self.length;
        (at(distance), (at(distance + 3.0) - at(distance - 3.0)).unit())
    }
}

/// Start arrows from all round a state.
pub fn starts(state: Ellipse) -> Vec<Route> {
    [180.0, 135.0, 225.0, 90.0, 270.0].map(|angle| start(state, angle)).into()
}

/// A start arrow that comes from an angle, in degrees anticlockwise from the right.
pub fn start(state: Ellipse, angle: f64) -> Route {
    let out = point(1.0, 0.0).turned(angle);
    let tip = state.rim(out);
    Route::new(Path(vec![Curve::line(tip + out * START_LENGTH, tip)]), (angle - 180.0).abs() / 15.0)
}

/// Loops all round a state.
pub fn self_loops(state: Ellipse) -> Vec<Route> {
    [90, 270, 0, 180, 45, 135, 315, 225, 68, 112, 292, 248, 22, 158, 338, 202]
        .map(|a| self_loop(state, a.into()))
        .into()
}

/// A clockwise loop that points at an angle, in degrees anticlockwise from the right.
pub fn self_loop(state: Ellipse, angle: f64) -> Route {
    let ray = point(1.0, 0.0).turned(angle);
    let base = state.rim(point(ray.x * state.radii.x, ray.y * state.radii.y));
    let out = point(ray.x / state.radii.x, ray.y / state.radii.y).unit();
    let foot = |side: f64| state.rim(base + out.left() * (9.0 * side) - state.centre);
    let handle = |side: f64| base + out * (LOOP_HEIGHT * 4.0 / 3.0) + out.left() * (25.0 * side);
    let oddness = match angle as u32 {
        90 => 0.0,
        270 => 0.15,
        0 | 180 => 0.3,
        other if other % 45 == 0 => 0.45,
        _ => 0.6,
    };
    Route::new(Path(vec![Curve([foot(1.0), handle(1.0), handle(-1.0), foot(-1.0)])]), oddness)
}

/// A straight line and arcs to either side. One of two `opposed` arrows prefers a slight arc to its left.
pub fn arcs(from: Ellipse, to: Ellipse, opposed: bool) -> Vec<Route> {
    let chord = to.centre - from.centre;
    let arc = |angle: f64, fullness: f64, oddness: f64| {
        // With a fullness of one this is close to an arc of a circle.
        let handle = chord * (fullness / (3.0 * (angle / 2.0).to_radians().cos().powi(2)));
        let curve =
            Curve([from.centre, from.centre + handle.turned(angle), to.centre - handle.turned(-angle), to.centre]);
        Route::new(Path(vec![curve]).leaving(from).entering(to), oddness)
    };
    let mut routes = vec![arc(0.0, 1.0, if opposed { 1.2 } else { 0.0 })];
    let slightest = if chord.length() > 170.0 { 13.0 } else { 22.0 };
    // A long arrow may not swing far out to avoid a few crossings.
    let steepest = (45_000.0 / chord.length()).max(32.0);
    for angle in
        [13.0, 22.0, 32.0, 43.0, 56.0, 72.0, 90.0].into_iter().filter(|angle| (slightest..=steepest).contains(angle))
    {
        for (side, extra) in [(1.0, 0.0), (-1.0, if opposed { 0.2 } else { 0.02 })] {
            routes.push(arc(side * angle, 1.0, 0.25 + angle / 100.0 + extra));
            if angle > 40.0 && chord.length() > 250.0 {
                routes.push(arc(side * angle, 0.5, 0.45 + angle / 100.0 + extra));
            }
        }
    }
    routes
}

/// Smooth curves that follow a line of points from centre to centre, some loosely and some closely.
pub fn guided(from: Ellipse, to: Ellipse, guide: &[Point]) -> Vec<Route> {
    let route = |&(tolerance, radius): &(f64, f64)| {
        let mut corners = vec![guide[0]];
        simplify(guide, tolerance, &mut corners);
        let oddness = 0.8 + 0.1 * corners.len().min(8) as f64 + 12.0 / radius;
        (corners.len() > 2).then(|| Route::new(rounded(&corners, radius).leaving(from).entering(to), oddness))
    };
    [(45.0, 300.0), (18.0, 200.0), (8.0, 100.0), (2.0, 60.0), (2.0, 28.0)].iter().filter_map(route).collect()
}

/// Douglas and Peucker's simplification; the first point is left out.
fn simplify(points: &[Point], tolerance: f64, kept: &mut Vec<Point>) {
    let last = points.len() - 1;
    let distances = (1..last).map(|i| (points[i].distance_to_segment(points[0], points[last]), i));
    match distances.max_by(|a, b| a.0.total_cmp(&b.0)) {
        Some((distance, i)) if distance > tolerance => {
            simplify(&points[..=i], tolerance, kept);
            simplify(&points[i..], tolerance, kept);
        }
        _ => kept.push(points[last]),
    }
}

/// The line through `corners`, each cut by a parabola that begins at most `radius` before it.
fn rounded(corners: &[Point], radius: f64) -> Path {
    let last = corners.len() - 1;
    let (mut curves, mut at) = (Vec::new(), corners[0]);
    for i in 1..last {
        let cut = |other: usize| {
            let share = if other == 0 || other == last { 1.0_f64 } else { 0.5 };
            corners[i].towards(corners[other], share.min(radius / (corners[other] - corners[i]).length()))
        };
        let (a, b) = (cut(i - 1), cut(i + 1));
        if (a - at).length() > 0.01 {
            curves.push(Curve::line(at, a));
        }
        curves.push(Curve([a, a.towards(corners[i], 2.0 / 3.0), b.towards(corners[i], 2.0 / 3.0), b]));
        at = b;
    }
    if (corners[last] - at).length() > 0.01 {
        curves.push(Curve::line(at, corners[last]));
    }
    Path(curves)
}
