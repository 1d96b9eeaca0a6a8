//! DFAs for a set of keywords.

use rustc_hash::FxHashMap;

use super::{Automaton, Letters, Word};
use crate::{Dfa, StateId};

impl Automaton {
    /// The trie of `words`: a DFA that accepts just them.
    pub fn from_keywords(words: &[Word]) -> Automaton {
        trie(words, &Letters::default())
    }

    /// The complete DFA, over `letters` and those of the words, that accepts the texts which end in one of `words`.
    ///
    /// This is Aho and Corasick's automaton: where the trie has no edge, it goes where the longest proper suffix would.
    pub fn keyword_search(words: &[Word], letters: &Letters) -> Automaton {
        let trie = trie(words, letters);
        let symbols = trie.letters().len();
        let (mut next, mut outputs) = (vec![0; trie.state_count() * symbols], vec![0; trie.state_count()]);
        let mut queue = std::collections::VecDeque::from([(0, 0)]);
        while let Some((state, suffix)) = queue.pop_front() {
            let row = state as usize * symbols;
            outputs[state as usize] = outputs[suffix as usize] | u32::from(trie.is_accepting(state));
            next.copy_within(suffix as usize * symbols..(suffix as usize + 1) * symbols, row);
            for &(symbol, child) in trie.edges_from(state) {
                queue.push_back((child, std::mem::replace(&mut next[row + symbol as usize], child)));
            }
        }
        Automaton::from_dfa(trie.letters().clone(), &Dfa::new(symbols, next, outputs, vec![0]))
    }
}

fn trie(words: &[Word], more: &Letters) -> Automaton {
    let letters =
        Letters::new(words.iter().flat_map(|word| &word.0).map(|letter| letter.least()).chain(more.iter().cloned()));
    let (mut children, mut accepting) = (FxHashMap::default(), vec![false]);
    for word in words {
        let end = word.0.iter().filter_map(|letter| letters.symbol(letter)).fold(0, |state, symbol| {
            *children.entry((state, symbol)).or_insert_with(|| {
                accepting.push(false);
                accepting.len() as StateId - 1
            })
        });
        accepting[end as usize] = true;
    }
    let edges = children.into_iter().map(|((from, symbol), to)| (from, symbol, to)).collect();
    Automaton::new(letters, accepting, vec![0], edges)
}
