//! Choosing the block size, by a race.
//!
//! The candidates are the small sizes, and multiples of the periods that the tape shows. Each runs from the same
//! configuration for the same work, and the one that gets furthest wins. They keep their steps and rules for the next
//! race, so a size that has much to learn is not held back for ever.

use num_bigint::BigUint;
use num_traits::ToPrimitive;

use super::Simulator;
use crate::input::Setup;
use crate::tape::root;
use crate::{Configuration, Tape};

/// The sizes that are always tried.
const USUAL: [usize; 8] = [1, 2, 3, 4, 5, 6, 8, 12];
/// The largest size that is tried.
const LARGEST: usize = 240;
/// The most candidates in a race.
pub(crate) const CANDIDATES: u64 = 14;
/// The cells that are searched for periods, at most.
const SAMPLE: usize = 4096;

/// The macro machines of one run that are not at work.
#[derive(Default)]
pub(crate) struct Survey<'m> {
    idle: Vec<Simulator<'m>>,
    races: usize,
}

/// The result of a race.
pub(crate) struct Winner {
    pub block_size: usize,
    /// The steps it took for each tick, or the largest number if it came to the end of the run.
    pub speed: u64,
}

impl<'m> Survey<'m> {
    /// A macro machine with blocks of `size` that goes on from `configuration`, unless its tape does not suit them.
    pub fn start(&mut self, setup: &Setup<'m>, size: usize, configuration: &Configuration) -> Option<Simulator<'m>> {
        let mut simulator = match self.idle.iter().position(|idle| idle.block_size() == size) {
            Some(place) => self.idle.swap_remove(place),
            None => Simulator::new(setup, size),
        };
        if simulator.load(setup, configuration) {
            return Some(simulator);
        }
        self.idle.push(simulator);
        None
    }

    /// Keeps what `simulator` has learnt, if all that is kept then fits in `bytes`.
    pub fn retire(&mut self, mut simulator: Simulator<'m>, bytes: usize) {
        simulator.unload();
        self.idle.push(simulator);
        if self.idle.iter().map(Simulator::bytes).sum::<usize>() > bytes {
            self.idle.clear();
        }
    }

    /// Races from `configuration` towards `target`, for about `ticks` in all and within `bytes`. The `holder`, which is
    /// at `configuration` and is left there, wins unless it is clearly beaten.
    pub fn race(
        &mut self,
        setup: &Setup<'m>,
        configuration: &Configuration,
        target: Option<&BigUint>,
        mut holder: Option<&mut Simulator<'m>>,
        (ticks, bytes): (u64, usize),
    ) -> Option<Winner> {
        self.races += 1;
        let ticks = (ticks / CANDIDATES).clamp(1, Simulator::ticks_within(bytes));
        let (mut best, held) = (None::<(BigUint, Winner)>, holder.as_ref().map(|holder| holder.block_size()));
        for block_size in self.candidates(&configuration.tapes[0], held, ticks) {
            let (gain, favour) = if let Some(holder) = holder.take() {
                (holder.try_out(target, ticks), 5u8)
            } else if let Some(mut simulator) = self.start(setup, block_size, configuration) {
                let gain = simulator.try_out(target, ticks);
                self.retire(simulator, bytes);
                (gain, 4)
            } else {
                continue;
            };
            let Some(gain) = gain else { return Some(Winner { block_size, speed: u64::MAX }) };
            let (speed, score) = ((&gain / ticks).to_u64().unwrap_or(u64::MAX), gain * favour);
            if best.as_ref().is_none_or(|(best, _)| score > *best) {
                best = Some((score, Winner { block_size, speed }));
            }
        }
        best.map(|(_, winner)| winner)
    }

    fn candidates(&self, tape: &Tape, holder: Option<usize>, ticks: u64) -> Vec<usize> {
        let period = period(tape, ticks);
        // Some machines need a multiple of the period, so each race tries another.
        let multiples = [1, 2, 3, 4 + self.races % 9].map(|factor| factor * period);
        let mut sizes = Vec::new();
        for size in holder.into_iter().chain(multiples).chain(USUAL).chain([7 + self.races * 7 % 18]) {
            if (size <= LARGEST || holder == Some(size)) && !sizes.contains(&size) {
                sizes.push(size);
            }
        }
        sizes
    }
}

/// The period that the long segments of `tape` share, times what it takes to suit the cells around the head too.
fn period(tape: &Tape, ticks: u64) -> usize {
    let long = tape.segments().iter().filter(|segment| segment.count.bits() > 12);
    let shared = long.fold(1, |shared, segment| num_integer::lcm(shared, root(&segment.block)).min(LARGEST + 1));

    let sample = SAMPLE.min(ticks as usize);
    let cells = tape.cells(sample).unwrap_or_else(|| {
        let last = tape.start() + num_bigint::BigInt::from(tape.len() - sample);
        tape.window(&(tape.head() - sample / 2).clamp(tape.start().clone(), last), sample)
    });
    // What the cells cost to write down: those that differ from the one a period before, and the first period.
    let cost = |&period: &usize| period + 2 * cells.iter().zip(&cells[period..]).filter(|(a, b)| a != b).count();
    (shared..=LARGEST.min(cells.len() / 4)).step_by(shared).min_by_key(cost).unwrap_or(shared)
}
