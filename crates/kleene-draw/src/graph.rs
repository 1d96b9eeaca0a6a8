//! What a diagram shows, with no geometry and no theory: named nodes and labelled edges.
//!
//! Every string here is ready to be read: it has been through [`crate::text::visible`]. The writers only escape it.

use std::collections::BTreeMap;

use kleene_automata::StateId;

use crate::labels::counted;

/// A labelled directed graph with at most one edge for each ordered pair of nodes. Nodes have the numbers of their
/// states, and edges are sorted by source and then target.
#[derive(Debug, Default)]
pub struct Graph {
    /// A few words that name the picture.
    pub title: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    pub setting: Setting,
    /// Sentences under the diagram, for what its shapes do not say.
    pub legend: Vec<String>,
}

/// What the labels are, which decides how they are set.
#[derive(Clone, Copy, Debug, Default)]
pub enum Setting {
    #[default]
    Letters,
    /// Adjacent letters do not make a word.
    Formulas,
    /// Each line is one move, and is never broken.
    Moves,
}

#[derive(Debug, Default)]
pub struct Node {
    pub name: String,
    /// Written under the name, as a Moore machine's output is.
    pub output: Option<String>,
    pub start: bool,
    pub accepting: bool,
    pub rejecting: bool,
    pub printing: bool,
}

#[derive(Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// The label's lines, top first.
    pub lines: Vec<String>,
}

impl Edge {
    /// One edge for each pair of states, with its lines in the order given.
    pub fn gather(lines: impl IntoIterator<Item = (StateId, StateId, String)>) -> Vec<Edge> {
        let mut pairs: BTreeMap<_, Vec<String>> = BTreeMap::new();
        for (from, to, line) in lines {
            pairs.entry((from as usize, to as usize)).or_default().push(line);
        }
        pairs.into_iter().map(|((from, to), lines)| Edge { from, to, lines }).collect()
    }
}

impl Graph {
    /// With the title of a machine of this kind.
    pub fn titled(self, kind: &str) -> Graph {
        Graph { title: format!("{kind} with {}", counted(self.nodes.len() as u64, "state")), ..self }
    }

    /// The edge between two states that the machine joins.
    pub fn edge(&self, from: StateId, to: StateId) -> usize {
        self.edges.partition_point(|edge| (edge.from, edge.to) < (from as usize, to as usize))
    }

    /// The whole graph in sentences, for those who cannot see it.
    pub fn description(&self) -> String {
        let names = |wanted: fn(&Node) -> bool| {
            let names: Vec<&str> = self.nodes.iter().filter(|node| wanted(node)).map(|node| &*node.name).collect();
            if names.is_empty() { "none".to_owned() } else { names.join(", ") }
        };
        let mut text = format!("Start: {}.", names(|node| node.start));
        if self.nodes.iter().any(|node| node.accepting) {
            text += &format!(" Accepting: {}.", names(|node| node.accepting));
        }
        if self.nodes.iter().any(|node| node.rejecting) {
            text += &format!(" Rejecting: {}.", names(|node| node.rejecting));
        }
        if self.nodes.iter().any(|node| node.printing) {
            text += &format!(" Printing: {}.", names(|node| node.printing));
        }
        for node in &self.nodes {
            if let Some(output) = &node.output {
                text += &format!(" {} outputs {output}.", node.name);
            }
        }
        for edge in &self.edges {
            text += &format!(" {}.", self.describe(edge));
        }
        self.legend.iter().fold(text, |text, sentence| text + " " + sentence)
    }

    pub fn describe(&self, edge: &Edge) -> String {
        format!("From {} to {} on {}", self.nodes[edge.from].name, self.nodes[edge.to].name, edge.lines.join("; "))
    }
}
