//! Points, boxes, ellipses and Bézier curves, in pixels, with y growing downwards.

use std::ops::{Add, Mul, Sub};

/// A position, a direction or a size.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Point {
    pub x: f64,
    pub y: f64,
}

pub const fn point(x: f64, y: f64) -> Point {
    Point { x, y }
}

impl Point {
    pub fn dot(self, other: Point) -> f64 {
        self.x * other.x + self.y * other.y
    }

    pub fn cross(self, other: Point) -> f64 {
        self.x * other.y - self.y * other.x
    }

    pub fn length(self) -> f64 {
        self.dot(self).sqrt()
    }

    pub fn unit(self) -> Point {
        self * (1.0 / self.length().max(1e-9))
    }

    /// A quarter turn to the left, as seen on the page.
    pub fn left(self) -> Point {
        point(self.y, -self.x)
    }

    /// Turned to the left by an angle in degrees.
    pub fn turned(self, degrees: f64) -> Point {
        let (sin, cos) = degrees.to_radians().sin_cos();
        self * cos + self.left() * sin
    }

    pub fn towards(self, other: Point, share: f64) -> Point {
        self + (other - self) * share
    }

    pub fn distance_to_segment(self, a: Point, b: Point) -> f64 {
        let share = (self - a).dot(b - a) / (b - a).dot(b - a).max(1e-9);
        (self - a.towards(b, share.clamp(0.0, 1.0))).length()
    }
}

impl Add for Point {
    type Output = Point;
    fn add(self, other: Point) -> Point {
        point(self.x + other.x, self.y + other.y)
    }
}

impl Sub for Point {
    type Output = Point;
    fn sub(self, other: Point) -> Point {
        point(self.x - other.x, self.y - other.y)
    }
}

impl Mul<f64> for Point {
    type Output = Point;
    fn mul(self, factor: f64) -> Point {
        point(self.x * factor, self.y * factor)
    }
}

/// Whether each of the segments `ab` and `cd` has its ends on both sides of the other.
pub fn segments_cross(a: Point, b: Point, c: Point, d: Point) -> bool {
    let side = |from: Point, to: Point, p: Point| (to - from).cross(p - from) > 0.0;
    side(a, b, c) != side(a, b, d) && side(c, d, a) != side(c, d, b)
}

/// An upright box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Rect {
    pub min: Point,
    pub max: Point,
}

impl Rect {
    pub fn around(centre: Point, size: Point) -> Rect {
        Rect { min: centre - size * 0.5, max: centre + size * 0.5 }
    }

    pub fn spanning(a: Point, b: Point) -> Rect {
        Rect { min: a, max: a }.union(Rect { min: b, max: b })
    }

    pub fn union(self, other: Rect) -> Rect {
        Rect {
            min: point(self.min.x.min(other.min.x), self.min.y.min(other.min.y)),
            max: point(self.max.x.max(other.max.x), self.max.y.max(other.max.y)),
        }
    }

    pub fn grown(self, margin: f64) -> Rect {
        Rect { min: self.min - point(margin, margin), max: self.max + point(margin, margin) }
    }

    pub fn centre(self) -> Point {
        self.min.towards(self.max, 0.5)
    }

    pub fn size(self) -> Point {
        self.max - self.min
    }

    pub fn overlaps(self, other: Rect) -> bool {
        self.min.x < other.max.x && other.min.x < self.max.x && self.min.y < other.max.y && other.min.y < self.max.y
    }

    /// The point of the box closest to `p`.
    pub fn nearest(self, p: Point) -> Point {
        point(p.x.clamp(self.min.x, self.max.x), p.y.clamp(self.min.y, self.max.y))
    }

    /// How far the box reaches from its centre along a direction, times the direction's length.
    pub fn reach(self, direction: Point) -> f64 {
        (direction.x.abs() * self.size().x + direction.y.abs() * self.size().y) / 2.0
    }

