//! Parse trees, side by side.
//!
//! Each subtree has a column of its own, so the leaves read in order from left to right and no two lines cross. A node
//! is centred over its first and last child. Nodes are kept in preorder: one pass backwards sizes the columns and one
//! forwards places them, in linear time and with no recursion.

use std::ops::Range;

use kleene_automata::finite::Word;
use kleene_grammar::{Grammar, Nonterminal, Tree, Visit};

use crate::dot::quoted;
use crate::geometry::{Point, Rect, point};
use crate::labels;
use crate::svg::{self, Picture};
use crate::text::{Block, escape, shortened, visible};

const SIBLING_GAP: f64 = 16.0;
const TREE_GAP: f64 = 56.0;
/// The least and the most room between two levels. A wide fan of lines gets more.
const LEVEL_GAP: (f64, f64) = (26.0, 90.0);

/// A tree as it is shown: in preorder, with an ε under each node that has no children.
pub struct Outline(pub Vec<Node>);

pub struct Node {
    pub label: String,
    pub kind: Kind,
    /// The root is its own parent.
    pub parent: usize,
    pub children: Vec<usize>,
    /// The letters under it.
    pub span: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Inner(Nonterminal),
    Letter,
    Empty,
}

impl Outline {
    /// A leaf shows its letter of `word`, which says more than a class does.
    pub fn new(grammar: &Grammar, word: &Word, tree: &Tree) -> Outline {
        let (mut outline, mut open, mut read) = (Outline(Vec::new()), 0, 0);
        for visit in tree.walk(grammar) {
            match visit {
                Visit::Enter(head) => {
                    open = outline.add(open, visible(grammar.name(head)), Kind::Inner(head), read..read)
                }
                Visit::Leaf(terminal) => {
                    let own = word.0.get(read).filter(|&letter| grammar.terminals().symbol(letter) == Some(terminal));
                    let letter = labels::letter(own.unwrap_or(grammar.terminals().get(terminal)));
                    outline.add(open, labels::output(&letter), Kind::Letter, read..read + 1);
                    read += 1;
                }
                Visit::Leave => {
                    if outline.0[open].children.is_empty() {
                        outline.add(open, "ε".to_owned(), Kind::Empty, read..read);
                    }
                    outline.0[open].span.end = read;
                    open = outline.0[open].parent;
                }
            }
        }
        outline
    }

    fn add(&mut self, parent: usize, label: String, kind: Kind, span: Range<usize>) -> usize {
        let number = self.0.len();
        if let Some(parent) = self.0.get_mut(parent) {
            parent.children.push(number);
        }
        self.0.push(Node { label, kind, parent, children: Vec::new(), span });
        number
    }

    /// As `[S a [S ε] b]`.
    fn bracketed(&self) -> String {
        let (mut text, mut open) = (String::new(), Vec::new());
        for (i, node) in self.0.iter().enumerate() {
            while open.pop_if(|top| *top != node.parent).is_some() {
                text += "]";
            }
            text += if i > 0 { " " } else { "" };
            if !node.children.is_empty() {
                text += "[";
                open.push(i);
            }
            text += &node.label;
        }
        text + &"]".repeat(open.len())
    }

