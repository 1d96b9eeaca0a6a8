//! Pictures of machines and grammars: [`svg`] for a picture, [`dot`] for Graphviz, and [`html`] for a page that steps
//! through a run or a derivation. [`trees_svg`], [`trees_dot`], [`table_svg`], [`tapes_svg`] and [`tapes_html`] draw
//! what only one kind of subject has.
//!
//! A machine first becomes a labelled graph, and its run a list of lit nodes and edges. The layout sees only sizes,
//! and the writers see only the graph and the run, so none of them knows what kind of machine it draws.
//!
//! The same subject always gives the same text. Names, letters and outputs are written as text, whatever they hold.

#![forbid(unsafe_code)]

mod dot;
mod error;
mod figure;
mod finite;
mod geometry;
mod grammar;
mod graph;
mod history;
mod labels;
mod layout;
mod machine;
mod page;
mod pda;
mod playback;
mod svg;
mod text;

use kleene_automata::finite::{Automaton, Gnfa, Transducer, Word};
use kleene_grammar::{Grammar, Pda, Tree};
use kleene_tm::{Input, Machine};

pub use error::Error;
use error::{MAX_ARROWS, MAX_LETTERS, MAX_STATES, MAX_STEPS, within};
use figure::Figure;
use graph::Graph;
use history::History;
use playback::Playback;

