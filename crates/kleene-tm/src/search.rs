//! Nondeterministic machines: a breadth-first search of the configurations.
//!
//! A tape is the symbol under its head and two stacks, which share their tails and are numbered so that equal stacks
//! have equal numbers. So a configuration is a few words, and making or recognising one takes constant time however
//! long the tapes are. On two-way tapes the heads' cell numbers are left out, as the future does not depend on them.

use num_bigint::BigInt;
use num_traits::ToPrimitive;

use crate::flat::Flat;
use crate::input::Setup;
use crate::rows::Rows;
use crate::{
    Acceptance, Configuration, Cycle, Engine, Limit, Machine, Move, Outcome, Progress, Role, RunOptions, Symbol,
    Verdict,
};

/// The work of following one transition on one tape, in interpreted steps.
const WORK: u64 = 32;
/// The configurations expanded between two reports of progress.
const SLICE: u32 = 1 << 14;
/// The stack of nothing but blanks.
const BLANKS: u32 = 0;

/// Searches from `start` for a path that accepts.
pub(crate) fn run(setup: &Setup, start: Configuration, options: &mut RunOptions) -> Outcome {
    let (machine, memory) = (setup.machine, Limit::Memory(options.budget.bytes));
    let flat = Flat::load(setup, &start, options.budget.bytes);
    let Some((mut flat, mut search)) = flat.and_then(|flat| Some((flat, Search::new(setup, &start, options)?))) else {
        let mut outcome = setup.unknown(start, memory);
        outcome.path = Some(Vec::new());
        return outcome;
    };
    let found = loop {
        match search.next(options) {
            Ok(Some(Event::Halted)) => break Ok(true),
            Ok(Some(Event::Printed)) => {}
            other => break other.map(|_| false),
        }
    };
    let mut path = search.into_path();
    let taken = path.iter().take_while(|&&transition| flat.take(transition)).count();
    let configuration = flat.configuration();
    let mut outcome = match found {
        _ if taken < path.len() => setup.unknown(configuration, memory),
        Ok(true) => setup.halted(configuration),
        Ok(false) if machine.acceptance() == Acceptance::Never => setup.loops(configuration, Cycle::EveryPath),
        Ok(false) => {
            let mut outcome = setup.halted(configuration);
            outcome.verdict = Verdict::Reject;
            outcome
        }
        Err(limit) => setup.unknown(configuration, limit),
    };
    path.truncate(taken);
    outcome.path = Some(path);
    outcome
}

/// What a search came upon.
pub(crate) enum Event {
    /// A configuration in which it halts without rejecting.
    Halted,
    /// A configuration that a step into a printing state led to.
    Printed,
}

/// A search that can be resumed.
pub(crate) struct Search<'m> {
    machine: &'m Machine,
    /// Each a symbol and the stack below it.
    stacks: Rows,
    /// Each a state, then for every tape its left stack, symbol, right stack and distance from its first cell.
    configurations: Rows,
    /// For each configuration but the first, the one before it and the transition between them.
    origins: Vec<(u32, u32)>,
    /// Whether the tapes have a first cell, and how far from it their last is.
    walls: (bool, Option<u32>),
    /// The configurations before this one have been expanded.
    visited: u32,
    /// The first configuration that lies deeper than `depth`.
    frontier: u32,
    depth: u64,
    work: u64,
    /// Whether `max_steps` has hidden a configuration.
    cut: bool,
    /// Whether the first configuration is in a printing state, and no step has led back to it.
    start_unprinted: bool,
    /// The configuration of the latest event, and those whose events are still to come.
    current: u32,
    events: std::collections::VecDeque<(u32, Event)>,
    scratch: (Vec<u32>, Vec<Symbol>),
}

