//! The run of a machine with a stack or tapes: what they hold at the start, and what each step changes.
//!
//! A change can be undone, so a page goes both ways without storing any configuration but the first. Steps that make
//! the same changes share one [`Move`], so a step costs one small number.

use kleene_automata::StateId;

use crate::graph::Graph;
use crate::page::Outcome;
use crate::playback::{Lit, Trail};

#[derive(Debug)]
pub struct History {
    /// The first node.
    pub start: usize,
    /// How each symbol is spelled. On a tape, 0 is the blank.
    pub symbols: Vec<String>,
    pub stores: Vec<Store>,
    pub moves: Vec<Move>,
    /// Indices into `moves`.
    pub steps: Vec<usize>,
    /// The words that an enumerator printed, each with its step.
    pub printed: Option<Vec<(usize, String)>>,
    pub outcome: Outcome,
    /// How it ended, in a few words.
    pub verdict: String,
    /// The input and the verdict in one line.
    pub caption: String,
    /// What the reader should know from the start, such as that the run is cut short.
    pub note: Option<String>,
}

/// A row of cells.
#[derive(Debug)]
pub struct Store {
    pub name: String,
    pub kind: Kind,
    /// The number of the first of `cells`.
    pub first: i64,
    /// What it holds at the start. A stack has its top last.
    pub cells: Vec<u32>,
    /// The cell that its head starts on.
    pub head: i64,
    /// The first and last cell that a tape has.
    pub ends: (i64, i64),
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Input,
    Stack,
    Tape,
}

#[derive(Debug)]
pub struct Move {
    pub edge: usize,
    /// The node it enters.
    pub to: usize,
    /// The transition, in words.
    pub text: String,
    /// One for each store.
    pub changes: Vec<Change>,
}

/// `new` takes the place of `old`, under the head or on top of the stack, and then the head moves right by `shift`.
#[derive(Debug, Default)]
pub struct Change {
    pub old: Vec<u32>,
    pub new: Vec<u32>,
    pub shift: i64,
}

impl Move {
    pub fn new(graph: &Graph, from: StateId, to: StateId, label: &str, changes: Vec<Change>) -> Move {
        let name = |state: StateId| &graph.nodes[state as usize].name;
        let text = format!("From {} to {} on {label}", name(from), name(to));
        Move { edge: graph.edge(from, to), to: to as usize, text, changes }
    }
}

impl History {
    pub fn trail(&self) -> Trail {
        let taken = || self.steps.iter().map(|&step| &self.moves[step]);
        let lit = Lit::new(taken().map(|step| step.to).chain([self.start]), taken().map(|step| step.edge));
        Trail {
            lit,
            ends: vec![taken().next_back().map_or(self.start, |step| step.to)],
            caption: self.caption.clone(),
            note: self.note.clone(),
        }
    }
}
