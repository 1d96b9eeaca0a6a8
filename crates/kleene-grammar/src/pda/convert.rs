//! Pushdown automata from grammars and finite automata, and grammars from pushdown automata.

use kleene_automata::finite::{Automaton, EPSILON, Names};
use kleene_automata::{Budget, StateId};
use rustc_hash::FxHashMap;

use super::acceptance::silent;
use super::{Acceptance, Pda, StackSymbol, Transition};
use crate::draft::{Namer, rule_bytes};
use crate::triples::{Forest, System, Triple};
use crate::{Built, Grammar, Meter, Nonterminal, Symbol};

impl Grammar {
    /// The three-state machine that guesses a leftmost derivation. It accepts by final state, with its stack empty.
    pub fn to_pda(&self) -> Pda {
        let mut stack_names = self.names.clone();
        let mut namer = Namer::new(self.names.iter());
        self.terminals.iter().for_each(|letter| stack_names.push(&namer.take(&letter.to_string())));
        let bottom = stack_names.len() as StackSymbol;
        let mark = ["Z", "$", "#"].into_iter().find(|&mark| stack_names.iter().all(|name| name != mark));
        stack_names.push(&namer.take(mark.unwrap_or("Z")));
        let stacked = |&symbol: &Symbol| match symbol {
            Symbol::Nonterminal(nonterminal) => nonterminal,
            Symbol::Terminal(terminal) => self.nonterminals().end + terminal,
        };
        let mut transitions = vec![silent(0, &[bottom], 1, &[self.start, bottom])];
        for rule in &self.rules {
            transitions.push(silent(1, &[rule.head], 1, &rule.body.iter().map(stacked).collect::<Vec<_>>()));
        }
        for terminal in 0..self.terminals.len() as u32 {
            transitions.push(Transition {
                read: vec![terminal],
                ..silent(1, &[stacked(&Symbol::Terminal(terminal))], 1, &[])
            });
        }
        transitions.push(silent(1, &[bottom], 2, &[]));
        Pda {
            names: ["q0", "q1", "q2"].into_iter().collect(),
            accepting: vec![false, false, true],
            start: 0,
            letters: self.terminals.clone(),
            stack_names,
            initial_stack: vec![bottom],
            acceptance: Acceptance::FinalState,
            transitions,
        }
    }
}

impl Pda {
    /// The machine that moves as `automaton` does, and leaves its stack alone.
    pub fn from_automaton(automaton: &Automaton) -> Pda {
        let mut names: Names = automaton.states().map(|state| automaton.name(state)).collect();
        let edge = |(from, label, to)| Transition {
            read: Vec::from_iter((label != EPSILON).then_some(label)),
            ..silent(from, &[], to, &[])
        };
        let mut transitions: Vec<Transition> = automaton.edges().map(edge).collect();
        let mut accepting: Vec<bool> = automaton.states().map(|state| automaton.is_accepting(state)).collect();
        let start = if let [only] = *automaton.starts() { only } else { automaton.states().end };
        if start == automaton.states().end {
            names.push(&names.fresh("start"));
            accepting.push(false);
            transitions.extend(automaton.starts().iter().map(|&state| silent(start, &[], state, &[])));
        }
        let (letters, stack_names) = (automaton.letters().clone(), ["Z"].into_iter().collect());
        let acceptance = Acceptance::FinalState;
        Pda { names, accepting, start, letters, stack_names, initial_stack: vec![0], acceptance, transitions }
    }

    /// A grammar for its language, with no useless symbols. `P_X_q` derives what the machine reads while it goes from
    /// state `p` to state `q` and takes `X` off the stack.
    ///
    /// # Errors
    /// If it outgrows `budget`.
    pub fn to_grammar(&self, budget: Budget) -> Built {
        let is_classic = self.acceptance == Acceptance::EmptyStack
            && self.initial_stack.len() == 1
            && self.transitions.iter().all(|transition| !transition.pop.is_empty());
        let pda = if is_classic { self.clone() } else { self.marked(Acceptance::EmptyStack) };
        let moves = Moves::new(&pda, &mut Meter::new(budget))?;
        let state =
            |state| if pda.states().contains(&state) { pda.name(state).to_owned() } else { format!("m{state}") };
        let name =
            |triple: &Triple| format!("{}_{}_{}", state(triple.from), pda.stack_name(triple.head), state(triple.to));
        let forest = Forest::new(&&moves, &[pda.start], pda.initial_stack[0], budget)?;
        forest.grammar(self.letters.clone(), |root| pda.states().contains(&root.to), name)
    }
}

/// The next state, and what is read and then pushed.
type Move = (StateId, Vec<Symbol>);

/// Moves that each pop one symbol, by state and symbol.
struct Moves(FxHashMap<(StateId, StackSymbol), Vec<Move>>);

impl Moves {
    /// A move that pops nothing pops any symbol and puts it back. One that pops several goes through new states.
    fn new(pda: &Pda, meter: &mut Meter) -> Built<Moves> {
        let (mut moves, mut between) = (FxHashMap::<_, Vec<_>>::default(), FxHashMap::default());
        for Transition { from, read, pop, to, push } in &pda.transitions {
            let read = read.iter().map(|&letter| Symbol::Terminal(letter));
            let body: Vec<Symbol> = read.chain(push.iter().map(|&symbol| Symbol::Nonterminal(symbol))).collect();
            let Some((&last, first)) = pop.split_last() else {
                meter.spend(pda.stack_symbols().len().saturating_mul(rule_bytes(body.len())), 0)?;
                for top in pda.stack_symbols() {
                    moves
                        .entry((*from, top))
                        .or_default()
                        .push((*to, [&body[..], &[Symbol::Nonterminal(top)]].concat()));
                }
                continue;
            };
            let mut state = *from;
            for &top in first {
                let new = pda.states().end + between.len() as StateId;
                state = *between.entry((state, top)).or_insert_with(|| {
                    moves.entry((state, top)).or_default().push((new, Vec::new()));
                    new
                });
            }
            moves.entry((state, last)).or_default().push((*to, body));
        }
        Ok(Moves(moves))
    }
}

impl<'a> System<'a> for &'a Moves {
    fn rules(&self, state: StateId, head: Nonterminal) -> impl Iterator<Item = (u32, StateId, &'a [Symbol])> {
        self.0.get(&(state, head)).into_iter().flatten().map(|(to, body)| (0, *to, &body[..]))
    }

    fn step(&self, state: StateId, _: u32) -> impl Iterator<Item = StateId> {
        std::iter::once(state)
    }
}
