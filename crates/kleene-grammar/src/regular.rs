//! Regular grammars and finite automata, each from the other.
//!
//! A grammar is *strongly regular* if, in each set of mutually recursive nonterminals, they all recur only at the right
//! end of a body, or all only at the left. A right-recursive nonterminal gets a state for each state it must end in, and a
//! left-recursive one for each it begins in. So a right- or left-linear grammar has one state for each nonterminal.

use kleene_automata::finite::{Automaton, EPSILON, Edge};
use kleene_automata::graph::Components;
use kleene_automata::{Budget, StateId};
use rustc_hash::FxHashMap;

use crate::draft::{Draft, Namer};
use crate::{Built, Grammar, Meter, Nonterminal, Rule, Symbol};

impl Grammar {
    /// Whether a nonterminal stands only at the end of a body.
    pub fn is_right_linear(&self) -> bool {
        self.rules.iter().all(|rule| rule.body.iter().rev().skip(1).all(|symbol| symbol.nonterminal().is_none()))
    }

    /// Whether a nonterminal stands only at the beginning of a body.
    pub fn is_left_linear(&self) -> bool {
        self.rules.iter().all(|rule| rule.body.iter().skip(1).all(|symbol| symbol.nonterminal().is_none()))
    }

    /// A right-linear grammar for the language of `automaton`, with a nonterminal for each useful state.
    pub fn from_automaton(automaton: &Automaton) -> Grammar {
        let mut draft = Draft::new(automaton.letters().clone(), Budget::default());
        for state in automaton.states() {
            draft.fresh(&automaton.name(state));
        }
        for (from, label, to) in automaton.edges() {
            let read = (label != EPSILON).then_some(Symbol::Terminal(label));
            draft.rule(from, read.into_iter().chain([Symbol::Nonterminal(to)]).collect(), 1.0);
        }
        automaton
            .states()
            .filter(|&state| automaton.is_accepting(state))
            .for_each(|end| draft.rule(end, Vec::new(), 1.0));
        let start = if let [only] = *automaton.starts() { only } else { draft.fresh("S") };
        for &state in automaton.starts().iter().filter(|&&state| state != start) {
            draft.rule(start, vec![Symbol::Nonterminal(state)], 1.0);
        }
        draft.finish(start).remove_useless()
    }

    /// An automaton for its language, if its useful rules are right-linear, left-linear or strongly regular: of the
    /// nonterminals that derive each other, all recur only at the right end of a body, or all only at the left. Otherwise
    /// nothing, though the language may be regular even so.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn to_automaton(&self, budget: Budget) -> Built<Option<Automaton>> {
        let grammar = self.remove_useless();
        let Some(is_left) = grammar.left_recursive() else { return Ok(None) };
        let (rules, meter) = (grammar.by_head(), Meter::new(budget));
        let (names, states, edges, todo) = Default::default();
        let mut plan = Plan { grammar: &grammar, rules, is_left, names, states, edges, todo, meter };
        let backwards = plan.is_left[grammar.start as usize];
        let other = plan.state(if backwards { "start" } else { "end" });
        let own = plan.state_of(grammar.start, other)?;
        let (start, end) = if backwards { (other, own) } else { (own, other) };
        while let Some((from, body, to)) = plan.todo.pop() {
            plan.connect(from, body, to)?;
        }
        let mut accepting = vec![false; plan.names.len()];
        accepting[end as usize] = true;
        if !backwards {
            // No edge leaves `end`, so a state with an ε-move to it may as well accept.
            let moves = plan.edges.extract_if(.., |edge| (edge.1, edge.2) == (EPSILON, end));
            moves.for_each(|edge| accepting[edge.0 as usize] = true);
        }
        let automaton = Automaton::new(self.terminals.clone(), accepting, vec![start], plan.edges);
        let mut namer = Namer::default();
        Ok(Some(automaton.with_names(plan.names.into_iter().map(|stem| namer.take(stem)).collect()).trim()))
    }

    /// Which nonterminals are to be read as left-recursive, if it is strongly regular.
    fn left_recursive(&self) -> Option<Vec<bool>> {
        if self.is_left_linear() && !self.is_right_linear() {
            return Some(vec![true; self.names.len()]);
        }
        let components = Components::new(&self.successors());
        // For each component, whether it recurs before the end of a body, and whether after the beginning.
        let mut sides = vec![(false, false); components.members.len()];
        for rule in &self.rules {
            let (early, late) = &mut sides[components.of[rule.head as usize]];
            for (at, symbol) in rule.body.iter().enumerate() {
                let recurs = symbol.nonterminal().is_some_and(|child| components.together(rule.head, child));
                *early |= recurs && at + 1 < rule.body.len();
                *late |= recurs && at > 0;
            }
        }
        (!sides.contains(&(true, true))).then(|| components.of.iter().map(|&component| sides[component].0).collect())
    }
}

struct Plan<'a> {
    grammar: &'a Grammar,
    rules: Vec<Vec<&'a Rule>>,
    is_left: Vec<bool>,
    /// What each state is named after. The names are made last, as a refusal needs none.
    names: Vec<&'a str>,
    /// By nonterminal, and the state at its other end.
    states: FxHashMap<(Nonterminal, StateId), StateId>,
    edges: Vec<Edge>,
    /// Bodies that must still lead from one state to another.
    todo: Vec<(StateId, &'a [Symbol], StateId)>,
    meter: Meter,
}

impl<'a> Plan<'a> {
    fn state(&mut self, name: &'a str) -> StateId {
        self.names.push(name);
        self.names.len() as StateId - 1
    }

    /// The state from which `nonterminal` leads to `other`, or if it is left-recursive, to which it leads from `other`.
    fn state_of(&mut self, nonterminal: Nonterminal, other: StateId) -> Built<StateId> {
        if let Some(&state) = self.states.get(&(nonterminal, other)) {
            return Ok(state);
        }
        let state = self.state(self.grammar.name(nonterminal));
        self.states.insert((nonterminal, other), state);
        let (from, to) = if self.is_left[nonterminal as usize] { (other, state) } else { (state, other) };
        self.todo.extend(self.rules[nonterminal as usize].iter().rev().map(|&rule| (from, &rule.body[..], to)));
        self.meter.spend(256 + 2 * self.grammar.name(nonterminal).len(), 64).map(|()| state)
    }

    fn connect(&mut self, mut from: StateId, mut body: &'a [Symbol], mut to: StateId) -> Built<()> {
        self.meter.spend(64 + 256 * body.len().saturating_sub(2), 64)?;
        if let [ref rest @ .., Symbol::Nonterminal(last)] = *body
            && !self.is_left[last as usize]
        {
            (body, to) = (rest, self.state_of(last, to)?);
        }
        if let [Symbol::Nonterminal(first), ref rest @ ..] = *body
            && self.is_left[first as usize]
        {
            (body, from) = (rest, self.state_of(first, from)?);
        }
        self.edges.extend((body.is_empty() && from != to).then_some((from, EPSILON, to)));
        for (at, symbol) in body.iter().enumerate() {
            let next = if at + 1 == body.len() { to } else { self.state("q") };
            match *symbol {
                Symbol::Terminal(terminal) => self.edges.push((from, terminal, next)),
                Symbol::Nonterminal(_) => self.todo.push((from, &body[at..=at], next)),
            }
            from = next;
        }
        Ok(())
    }
}