impl<'m> Search<'m> {
    /// A search from `start`, unless that alone is over the budget.
    pub fn new(setup: &Setup<'m>, start: &Configuration, options: &RunOptions) -> Option<Search<'m>> {
        let last = setup.first.zip(setup.last).map(|(first, last)| u32::try_from(last - first));
        let mut search = Search {
            machine: setup.machine,
            stacks: Rows::new(2),
            configurations: Rows::new(1 + 4 * start.tapes.len()),
            origins: Vec::new(),
            walls: (setup.first.is_some(), last.transpose().ok()?),
            visited: 0,
            frontier: 1,
            depth: 0,
            work: 0,
            cut: false,
            start_unprinted: setup.machine.role(start.state) == Role::Print,
            current: 0,
            events: Default::default(),
            scratch: Default::default(),
        };
        // As a blank on top of itself, the stack of blanks needs no case of its own.
        search.stacks.number(&[Machine::BLANK, BLANKS]);
        let mut row = vec![start.state];
        for tape in &start.tapes {
            let head = tape.head();
            let start = if tape.is_empty() { head } else { tape.start() };
            let (first, end) = (start.min(head), (start + BigInt::from(tape.len())).max(head + 1));
            let length = (end - first).to_usize().filter(|&length| length <= options.budget.bytes / 64)?;
            let (cells, at) = (tape.window(first, length), (head - first).to_usize()?);
            let mut push = |below, &symbol| search.stacks.number(&[symbol, below]);
            let (left, right) =
                (cells[..at].iter().fold(BLANKS, &mut push), cells[at + 1..].iter().rfold(BLANKS, push));
            row.extend([left, cells[at], right, setup.first.map_or(Some(0), |first| (head - first).to_u32())?]);
        }
        search.configurations.number(&row);
        search.note_if_halted(0, &mut Vec::new());
        Some(search)
    }

    /// The next event, nearest first, or none once every configuration has been seen.
    pub fn next(&mut self, options: &mut RunOptions) -> Result<Option<Event>, Limit> {
        let deepest = options.max_steps.as_ref().and_then(ToPrimitive::to_u64).unwrap_or(u64::MAX);
        loop {
            if let Some((number, event)) = self.events.pop_front() {
                self.current = number;
                return Ok(Some(event));
            }
            self.current = self.configurations.len() - 1;
            if self.visited > self.current {
                return if self.cut { Err(Limit::Steps) } else { Ok(None) };
            }
            if self.visited == self.frontier {
                (self.depth, self.frontier) = (self.depth + 1, self.configurations.len());
            }
            let bytes = self.stacks.bytes() + self.configurations.bytes() + 2 * size_of_val(&*self.origins);
            if bytes > options.budget.bytes || self.current.max(self.stacks.len()) > u32::MAX / 2 {
                return Err(Limit::Memory(options.budget.bytes));
            }
            if self.work > options.max_work() {
                return Err(Limit::Work(options.budget.steps));
            }
            let progress = || Progress { steps: self.depth.into(), engine: Engine::Interp };
            if self.visited % SLICE == SLICE - 1 && options.is_cancelled(progress) {
                return Err(Limit::Cancelled);
            }
            self.expand(self.depth == deepest);
            self.visited += 1;
        }
    }

    /// Follows every transition from the next configuration. At the `last` depth it only looks whether one leads on.
    fn expand(&mut self, last: bool) {
        let (machine, (mut row, mut symbols)) = (self.machine, std::mem::take(&mut self.scratch));
        let (state, mut next_symbols) = (self.read(self.visited, &mut symbols), Vec::new());
        for transition in machine.applicable(state, &symbols) {
            self.work += WORK * symbols.len() as u64;
            row.clear();
            row.extend_from_slice(self.configurations.get(self.visited));
            self.take(transition, &mut row);
            let prints = machine.role(row[0]) == Role::Print;
            if last {
                self.cut |= self.configurations.find(&row).is_none_or(|known| known == 0 && self.start_unprinted);
                continue;
            }
            let (count, number) = (self.configurations.len(), self.configurations.number(&row));
            if prints && (number == count || number == 0 && std::mem::take(&mut self.start_unprinted)) {
                self.events.push_back((number, Event::Printed));
            }
            if number == count {
                self.origins.push((self.visited, transition as u32));
                self.note_if_halted(number, &mut next_symbols);
            }
        }
        self.scratch = (row, symbols);
    }

    /// The state of a configuration, with the symbols under its heads left in `symbols`.
    fn read(&self, number: u32, symbols: &mut Vec<Symbol>) -> u32 {
        let row = self.configurations.get(number);
        symbols.clear();
        symbols.extend(row[2..].iter().step_by(4));
        row[0]
    }

    /// Makes an event of a new configuration if it halts without rejecting.
    fn note_if_halted(&mut self, number: u32, symbols: &mut Vec<Symbol>) {
        let state = self.configurations.get(number)[0];
        if self.machine.verdict_in(state) != Verdict::Reject
            && self.machine.applicable(self.read(number, symbols), symbols).next().is_none()
        {
            self.events.push_back((number, Event::Halted));
        }
    }

    fn take(&mut self, transition: usize, row: &mut [u32]) {
        let transition = &self.machine.transitions()[transition];
        let (has_first, last) = self.walls;
        row[0] = transition.to;
        for ([left, symbol, right, cell], action) in row[1..].as_chunks_mut().0.iter_mut().zip(&transition.actions) {
            *symbol = action.write.over(*symbol);
            let (behind, ahead) = match action.movement {
                Move::Left if !has_first || *cell > 0 => (right, left),
                Move::Right if last != Some(*cell) => (left, right),
                _ => continue,
            };
            *behind = self.stacks.number(&[*symbol, *behind]);
            (*symbol, *ahead) = (self.stacks.get(*ahead)[0], self.stacks.get(*ahead)[1]);
            if has_first {
                *cell = cell.wrapping_add_signed(action.movement.offset().into());
            }
        }
    }

    /// The word on the last tape at the latest event, without its outer blanks.
    pub fn printed(&mut self) -> Vec<Symbol> {
        let &[.., left, symbol, right, _] = self.configurations.get(self.current) else {
            unreachable!("a machine has a tape")
        };
        let unstack = |top: u32| {
            let stacks = std::iter::successors(Some(top), |&stack| Some(self.stacks.get(stack)[1]));
            stacks.take_while(|&stack| stack != BLANKS).map(|stack| self.stacks.get(stack)[0])
        };
        let mut word: Vec<Symbol> = unstack(left).collect();
        word.reverse();
        word.extend([symbol].into_iter().chain(unstack(right)));
        self.work += word.len() as u64;
        word.truncate(word.iter().rposition(|&symbol| symbol != Machine::BLANK).map_or(0, |last| last + 1));
        word.split_off(word.iter().position(|&symbol| symbol != Machine::BLANK).unwrap_or(0))
    }

    /// The transitions that lead to the latest event, or if the search has ended since, to the last configuration found.
    fn into_path(self) -> Vec<usize> {
        let origin = |number: u32| number.checked_sub(1).map(|index| self.origins[index as usize]);
        let origins = std::iter::successors(origin(self.current), |&(before, _)| origin(before));
        let mut path: Vec<usize> = origins.map(|(_, transition)| transition as usize).collect();
        path.reverse();
        path
    }
}
