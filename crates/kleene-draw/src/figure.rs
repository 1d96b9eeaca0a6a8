//! A graph with its text set and everything placed.

use crate::geometry::{Point, point};
use crate::graph::{Graph, Node, Setting};
use crate::layout::{Arrow, Layout, Sketch, layout};
use crate::text::{Block, LINE_HEIGHT};

/// Between the two outlines of an accepting state.
pub const RING: f64 = 3.5;
/// Between a name and the output under it.
pub const RULE_GAP: f64 = 5.0;
const SMALLEST_RADIUS: f64 = 21.0;
/// States that would need a larger circle are ellipses.
const LARGEST_RADIUS: f64 = 33.0;

pub struct Figure<'a> {
    pub graph: &'a Graph,
    /// Each node's name and output.
    pub names: Vec<(Block, Option<Block>)>,
    pub labels: Vec<Block>,
    /// Its arrows are the graph's edges and then the start arrows.
    pub layout: Layout,
}

impl Figure<'_> {
    pub fn new(graph: &Graph) -> Figure<'_> {
        let name = |node: &Node| (Block::name(&node.name), node.output.clone().map(|output| Block::label(&[output])));
        let names: Vec<_> = graph.nodes.iter().map(name).collect();
        let set = match graph.setting {
            Setting::Letters => Block::label,
            Setting::Formulas => Block::formula,
            Setting::Moves => Block::moves,
        };
        let labels: Vec<_> = graph.edges.iter().map(|edge| set(&edge.lines)).collect();

        let edges = graph.edges.iter().zip(&labels);
        let edges = edges.map(|(edge, label)| Arrow { from: Some(edge.from), to: edge.to, label: Some(label.size()) });
        let starts = (0..names.len()).filter(|&i| graph.nodes[i].start).map(|to| Arrow { from: None, to, label: None });
        let sizes: Vec<Point> = names.iter().map(|(name, output)| content_size(name, output.as_ref())).collect();
        let layout = layout(&Sketch { states: radii(&sizes), arrows: edges.chain(starts).collect() });
        Figure { graph, names, labels, layout }
    }
}

/// The size of what is written in a state.
pub fn content_size(name: &Block, output: Option<&Block>) -> Point {
    let (name, output) = (name.size(), output.map(Block::size));
    output.map_or(name, |output| point(name.x.max(output.x), name.y + RULE_GAP + output.y))
}

/// Outlines with room for a second ring. All circles in a figure are the same size.
fn radii(contents: &[Point]) -> Vec<Point> {
    // Ink does not reach the top and bottom of a line.
    let half = |size: &Point| point(size.x / 2.0, size.y / 2.0 - 0.1 * LINE_HEIGHT);
    let circle = |size: &Point| half(size).length() + RING + 2.5;
    let common = contents.iter().map(circle).filter(|&r| r <= LARGEST_RADIUS).fold(SMALLEST_RADIUS, f64::max).ceil();
    let radii = |size: &Point| {
        if circle(size) <= common {
            return point(common, common);
        }
        let inner = (1.5 * half(size).y).max(common - RING);
        let x = half(size).x / (1.0 - (half(size).y / inner).powi(2)).sqrt() + 3.0;
        point((x.max(inner) + RING).ceil(), (inner + RING).ceil())
    };
    contents.iter().map(radii).collect()
}
