//! State diagrams: [`svg`] for a picture, [`dot`] for Graphviz, and [`html`] for a page that steps through a run.
//!
//! A machine first becomes a labelled graph, and its run a list of lit nodes and edges. The layout sees only sizes,
//! and the writers see only the graph and the run, so none of them knows what kind of machine it draws.
//!
//! The same machine always gives the same text. Names, letters and outputs are written as text, whatever they hold.

#![forbid(unsafe_code)]

mod dot;
mod figure;
mod finite;
mod geometry;
mod graph;
mod layout;
mod page;
mod playback;
mod svg;
mod text;

use std::fmt;

use kleene_automata::OverBudget;
use kleene_automata::finite::{Automaton, Gnfa, Transducer, Word};

use figure::Figure;

/// The most states that [`svg`] and [`html`] lay out.
const MAX_STATES: usize = 300;
/// The most arrows that they lay out, parallel edges counting as one.
const MAX_ARROWS: usize = 1000;
/// The longest word that they run.
const MAX_LETTERS: usize = 2000;

/// A machine to draw.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// A DFA, NFA or ε-NFA.
    Automaton(&'a Automaton),
    /// An automaton whose edges are expressions.
    Gnfa(&'a Gnfa),
    /// A Moore or Mealy machine.
    Transducer(&'a Transducer),
}

/// The state diagram as an SVG document. With a word, its run is highlighted and its verdict written underneath.
///
/// # Errors
///
/// Refuses, before any layout, more than 300 states, 1,000 arrows or 2,000 letters.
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
    let graph = drawable(subject, word)?;
    let run = word.map(|word| finite::playback(subject, &graph, word)).transpose()?;
    Ok(svg::write(&Figure::new(&graph), run.as_ref()))
}

/// The state diagram in Graphviz's language, for a machine of any size.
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
    dot::write(&finite::graph(subject))
}

/// A page that steps through the run on `word`. It loads nothing else.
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
    let graph = drawable(subject, Some(word))?;
    let run = finite::playback(subject, &graph, word)?;
    Ok(page::write(&Figure::new(&graph), &run))
}

/// The graph, if it and the word are within the limits.
fn drawable(subject: Subject<'_>, word: Option<&Word>) -> Result<graph::Graph, Error> {
    let (states, letters) = (finite::state_count(subject), word.map_or(0, |word| word.0.len()));
    if states > MAX_STATES {
        return Err(Error::TooManyStates(states));
    }
    if letters > MAX_LETTERS {
        return Err(Error::WordTooLong(letters));
    }
    let graph = finite::graph(subject);
    if graph.edges.len() > MAX_ARROWS { Err(Error::TooManyArrows(graph.edges.len())) } else { Ok(graph) }
}

/// Why there is no picture. The message gives the limit.
#[derive(Debug)]
#[non_exhaustive]
pub enum Error {
    /// The machine has this many states.
    TooManyStates(usize),
    /// The diagram would have this many arrows.
    TooManyArrows(usize),
    /// The word has this many letters.
    WordTooLong(usize),
    /// The expression on an edge of a GNFA is too large to run.
    OverBudget(OverBudget),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const ADVICE: &str = "minimize the machine, or write DOT, which has no limit";
        match self {
            Error::TooManyStates(n) => {
                write!(f, "too large to draw: {n} states, and the limit is {MAX_STATES}; {ADVICE}")
            }
            Error::TooManyArrows(n) => {
                write!(f, "too large to draw: {n} arrows, and the limit is {MAX_ARROWS}; {ADVICE}")
            }
            Error::WordTooLong(n) => {
                write!(f, "too long to draw: a word of {n} letters, and the limit is {MAX_LETTERS}")
            }
            Error::OverBudget(cause) => write!(f, "cannot run the expression on an edge: {cause}"),
        }
    }
}

impl std::error::Error for Error {}
