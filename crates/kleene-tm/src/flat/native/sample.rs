//! A look at what a run is about to do.
//!
//! The next steps are taken on a copy of the cells near the heads, with no regard for the ends of the tapes. A sample
//! only suggests what to compile, and what is compiled is derived from the transitions, so it cannot make a run wrong.

use std::ops::Range;

use kleene_automata::StateId;

use crate::flat::strip::{Cell, Strip};
use crate::{Machine, Symbol, Transition};

/// The steps in a sample.
pub(super) const LENGTH: usize = 1024;

/// Some steps in a row.
pub(super) struct Sample<'m> {
    pub machine: &'m Machine,
    /// The transition of each step.
    pub transitions: Vec<usize>,
    /// The symbols that each step read, end to end.
    symbols: Vec<Symbol>,
}

impl<'m> Sample<'m> {
    pub fn take<C: Cell>(machine: &'m Machine, mut state: StateId, strips: &[Strip<C>]) -> Sample<'m> {
        let window = |strip: &Strip<C>| {
            let cell =
                |at: usize| strip.cells.get((strip.head + at).wrapping_sub(LENGTH)).filter(|&&c| c != strip.edge);
            ((0..=2 * LENGTH).map(|at| cell(at).map_or(Machine::BLANK, |&cell| cell.into())).collect(), LENGTH)
        };
        let mut windows: Vec<(Vec<Symbol>, usize)> = strips.iter().map(window).collect();
        let (mut transitions, mut symbols) = (Vec::with_capacity(LENGTH), Vec::with_capacity(LENGTH * strips.len()));
        for step in 0..LENGTH {
            symbols.extend(windows.iter().map(|(cells, head)| cells[*head]));
            let Some(number) = machine.applicable(state, &symbols[step * strips.len()..]).next() else { break };
            let transition = &machine.transitions()[number];
            for ((cells, head), action) in windows.iter_mut().zip(&transition.actions) {
                cells[*head] = action.write.over(cells[*head]);
                *head = head.wrapping_add_signed(action.movement.offset().into());
            }
            transitions.push(number);
            state = transition.to;
        }
        Sample { machine, transitions, symbols }
    }

    pub fn len(&self) -> usize {
        self.transitions.len()
    }

    /// The transition of a step, and the symbols that it read.
    pub fn step(&self, step: usize) -> (&'m Transition, &[Symbol]) {
        let tapes = self.machine.tapes();
        (&self.machine.transitions()[self.transitions[step]], &self.symbols[step * tapes..][..tapes])
    }
}

/// The longest stretches of `keys`, at least `shortest` long and clear of `taken`, that repeat with `period`.
pub(super) fn repeats(keys: &[u64], taken: &[bool], period: usize, shortest: usize) -> Vec<Range<usize>> {
    let (mut found, mut start) = (Vec::new(), 0);
    let repeats_at = |at: usize| keys.get(at + period) == Some(&keys[at]) && !taken[at] && !taken[at + period];
    // Any stretch that is long enough holds one of the places probed.
    while start + shortest <= keys.len() {
        let probe = start + shortest - period - 1;
        if let Some(miss) = (start..=probe).rfind(|&at| !repeats_at(at)) {
            start = miss + 1;
            continue;
        }
        let end = (probe..keys.len()).find(|&at| !repeats_at(at)).unwrap_or(keys.len()) + period;
        found.push(start..end);
        start = end;
    }
    found
}
