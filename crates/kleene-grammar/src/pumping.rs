//! Nonterminals that derive themselves and more: finiteness, and the pumping lemma.

use std::collections::VecDeque;
use std::ops::Range;

use kleene_automata::Budget;
use kleene_automata::finite::Word;
use kleene_automata::graph::Components;

use crate::shortest::Shortest;
use crate::{Built, Grammar, Meter, Nonterminal, Rule, Symbol, Tree};

/// Five words such that `u vⁱ x yⁱ z` is in the language for every `i`. `v` and `y` are not both empty.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pumping {
    /// What comes before the outer node.
    pub u: Word,
    /// What the outer node has before the inner one.
    pub v: Word,
    /// The word of the inner node.
    pub x: Word,
    /// What the outer node has after the inner one.
    pub y: Word,
    /// What comes after the outer node.
    pub z: Word,
}

/// A rule, and the place in its body of a nonterminal.
type Descent<'a> = (&'a Rule, usize);

impl Grammar {
    /// Whether its language is finite. This takes linear time.
    pub fn is_finite(&self) -> bool {
        self.growing().growth().is_empty()
    }

    /// Proof that the language is infinite; nothing if it is finite.
    ///
    /// # Errors
    /// If the words are too long for `budget`.
    pub fn pump_witness(&self, budget: Budget) -> Built<Option<Pumping>> {
        let grammar = self.growing();
        let shortest = Shortest::new(&grammar);
        let Some((rule, at)) = grammar.growth().into_iter().min_by_key(|(rule, _)| shortest.length(&rule.body)) else {
            return Ok(None);
        };
        let inner = rule.body[at].nonterminal().expect("a descent is to a nonterminal");
        let mut meter = Meter::new(budget);
        let mut sides = |path: Vec<Descent>| -> Built<_> {
            let left: Vec<Symbol> = path.iter().flat_map(|&(rule, at)| &rule.body[..at]).copied().collect();
            let right: Vec<Symbol> = path.iter().rev().flat_map(|&(rule, at)| &rule.body[at + 1..]).copied().collect();
            Ok((shortest.spell(&left, &mut meter)?, shortest.spell(&right, &mut meter)?))
        };
        let (u, z) = sides(grammar.path(grammar.start, rule.head))?;
        let (v, y) = sides([vec![(rule, at)], grammar.path(inner, rule.head)].concat())?;
        Ok(Some(Pumping { u, v, x: shortest.spell(&[Symbol::Nonterminal(rule.head)], &mut meter)?, y, z }))
    }

    /// Its words other than ε, by useful rules in which every symbol gives at least a letter. It is linear in size.
    fn growing(&self) -> Grammar {
        let unlimited = Budget { bytes: usize::MAX, steps: u64::MAX };
        let grammar = self.unweighted().binarize().without_empty_word(unlimited);
        grammar.expect("there is no limit and no probability").remove_useless()
    }

    /// The descents that lie on a cycle and leave a symbol beside it.
    fn growth(&self) -> Vec<Descent<'_>> {
        let components = Components::new(&self.successors());
        let descents = self.rules.iter().filter(|rule| rule.body.len() == 2).flat_map(|rule| [(rule, 0), (rule, 1)]);
        let recurs =
            |&(rule, at): &Descent| rule.body[at].nonterminal().is_some_and(|to| components.together(rule.head, to));
        descents.filter(recurs).collect()
    }

    /// The fewest descents from one nonterminal to another that it reaches.
    fn path(&self, from: Nonterminal, to: Nonterminal) -> Vec<Descent<'_>> {
        let (rules, mut queue) = (self.by_head(), VecDeque::from([from]));
        let mut parents: Vec<Option<Descent>> = vec![None; rules.len()];
        while let Some(head) = queue.pop_front() {
            for (rule, at) in
                rules[head as usize].iter().flat_map(|&rule| (0..rule.body.len()).map(move |at| (rule, at)))
            {
                let is_new = |&child: &Nonterminal| child != from && parents[child as usize].is_none();
                if let Some(child) = rule.body[at].nonterminal().filter(is_new) {
                    parents[child as usize] = Some((rule, at));
                    queue.push_back(child);
                }
            }
        }
        let mut path: Vec<_> =
            std::iter::successors(parents[to as usize], |last| parents[last.0.head as usize]).collect();
        path.reverse();
        path
    }
}

impl Tree {
    /// Cuts `word`, which is this tree's, where a nonterminal stands above itself with more letters, so that `vxy` is as
    /// short as can be. Nothing if none does.
    ///
    /// # Panics
    /// If `grammar` is not the tree's own, or `word` is too short.
    pub fn pump(&self, grammar: &Grammar, word: &Word) -> Option<Pumping> {
        let mut rules = self.rules().iter().map(|&rule| &grammar.rules[rule as usize]);
        // For each node: its letters, and the nearest node above it of the same nonterminal.
        let mut nodes: Vec<(Range<usize>, Option<usize>)> = Vec::new();
        let (mut innermost, mut position) = (vec![None; grammar.names.len()], 0);
        // `Err` closes the innermost node of a nonterminal.
        let mut todo = vec![Ok(Symbol::Nonterminal(grammar.start))];
        while let Some(next) = todo.pop() {
            match next {
                Ok(Symbol::Terminal(_)) => position += 1,
                Ok(Symbol::Nonterminal(_)) => {
                    let rule = rules.next()?;
                    let above = innermost[rule.head as usize].replace(nodes.len());
                    nodes.push((position..position, above));
                    todo.push(Err(rule.head as usize));
                    todo.extend(rule.body.iter().rev().copied().map(Ok));
                }
                Err(head) => {
                    let (span, above) = &mut nodes[innermost[head]?];
                    (span.end, innermost[head]) = (position, *above);
                }
            }
        }
        let pairs = nodes.iter().filter_map(|(inner, above)| Some((&nodes[(*above)?].0, inner)));
        let (outer, inner) = pairs.filter(|(outer, inner)| outer != inner).min_by_key(|(outer, _)| outer.len())?;
        let cuts = [0, outer.start, inner.start, inner.end, outer.end, word.0.len()];
        let [u, v, x, y, z] = std::array::from_fn(|at| Word(word.0[cuts[at]..cuts[at + 1]].to_vec()));
        Some(Pumping { u, v, x, y, z })
    }
}
