//! Generalized NFAs, whose edges carry expressions, and state elimination.

use std::collections::{BTreeMap, BTreeSet};

use kleene_syntax::Term;

use super::from_term::Wiring;
use super::simplify::{Work, concat, star, union};
use super::{Automaton, Built, EPSILON, Letters, Names};
use crate::{Budget, StateId};

/// An automaton whose edges read the words of a [`Term`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Gnfa {
    names: Names,
    starts: Vec<StateId>,
    accepting: Vec<bool>,
    edges: Vec<(StateId, Term, StateId)>,
}

impl Gnfa {
    /// The GNFA with one state for each of `names`.
    ///
    /// # Panics
    /// If `accepting` is not as long as `names`, or a start or an edge names a state that there is not.
    pub fn new(names: Names, starts: Vec<StateId>, accepting: Vec<bool>, edges: Vec<(StateId, Term, StateId)>) -> Gnfa {
        let mut states = edges.iter().flat_map(|edge| [edge.0, edge.2]).chain(starts.iter().copied());
        assert!(
            accepting.len() == names.len() && states.all(|state| (state as usize) < names.len()),
            "states are named"
        );
        Gnfa { names: names.distinct(), starts, accepting, edges }
    }

    /// `automaton` in Sipser's form: a new start state, a new accepting state, and one edge at most between two states.
    pub fn from_automaton(automaton: &Automaton) -> Gnfa {
        let Graph { names, out, .. } = Graph::of(&Gnfa::plain(automaton));
        let edges =
            (0..).zip(out).flat_map(|(from, row)| row.into_iter().map(move |(to, term)| (from, term, to))).collect();
        let accepting = (0..names.len()).map(|state| state + 1 == names.len()).collect();
        Gnfa { starts: vec![automaton.state_count() as StateId], names, accepting, edges }
    }

    /// `automaton` edge for edge.
    pub(super) fn plain(automaton: &Automaton) -> Gnfa {
        let term =
            |label| if label == EPSILON { Term::Epsilon } else { Term::Letter(automaton.letters().get(label).clone()) };
        let edges = automaton.edges().map(|(from, label, to)| (from, term(label), to)).collect();
        Gnfa {
            names: automaton.all_names(),
            starts: automaton.starts().to_vec(),
            accepting: automaton.accepting().to_vec(),
            edges,
        }
    }

    /// The number of states.
    pub fn state_count(&self) -> usize {
        self.names.len()
    }

    /// The name of `state`.
    pub fn name(&self, state: StateId) -> &str {
        self.names.get(state)
    }

    /// The start states.
    pub fn starts(&self) -> &[StateId] {
        &self.starts
    }

    /// Whether `state` accepts.
    pub fn is_accepting(&self, state: StateId) -> bool {
        self.accepting[state as usize]
    }

    /// The edges.
    pub fn edges(&self) -> &[(StateId, Term, StateId)] {
        &self.edges
    }

    /// An ε-NFA over the letters that the edges name. Its first states are these, with their names.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn to_automaton(&self, budget: Budget) -> Built {
        let letters = Letters::new(self.edges.iter().flat_map(|edge| edge.1.letters()));
        let mut wiring = Wiring { letters: &letters, budget, states: self.state_count() as StateId, edges: Vec::new() };
        for (from, term, to) in &self.edges {
            let end = wiring.extend(*from, term)?;
            wiring.edges.push((end, EPSILON, *to));
        }
        let (mut accepting, mut names) = (self.accepting.clone(), self.names.clone());
        accepting.resize(wiring.states as usize, false);
        (names.len()..accepting.len()).for_each(|state| names.push(&format!("q{state}")));
        Ok(Automaton::new(letters.clone(), accepting, self.starts.clone(), wiring.edges).with_names(names))
    }

    /// An expression for the language, by eliminating the states one by one, the cheapest first.
    ///
    /// # Errors
    /// If the expressions outgrow `budget`; they can be exponential in the number of states.
    pub fn to_term(&self, budget: Budget) -> Built<Term> {
        self.eliminate(budget, |_, _, _| {})
    }

    /// As [`to_term`](Gnfa::to_term). `show` sees the graph at first, and after each state with the edges that changed.
    pub(super) fn eliminate(
        &self,
        budget: Budget,
        mut show: impl FnMut(&Graph, Option<StateId>, &[Ends]),
    ) -> Built<Term> {
        let (mut graph, mut work) = (Graph::of(self), Work::new(budget));
        let all: Vec<_> = (0..).zip(&graph.out).flat_map(|(from, row)| row.keys().map(move |&to| (from, to))).collect();
        show(&graph, None, &all);
        let mut costs: Vec<usize> = (0..self.state_count() as StateId).map(|state| graph.cost(state)).collect();
        let mut queue: BTreeSet<(usize, StateId)> = costs.iter().copied().zip(0..).collect();
        while let Some((_, state)) = queue.pop_first() {
            let (changed, neighbours) = graph.eliminate(state, &mut work)?;
            show(&graph, Some(state), &changed);
            for neighbour in neighbours.into_iter().filter(|&neighbour| (neighbour as usize) < self.state_count()) {
                queue.remove(&(costs[neighbour as usize], neighbour));
                costs[neighbour as usize] = graph.cost(neighbour);
                queue.insert((costs[neighbour as usize], neighbour));
            }
        }
        Ok(graph.out[self.state_count()].pop_first().map_or(Term::Nothing, |edge| edge.1))
    }
}

