//! What a diagram shows, with no geometry and no theory: named nodes and labelled edges.
//!
//! Every string here is ready to be read: it has been through [`crate::text::visible`]. The writers only escape it.

/// A labelled directed graph with at most one edge for each ordered pair of nodes.
#[derive(Debug, Default)]
pub struct Graph {
    /// A few words that name the picture.
    pub title: String,
    pub nodes: Vec<Node>,
    pub edges: Vec<Edge>,
    /// Whether the labels are formulas, in which adjacent letters do not make a word.
    pub formulas: bool,
}

#[derive(Debug)]
pub struct Node {
    pub name: String,
    /// Written under the name, as a Moore machine's output is.
    pub output: Option<String>,
    pub start: bool,
    pub accepting: bool,
}

#[derive(Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    /// The label's lines, top first.
    pub lines: Vec<String>,
}

impl Graph {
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
        for node in &self.nodes {
            if let Some(output) = &node.output {
                text += &format!(" {} outputs {output}.", node.name);
            }
        }
        for edge in &self.edges {
            text += &format!(" {}.", self.describe(edge));
        }
        text
    }

    pub fn describe(&self, edge: &Edge) -> String {
        format!("From {} to {} on {}", self.nodes[edge.from].name, self.nodes[edge.to].name, edge.lines.join("; "))
    }
}
