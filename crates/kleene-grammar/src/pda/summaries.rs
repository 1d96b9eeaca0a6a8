//! Membership for any machine, by summaries of what happens between a push and its pop.
//!
//! Moves are cut into steps that read, pop or push one symbol. A *frame* is a symbol pushed at some position into some
//! state. What happens until it is popped does not depend on the stack below, so it is explored once for all its *callers*.
//! An *item* says that a state is reached with a frame on top. There are O(n²) items, found in O(n³) time, however the
//! ε-moves loop. Those of one position are settled in the order of Dijkstra's algorithm, so the trace is a shortest one.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kleene_automata::{OverBudget, StateId};
use rustc_hash::FxHashMap;

use super::run::{MOVE_BYTES, NONE};
use super::{Pda, Run, StackSymbol};
use crate::{Built, Meter};

/// The machine in single steps. Its own states come first, and moves that begin alike share their reads and pops.
#[derive(Default)]
struct Steps {
    reads: FxHashMap<(StateId, u32), StateId>,
    pops: FxHashMap<(StateId, StackSymbol), StateId>,
    /// For each state: the move that the step counts as, the symbol it pushes (either may be `NONE`), and its target.
    pushes: Vec<Vec<(u32, StackSymbol, StateId)>>,
    start: StateId,
}

impl Steps {
    fn new(pda: &Pda) -> Steps {
        let mut steps = Steps { pushes: vec![Vec::new(); pda.states().len()], ..Steps::default() };
        steps.start = fresh(&mut steps.pushes);
        steps.push_all(steps.start, NONE, &pda.initial_stack, pda.start);
        for (number, transition) in (0..).zip(&pda.transitions) {
            let mut state = transition.from;
            for (table, symbols) in [(&mut steps.reads, &transition.read), (&mut steps.pops, &transition.pop)] {
                for &symbol in symbols {
                    state = *table.entry((state, symbol)).or_insert_with(|| fresh(&mut steps.pushes));
                }
            }
            steps.push_all(state, number, &transition.push, transition.to);
        }
        steps
    }

    /// The last step counts as the move. So the ways into a frame all cost the same, and its first caller is a cheapest.
    fn push_all(&mut self, mut from: StateId, label: u32, symbols: &[StackSymbol], to: StateId) {
        for &symbol in symbols.iter().skip(1).rev() {
            let next = fresh(&mut self.pushes);
            self.pushes[from as usize].push((NONE, symbol, next));
            from = next;
        }
        self.pushes[from as usize].push((label, *symbols.first().unwrap_or(&NONE), to));
    }
}

fn fresh<T>(states: &mut Vec<Vec<T>>) -> StateId {
    states.push(Vec::new());
    states.len() as StateId - 1
}

/// Frame 0 is the empty stack.
struct Frame {
    symbol: StackSymbol,
    /// The fewest moves that lead to it, which are by way of its first caller.
    cost: u64,
    callers: Vec<Caller>,
}

/// An item that pushes a frame, with its own frame, the move, and its cost after the move.
#[derive(Clone, Copy)]
struct Caller {
    item: u32,
    frame: u32,
    label: u32,
    cost: u64,
}

/// It follows the item `before`, then the move `label`, then the frame that is popped at the item `inner`.
#[derive(Clone, Copy)]
struct Item {
    frame: u32,
    state: StateId,
    /// Moves since the frame was pushed.
    cost: u64,
    before: u32,
    label: u32,
    inner: u32,
    settled: bool,
}

impl Item {
    fn first(frame: u32, state: StateId) -> Item {
        Item { frame, state, cost: 0, before: NONE, label: NONE, inner: NONE, settled: false }
    }
}

/// An item that a frame is known to have. Most offers are no better, and this turns them down without hashing.
#[derive(Clone, Copy)]
struct Recent {
    position: u32,
    state: StateId,
    cost: u64,
}

const NO_RECENT: Recent = Recent { position: 0, state: NONE, cost: 0 };

struct Chart {
    frames: Vec<Frame>,
    /// By frame.
    recent: Vec<Recent>,
    position: u32,
    items: Vec<Item>,
    /// Where the items of the current position begin.
    base: usize,
    numbers: FxHashMap<(u32, StateId), u32>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    meter: Meter,
}

impl Pda {
    pub(super) fn summarize(&self, input: &[u32], tracing: bool, meter: Meter) -> Built<Run> {
        let steps = Steps::new(self);
        let frames = vec![Frame { symbol: NONE, cost: 0, callers: Vec::new() }];
        let (numbers, queue) = Default::default();
        let mut chart =
            Chart { frames, recent: vec![NO_RECENT], position: 0, items: Vec::new(), base: 0, numbers, queue, meter };
        let (mut seeds, mut furthest, mut accepted) = (vec![Item::first(0, steps.start)], 0, false);
        // Only the trace needs the items of earlier positions, so they are dropped if they take too much room.
        let mut room: Result<(), OverBudget> = Ok(());
        for position in 0..=input.len() {
            room = room.and_then(|()| chart.meter.afford(2 * size_of::<Item>() * chart.items.len()));
            if !tracing || room.is_err() {
                chart.items.clear();
            }
            (chart.position, chart.base) = (position as u32, chart.items.len());
            chart.numbers.clear();
            seeds.drain(..).for_each(|seed| chart.offer(seed));
            chart.close(&steps)?;
            let here = || (chart.base as u32..).zip(&chart.items[chart.base..]);
            let whole = || here().filter(|(_, item)| self.states().contains(&item.state));
            let cost = |&(_, item): &(u32, &Item)| chart.total(item);
            furthest = whole().min_by_key(cost).map_or(furthest, |least| least.0);
            if let Some(&letter) = input.get(position) {
                seeds.extend(here().filter_map(|(before, item)| {
                    let state = *steps.reads.get(&(item.state, letter))?;
                    Some(Item { before, cost: item.cost, ..Item::first(item.frame, state) })
                }));
            } else if let Some(least) =
                whole().filter(|(_, item)| self.is_satisfied(item.state, item.frame == 0)).min_by_key(cost)
            {
                (furthest, accepted) = (least.0, true);
            }
            if seeds.is_empty() {
                break;
            }
        }
        let moves = if tracing { room.and_then(|()| chart.trace(furthest)) } else { Ok(Vec::new()) };
        Ok(Run { accepted, loops: false, moves })
    }
}

