//! A plain recogniser that is quick enough for a thousand letters: whole rules, applied to sets of positions.

use kleene_automata::finite::Word;
use kleene_grammar::{Grammar, Nonterminal, Rule, Symbol};
use kleene_syntax::Letter;

/// Positions up to 1,023.
type Set = [u64; 16];

fn only(position: usize) -> Set {
    std::array::from_fn(|word| u64::from(word == position / 64) << (position % 64))
}

fn union(a: Set, b: Set) -> Set {
    std::array::from_fn(|word| a[word] | b[word])
}

fn members(set: Set) -> impl Iterator<Item = usize> {
    let bits = |word: u64| {
        std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1))).take_while(|&rest| rest != 0)
    };
    (0..16).flat_map(move |word| bits(set[word]).map(move |rest| word * 64 + rest.trailing_zeros() as usize))
}

pub struct Spans<'a> {
    grammar: &'a Grammar,
    word: Vec<Option<u32>>,
    /// By start and nonterminal.
    ends: Vec<Vec<Set>>,
}

impl<'a> Spans<'a> {
    pub fn new(grammar: &'a Grammar, word: &Word) -> Spans<'a> {
        let ends = vec![vec![Set::default(); grammar.nonterminals().len()]; word.0.len() + 1];
        let mut spans = Spans { grammar, word: word.0.iter().map(|l| grammar.terminals().symbol(l)).collect(), ends };
        for start in (0..=word.0.len()).rev() {
            // What each rule has reached after each of its symbols.
            let mut reached: Vec<_> =
                grammar.rules().iter().map(|rule| vec![Set::default(); rule.body.len()]).collect();
            let mut is_new = true;
            while std::mem::take(&mut is_new) {
                for (rule, reached) in grammar.rules().iter().zip(&mut reached) {
                    let (mut all, mut fresh) = (only(start), only(start));
                    for (&symbol, reached) in rule.body.iter().zip(reached) {
                        // Only the spans from `start` itself can have grown since the last time.
                        let again = std::array::from_fn(|word| all[word] & only(start)[word]);
                        all = union(*reached, spans.after(union(fresh, again), symbol));
                        fresh = std::array::from_fn(|word| all[word] & !reached[word]);
                        *reached = all;
                    }
                    let known = &mut spans.ends[start][rule.head as usize];
                    is_new |= std::mem::replace(known, union(*known, all)) != *known;
                }
            }
        }
        spans
    }

    pub fn has(&self, nonterminal: Nonterminal, start: usize, end: usize) -> bool {
        self.ends[start][nonterminal as usize][end / 64] >> (end % 64) & 1 == 1
    }

    /// The letters that follow the first `length` letters in some word of the language.
    pub fn continuations(&self, length: usize) -> Vec<Letter> {
        let mut productive = vec![false; self.grammar.nonterminals().len()];
        let is_usable = |rule: &Rule, productive: &[bool]| {
            rule.body.iter().all(|&symbol| !matches!(symbol, Symbol::Nonterminal(child) if !productive[child as usize]))
        };
        for rule in self.grammar.rules().iter().cycle().take(self.grammar.rules().len() * productive.len()) {
            productive[rule.head as usize] |= is_usable(rule, &productive);
        }
        let mut seen = vec![Set::default(); productive.len()];
        let (mut todo, mut letters) = (vec![(Symbol::Nonterminal(self.grammar.start()), only(0))], Vec::new());
        while let Some((symbol, starts)) = todo.pop() {
            match symbol {
                Symbol::Terminal(terminal) => {
                    letters.extend(
                        members(starts).any(|at| at == length).then(|| self.grammar.terminals().get(terminal).clone()),
                    );
                }
                Symbol::Nonterminal(head) => {
                    let seen = &mut seen[head as usize];
                    let fresh: Set = std::array::from_fn(|word| starts[word] & !seen[word]);
                    *seen = union(*seen, fresh);
                    let rules =
                        self.grammar.rules().iter().filter(|rule| rule.head == head && is_usable(rule, &productive));
                    for rule in rules.filter(|_| fresh != Set::default()) {
                        let mut starts = fresh;
                        for &symbol in &rule.body {
                            todo.push((symbol, starts));
                            starts = self.after(starts, symbol);
                        }
                    }
                }
            }
        }
        letters.sort();
        letters.dedup();
        letters
    }

    /// Where `symbol` can end if it begins at one of `starts`.
    fn after(&self, starts: Set, symbol: Symbol) -> Set {
        members(starts).fold(Set::default(), |ends, start| match symbol {
            Symbol::Nonterminal(nonterminal) => union(ends, self.ends[start][nonterminal as usize]),
            Symbol::Terminal(terminal) if self.word.get(start) == Some(&Some(terminal)) => union(ends, only(start + 1)),
            Symbol::Terminal(_) => ends,
        })
    }
}
