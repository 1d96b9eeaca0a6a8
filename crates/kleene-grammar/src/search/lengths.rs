//! A grammar laid out for listing words, and the lengths of the words that each symbol derives.
//!
//! Bodies have at most two symbols, and each symbol stands for its words other than ε. A nullable symbol that is left out
//! makes a unit rule, whose weight is its number of trees for ε. Numbers of trees stop at 2, which is all that ambiguity needs.

use kleene_automata::graph::reach;

use crate::{Built, Grammar, Meter, Rule, Symbol};

/// Symbols are numbered with the terminals first.
pub(super) struct Lengths {
    pub terminals: u32,
    pub start: u32,
    /// The trees of the start symbol for ε.
    pub empty_trees: u8,
    pub pairs: Vec<Vec<(u32, u32)>>,
    pub units: Vec<Vec<(u32, u8)>>,
    unit_heads: Vec<Vec<u32>>,
    /// By length, from 0, which symbols have a word of it; and by symbol, those lengths in order.
    has: Vec<Vec<bool>>,
    of: Vec<Vec<usize>>,
    longest: usize,
}

impl Lengths {
    pub fn new(grammar: &Grammar) -> Lengths {
        let grammar = grammar.remove_useless().binarize();
        let (terminals, empty) = (grammar.terminals.len() as u32, empty_trees(&grammar));
        let number = |symbol| match symbol {
            Symbol::Terminal(terminal) => terminal,
            Symbol::Nonterminal(nonterminal) => terminals + nonterminal,
        };
        let count = terminals as usize + empty.len();
        let (mut pairs, mut units, mut unit_heads) = (vec![vec![]; count], vec![vec![]; count], vec![vec![]; count]);
        for rule in &grammar.rules {
            let head = terminals + rule.head;
            let trees = |symbol: Symbol| symbol.nonterminal().map_or(0, |at| empty[at as usize]);
            let alone = match rule.body[..] {
                [only] => vec![(only, 1)],
                [left, right] => {
                    pairs[head as usize].push((number(left), number(right)));
                    vec![(left, trees(right)), (right, trees(left))]
                }
                _ => Vec::new(),
            };
            for (symbol, weight) in alone.into_iter().filter(|unit| unit.1 > 0) {
                units[head as usize].push((number(symbol), weight));
                unit_heads[number(symbol) as usize].push(head);
            }
        }
        let (start, empty_trees) = (terminals + grammar.start, empty[grammar.start as usize]);
        let (has, of) = (vec![vec![false; count]], vec![Vec::new(); count]);
        Lengths { terminals, start, empty_trees, pairs, units, unit_heads, has, of, longest: 0 }
    }

    /// Whether the language has a word of this length; nothing if it has none so long or longer.
    pub fn reach(&mut self, length: usize, meter: &mut Meter) -> Built<Option<bool>> {
        while self.has.len() <= length {
            let next = self.has.len();
            // The longer child of a node has at least half its letters.
            if next > (2 * self.longest).max(1) {
                return Ok(None);
            }
            let (mut seeds, mut work) = (Vec::from_iter(0..if next == 1 { self.terminals } else { 0 }), 0);
            for (head, pairs) in (0..).zip(&self.pairs) {
                let fits =
                    |&pair: &(u32, u32)| self.splits(pair, next).inspect(|_| work += 1).flatten().next().is_some();
                seeds.extend(pairs.iter().any(fits).then_some(head));
                work += 1 + pairs.len();
            }
            let has = reach(&self.unit_heads, seeds);
            for (lengths, _) in self.of.iter_mut().zip(&has).filter(|symbol| *symbol.1) {
                lengths.push(next);
                meter.bytes += 16;
                self.longest = next;
            }
            meter.spend(has.len(), 4 * work)?;
            self.has.push(has);
        }
        Ok(Some(if length == 0 { self.empty_trees > 0 } else { self.has(self.start, length) }))
    }

    pub fn has(&self, symbol: u32, length: usize) -> bool {
        self.has[length][symbol as usize]
    }

    /// For each way tried of sharing out `length` between two symbols, the length of the first if it works.
    pub fn splits(&self, (left, right): (u32, u32), length: usize) -> impl Iterator<Item = Option<usize>> {
        let by_left = self.of[left as usize].len() <= self.of[right as usize].len();
        let (fewer, other) = if by_left { (left, right) } else { (right, left) };
        let parts = self.of[fewer as usize].iter().take_while(move |&&part| part < length);
        parts.map(move |&part| self.has(other, length - part).then_some(if by_left { part } else { length - part }))
    }
}

/// For each nonterminal, whether it has 0, 1 or more trees for ε.
fn empty_trees(grammar: &Grammar) -> Vec<u8> {
    let nullable = grammar.nullable_set();
    let (mut counts, mut heads) = (vec![0usize; nullable.len()], vec![Vec::new(); nullable.len()]);
    for rule in grammar.rules.iter().filter(|rule: &&Rule| rule.body.iter().all(|symbol| symbol.is_in(&nullable))) {
        counts[rule.head as usize] += 1;
        rule.children().for_each(|child| heads[child as usize].push(rule.head));
    }
    let many = reach(&heads, grammar.nonterminals().filter(|&head| counts[head as usize] > 1));
    nullable.iter().zip(many).map(|(&nullable, many)| u8::from(nullable) + u8::from(many)).collect()
}
