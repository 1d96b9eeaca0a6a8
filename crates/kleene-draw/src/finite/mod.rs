//! Finite automata, GNFAs and transducers as graphs and runs.

mod labels;
mod runs;

use std::collections::BTreeMap;

use kleene_automata::StateId;
use kleene_automata::finite::{Automaton, EPSILON, Gnfa, Kind, Transducer};
use kleene_syntax::{Letter, Term};

use crate::Subject;
use crate::graph::{Edge, Graph, Node};
use crate::text::visible;
pub use runs::playback;

pub fn state_count(subject: Subject<'_>) -> usize {
    match subject {
        Subject::Automaton(automaton) => automaton.len(),
        Subject::Gnfa(gnfa) => gnfa.len(),
        Subject::Transducer(transducer) => transducer.machine().len(),
    }
}

/// Nodes have the numbers of their states, and edges are sorted by source and then target.
pub fn graph(subject: Subject<'_>) -> Graph {
    let (kind, mut graph) = match subject {
        Subject::Automaton(automaton) => {
            let kind = match automaton.kind() {
                Kind::Dfa => "DFA",
                Kind::Nfa => "NFA",
                _ => "ε-NFA",
            };
            (kind, of_automaton(automaton, None))
        }
        Subject::Gnfa(gnfa) => ("GNFA", of_gnfa(gnfa)),
        Subject::Transducer(transducer) => {
            let kind = if transducer.is_moore() { "Moore machine" } else { "Mealy machine" };
            (kind, of_automaton(transducer.machine(), Some(transducer)))
        }
    };
    let count = graph.nodes.len();
    graph.title = format!("{kind} with {count} state{}", if count == 1 { "" } else { "s" });
    graph
}

fn of_automaton(automaton: &Automaton, transducer: Option<&Transducer>) -> Graph {
    let mut graph = Graph::default();
    for state in automaton.states() {
        let output = transducer.and_then(|transducer| transducer.state_output(state)).map(labels::output);
        let (name, accepting) = (visible(&automaton.name(state)), automaton.is_accepting(state));
        graph.nodes.push(Node { name, output, start: false, accepting });

        // For each target, the letters that share an output.
        let mut targets: BTreeMap<StateId, Vec<Line>> = BTreeMap::new();
        for &(symbol, to) in automaton.edges_from(state) {
            let output = transducer.filter(|t| !t.is_moore()).and_then(|t| t.edge_output(state, symbol));
            let letter = (symbol != EPSILON).then(|| automaton.letters().get(symbol));
            let lines = targets.entry(to).or_default();
            match lines.iter_mut().find(|line| line.output == output) {
                Some(line) => line.letters.push(letter),
                None => lines.push(Line { letters: vec![letter], output }),
            }
        }
        for (to, lines) in targets {
            let lines = lines.iter().map(Line::text).collect();
            graph.edges.push(Edge { from: state as usize, to: to as usize, lines });
        }
    }
    automaton.starts().iter().for_each(|&start| graph.nodes[start as usize].start = true);
    graph
}

/// One line of a label.
struct Line<'a> {
    /// `None` is ε.
    letters: Vec<Option<&'a Letter>>,
    output: Option<&'a str>,
}

impl Line<'_> {
    fn text(&self) -> String {
        let letters = labels::list(&self.letters);
        match self.output {
            Some(output) => format!("{letters} / {}", labels::output(output)),
            None => letters,
        }
    }
}

fn of_gnfa(gnfa: &Gnfa) -> Graph {
    let node = |state: StateId| Node {
        name: visible(gnfa.name(state)),
        output: None,
        start: false,
        accepting: gnfa.is_accepting(state),
    };
    let mut nodes: Vec<Node> = (0..gnfa.len() as StateId).map(node).collect();
    gnfa.starts().iter().for_each(|&start| nodes[start as usize].start = true);
    let mut merged: BTreeMap<_, Vec<&Term>> = BTreeMap::new();
    for (from, term, to) in gnfa.edges() {
        merged.entry((*from as usize, *to as usize)).or_default().push(term);
    }
    let lines = |terms: Vec<&Term>| terms.iter().map(|term| visible(&term.to_string())).collect();
    let edges = merged.into_iter().map(|((from, to), terms)| Edge { from, to, lines: lines(terms) }).collect();
    Graph { nodes, edges, formulas: true, ..Graph::default() }
}
