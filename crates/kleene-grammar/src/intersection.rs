//! Intersection and difference with a regular language, by the triples of Bar-Hillel, Perles and Shamir.

use kleene_automata::finite::Automaton;
use kleene_automata::{Budget, StateId};

use crate::triples::{Forest, System, Triple};
use crate::{Built, Grammar, Nonterminal, RuleId, Symbol};

impl Grammar {
    /// Its words that `automaton` accepts, with no useless symbols and no probabilities. `A_p_q` derives those words of `A`
    /// that lead from state `p` to state `q`.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn intersection(&self, automaton: &Automaton, budget: Budget) -> Built {
        let letters = self.terminals.union(automaton.letters());
        let grammar = self.widened(&letters).remove_useless();
        let automaton = automaton.over(&letters).remove_epsilon(budget)?.trim();
        let name = |&Triple { from, head, to, .. }: &Triple| {
            format!("{}_{}_{}", grammar.name(head), automaton.name(from), automaton.name(to))
        };
        grammar.forest(&automaton, budget)?.grammar(letters, |root| automaton.is_accepting(root.to), name)
    }

    /// Its words that `automaton` does not accept.
    ///
    /// # Errors
    /// If determinizing `automaton`, or the intersection, outgrows `budget`.
    pub fn difference(&self, automaton: &Automaton, budget: Budget) -> Built {
        let wide = automaton.over(&self.terminals.union(automaton.letters()));
        self.intersection(&wide.complement(budget)?.minimize(budget)?, budget)
    }

    /// Its triples, labelled by its rules, for an automaton with the same alphabet and no ε-moves.
    pub(crate) fn forest<'a>(&'a self, automaton: &'a Automaton, budget: Budget) -> Built<Forest<'a>> {
        let mut rules = vec![Vec::new(); self.names.len()];
        (0..).zip(&self.rules).for_each(|(id, rule)| rules[rule.head as usize].push((id, &rule.body[..])));
        Forest::new(&Product { rules, automaton }, automaton.starts(), self.start, budget)
    }
}

struct Product<'a> {
    rules: Vec<Vec<(RuleId, &'a [Symbol])>>,
    automaton: &'a Automaton,
}

impl<'a> System<'a> for Product<'a> {
    fn rules(&self, state: StateId, head: Nonterminal) -> impl Iterator<Item = (u32, StateId, &'a [Symbol])> {
        self.rules[head as usize].iter().map(move |&(id, body)| (id, state, body))
    }

    fn step(&self, state: StateId, terminal: u32) -> impl Iterator<Item = StateId> {
        self.automaton.targets(state, terminal)
    }
}
