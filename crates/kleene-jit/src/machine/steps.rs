//! The function itself: its entry, its exit, and the code of each state.

use std::cmp::Reverse;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I32, I64};
use cranelift_codegen::ir::{Block, InstBuilder};

use super::decide::{Diagram, FEW_SYMBOLS, LEAVE, Node, NodeId};
use super::function::{Function, advance};
use super::program::{Program, Then};
use super::{frame, pass, sweep};
use crate::emit::{Emitter, Target, unchecked};

/// Up to this many cases are told apart by comparing; more go through an indirect jump.
const COMPARED_CASES: usize = 6;
/// The most entries in a jump table.
const TABLE_ENTRIES: u32 = 4096;

pub(super) fn generate(e: &mut Emitter, program: &Program) {
    let offset = |word: usize| 8 * word as i32;
    let f = Function {
        program,
        frame: e.arguments[0],
        heads: (0..program.tapes).map(|_| e.builder.declare_var(I64)).collect(),
        left: e.builder.declare_var(I64),
        states: program.states.iter().map(|_| e.block(0)).collect(),
        exits: program.states.iter().map(|_| e.cold_block(0)).collect(),
        sweeps: program.sweeps.iter().map(|_| e.block(0)).collect(),
        passes: program.passes.iter().map(|_| e.block(1)).collect(),
    };
    let saved = || (frame::HEADS..).zip(f.heads.iter().copied()).chain([(frame::LEFT, f.left)]);
    for (word, variable) in saved() {
        let value = e.load(f.frame, offset(word));
        e.builder.def_var(variable, value);
    }
    let state = e.load(f.frame, offset(frame::STATE));
    e.switch(state, &f.states.iter().map(|&block| (block, &[][..])).collect::<Vec<_>>());

    (0..program.states.len()).for_each(|state| f.state(e, state));
    (0..program.sweeps.len()).for_each(|number| sweep::generate(e, &f, number));
    (0..program.passes.len()).for_each(|number| pass::generate(e, &f, number));

    let exit = e.cold_block(1);
    for (state, &block) in (0..).zip(&f.exits) {
        e.begin::<0>(block);
        let state = e.word(state);
        e.jump((exit, &[state]));
    }
    let [state] = e.begin(exit);
    e.store(state, f.frame, offset(frame::STATE));
    for (word, variable) in saved() {
        let value = e.builder.use_var(variable);
        e.store(value, f.frame, offset(word));
    }
    e.ins().return_(&[]);
}

impl Function<'_> {
    fn state(&self, e: &mut Emitter, state: usize) {
        let (diagram, root) = Diagram::new(self.program, state);
        let block = |node: NodeId| match node {
            LEAVE => self.exits[state],
            _ if node == root => self.states[state],
            _ => e.block(0),
        };
        let blocks: Vec<Block> = (0..diagram.nodes.len()).map(block).collect();
        if root == LEAVE {
            e.begin::<0>(self.states[state]);
            return e.jump((blocks[LEAVE], &[]));
        }
        for (number, (node, _)) in diagram.nodes.iter().enumerate().skip(1).rev() {
            e.begin::<0>(blocks[number]);
            match node {
                Node::Leave => unreachable!("only the first node leaves"),
                Node::Step(effects, to, then) => self.step(e, effects, (state, *to), *then),
                Node::Test { tape, arms, rest } => {
                    let mut arms: Vec<_> = arms.iter().collect();
                    arms.sort_by_key(|arm| Reverse(diagram.nodes[arm.0].1));
                    let arms = arms.iter().map(|(node, symbols)| (blocks[*node], &symbols[..]));
                    self.test(e, *tape, &arms.collect::<Vec<_>>(), blocks[*rest], blocks[LEAVE]);
                }
            }
        }
    }

    /// Branches on the symbol under a head. The likeliest arm comes first.
    fn test(&self, e: &mut Emitter, tape: usize, arms: &[(Block, &[u32])], rest: Block, leave: Block) {
        let (head, symbols) = (e.builder.use_var(self.heads[tape]), self.program.symbols);
        let symbol =
            if self.program.is_narrow() { e.ins().uload8(I64, unchecked(), head, 0) } else { e.load32(head, 0) };
        let named = || arms.iter().flat_map(|&(block, symbols)| symbols.iter().map(move |&symbol| (symbol, block)));
        let cases = if symbols <= FEW_SYMBOLS { arms.len() } else { named().count() };
        let (low, high) = named().fold((u32::MAX, 0), |(low, high), (symbol, _)| (low.min(symbol), high.max(symbol)));

        if cases > COMPARED_CASES && high - low < TABLE_ENTRIES {
            let others = e.block(0);
            let mut targets: Vec<Target> = vec![(others, &[]); (high - low) as usize + 2];
            named().for_each(|(symbol, block)| targets[(symbol - low) as usize].0 = block);
            let index = e.plus(symbol, -i64::from(low));
            e.switch(index, &targets);
            e.begin::<0>(others);
        } else {
            let sets = arms
                .iter()
                .map(|&(block, set)| (block, set.chunks(if symbols <= FEW_SYMBOLS { set.len() } else { 1 })));
            let sets: Vec<_> = sets.flat_map(|(block, sets)| sets.map(move |set| (block, set))).collect();
            for (number, &(block, set)) in sets.iter().enumerate() {
                let (value, wanted) = if let &[only] = set {
                    (symbol, only)
                } else {
                    let outside = e.word(!set.iter().fold(0i64, |bits, symbol| bits | 1 << symbol));
                    let outside = e.ins().ushr(outside, symbol);
                    (e.ins().band_imm_u(outside, 1), 0)
                };
                // Cranelift places a branch's second target after it, and the likeliest and the last arm belong there.
                if number == 0 || number + 1 == sets.len() {
                    let (next, differs) = (e.block(0), e.ins().icmp_imm_u(IntCC::NotEqual, value, i64::from(wanted)));
                    e.branch(differs, (next, &[]), (block, &[]));
                    e.begin::<0>(next);
                } else {
                    let equal = e.equals(value, wanted);
                    e.leave_if(equal, (block, &[]));
                }
            }
        }
        if rest != leave {
            let in_margin = e.equals(symbol, symbols);
            e.leave_if(in_margin, (leave, &[]));
        }
        e.jump((rest, &[]));
    }

    fn step(&self, e: &mut Emitter, effects: &[(Option<u32>, i8)], (from, to): (usize, usize), then: Then) {
        let cell = if self.program.is_narrow() { I8 } else { I32 };
        for (&head, &(write, offset)) in self.heads.iter().zip(effects) {
            if let Some(symbol) = write {
                let (address, symbol) = (e.builder.use_var(head), e.ins().iconst(cell, i64::from(symbol)));
                e.store(symbol, address, 0);
            }
            advance(e, head, i64::from(offset) * i64::from(cell.bytes()));
        }
        advance(e, self.left, -1);
        let (next, values) = match then {
            Then::Step if to > from => return e.jump((self.states[to], &[])),
            Then::Step => (self.states[to], None),
            Then::Sweep(sweep) => (self.sweeps[sweep], None),
            Then::Pass(pass) => (self.passes[pass], Some(e.word(pass::code(&self.program.passes[pass], to)))),
        };
        let left = e.builder.use_var(self.left);
        let enough = e.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, left, 0);
        e.branch(enough, (next, values.as_slice()), (self.exits[to], &[]));
    }
}
