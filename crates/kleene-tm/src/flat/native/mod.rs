//! Native code for a run, compiled for what the run is seen to do.
//!
//! Samples of the coming steps say which transitions are taken, and where the run repeats itself for long enough that a
//! sweep or a pass is faster than branching. They are taken ever more rarely. When they call for other code, and the
//! work done has repaid the last compilation, the kernel is compiled anew. Of a large machine only the transitions seen
//! are compiled, and the interpreter takes the others.

mod loops;
mod profile;
mod sample;

use std::cmp::Reverse;

use kleene_automata::StateId;
use kleene_jit::machine::{self as jit, Kernel, Pass, Program, Rule, Sweep, Then};
use rustc_hash::FxHashMap;

use self::loops::Loop;
use self::profile::Profile;
use self::sample::Sample;
use super::strip::{Cell, MARGIN, Strip};
use crate::{Action, Machine, Read, Role, Symbol, Write};

/// A machine with at most this many actions is compiled whole.
const SMALL_ACTIONS: usize = 300;
/// The most actions in a kernel.
const MAX_ACTIONS: usize = 6000;
/// The most sweeps and passes in a kernel.
const MAX_LOOPS: usize = 200;
/// The steps of a sweep that take as long as one by branching.
const SWEPT_PER_WORK: u64 = 16;
/// The least and the most work between two samples.
const INTERVALS: (u64, u64) = (1 << 16, 1 << 25);
/// The work that compiling costs for each byte of code.
const WORK_PER_BYTE: u64 = 256;

const _: () = assert!(MARGIN == Kernel::MARGIN);

pub(super) struct Native<'m> {
    machine: &'m Machine,
    symbols: Symbol,
    /// Whether steps into printing states are left to the caller.
    prints: bool,
    profile: Profile,
    plan: Plan,
    compiled: Compiled,
    /// The work done so far, in steps by branching.
    work: u64,
    next_sample: u64,
    /// The work from which on it may be compiled again.
    repaid: u64,
}

/// What is compiled: transitions and candidate loops, by their numbers.
#[derive(Default, PartialEq)]
struct Plan {
    transitions: Vec<usize>,
    loops: Vec<usize>,
}

struct Compiled {
    kernel: Kernel,
    /// The machine's state for each of the kernel's, and the other way round.
    states: Vec<StateId>,
    numbers: FxHashMap<StateId, usize>,
}

impl<'m> Native<'m> {
    pub fn new<C: Cell>(
        machine: &'m Machine,
        state: StateId,
        strips: &[Strip<C>],
        prints: bool,
    ) -> Result<Self, String> {
        if machine.tapes() > Kernel::MAX_TAPES {
            return Err(format!("it has more than {} tapes", Kernel::MAX_TAPES));
        }
        let (symbols, mut profile) = (strips[0].edge.into(), Profile::default());
        profile.add(&Sample::take(machine, state, strips), symbols);
        let plan = Plan::new(machine, &profile, prints);
        let compiled = plan.compile(machine, symbols, &profile)?;
        let repaid = compiled.cost();
        Ok(Native { machine, symbols, prints, profile, plan, compiled, work: 0, next_sample: INTERVALS.0, repaid })
    }

    /// Takes up to `limit` steps, and returns how many.
    pub fn run<C: Cell>(&mut self, state: &mut StateId, strips: &mut [Strip<C>], limit: u64) -> u64 {
        if self.work >= self.next_sample {
            self.review(*state, strips);
        }
        let Compiled { kernel, states, numbers } = &self.compiled;
        let Some(mut number) = numbers.get(state).copied() else { return 0 };
        let limit = limit.min((self.next_sample - self.work).max(INTERVALS.0));
        let tapes = strips.iter_mut().map(|strip| (&mut strip.cells[..], &mut strip.head));
        // SAFETY: a strip holds only symbols and its edge, which is the program's number of symbols.
        let steps = unsafe { kernel.run(&mut number, tapes, limit) };
        *state = states[number];
        self.work += steps.taken - steps.swept + steps.swept / SWEPT_PER_WORK;
        steps.taken
    }

    /// Counts steps that the interpreter had to take.
    pub fn missed(&mut self, steps: u64) {
        self.work += 4 * steps;
    }

    fn review<C: Cell>(&mut self, state: StateId, strips: &[Strip<C>]) {
        self.next_sample = self.work + (self.work / 4).clamp(INTERVALS.0, INTERVALS.1);
        self.profile.add(&Sample::take(self.machine, state, strips), self.symbols);
        if self.work < self.repaid {
            return;
        }
        let plan = Plan::new(self.machine, &self.profile, self.prints);
        // If there is no new code, the old is still right.
        if plan != self.plan
            && let Ok(compiled) = plan.compile(self.machine, self.symbols, &self.profile)
        {
            self.repaid = self.work + compiled.cost().max(self.work / 8);
            (self.plan, self.compiled) = (plan, compiled);
        }
    }
}

