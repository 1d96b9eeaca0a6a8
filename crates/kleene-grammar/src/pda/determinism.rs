//! Deterministic machines: telling them, and running them in linear time.
//!
//! A run of ε-moves never ends if and only if it comes back to the same state with the same symbols on top (as many as a
//! move can pop), the stack having been no lower in between. One earlier configuration is kept to compare with, and is
//! renewed at doubling intervals as in Brent's cycle finding, so the test costs a comparison a move.

use kleene_automata::StateId;
use rustc_hash::FxHashMap;

use super::run::{MOVE_BYTES, NONE};
use super::{Pda, Run, StackSymbol, Transition};
use crate::{Built, Meter};

impl Pda {
    /// Whether no two moves can ever both apply.
    pub fn is_deterministic(&self) -> bool {
        self.conflict().is_none()
    }

    /// Two moves that can apply at once, by their places in [`transitions`](Pda::transitions); nothing if the machine is
    /// deterministic. They leave the same state, one reads a prefix of what the other reads, and likewise for popping.
    pub fn conflict(&self) -> Option<(u32, u32)> {
        let get = |&number: &u32| &self.transitions[number as usize];
        let mut order: Vec<u32> = (0..self.transitions.len() as u32).collect();
        order.sort_by_key(|number| (get(number).from, &get(number).read, &get(number).pop));
        let clash = |a: &u32, b: &u32| {
            (get(a).pop.starts_with(&get(b).pop) || get(b).pop.starts_with(&get(a).pop))
                .then_some((*a.min(b), *a.max(b)))
        };
        // The groups that read a prefix of what this one reads. Within each, no pop is a prefix of another.
        let mut shorter: Vec<&[u32]> = Vec::new();
        for group in order.chunk_by(|a, b| (get(a).from, &get(a).read) == (get(b).from, &get(b).read)) {
            let this = get(&group[0]);
            shorter.retain(|other| get(&other[0]).from == this.from && this.read.starts_with(&get(&other[0]).read));
            let within = group.windows(2).find_map(|pair| clash(&pair[0], &pair[1]));
            let against = |other: &&[u32]| {
                group.iter().find_map(|number| {
                    let at = other.partition_point(|rival| get(rival).pop < get(number).pop);
                    other[at.saturating_sub(1)..].iter().take(2).find_map(|rival| clash(rival, number))
                })
            };
            if let Some(pair) = within.or_else(|| shorter.iter().find_map(against)) {
                return Some(pair);
            }
            shorter.push(group);
        }
        None
    }

    /// The one run of a deterministic machine; nothing if it has more than `max_moves` moves.
    pub(super) fn follow(
        &self,
        input: &[u32],
        max_moves: usize,
        tracing: bool,
        mut meter: Meter,
    ) -> Built<Option<Run>> {
        let table = Table::new(self);
        let depth = self.transitions.iter().map(|transition| transition.pop.len()).max().unwrap_or(0);
        let mut stack: Vec<StackSymbol> = self.initial_stack.iter().rev().copied().collect();
        let (mut state, mut rest, mut moves, mut loops) = (self.start, input, Vec::new(), false);
        // ε-moves in a row, and the configuration that is kept.
        let (mut idle, mut kept, mut kept_top) = (0usize, (state, 0), Vec::new());
        for _ in 0..=max_moves {
            let accepted = rest.is_empty() && self.is_satisfied(state, stack.is_empty());
            let Some(number) = table.find(state, rest, &stack).filter(|_| !accepted && !loops) else {
                return Ok(Some(Run { accepted, loops: loops && !accepted, moves: Ok(moves) }));
            };
            let transition = &self.transitions[number as usize];
            idle = if transition.read.is_empty() { idle + 1 } else { 0 };
            if idle.is_power_of_two() || (idle > 0 && stack.len() < kept.1) {
                kept = (state, stack.len());
                kept_top.clear();
                kept_top.extend_from_slice(top(&stack, depth));
            }
            let size = transition.pop.len() + transition.push.len();
            meter.spend(if tracing { MOVE_BYTES } else { 0 }, 16 + size + depth)?;
            meter.afford(8 * (stack.len() + size))?;
            stack.truncate(stack.len() - transition.pop.len());
            stack.extend(transition.push.iter().rev());
            (state, rest) = (transition.to, &rest[transition.read.len()..]);
            moves.extend(tracing.then_some(number));
            loops = idle > 0 && state == kept.0 && stack.len() >= kept.1 && top(&stack, depth) == kept_top;
        }
        Ok(None)
    }
}

fn top(stack: &[StackSymbol], depth: usize) -> &[StackSymbol] {
    &stack[stack.len().saturating_sub(depth)..]
}

/// The moves by their state, first letter and first symbol popped, either of which may be `NONE`.
struct Table<'a> {
    transitions: &'a [Transition],
    moves: FxHashMap<(StateId, u32, StackSymbol), Vec<u32>>,
    /// For each state, whether its moves read and whether they pop, in each combination that occurs.
    shapes: Vec<Vec<(bool, bool)>>,
}

impl Table<'_> {
    fn new(pda: &Pda) -> Table<'_> {
        let (mut moves, mut shapes) = (FxHashMap::<_, Vec<u32>>::default(), vec![Vec::new(); pda.states().len()]);
        for (number, Transition { from, read, pop, .. }) in (0..).zip(&pda.transitions) {
            moves
                .entry((*from, *read.first().unwrap_or(&NONE), *pop.first().unwrap_or(&NONE)))
                .or_default()
                .push(number);
            let shape = (!read.is_empty(), !pop.is_empty());
            if !shapes[*from as usize].contains(&shape) {
                shapes[*from as usize].push(shape);
            }
        }
        Table { transitions: &pda.transitions, moves, shapes }
    }

    fn find(&self, state: StateId, rest: &[u32], stack: &[StackSymbol]) -> Option<u32> {
        let applies = |&number: &u32| {
            let Transition { read, pop, .. } = &self.transitions[number as usize];
            read.iter().eq(rest.iter().take(read.len())) && pop.iter().eq(stack.iter().rev().take(pop.len()))
        };
        self.shapes[state as usize].iter().find_map(|&(reads, pops)| {
            let key = (state, if reads { *rest.first()? } else { NONE }, if pops { *stack.last()? } else { NONE });
            self.moves.get(&key)?.iter().copied().find(applies)
        })
    }
}
