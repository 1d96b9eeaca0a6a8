//! Lin's recurrence, for any number of tapes.
//!
//! Suppose that after `p` steps the state is the same again, and each head has moved by some shift. If on every tape
//! all that the head can ever come to see is what it was, moved by the shift, then the same `p` steps follow for ever.
//! Without a shift that is the cells visited. With one it is those cells and the whole tape beyond them, on the side
//! the head is moving to. A wall that the head ran into counts as visited, and no shift maps a wall to itself.
//!
//! A machine that is already in its cycle shows this from any step on, so only the given configuration is compared with
//! the later ones.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use super::{Memo, WALL, walled};
use crate::input::Setup;
use crate::{Action, Configuration, Cycle, Machine, Symbol, Tape};

/// The furthest that a head is followed.
const RADIUS: u64 = 1 << 18;

/// The cells that may be compared, for each step.
const COMPARISONS: u64 = 16;

/// The cycle that `configuration` is in, if one shows within `longest` steps.
pub(super) fn find(setup: &Setup, configuration: &Configuration, longest: u64) -> Option<Cycle> {
    let radius = longest.min(RADIUS) as usize + 2;
    let mut views: Vec<View> = configuration.tapes.iter().map(|tape| View::new(&walled(setup, tape), radius)).collect();
    let mut read: Vec<Symbol> = views.iter().map(|view| view.now[view.head]).collect();
    let (mut memo, mut state, mut comparisons) = (Memo::new(setup), configuration.state, longest * COMPARISONS);
    for period in 1..=longest {
        let (to, actions) = memo.step(state, &read)?;
        for ((view, action), symbol) in views.iter_mut().zip(actions).zip(&mut read) {
            *symbol = view.act(action)?;
        }
        state = to;
        if state == configuration.state
            && views.iter().all(View::may_recur)
            && views.iter().all(|view| view.recurs(&mut comparisons))
        {
            let (period, shifts) = (period.into(), views.iter().map(|view| BigInt::from(view.shift())).collect());
            let is_exact = views.iter().all(|view| view.shift() == 0);
            return Some(if is_exact { Cycle::Exact { period } } else { Cycle::Translated { period, shifts } });
        }
    }
    None
}

/// The cells around a head, as they were and as they are. The head began in the middle.
struct View {
    then: Vec<Symbol>,
    now: Vec<Symbol>,
    head: usize,
    /// The first and the last cell visited.
    visited: (usize, usize),
    /// The first and the last cell that was not blank, which may lie outside the view.
    written: (isize, isize),
    /// The cells in which `now` differs from `then`.
    changed: usize,
}

impl View {
    fn new(tape: &Tape, radius: usize) -> View {
        let from = tape.head() - radius;
        let then = tape.window(&from, 2 * radius + 1);
        let far = 4 * radius as isize;
        let place = |cell: BigInt| (cell - &from).clamp((-far).into(), far.into()).to_isize().expect("clamped");
        let end = tape.start() + BigInt::from(tape.len()) - 1;
        let written = if tape.is_empty() { (far, -far) } else { (place(tape.start().clone()), place(end)) };
        View { now: then.clone(), then, head: radius, visited: (radius, radius), written, changed: 0 }
    }

    /// Writes and moves, and returns the symbol under the head, unless that leaves the view.
    fn act(&mut self, action: &Action) -> Option<Symbol> {
        let (first, old) = (self.then[self.head], self.now[self.head]);
        let new = action.write.over(old);
        self.now[self.head] = new;
        self.changed = self.changed + usize::from(new != first) - usize::from(old != first);
        let next = self.head.wrapping_add_signed(action.movement.offset().into());
        if *self.now.get(next)? != WALL {
            self.head = next;
        }
        self.visited = (self.visited.0.min(next), self.visited.1.max(next));
        Some(self.now[self.head])
    }

    fn shift(&self) -> isize {
        self.head as isize - (self.then.len() / 2) as isize
    }

    /// The part of the condition that takes no time: nothing changed, or all beyond the visited cells is blank.
    fn may_recur(&self) -> bool {
        match self.shift() {
            0 => self.changed == 0,
            1.. => self.written.1 <= self.visited.1 as isize,
            _ => self.written.0 >= self.visited.0 as isize,
        }
    }

    /// The rest of it: the visited cells are what they were, moved by the shift. It is false once `comparisons` are spent.
    fn recurs(&self, comparisons: &mut u64) -> bool {
        let (middle, shift) = (self.then.len() / 2, self.shift());
        let mut has_moved = |cell: usize| {
            *comparisons = comparisons.saturating_sub(1);
            let now = self.now.get(cell.wrapping_add_signed(shift)).copied().unwrap_or(Machine::BLANK);
            *comparisons > 0 && self.then[cell] == now
        };
        // Outwards from the head on both sides, where a difference shows soonest.
        let (left, right) = (middle - self.visited.0, self.visited.1 - middle);
        let mut agree_at = |distance: usize| {
            (distance > left || has_moved(middle - distance)) && (distance > right || has_moved(middle + distance))
        };
        shift == 0 || (0..=left.max(right)).all(&mut agree_at)
    }
}