impl Automaton {
    /// An expression for the language, by state elimination; see [`Gnfa::to_term`].
    ///
    /// # Errors
    /// If the expressions outgrow `budget`.
    pub fn to_term(&self, budget: Budget) -> Built<Term> {
        Gnfa::plain(&self.trim()).to_term(budget)
    }
}

/// The states that an edge joins.
type Ends = (StateId, StateId);

/// A GNFA with one edge at most between two states. The last two states are a new start and a new end.
pub(super) struct Graph {
    pub names: Names,
    pub out: Vec<BTreeMap<StateId, Term>>,
    pub into: Vec<BTreeSet<StateId>>,
}

impl Graph {
    pub fn of(gnfa: &Gnfa) -> Graph {
        let (start, end, mut names) =
            (gnfa.state_count() as StateId, gnfa.state_count() as StateId + 1, gnfa.names.clone());
        ["start", "accept"].into_iter().for_each(|hint| names.push(&names.fresh(hint)));
        let mut graph =
            Graph { out: vec![BTreeMap::new(); names.len()], into: vec![BTreeSet::new(); names.len()], names };
        gnfa.edges.iter().for_each(|(from, term, to)| graph.set(*from, *to, graph.with(*from, *to, term)));
        gnfa.starts.iter().for_each(|&to| graph.set(start, to, Term::Epsilon));
        (0..start).filter(|&from| gnfa.is_accepting(from)).for_each(|from| graph.set(from, end, Term::Epsilon));
        graph
    }

    /// The label between two states, with `more`.
    pub fn with(&self, from: StateId, to: StateId, more: &Term) -> Term {
        union(self.out[from as usize].get(&to).unwrap_or(&Term::Nothing), more)
    }

    pub fn set(&mut self, from: StateId, to: StateId, term: Term) {
        if term != Term::Nothing {
            self.out[from as usize].insert(to, term);
            self.into[to as usize].insert(from);
        }
    }

    pub fn take(&mut self, from: StateId, to: StateId) -> Term {
        self.into[to as usize].remove(&from);
        self.out[from as usize].remove(&to).unwrap_or(Term::Nothing)
    }

    /// About how much eliminating `state` would write. Counting what it has already keeps a long chain from growing at
    /// one end only, which would be quadratic.
    pub fn cost(&self, state: StateId) -> usize {
        let (out, others) = (&self.out[state as usize], |&other: &StateId| other != state);
        let entering: Vec<usize> = self.into[state as usize]
            .iter()
            .copied()
            .filter(others)
            .map(|from| self.out[from as usize][&state].size())
            .collect();
        let leaving: Vec<usize> = out.iter().filter(|edge| others(edge.0)).map(|edge| edge.1.size()).collect();
        let looping = out.get(&state).map_or(0, Term::size);
        entering.iter().sum::<usize>() * leaving.len()
            + leaving.iter().sum::<usize>() * entering.len()
            + looping * entering.len() * leaving.len()
    }

    /// Returns the edges that changed, and the states that were its neighbours.
    fn eliminate(&mut self, state: StateId, work: &mut Work) -> Built<(Vec<Ends>, Vec<StateId>)> {
        let looping = star(&self.take(state, state));
        let sources: Vec<StateId> = self.into[state as usize].iter().copied().collect();
        let targets: Vec<StateId> = self.out[state as usize].keys().copied().collect();
        let leaving: Vec<Term> = targets.iter().map(|&to| self.take(state, to)).collect();
        let mut changed = Vec::new();
        for &from in &sources {
            let entering = self.take(from, state);
            for (&to, leaving) in targets.iter().zip(&leaving) {
                self.set(from, to, work.count(self.with(from, to, &concat([&entering, &looping, leaving])))?);
                changed.push((from, to));
            }
        }
        Ok((changed, [sources, targets].concat()))
    }
}
