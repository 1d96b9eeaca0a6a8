//! Rust-syntax regexes to automata, by way of the NFA that searches use.
//!
//! An assertion depends on both neighbours, so a state here is an NFA state with what the last letter showed and a guess
//! at what the next will show. The guess is checked when that letter is read.

use std::fmt;

use kleene_syntax::{Class, Letter, Options};

use super::automaton::check_size;
use super::{Automaton, EPSILON, Letters};
use crate::text::{Encoding, Side};
use crate::thompson::thompson_over;
use crate::{Budget, Nfa, OverBudget, State, StateId, Subsets, Symbol};

/// Why a regex gave no automaton.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum RegexError {
    /// It cannot be read.
    Syntax(kleene_syntax::Error),
    /// It is too large.
    OverBudget(OverBudget),
}

/// The automaton takes about this many times the bytes of the NFA that it is made from.
const GROWTH: usize = 16;

impl Automaton {
    /// An ε-NFA for the texts that `pattern`, in Rust's syntax, matches from end to end. Its alphabet is the characters
    /// that the pattern can read.
    ///
    /// # Errors
    /// If the pattern is malformed, or the automaton outgrows `budget`.
    pub fn from_regex(pattern: &str, budget: Budget) -> Result<Automaton, RegexError> {
        let options = Options::default();
        let patterns = kleene_syntax::parse(&[pattern], &options).map_err(RegexError::Syntax)?;
        let nfa = thompson_over(Some(Encoding::Chars), &patterns, &options, budget.bytes / GROWTH);
        let nfa = nfa.map_err(|_| OverBudget::Bytes(budget.bytes));
        nfa.and_then(|nfa| unfold(&nfa, budget)).map_err(RegexError::OverBudget)
    }
}

/// For each state that reads, the symbols that it reads.
fn reads(nfa: &Nfa, state: State) -> impl Iterator<Item = Symbol> + '_ {
    let candidates = match state {
        State::Symbol(symbol, _) => symbol..symbol + 1,
        State::Set(..) => 0..nfa.decoder().end(),
        _ => 0..0,
    };
    candidates.filter(move |&symbol| !matches!(state, State::Set(set, _) if !nfa.set_contains(set, symbol)))
}

fn unfold(nfa: &Nfa, budget: Budget) -> Result<Automaton, OverBudget> {
    let decoder = nfa.decoder();
    let mut ranges = vec![None; decoder.end() as usize];
    nfa.states()
        .iter()
        .flat_map(|&state| reads(nfa, state))
        .for_each(|symbol| ranges[symbol as usize] = Some(Vec::new()));
    for (first, last, symbol) in decoder.alphabet().intervals() {
        ranges[symbol as usize].iter_mut().for_each(|ranges| ranges.push((first, last)));
    }
    let named: Vec<Option<Letter>> = ranges.into_iter().map(|ranges| Letter::of_class(Class::of(ranges?))).collect();
    let letters = Letters::new(named.iter().flatten().cloned());
    let labels: Vec<Option<Symbol>> = named.iter().map(|letter| letters.symbol(letter.as_ref()?)).collect();

    let edge = decoder.ahead(decoder.end());
    let (mut nodes, mut edges, mut accepting) = (Subsets::default(), Vec::new(), Vec::new());
    let node = |nodes: &mut Subsets, mut state: StateId, before: Side, after: Side| {
        while let State::Save(_, next) = nfa.states()[state as usize] {
            state = next;
        }
        nodes.intern(&[state, before.0.into(), after.0.into()]).0
    };
    let starts = decoder.contexts().iter().map(|&after| node(&mut nodes, nfa.start(), edge, after)).collect();
    while accepting.len() < nodes.len() {
        let from = accepting.len() as StateId;
        let &[state, before, after] = nodes.get(from) else { unreachable!("a node is three words") };
        let (state, before, after) = (nfa.states()[state as usize], Side(before as u8), Side(after as u8));
        accepting.push(matches!(state, State::Accept(_)) && after == edge);
        match state {
            State::Split(a, b) => {
                edges.extend([a, b].map(|next| (from, EPSILON, node(&mut nodes, next, before, after))))
            }
            State::Look(look, next) if nfa.holds(look, before, after) => {
                edges.push((from, EPSILON, node(&mut nodes, next, before, after)))
            }
            State::Symbol(_, next) | State::Set(_, next) => {
                for symbol in reads(nfa, state).filter(|&symbol| decoder.ahead(symbol) == after) {
                    let Some(label) = labels[symbol as usize] else { continue };
                    let targets =
                        decoder.contexts().iter().map(|&after| node(&mut nodes, next, decoder.behind(symbol), after));
                    edges.extend(targets.map(|to| (from, label, to)));
                }
            }
            _ => {}
        }
        check_size(budget, 3 * nodes.len(), edges.len())?;
    }
    Ok(Automaton::new(letters, accepting, starts, edges).trim())
}

impl fmt::Display for RegexError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            RegexError::Syntax(error) => error.fmt(f),
            RegexError::OverBudget(over) => write!(f, "the regex {over}"),
        }
    }
}

impl std::error::Error for RegexError {}
