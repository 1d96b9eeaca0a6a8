//! Running a tagged DFA: natively as far as the code goes, and by its table from there.

use std::sync::{Arc, OnceLock};

use kleene_automata::search::Hit;
use kleene_automata::search::tagged::{NOW, TaggedDfa};

use super::CaptureCache;
use crate::cache::Cache;
use crate::native::NativeCaptures;
use crate::plan::Plan;
use crate::{Engine, Input, UNSET};

/// A tagged DFA, and its code once there is some.
pub(crate) struct Tagged {
    pub dfa: Arc<TaggedDfa>,
    native: OnceLock<Result<NativeCaptures, String>>,
}

/// What compiling costs, in bytes of DFA scanning: in all, and for each state.
const COMPILE_COST: (usize, usize) = (200 << 10, 40 << 10);

impl Tagged {
    pub fn new(dfa: TaggedDfa) -> Tagged {
        Tagged { dfa: Arc::new(dfa), native: OnceLock::new() }
    }

    /// The code, compiled now if need be, or why there is none.
    pub fn require_native(&self, plan: &Plan) -> Result<&NativeCaptures, &String> {
        let build = || match plan.config.engine {
            Engine::Auto | Engine::Jit => NativeCaptures::build(plan, &self.dfa),
            engine => Err(format!("the engine is {engine}")),
        };
        self.native.get_or_init(build).as_ref()
    }

    /// The match that starts where `input` does, with its groups in `slots`.
    #[inline]
    pub fn run(&self, plan: &Plan, cache: &mut Cache, input: &Input, slots: &mut [usize]) -> Option<Hit> {
        let (tagged, text) = (&*self.dfa, input.text);
        let CaptureCache { spare, meter, .. } = CaptureCache::of(&mut cache.captures, plan);
        spare.resize(tagged.registers - tagged.slots, UNSET);
        slots.fill(UNSET);
        let (mut at, mut state) = (input.start, tagged.dfa.starts()[tagged.decoder.context_before(text, input.start)]);
        match self.native.get() {
            // The symbol after the input is read too: it settles whether a match ends there.
            Some(Ok(code)) => (at, state) = code.run(at, state, &text[..text.len().min(input.end + 1)], slots, spare),
            Some(Err(_)) => {}
            None if meter.fuel <= 0 => {
                meter.refuel_now(|worth| match COMPILE_COST.0 + COMPILE_COST.1 * tagged.dfa.len() {
                    cost if worth < cost => Err(cost),
                    _ => self.require_native(plan).map(drop).map_err(|_| usize::MAX),
                })
            }
            None => meter.fuel -= 2 * (8 + input.end - input.start).min(1 << 12) as isize,
        }
        while at <= input.end && !tagged.is_final(state) {
            let (symbol, len) = tagged.decoder.at(text, at);
            let action = tagged.action(state, symbol);
            if action != 0 {
                for &[to, from] in tagged.moves(action) {
                    let value = if from == NOW { at } else { *register(slots, spare, tagged.slots, from) };
                    *register(slots, spare, tagged.slots, to) = value;
                }
            }
            (at, state) = (at + len, tagged.dfa.next(state, symbol));
        }
        slots[0] = input.start;
        tagged.matched(state).map(|pattern| Hit { start: input.start, end: slots[1], pattern })
    }
}

#[inline]
fn register<'r>(slots: &'r mut [usize], spare: &'r mut [usize], slot_count: usize, number: u32) -> &'r mut usize {
    match (number as usize).checked_sub(slot_count) {
        Some(index) => &mut spare[index],
        None => &mut slots[number as usize],
    }
}
