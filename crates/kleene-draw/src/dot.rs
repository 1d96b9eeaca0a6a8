//! Writes a graph in Graphviz's language. Nodes are numbered, so users' text appears only in quoted labels.

use crate::graph::Graph;

pub fn write(graph: &Graph) -> String {
    let mut out = format!("digraph {} {{\n  rankdir=LR;\n  node [shape=circle];\n", quoted([&graph.title]));
    if !graph.legend.is_empty() {
        out += &format!("  label={};\n", quoted(&graph.legend));
    }
    for (i, node) in graph.nodes.iter().enumerate() {
        let shape = match (node.name.chars().count() > 5, node.accepting) {
            (false, false) => "",
            (false, true) => ", shape=doublecircle",
            (true, false) => ", shape=ellipse",
            (true, true) => ", shape=ellipse, peripheries=2",
        };
        let style = match (node.rejecting, node.printing) {
            (true, _) => ", style=dashed",
            (_, true) => ", style=filled, fillcolor=\"#e3e5e8\"",
            _ => "",
        };
        out += &format!("  {i} [label={}{shape}{style}];\n", quoted([&node.name].into_iter().chain(&node.output)));
        if node.start {
            out += &format!("  start{i} [shape=none, label=\"\", width=0, height=0];\n  start{i} -> {i};\n");
        }
    }
    for edge in &graph.edges {
        out += &format!("  {} -> {} [label={}];\n", edge.from, edge.to, quoted(&edge.lines));
    }
    out + "}\n"
}

/// Graphviz reads both backslash escapes and HTML entities in a label.
pub fn quoted<'a>(lines: impl IntoIterator<Item = &'a String>) -> String {
    let escape = |line: &String| line.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    format!("\"{}\"", lines.into_iter().map(escape).collect::<Vec<_>>().join("\\n"))
}