/// A machine or grammar to draw.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// A DFA, NFA or ε-NFA.
    Automaton(&'a Automaton),
    /// An automaton whose edges are expressions.
    Gnfa(&'a Gnfa),
    /// A Moore or Mealy machine.
    Transducer(&'a Transducer),
    /// A context-free grammar.
    Grammar(&'a Grammar),
    /// A pushdown automaton.
    Pda(&'a Pda),
    /// A Turing machine. Each letter of its word names a tape symbol.
    Machine(&'a Machine),
}

/// The state diagram as an SVG document. With a word, its run is highlighted and its verdict written underneath.
///
/// For a grammar it is the rules. With a word it is up to four parse trees, or the CYK table if there is none.
///
/// # Errors
///
/// Refuses, before any layout, more than 300 states, 1,000 arrows or 2,000 letters; for a grammar, more than 10,000
/// symbols in its rules or 5,000 nodes in a tree.
///
/// ```
/// use kleene_automata::{Budget, finite::Automaton};
/// use kleene_draw::{Subject, svg};
///
/// let machine = Automaton::from_regex("ab*", Budget::default())?;
/// let picture = svg(Subject::Automaton(&machine), Some(&machine.letters().word("abb")))?;
/// assert!(picture.contains("abb: accepted"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn svg(subject: Subject<'_>, word: Option<&Word>) -> Result<String, Error> {
    if let Subject::Grammar(grammar) = subject {
        return word.map_or_else(|| grammar::rules(grammar), |word| grammar::parses(grammar, word));
    }
    let graph = drawable(subject)?;
    let trail = word.map(|word| run(subject, &graph, word)).transpose()?.map(|run| match run {
        Run::Finite(playback) => playback.trail,
        Run::Stored(history) => history.trail(),
    });
    Ok(svg::write(&Figure::new(&graph), trail.as_ref()))
}

/// The state diagram in Graphviz's language, for a machine of any size. For a grammar it is the graph of which
/// nonterminal uses which.
///
/// ```
/// use kleene_automata::{Budget, finite::Automaton};
/// use kleene_draw::{Subject, dot};
///
/// let machine = Automaton::from_regex("ab*", Budget::default())?;
/// assert!(dot(Subject::Automaton(&machine)).contains("rankdir=LR"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn dot(subject: Subject<'_>) -> String {
    dot::write(&graph(subject))
}

/// A page that steps through the run on `word`, or its leftmost derivation. It loads nothing else.
///
/// A run is cut after 100,000 steps, and the page then says so.
///
/// # Errors
///
/// As for [`svg`].
///
/// ```
/// use kleene_automata::{Budget, finite::Automaton};
/// use kleene_draw::{Subject, html};
///
/// let machine = Automaton::from_regex("ab*", Budget::default())?;
/// let page = html(Subject::Automaton(&machine), &machine.letters().word("ba"))?;
/// assert!(page.contains("rejected"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn html(subject: Subject<'_>, word: &Word) -> Result<String, Error> {
    if let Subject::Grammar(grammar) = subject {
        return grammar::page(grammar, word);
    }
    if let Subject::Machine(machine) = subject {
        return tapes_html(machine, &machine::input(word));
    }
    let graph = drawable(subject)?;
    Ok(match run(subject, &graph, word)? {
        Run::Finite(playback) => page::of_playback(&Figure::new(&graph), &playback),
        Run::Stored(history) => page::of_history(&Figure::new(&graph), &history, None),
    })
}

/// Parse trees of `word`, side by side, as an SVG document.
///
/// # Errors
///
/// Refuses more than 5,000 nodes in all.
///
/// # Panics
///
/// If a tree is not one of `grammar`.
///
/// ```
/// use kleene_grammar::{GrammarBuilder, Tree};
///
/// let mut builder = GrammarBuilder::default();
/// let (s, a) = (builder.nonterminal("S"), builder.terminal('a'.into()));
/// builder.rule(s, vec![a, a], None);
/// let grammar = builder.build(s);
/// let tree = Tree::new(&grammar, vec![0]).unwrap();
/// assert!(kleene_draw::trees_svg(&grammar, &grammar.terminals().word("aa"), &[tree])?.contains("[S a a]"));
/// # Ok::<(), kleene_draw::Error>(())
/// ```
pub fn trees_svg(grammar: &Grammar, word: &Word, trees: &[Tree]) -> Result<String, Error> {
    grammar::trees(grammar, word, trees)
}

/// Parse trees of `word` in Graphviz's language, of any size.
///
/// # Panics
///
/// If a tree is not one of `grammar`.
pub fn trees_dot(grammar: &Grammar, word: &Word, trees: &[Tree]) -> String {
    grammar::trees_dot(grammar, word, trees)
}

/// The CYK table of `word` in the grammar's own nonterminals, with the cells of one parse marked, as an SVG document.
///
/// # Errors
///
/// Refuses more than 100 letters.
pub fn table_svg(grammar: &Grammar, word: &Word) -> Result<String, Error> {
    grammar::table(grammar, word)
}

/// The space-time picture of a run as an SVG document: the tapes, with time running down.
///
/// The run is cut after `max_steps`, after 10⁹ steps, or once it has used 2²² cells, and the picture then says so.
/// It has at most 301 rows and, for one tape, 512 columns. A nondeterministic machine is shown on its accepting path.
///
/// # Errors
///
/// If the input does not fit the tapes.
///
/// ```
/// use kleene_tm::{Action, Input, MachineBuilder, Move, Read, Write};
///
/// let mut builder = MachineBuilder::new(1, "_");
/// let (scan, a) = (builder.state("scan"), builder.symbol("a"));
/// builder.transition(scan, vec![Action { read: Read::Symbol(a), write: Write::Same, movement: Move::Right }], scan);
/// let machine = builder.build(scan);
/// let picture = kleene_draw::tapes_svg(&machine, &Input::from_text(&machine, "aaa"), 1_000_000)?;
/// assert!(picture.contains("aaa: rejected after 3 steps"));
/// # Ok::<(), kleene_draw::Error>(())
/// ```
pub fn tapes_svg(machine: &Machine, input: &Input, max_steps: u64) -> Result<String, Error> {
    Ok(machine::Run::new(machine, input, max_steps)?.space_time())
}

/// The page of [`html`] for a Turing machine, with an input that may fill several tapes and place their heads.
///
/// # Errors
///
/// As for [`svg`], and if the input does not fit the tapes.
pub fn tapes_html(machine: &Machine, input: &Input) -> Result<String, Error> {
    let graph = drawable(Subject::Machine(machine))?;
    let longest = (0..input.tapes()).map(|tape| input.word(tape).count()).max();
    within(longest.unwrap_or(0), MAX_LETTERS, Error::WordTooLong)?;
    let run = machine::Run::new(machine, input, MAX_STEPS as u64)?;
    Ok(page::of_history(&Figure::new(&graph), &run.history(&graph), Some(run.space_time())))
}

fn graph(subject: Subject<'_>) -> Graph {
    match subject {
        Subject::Automaton(automaton) => finite::automaton(automaton),
        Subject::Gnfa(gnfa) => finite::gnfa(gnfa),
        Subject::Transducer(transducer) => finite::transducer(transducer),
        Subject::Grammar(grammar) => grammar::graph(grammar),
        Subject::Pda(pda) => pda::graph(pda),
        Subject::Machine(machine) => machine::graph(machine),
    }
}

/// The graph, if it is within the limits.
fn drawable(subject: Subject<'_>) -> Result<Graph, Error> {
    let states = match subject {
        Subject::Automaton(automaton) => automaton.state_count(),
        Subject::Gnfa(gnfa) => gnfa.state_count(),
        Subject::Transducer(transducer) => transducer.machine().state_count(),
        Subject::Grammar(grammar) => grammar.nonterminals().len(),
        Subject::Pda(pda) => pda.states().len(),
        Subject::Machine(machine) => machine.states().len(),
    };
    within(states, MAX_STATES, Error::TooManyStates)?;
    let graph = graph(subject);
    within(graph.edges.len(), MAX_ARROWS, Error::TooManyArrows)?;
    Ok(graph)
}

enum Run {
    Finite(Playback),
    Stored(History),
}

fn run(subject: Subject<'_>, graph: &Graph, word: &Word) -> Result<Run, Error> {
    within(word.0.len(), MAX_LETTERS, Error::WordTooLong)?;
    Ok(match subject {
        Subject::Automaton(automaton) => Run::Finite(finite::runs::of_automaton(automaton, graph, word)),
        Subject::Gnfa(gnfa) => Run::Finite(finite::runs::of_gnfa(gnfa, graph, word)?),
        Subject::Transducer(transducer) => Run::Finite(finite::runs::of_transducer(transducer, graph, word)),
        Subject::Pda(pda) => Run::Stored(pda::history(pda, graph, word)?),
        Subject::Machine(machine) => {
            Run::Stored(machine::Run::new(machine, &machine::input(word), MAX_STEPS as u64)?.history(graph))
        }
        Subject::Grammar(_) => unreachable!("a grammar has derivations, not runs"),
    })
}
