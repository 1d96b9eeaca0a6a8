//! Pushdown automata as graphs and histories. A move is `a, Z → AZ`: what it reads, pops and pushes, top first.

use std::collections::BTreeMap;

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_grammar::{Acceptance, Pda, StackSymbol, Transition};

use crate::error::{Error, MAX_STEPS};
use crate::graph::{Edge, Graph, Node, Setting};
use crate::history::{Change, History, Kind, Move, Store};
use crate::labels::{self, CAPTION_LENGTH, counted};
use crate::page::Outcome;
use crate::text::{shortened, visible};

pub fn graph(pda: &Pda) -> Graph {
    let node = |state| Node {
        name: visible(pda.name(state)),
        start: state == pda.start(),
        accepting: pda.is_accepting(state) && pda.acceptance() != Acceptance::EmptyStack,
        ..Node::default()
    };
    let spelling = Spelling::new(pda);
    let edges = Edge::gather(pda.transitions().iter().map(|step| (step.from, step.to, spelling.label(step))));
    let acceptance = match pda.acceptance() {
        Acceptance::FinalState => "final state",
        Acceptance::EmptyStack => "empty stack",
        Acceptance::Both => "final state and empty stack",
    };
    let stack = match pda.initial_stack() {
        [] => "empty".to_owned(),
        stack => format!("as {}", shortened(&spelling.stack(stack), CAPTION_LENGTH)),
    };
    let legend = vec![format!("The stack starts {stack}. Accepts by {acceptance}.")];
    Graph { nodes: pda.states().map(node).collect(), edges, setting: Setting::Moves, legend, ..Graph::default() }
        .titled("PDA")
}

/// An accepting run if there is one, and otherwise one that reads furthest.
pub fn history(pda: &Pda, graph: &Graph, word: &Word) -> Result<History, Error> {
    let run = pda.run(word, Budget::default())?;
    let taken = run.moves?;
    // The stack's symbols keep their numbers, and the letters of the word follow them.
    let stack_names = pda.stack_symbols().map(|symbol| labels::symbol(pda.stack_name(symbol)));
    let symbols: Vec<String> = stack_names.chain(word.0.iter().map(labels::letter)).collect();
    let upwards = |stack: &[StackSymbol]| stack.iter().rev().copied().collect::<Vec<_>>();
    let store = |name: &str, kind, cells| Store { name: name.to_owned(), kind, first: 0, cells, head: 0, ends: (0, 0) };
    let letters = (pda.stack_symbols().end..symbols.len() as u32).collect();
    let stores = vec![store("Input", Kind::Input, letters), store("Stack", Kind::Stack, upwards(pda.initial_stack()))];

    let (spelling, mut moves, mut numbers) = (Spelling::new(pda), Vec::new(), BTreeMap::new());
    let number = |&transition: &u32| {
        *numbers.entry(transition).or_insert_with(|| {
            let step = &pda.transitions()[transition as usize];
            let read = Change { shift: step.read.len() as i64, ..Change::default() };
            let stack = Change { old: upwards(&step.pop), new: upwards(&step.push), shift: 0 };
            moves.push(Move::new(graph, step.from, step.to, &spelling.label(step), vec![read, stack]));
            moves.len() - 1
        })
    };
    let steps = taken.iter().take(MAX_STEPS).map(number).collect();

    let read: usize = taken.iter().map(|&transition| pda.transitions()[transition as usize].read.len()).sum();
    let verdict = match word.0.get(read) {
        _ if run.accepted => "accepted".to_owned(),
        _ if run.loops => "rejected, it makes ε-moves for ever".to_owned(),
        Some(letter) => format!("rejected, no move on {}", labels::placed(letter, read)),
        None => "rejected".to_owned(),
    };
    let choice =
        if run.accepted { "This is a shortest run that accepts." } else { "No run accepts; this one reads furthest." };
    let notes = [
        pda.conflict().map(|_| format!("The machine is nondeterministic. {choice}")),
        (taken.len() > MAX_STEPS).then(|| {
            format!(
                "The run is cut after {} of its {}.",
                labels::grouped(MAX_STEPS as u64),
                counted(taken.len() as u64, "step")
            )
        }),
    ];
    let note = notes.into_iter().flatten().reduce(|first, second| first + " " + &second);
    let (start, caption) = (pda.start() as usize, format!("{}: {verdict}", labels::word(word)));
    let outcome = if run.accepted { Outcome::Success } else { Outcome::Failure };
    Ok(History { start, symbols, stores, moves, steps, printed: None, outcome, verdict, caption, note })
}

/// Writes strings of symbols side by side, or with spaces between if some name is longer than a character.
struct Spelling<'a> {
    pda: &'a Pda,
    between_letters: &'static str,
    between_symbols: &'static str,
}

impl Spelling<'_> {
    fn new(pda: &Pda) -> Spelling<'_> {
        let has_long_names = pda.stack_symbols().any(|symbol| pda.stack_name(symbol).chars().nth(1).is_some());
        let between = |spaced| if spaced { " " } else { "" };
        Spelling { pda, between_letters: between(pda.letters().has_tokens()), between_symbols: between(has_long_names) }
    }

    fn label(&self, step: &Transition) -> String {
        let letters = step.read.iter().map(|&letter| labels::symbol(&labels::letter(self.pda.letters().get(letter))));
        format!("{}, {} → {}", string(letters, self.between_letters), self.stack(&step.pop), self.stack(&step.push))
    }

    fn stack(&self, symbols: &[StackSymbol]) -> String {
        string(symbols.iter().map(|&symbol| labels::symbol(self.pda.stack_name(symbol))), self.between_symbols)
    }
}

fn string(symbols: impl Iterator<Item = String>, between: &str) -> String {
    symbols.reduce(|string, symbol| string + between + &symbol).unwrap_or_else(|| "ε".to_owned())
}
