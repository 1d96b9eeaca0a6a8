//! Two trees of an ambiguous word, in the grammar's own rules.
//!
//! One takes the first way at every node of the word's forest. The other leaves it at the first node that has a second way,
//! and there is one, or the tree would be the only one.

use kleene_automata::Budget;
use kleene_automata::finite::{Automaton, Word};

use crate::triples::{Forest, Node};
use crate::{Built, Grammar, Meter, RuleId, Tree};

/// A word with two different trees.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Ambiguity {
    /// The word.
    pub word: Word,
    /// The trees.
    pub trees: [Tree; 2],
}

impl Ambiguity {
    /// For terminals that are known to have two trees.
    pub(super) fn new(grammar: &Grammar, terminals: &[u32], budget: Budget) -> Built<Ambiguity> {
        let edges = (0..).zip(terminals).map(|(at, &terminal)| (at, terminal, at + 1)).collect();
        let line = Automaton::new(grammar.terminals.clone(), vec![false; terminals.len() + 1], vec![0], edges);
        let forest = grammar.forest(&line, budget)?;
        let is_whole = |&&root: &&u32| forest.triples[root as usize].to as usize == terminals.len();
        let (root, mut meter) = (*forest.roots.iter().find(is_whole).expect("the word has a tree"), forest.meter);
        let mut rules = [derive(&forest, root, false, &mut meter)?, derive(&forest, root, true, &mut meter)?];
        rules.sort_unstable();
        let trees = rules.map(|rules| Tree::new(grammar, rules).expect("a forest holds derivations"));
        Ok(Ambiguity { word: grammar.least_word(terminals.iter().copied()), trees })
    }
}

/// The leftmost derivation by first ways, but for one second way if it is to `stray`.
fn derive(forest: &Forest, root: u32, mut stray: bool, meter: &mut Meter) -> Built<Vec<RuleId>> {
    let mut choose = |ways: usize| usize::from(ways > 1 && std::mem::take(&mut stray));
    let (mut rules, mut todo) = (Vec::new(), vec![Node::Triple(root)]);
    while let Some(node) = todo.pop() {
        meter.spend(32, 16)?;
        match node {
            Node::Triple(triple) => {
                let items = &forest.triples[triple as usize].items;
                let item = items[choose(items.len())];
                rules.push(forest.items[item as usize].label);
                todo.push(Node::Item(item));
            }
            Node::Item(item) => {
                let ways = &forest.items[item as usize].ways;
                if let Some(&(before, last)) = ways.get(choose(ways.len())) {
                    todo.extend(last.nonterminal().map(Node::Triple));
                    todo.push(Node::Item(before));
                }
            }
        }
    }
    Ok(rules)
}
