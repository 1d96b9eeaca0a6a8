//! Whether listing all matches can read the same text over and over.

use rustc_hash::FxHashSet;

use super::SearchDfa;
use crate::StateId;

/// Whether a search by `search` can read on without bound past its match, over text in which the next search finds a
/// match too. Only then does listing the matches take a guard to stay linear.
///
/// It takes time in proportion to the square of the states.
///
/// ```
/// use kleene_automata::search::{Goal, SearchDfa, rereads};
/// use kleene_automata::{Budget, thompson};
/// use kleene_syntax::{Options, parse};
///
/// let rereads = |pattern| {
///     let nfa = thompson(&parse(&[pattern], &Options::default()).unwrap(), &Options::default(), 1 << 20).unwrap();
///     rereads(&SearchDfa::build(&nfa, Goal::Spans, false, Budget::bytes(1 << 20)).unwrap())
/// };
/// assert!(rereads("a.*b|a"));
/// // This reads to the end of the line too, but a second match there would have made the first one longer.
/// assert!(!rereads("a.*b"));
/// ```
pub fn rereads(search: &SearchDfa) -> bool {
    let (dfa, symbols) = (&search.dfa, 0..search.decoder.end());
    // The greatest set of states that neither match nor stop, and of which each leads to one of the set.
    let mut endless: Vec<bool> = dfa.states().map(|state| !search.is_match(state) && !search.is_final(state)).collect();
    let goes_on = |endless: &[bool], state| symbols.clone().any(|symbol| endless[dfa.next(state, symbol) as usize]);
    while let Some(state) = dfa.states().find(|&state| endless[state as usize] && !goes_on(&endless, state)) {
        endless[state as usize] = false;
    }

    // Pairs of the search that has matched and the one after it, which has read the symbol that reported that match.
    let first_steps = dfa.starts().iter().flat_map(|&start| symbols.clone().map(move |symbol| dfa.next(start, symbol)));
    let first_steps: FxHashSet<StateId> = first_steps.collect();
    let overshooting = dfa.states().filter(|&state| search.is_match(state) && goes_on(&endless, state));
    let mut pending: Vec<_> = overshooting.flat_map(|old| first_steps.iter().map(move |&new| (old, new))).collect();
    let mut seen = FxHashSet::default();
    while let Some((old, new)) = pending.pop() {
        for (old, new) in symbols.clone().map(|symbol| (dfa.next(old, symbol), dfa.next(new, symbol))) {
            if endless[old as usize] && search.is_match(new) {
                return true;
            }
            if endless[old as usize] && seen.insert((old, new)) {
                pending.push((old, new));
            }
        }
    }
    false
}