    pub fn meets_segment(self, a: Point, b: Point) -> bool {
        let normal = (b - a).left();
        self.overlaps(Rect::spanning(a, b)) && (self.centre() - a).dot(normal).abs() <= self.reach(normal)
    }
}

/// An upright ellipse.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Ellipse {
    pub centre: Point,
    pub radii: Point,
}

impl Ellipse {
    /// `p` in the coordinates that make this the unit circle.
    fn normalized(self, p: Point) -> Point {
        point((p.x - self.centre.x) / self.radii.x, (p.y - self.centre.y) / self.radii.y)
    }

    pub fn grown(self, margin: f64) -> Ellipse {
        Ellipse { radii: self.radii + point(margin, margin), ..self }
    }

    pub fn contains(self, p: Point) -> bool {
        self.normalized(p).length() < 1.0
    }

    pub fn meets_segment(self, a: Point, b: Point) -> bool {
        Point::default().distance_to_segment(self.normalized(a), self.normalized(b)) < 1.0
    }

    /// Where a ray from the centre leaves.
    pub fn rim(self, direction: Point) -> Point {
        self.centre + direction * (1.0 / self.normalized(self.centre + direction).length())
    }

    pub fn bounds(self) -> Rect {
        Rect::around(self.centre, self.radii * 2.0)
    }
}

/// A cubic Bézier curve.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Curve(pub [Point; 4]);

impl Curve {
    pub fn line(a: Point, b: Point) -> Curve {
        Curve([a, a.towards(b, 1.0 / 3.0), a.towards(b, 2.0 / 3.0), b])
    }

    pub fn at(self, t: f64) -> Point {
        self.after(t).0[0]
    }

    /// The part from parameter `t` on.
    fn after(self, t: f64) -> Curve {
        let [a, b, c, d] = self.0;
        let (ab, bc, cd) = (a.towards(b, t), b.towards(c, t), c.towards(d, t));
        let bcd = bc.towards(cd, t);
        Curve([ab.towards(bc, t).towards(bcd, t), bcd, cd, d])
    }
}

/// Curves joined end to start. Never empty.
#[derive(Clone, Debug, PartialEq)]
pub struct Path(pub Vec<Curve>);

impl Path {
    /// No piece of a flattened path is longer than this.
    pub const PIECE: f64 = 18.0;

    pub fn end(&self) -> Point {
        self.0[self.0.len() - 1].0[3]
    }

    pub fn reversed(mut self) -> Path {
        self.0.reverse();
        self.0.iter_mut().for_each(|curve| curve.0.reverse());
        self
    }

    /// Without the beginning that lies in `shape`; unchanged if it also ends there.
    pub fn leaving(mut self, shape: Ellipse) -> Path {
        let Some(first) = self.0.iter().position(|curve| !shape.contains(curve.0[3])) else { return self };
        self.0.drain(..first);
        let (mut inside, mut outside) = (0.0, 1.0);
        for _ in 0..20 {
            let middle = (inside + outside) / 2.0;
            *(if shape.contains(self.0[0].at(middle)) { &mut inside } else { &mut outside }) = middle;
        }
        self.0[0] = self.0[0].after(outside);
        self
    }

    /// Without the end that lies in `shape`.
    pub fn entering(self, shape: Ellipse) -> Path {
        self.reversed().leaving(shape).reversed()
    }

    /// Points along the path, both ends among them.
    pub fn flattened(&self) -> Vec<Point> {
        let mut points = vec![self.0[0].0[0]];
        for curve in &self.0 {
            // A cubic's speed is at most three times the longest side of its control polygon.
            let side = curve.0.windows(2).map(|pair| (pair[1] - pair[0]).length()).fold(0.0, f64::max);
            let pieces = (3.0 * side / Path::PIECE).ceil().max(2.0);
            points.extend((1..=pieces as usize).map(|i| curve.at(i as f64 / pieces)));
        }
        points
    }
}