impl Compiled {
    fn cost(&self) -> u64 {
        WORK_PER_BYTE * self.kernel.bytes() as u64
    }
}

impl Plan {
    fn new(machine: &Machine, profile: &Profile, prints: bool) -> Plan {
        let all = machine.transitions();
        let is_printing = |state: StateId| prints && machine.role(state) == Role::Print;
        let mut transitions: Vec<usize> = profile.heat.keys().copied().collect();
        transitions.sort_unstable_by_key(|transition| (Reverse(profile.heat[transition]), *transition));
        transitions.truncate(MAX_ACTIONS / machine.tapes());
        if all.len() * machine.tapes() <= SMALL_ACTIONS {
            transitions = (0..all.len()).filter(|&t| !machine.stops_in(all[t].from)).collect();
        } else {
            // A state that is seen at all is likely to take its other transitions too.
            let mut states: Vec<StateId> = transitions.iter().map(|&t| all[t].from).collect();
            states.sort_unstable();
            states.dedup();
            let leaving = states.iter().map(|&state| machine.leaving(state));
            let others: Vec<usize> = leaving.flat_map(|(exact, wild)| exact.iter().chain(wild)).copied().collect();
            if others.len() * machine.tapes() <= MAX_ACTIONS / 4 {
                transitions = others;
            }
        }
        transitions.retain(|&t| !is_printing(all[t].to));
        transitions.sort_unstable();

        // The round of a longer sweep could go through a printing state.
        let is_silent = |body: &Loop| match body {
            Loop::Sweep(sweep) => !prints || sweep.steps == 1,
            Loop::Pass(_) => true,
        };
        let candidates = profile.candidates.iter().enumerate().filter(|(_, own)| own.gain > 0 && is_silent(&own.body));
        let mut loops: Vec<usize> = candidates.map(|(number, _)| number).collect();
        loops.sort_by_key(|&number| Reverse(profile.candidates[number].gain));
        loops.truncate(MAX_LOOPS);
        loops.sort_unstable();
        Plan { transitions, loops }
    }

    fn compile(&self, machine: &Machine, symbols: Symbol, profile: &Profile) -> Result<Compiled, String> {
        let (mut states, mut numbers) = (Vec::new(), FxHashMap::default());
        let mut number = |state: StateId| {
            *numbers.entry(state).or_insert_with(|| {
                states.push(state);
                states.len() - 1
            })
        };
        number(machine.start());
        let ends = |&t: &usize| [machine.transitions()[t].from, machine.transitions()[t].to].map(&mut number);
        let ends: Vec<[usize; 2]> = self.transitions.iter().map(ends).collect();

        let (mut sweeps, mut passes, mut triggered) = (Vec::new(), Vec::new(), FxHashMap::default());
        for candidate in self.loops.iter().map(|&candidate| &profile.candidates[candidate]) {
            let then = match &candidate.body {
                Loop::Sweep(sweep) => {
                    sweeps.push(Sweep { state: number(sweep.state as StateId), ..sweep.clone() });
                    Then::Sweep(sweeps.len() - 1)
                }
                Loop::Pass(pass) => {
                    let states = pass.states.iter().map(|&state| number(state as StateId)).collect();
                    passes.push(Pass { states, offsets: pass.offsets.clone() });
                    Then::Pass(passes.len() - 1)
                }
            };
            for &trigger in &candidate.triggers {
                let earlier = triggered.entry(trigger).or_insert(then);
                if matches!(earlier, Then::Pass(_)) {
                    *earlier = then;
                }
            }
        }

        let mut rules = vec![Vec::new(); states.len()];
        for (transition, [from, to]) in self.transitions.iter().zip(ends) {
            rules[from].push(Rule {
                actions: machine.transitions()[*transition].actions.iter().map(lower).collect(),
                to,
                then: triggered.get(transition).copied().unwrap_or(Then::Step),
                heat: profile.heat.get(transition).copied().unwrap_or(0),
            });
        }
        let program = Program { tapes: machine.tapes(), symbols, states: rules, sweeps, passes };
        let kernel = Kernel::compile(&program, None).map_err(|error| error.to_string())?;
        Ok(Compiled { kernel, states, numbers })
    }
}

fn lower(action: &Action) -> jit::Action {
    let (symbols, except) = match &action.read {
        Read::Symbol(symbol) => (vec![*symbol], false),
        Read::Except(others) => (others.clone(), true),
    };
    let write = if let Write::Symbol(symbol) = action.write { Some(symbol) } else { None };
    jit::Action { symbols, except, write, offset: action.movement.offset() }
}
