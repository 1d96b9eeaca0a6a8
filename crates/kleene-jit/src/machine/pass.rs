//! Passes: stretches in which the heads move alike at every step, while the state follows the tapes.
//!
//! Adding two numbers is one. Branches on such data are mispredicted, but nothing needs one: the symbols index a word
//! that holds a byte for each state, and the state is the shift that picks its byte. One shift is then all that a step
//! waits for from the step before.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};

use super::function::{Function, advance};
use super::program::{Pass, Program, bits};
use crate::emit::{Emitter, Target, unchecked};

/// The steps in one turn of the loop.
const UNROLL: i64 = 4;
/// In place of the next state: this step is not part of the pass.
const STOP: u8 = 0x80;

/// How the loop holds `state`.
pub(super) fn code(pass: &Pass, state: usize) -> u8 {
    8 * pass.states.iter().position(|&own| own == state).expect("the state is in the pass") as u8
}

/// The table of next states, then that of the symbols written for each tape in the list, which has all that change.
fn tables(program: &Program, pass: &Pass) -> (Vec<[u8; 8]>, Vec<usize>) {
    let (bits, tapes) = (bits(program.symbols), program.tapes);
    let (mut next, mut writes) = (vec![[STOP; 8]; 1 << (bits * tapes)], vec![vec![[0; 8]; 1 << (bits * tapes)]; tapes]);
    let mut changes = vec![false; tapes];
    for (byte, &state) in pass.states.iter().enumerate() {
        for rule in &program.states[state] {
            if !pass.states.contains(&rule.to) || !rule.actions.iter().map(|action| &action.offset).eq(&pass.offsets) {
                continue;
            }
            let indices = rule.actions.iter().fold(vec![0], |indices, action| {
                let symbols = (0..program.symbols).filter(|&symbol| action.reads(symbol));
                symbols.flat_map(|symbol| indices.iter().map(move |index| index << bits | symbol as usize)).collect()
            });
            for index in indices {
                next[index][byte] = code(pass, rule.to);
                for (tape, action) in rule.actions.iter().enumerate() {
                    let read = (index >> (bits * (tapes - 1 - tape)) & ((1 << bits) - 1)) as u8;
                    writes[tape][index][byte] = action.write.map_or(read, |symbol| symbol as u8);
                    changes[tape] |= writes[tape][index][byte] != read;
                }
            }
        }
    }
    let written: Vec<usize> = (0..tapes).filter(|&tape| changes[tape]).collect();
    next.extend(written.iter().flat_map(|&tape| &writes[tape]));
    (next, written)
}

pub(super) fn generate(e: &mut Emitter, f: &Function, number: usize) {
    let (pass, bits) = (&f.program.passes[number], bits(f.program.symbols));
    let (words, written) = tables(f.program, pass);
    let table_bytes = 8 << (bits * f.program.tapes);
    let (body, done) = (e.block(1), e.block(1));
    let go_on = |e: &mut Emitter, state: Value| {
        let left = e.builder.use_var(f.left);
        let enough = e.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, left, UNROLL);
        e.branch(enough, (body, &[state]), (done, &[state]));
    };
    let count = |e: &mut Emitter, steps: i64| {
        f.heads.iter().zip(&pass.offsets).for_each(|(&head, &offset)| advance(e, head, steps * i64::from(offset)));
        advance(e, f.left, -steps);
    };

    let [state] = e.begin(f.passes[number]);
    let table = e.data(words.into_iter().map(u64::from_le_bytes).collect());
    go_on(e, state);

    let [mut state] = e.begin(body);
    let heads: Vec<Value> = f.heads.iter().map(|&head| e.builder.use_var(head)).collect();
    let mut stops = Vec::new();
    for step in 0..UNROLL {
        let at = |tape: usize| step as i32 * i32::from(pass.offsets[tape]);
        let mut index = None;
        for (tape, &head) in heads.iter().enumerate() {
            let symbol = e.ins().uload8(cranelift_codegen::ir::types::I64, unchecked(), head, at(tape));
            index = Some(index.map_or(symbol, |index| e.element(symbol, index, bits as i64)));
        }
        let entry = e.element(table, index.expect("a machine has a tape"), 3);
        let next = e.load(entry, 0);
        let next = e.ins().ushr(next, state);
        let (stop, stopped) = (e.has(next, STOP.into()), e.cold_block(0));
        stops.push((stopped, state));
        e.leave_if(stop, (stopped, &[]));
        for (table, &tape) in (1..).zip(&written) {
            let symbols = e.load(entry, table * table_bytes);
            let symbol = e.ins().ushr(symbols, state);
            e.ins().istore8(unchecked(), symbol, heads[tape], at(tape));
        }
        // Shifts look only at the low six bits, so the bytes of the other states can stay above them.
        state = next;
    }
    count(e, UNROLL);
    go_on(e, state);

    for (steps, (stopped, state)) in (0..).zip(stops) {
        e.begin::<0>(stopped);
        count(e, steps);
        e.jump((done, &[state]));
    }
    let [state] = e.begin(done);
    let byte = e.ins().ushr_imm_u(state, 3);
    let byte = e.ins().band_imm_u(byte, 7);
    e.switch(byte, &pass.states.iter().map(|&state| (f.states[state], &[][..])).collect::<Vec<Target>>());
}