impl Chart {
    fn total(&self, item: &Item) -> u64 {
        self.frames[item.frame as usize].cost.saturating_add(item.cost)
    }

    /// Adds `item`, unless it is known at no greater cost.
    fn offer(&mut self, item: Item) {
        let number = *self.numbers.entry((item.frame, item.state)).or_insert(self.items.len() as u32);
        let cost = self.items.get(number as usize).map_or(item.cost, |known| known.cost.min(item.cost));
        self.recent[item.frame as usize] = Recent { position: self.position, state: item.state, cost };
        match self.items.get_mut(number as usize) {
            Some(known) if known.settled || known.cost <= item.cost => return,
            Some(known) => *known = item,
            None => self.items.push(item),
        }
        self.queue.push(Reverse((self.total(&item), number)));
    }

    /// Goes back to `callers` in `state`, their frame being popped at the item `inner`. This is the cubic loop.
    fn resume(&mut self, callers: &[Caller], inner: u32, state: StateId) {
        let (position, inner_cost) = (self.position, self.items[inner as usize].cost);
        for &Caller { item: before, frame, label, cost } in callers {
            let (cost, recent) = (cost.saturating_add(inner_cost), self.recent[frame as usize]);
            if recent.position != position || recent.state != state || recent.cost > cost {
                self.offer(Item { cost, before, label, inner, ..Item::first(frame, state) });
            }
        }
    }

    /// Takes every step that reads nothing.
    fn close(&mut self, steps: &Steps) -> Built<()> {
        // The frames of this position, which may still gain callers, and the pops that each has come to.
        let (first_frame, mut opened) = (self.frames.len(), FxHashMap::default());
        let mut exits: Vec<Vec<(u32, StateId)>> = Vec::new();
        while let Some(Reverse((total, number))) = self.queue.pop() {
            if std::mem::replace(&mut self.items[number as usize].settled, true) {
                continue;
            }
            let Item { frame, state, cost, .. } = self.items[number as usize];
            if let Some(&to) = steps.pops.get(&(state, self.frames[frame as usize].symbol)) {
                let callers = std::mem::take(&mut self.frames[frame as usize].callers);
                self.resume(&callers, number, to);
                self.meter.spend(0, 4 * callers.len())?;
                self.frames[frame as usize].callers = callers;
                if let Some(new) = (frame as usize).checked_sub(first_frame) {
                    exits[new].push((number, to));
                }
            }
            for &(label, symbol, to) in &steps.pushes[state as usize] {
                let step = u64::from(label != NONE);
                let cost = cost.saturating_add(step);
                if symbol == NONE {
                    self.offer(Item { cost, before: number, label, ..Item::first(frame, to) });
                    continue;
                }
                let new = *opened.entry((symbol, to)).or_insert(exits.len());
                if new == exits.len() {
                    exits.push(Vec::new());
                    let cost = total.saturating_add(step);
                    self.frames.push(Frame { symbol, cost, callers: Vec::with_capacity(1) });
                    self.recent.push(NO_RECENT);
                    self.offer(Item::first((first_frame + new) as u32, to));
                    self.meter.spend(2 * (size_of::<Frame>() + size_of::<Recent>()), 0)?;
                }
                let caller = Caller { item: number, frame, label, cost };
                self.frames[first_frame + new].callers.push(caller);
                exits[new].iter().for_each(|&(inner, state)| self.resume(&[caller], inner, state));
                self.meter.spend(2 * size_of::<Caller>(), 16 + 4 * exits[new].len())?;
            }
            self.meter.spend(0, 64)?;
            self.meter.afford(96 * (self.items.len() - self.base) + 16 * self.queue.len())?;
        }
        Ok(())
    }

    /// The moves from the start to an item, gathered backwards.
    fn trace(&self, mut number: u32) -> Built<Vec<u32>> {
        let length = usize::try_from(self.total(&self.items[number as usize])).unwrap_or(usize::MAX);
        self.meter.afford(length.saturating_mul(MOVE_BYTES))?;
        let (mut moves, mut pending) = (Vec::new(), Vec::new());
        loop {
            let item = &self.items[number as usize];
            if item.inner != NONE {
                pending.push((item.before, item.label));
                number = item.inner;
                continue;
            }
            let first_caller = || self.frames[item.frame as usize].callers.first().map(|by| (by.item, by.label));
            let within = (item.before != NONE).then_some((item.before, item.label));
            let Some((before, label)) = within.or_else(|| pending.pop()).or_else(first_caller) else { break };
            moves.extend((label != NONE).then_some(label));
            number = before;
        }
        moves.reverse();
        Ok(moves)
    }
}