    /// The box of each label, in a tree whose top left corner is at `(left, 0)`.
    fn layout(&self, sizes: &[Point], left: f64) -> Vec<Rect> {
        let nodes = &self.0;
        // How far each subtree reaches to either side of its root, and where that root is from its parent.
        let mut reach: Vec<(f64, f64)> = sizes.iter().map(|size| (size.x / 2.0, size.x / 2.0)).collect();
        let mut offsets = vec![0.0; nodes.len()];
        for (i, node) in nodes.iter().enumerate().rev() {
            let (Some(&first), Some(&last)) = (node.children.first(), node.children.last()) else { continue };
            let mut end = -SIBLING_GAP;
            for &child in &node.children {
                offsets[child] = end + SIBLING_GAP + reach[child].0;
                end = offsets[child] + reach[child].1;
            }
            // The middle one of three hangs straight down if it can, as in E + E.
            let middle = match node.children[..] {
                [_, middle, _] => offsets[middle],
                _ => (offsets[first] + offsets[last]) / 2.0,
            };
            node.children.iter().for_each(|&child| offsets[child] -= middle);
            reach[i] = (reach[i].0.max(middle), reach[i].1.max(end - middle));
        }
        // For each level, the room above it and its height.
        let (mut depths, mut levels) = (vec![0; nodes.len()], vec![(0.0, sizes[0].y)]);
        for (i, node) in nodes.iter().enumerate().skip(1) {
            depths[i] = depths[node.parent] + 1;
            levels.resize(levels.len().max(depths[i] + 1), (LEVEL_GAP.0, 0.0));
            let (gap, height) = &mut levels[depths[i]];
            (*gap, *height) = (gap.max(offsets[i].abs() / 3.5).min(LEVEL_GAP.1), height.max(sizes[i].y));
        }
        let mut bottom = 0.0;
        let mut centre = |&(gap, height): &(f64, f64)| {
            bottom += gap + height;
            bottom - height / 2.0
        };
        let centres: Vec<f64> = levels.iter().map(&mut centre).collect();
        let mut boxes: Vec<Rect> = Vec::new();
        for (i, node) in nodes.iter().enumerate() {
            let x = boxes.get(node.parent).map_or(left + reach[0].0, |parent| parent.centre().x + offsets[i]);
            boxes.push(Rect::around(point(x, centres[depths[i]]), point(sizes[i].x, levels[depths[i]].1)));
        }
        boxes
    }
}

/// The number of nodes in the outline of `tree`.
pub fn size(grammar: &Grammar, tree: &Tree) -> usize {
    // A node that ends as soon as it begins has an ε under it.
    let count = |(count, is_fresh), visit| {
        (count + usize::from(visit != Visit::Leave || is_fresh), matches!(visit, Visit::Enter(_)))
    };
    tree.walk(grammar).fold((0, false), count).0
}

/// Each tree is a group of class `tree`, and each node, with the line from its parent, one of class `node`.
pub fn picture(trees: &[Outline]) -> Picture {
    let (mut body, mut bounds) = (String::new(), Rect::spanning(Point::default(), Point::default()));
    for (number, tree) in trees.iter().enumerate() {
        let set = |node: &Node| match node.kind {
            Kind::Inner(_) => Block::variable(&node.label),
            _ => Block::plain([shortened(&node.label, 32)]),
        };
        let blocks: Vec<Block> = tree.0.iter().map(set).collect();
        let sizes: Vec<Point> = blocks.iter().map(Block::size).collect();
        let boxes = tree.layout(&sizes, if number == 0 { 0.0 } else { bounds.max.x + TREE_GAP });
        body += "<g class=\"tree\">\n";
        for (i, (node, place)) in tree.0.iter().zip(&boxes).enumerate() {
            let look = match node.kind {
                Kind::Inner(_) => "class=\"node\"",
                Kind::Letter => "class=\"node leaf\" font-weight=\"bold\"",
                Kind::Empty => "class=\"node empty\"",
            };
            body += &format!("<g {look}><title>{}</title>", escape(&node.label));
            if i > 0 {
                let (above, x) = (boxes[node.parent], place.centre().x);
                let from = point(above.centre().x, above.max.y + 2.0);
                body += &svg::line(from, point(x, place.min.y - 1.0), "stroke=\"currentColor\"");
            }
            body += &(svg::block(&blocks[i], place.centre()) + "</g>\n");
            bounds = bounds.union(*place);
        }
        body += "</g>\n";
    }
    let description = trees.iter().map(|tree| tree.bracketed() + ".").collect::<Vec<_>>().join(" ");
    Picture { title: title(trees), description, bounds, body, legend: Vec::new(), caption: None }
}

pub fn dot(trees: &[Outline]) -> String {
    let mut out = format!("digraph {} {{\n  ordering=out;\n", quoted([&title(trees)]));
    out += "  node [shape=plaintext, width=0.3, height=0.3];\n  edge [dir=none];\n";
    let mut base = 0;
    for tree in trees {
        for (i, node) in tree.0.iter().enumerate() {
            out += &format!("  {} [label={}];\n", base + i, quoted([&node.label]));
            if i > 0 {
                out += &format!("  {} -> {};\n", base + node.parent, base + i);
            }
        }
        base += tree.0.len();
    }
    out + "}\n"
}

fn title(trees: &[Outline]) -> String {
    if trees.len() == 1 { "Parse tree".to_owned() } else { labels::counted(trees.len() as u64, "parse tree") }
}
