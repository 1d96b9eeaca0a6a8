//! NFA simulation, for when it is forced: the plain twin of every other strategy.

use kleene_automata::search::{Goal, Hit};

use super::context::Context;
use super::interface::{Entry, Quick, Strategy};
use super::scratch::{self, Scratch};
use crate::config::Engine;
use crate::engine::{Batch, Doomed, simulate};
use crate::input::Input;
use crate::plan::{Candidate, Facts, Verdict};
use crate::prefilter::Sieve;

pub(super) const STRATEGY: Entry =
    Entry { candidate: Candidate { name: "NFA simulation", judge }, build: |_| Box::new(Simulation) };

fn judge(facts: &Facts) -> Verdict {
    match facts.engine {
        Engine::Nfa => Verdict::Takes("the engine is forced"),
        _ => Verdict::Declines("it is the slowest, and only runs when forced"),
    }
}

struct Simulation;

impl Strategy for Simulation {
    fn first(&self, _: &Context, _: &[u8], start: usize, _: Goal) -> Quick {
        Quick::From(start)
    }

    fn fill(&self, context: &Context, scratch: &mut Scratch, goal: Goal, batch: &mut Batch) {
        let (nfa, input) = (context.nfa(), batch.input);
        context.tiers.study(&mut scratch.payoff, &mut scratch.sample, &input.text[..input.end]);
        let sieve = Sieve::new(context.tiers.prefilter().filter(|_| !input.anchored), &mut scratch.payoff);
        simulate(scratch::pike(&mut scratch.pike, nfa), nfa, goal, batch, sieve);
    }

    fn which(&self, context: &Context, scratch: &mut Scratch, input: &Input, found: &mut dyn FnMut(&[u32]) -> bool) {
        let (nfa, pike) = (context.nfa(), scratch::pike(&mut scratch.pike, context.nfa()));
        let mut sieve = Sieve::new(context.tiers.prefilter().filter(|_| !input.anchored), &mut scratch.payoff);
        let report = |hit: Hit, _: &[usize]| {
            found(&[hit.pattern as u32]);
        };
        pike.search(nfa, *input, (Goal::All, 2), sieve.as_mut(), &mut Doomed::default(), report);
    }
}
