//! Finite automata, GNFAs and transducers as graphs and runs.

pub mod runs;

use std::collections::BTreeMap;

use kleene_automata::StateId;
use kleene_automata::finite::{Automaton, EPSILON, Gnfa, Kind, Transducer};
use kleene_syntax::Letter;

use crate::graph::{Edge, Graph, Node, Setting};
use crate::labels;
use crate::text::visible;

pub fn automaton(automaton: &Automaton) -> Graph {
    of_automaton(automaton, None).titled(match automaton.kind() {
        Kind::Dfa => "DFA",
        Kind::Nfa => "NFA",
        _ => "ε-NFA",
    })
}

pub fn transducer(transducer: &Transducer) -> Graph {
    let kind = if transducer.is_moore() { "Moore machine" } else { "Mealy machine" };
    of_automaton(transducer.machine(), Some(transducer)).titled(kind)
}

fn of_automaton(automaton: &Automaton, transducer: Option<&Transducer>) -> Graph {
    let mut graph = Graph::default();
    for state in automaton.states() {
        let output = transducer.and_then(|transducer| transducer.state_output(state)).map(labels::output);
        let (name, accepting) = (visible(&automaton.name(state)), automaton.is_accepting(state));
        graph.nodes.push(Node { name, output, accepting, ..Node::default() });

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

pub fn gnfa(gnfa: &Gnfa) -> Graph {
    let node = |state: StateId| Node {
        name: visible(gnfa.name(state)),
        accepting: gnfa.is_accepting(state),
        ..Node::default()
    };
    let mut nodes: Vec<Node> = (0..gnfa.state_count() as StateId).map(node).collect();
    gnfa.starts().iter().for_each(|&start| nodes[start as usize].start = true);
    let edges = Edge::gather(gnfa.edges().iter().map(|(from, term, to)| (*from, *to, visible(&term.to_string()))));
    Graph { nodes, edges, setting: Setting::Formulas, ..Graph::default() }.titled("GNFA")
}
