//! A finite automaton as a machine that reads its input once.

use kleene_automata::Budget;
use kleene_automata::finite::Automaton;
use kleene_syntax::Letter;

use super::Error;
use super::draft::{Draft, pass};
use crate::{Machine, Move, Read, Role, Symbol};

/// The bytes charged for a symbol.
const SYMBOL_BYTES: usize = 128;

/// A machine with one tape that decides the language of `automaton`, deterministic if that is.
///
/// Each character of a class becomes a symbol, except that a class of most characters becomes a wildcard. The blank is `_`
/// or `□`, or a longer name if both are letters.
///
/// # Errors
/// If the budget runs out.
pub fn from_automaton(automaton: &Automaton, budget: Budget) -> Result<Machine, Error> {
    let automaton = automaton.remove_epsilon(budget)?;
    let letters = automaton.letters();
    let blanks = ["_", "□", "blank"].map(String::from).into_iter().chain((1..).map(|number| format!("blank{number}")));
    let blank =
        { blanks }.find(|name| letters.symbol(&Letter::named(name)).is_none()).expect("the names do not run out");
    let mut draft = Draft::new(1, &blank, budget);

    let size =
        |letter: &Letter| letter.ranges().iter().map(|&(first, last)| (last - first) as usize + 1).sum::<usize>();
    let wild = letters.iter().position(|letter| size(letter) > char::MAX as usize / 2);
    let mut reads: Vec<Vec<Read>> = Vec::new();
    for (number, letter) in letters.iter().enumerate() {
        let is_listed = Some(number) != wild;
        draft.charge(if is_listed { size(letter) * SYMBOL_BYTES } else { 0 }, 0)?;
        let symbols: Vec<Symbol> = match letter {
            Letter::Token(name) => vec![draft.letter(name)],
            _ if is_listed => characters(letter.ranges()).map(|name| draft.letter(&name)).collect(),
            _ => Vec::new(),
        };
        reads.push(symbols.into_iter().map(Read::Symbol).collect());
    }
    if let Some(wild) = wild {
        let ranges = letters.get(wild as Symbol).ranges();
        let starts = [0].into_iter().chain(ranges.iter().map(|range| range.1 + 1));
        let ends = ranges.iter().map(|range| range.0).chain([char::MAX as u32 + 1]);
        let gaps = starts.zip(ends).filter(|(start, end)| start < end).map(|(start, end)| (start, end - 1));
        for name in characters(gaps.collect()) {
            draft.charge(SYMBOL_BYTES, 0)?;
            draft.symbol(&name);
        }
        reads[wild] = vec![Read::Except((0..draft.symbol_count()).collect())];
    }

    let states: Vec<_> = automaton.states().map(|state| draft.state(&automaton.name(state))).collect();
    let accept = draft.state_with("accept", Role::Accept);
    let start = if let [only] = automaton.starts() { states[*only as usize] } else { draft.state("start") };
    let starts = automaton.starts().iter().map(|&state| (state, start)).filter(|_| automaton.starts().len() > 1);
    for (state, from) in automaton.states().zip(states.iter().copied()).chain(starts) {
        for &(letter, to) in automaton.edges_from(state) {
            for read in &reads[letter as usize] {
                draft.add(from, [(0, pass(read.clone(), Move::Right))], states[to as usize])?;
            }
        }
        if automaton.is_accepting(state) {
            draft.add(from, [(0, pass(Read::Symbol(Machine::BLANK), Move::Stay))], accept)?;
        }
    }
    Ok(draft.finish(start))
}

fn characters(ranges: Vec<(u32, u32)>) -> impl Iterator<Item = String> {
    ranges.into_iter().flat_map(|(first, last)| first..=last).filter_map(char::from_u32).map(String::from)
}
