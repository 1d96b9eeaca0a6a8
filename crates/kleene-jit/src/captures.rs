//! The kernel for capture groups: a tagged DFA as direct branches, with its moves as loads and stores.

use std::sync::Arc;

use cranelift_codegen::ir::{Block, InstBuilder, Value};
use kleene_automata::StateId;
use kleene_automata::search::tagged::{NOW, TaggedDfa};
use kleene_syntax::ByteSet;

use crate::code::{Code, Error, Listing};
use crate::dispatch::{dispatch, group_bytes};
use crate::emit::{Emitter, Target};
use crate::skip::{Text, skip_run};

/// A compiled [`TaggedDfa`].
pub struct Captures {
    code: Code,
    tagged: Arc<TaggedDfa>,
}

/// `place` is the position and the state, in and out.
type Function =
    unsafe extern "C" fn(place: *mut [usize; 2], text: *const u8, limit: usize, slots: *mut usize, spare: *mut usize);

/// A transition: its target and its action.
type Edge = (StateId, u32);

impl Captures {
    /// The most states that are compiled.
    pub const MAX_STATES: usize = 600;

    /// Compiles `tagged`.
    ///
    /// # Errors
    /// If this machine cannot run generated code.
    pub fn compile(tagged: Arc<TaggedDfa>, listing: Option<Listing>) -> Result<Captures, Error> {
        Ok(Captures { code: Code::compile(5, listing, |e| generate(e, &tagged))?, tagged })
    }

    /// Runs from `state` at `at` until a final state, the end of `text`, or a byte that is not a symbol by itself, and
    /// returns the position and state there. The registers are `slots` followed by `spare`.
    ///
    /// # Panics
    /// If there are too few registers.
    #[inline]
    pub fn run(
        &self,
        at: usize,
        state: StateId,
        text: &[u8],
        slots: &mut [usize],
        spare: &mut [usize],
    ) -> (usize, StateId) {
        assert!(slots.len() >= self.tagged.slots && spare.len() >= self.tagged.registers - self.tagged.slots);
        assert!(at <= text.len());
        let mut place = [at, state as usize];
        // SAFETY: `generate` made a function of this type. It reads text only below the limit, touches only the
        // registers that were counted above, and takes any number for a state.
        unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.code.entry());
            function(&mut place, text.as_ptr(), text.len(), slots.as_mut_ptr(), spare.as_mut_ptr());
        }
        (place[0], place[1] as StateId)
    }

    /// The size of the code.
    pub fn bytes(&self) -> usize {
        self.code.bytes()
    }

    /// The listing asked for when compiling.
    pub fn listing(&self) -> Option<&str> {
        self.code.listing.as_deref()
    }
}

fn generate(e: &mut Emitter, tagged: &TaggedDfa) {
    let [place, base, limit, slots, spare] = e.arguments[..] else { unreachable!("the kernel has five arguments") };
    let (dfa, text) = (&tagged.dfa, Text { base, limit });
    let blocks: Vec<Block> = dfa.states().map(|_| e.block(1)).collect();
    let exit = e.block(2);
    let leave = |e: &mut Emitter, at: Value, state: StateId| {
        let state = e.word(state);
        e.jump((exit, &[at, state]));
    };
    let apply = |e: &mut Emitter, action: u32, now: Value| {
        let register = |number: u32| match (number as usize).checked_sub(tagged.slots) {
            Some(index) => (spare, 8 * index as i32),
            None => (slots, 8 * number as i32),
        };
        for &[to, from] in tagged.moves(action) {
            let value = if from == NOW { now } else { e.load(register(from).0, register(from).1) };
            e.store(value, register(to).0, register(to).1);
        }
    };

    let (at, state) = (e.load(place, 0), e.load(place, 8));
    for &start in dfa.starts() {
        let same = e.equals(state, start);
        e.leave_if(same, (blocks[start as usize], &[at]));
    }
    e.jump((exit, &[at, state]));

    // Transitions with the same moves and target share a block, whichever state they leave.
    let mut edges: Vec<(Edge, Block)> = Vec::new();
    for state in dfa.states() {
        let [mut at] = e.begin(blocks[state as usize]);
        if tagged.is_final(state) {
            leave(e, at, state);
            continue;
        }
        let (direct, symbols) = (tagged.decoder.direct_bytes(), tagged.decoder.byte_symbols());
        let edge = |symbol: u8| (dfa.next(state, symbol.into()), tagged.action(state, symbol.into()));
        let arms = group_bytes(|byte| direct.contains(byte).then(|| edge(symbols[usize::from(byte)])));
        if let Some((stay, action)) = skippable(tagged, state, &arms) {
            let from = at;
            at = skip_run(e, text, at, stay);
            if action != 0 {
                let (after, stayed) = (e.block(0), e.at_least(from, at));
                e.leave_if(stayed, (after, &[]));
                let last = e.plus(at, -1);
                apply(e, action, last);
                e.jump((after, &[]));
                e.begin::<0>(after);
            }
        }
        let (pause, done) = (e.cold_block(0), e.at_least(at, limit));
        e.leave_if(done, (pause, &[]));
        let (byte, next) = (e.load8(base, at, 0), [e.plus(at, 1)]);
        let mut block = |edge: Option<Edge>| -> Target {
            match edge {
                None => (pause, &[]),
                Some((target, 0)) => (blocks[target as usize], &next),
                Some(edge) => {
                    let index = edges.iter().position(|known| known.0 == edge).unwrap_or(edges.len());
                    if index == edges.len() {
                        edges.push((edge, e.block(1)));
                    }
                    (edges[index].1, &next)
                }
            }
        };
        let arms = arms.into_iter().map(|(bytes, edge)| (bytes, block(edge))).collect();
        dispatch(e, byte, arms);
        e.begin::<0>(pause);
        leave(e, at, state);
    }
    for ((target, action), block) in edges {
        let [next] = e.begin(block);
        let now = e.plus(next, -1);
        apply(e, action, now);
        e.jump((blocks[target as usize], &[next]));
    }
    let [at, state] = e.begin(exit);
    e.store(at, place, 0);
    e.store(state, place, 8);
    e.ins().return_(&[]);
}

/// The largest loop on `state` whose moves only store the position, so that doing them for the last byte is enough.
fn skippable(tagged: &TaggedDfa, state: StateId, arms: &[(ByteSet, Option<Edge>)]) -> Option<(ByteSet, u32)> {
    let loops =
        arms.iter().filter_map(|&(bytes, edge)| edge.filter(|edge| edge.0 == state).map(|edge| (bytes, edge.1)));
    loops.filter(|&(_, action)| tagged.moves(action).iter().all(|step| step[1] == NOW)).max_by_key(|arm| arm.0.len())
}
