//! Sweeps: a cycle of steps that repeats along the tapes, done with vectors.
//!
//! One loop counts the rounds that the tapes and the budget allow, and another writes what they leave behind. The
//! symbol in the margins is in no case, so it ends a sweep like any other that does not fit.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I8, I8X16, I64};
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use kleene_syntax::ByteSet;

use super::frame;
use super::function::Function;
use super::program::{Sweep, Track};
use crate::emit::{Emitter, unchecked};
use crate::skip::members;

impl Track {
    /// The offset from the head of the cell at `place` among the carried ones and those after them.
    fn offset(&self, place: usize) -> i32 {
        (place as i32 - self.behind as i32) * if self.direction < 0 { -1 } else { 1 }
    }
}

/// A sweep being written. Lanes lie in the order that the first moving tape has in memory.
struct Vectors<'s> {
    sweep: &'s Sweep,
    /// The moving tracks with their heads.
    moving: Vec<(&'s Track, Value)>,
    /// The cells of the whole rounds in a vector.
    span: usize,
    /// The symbol in the margins.
    edge: u8,
}

pub(super) fn generate(e: &mut Emitter, f: &Function, number: usize) {
    let (sweeps, sweep) = (&f.program.sweeps, &f.program.sweeps[number]);
    let after = f.states[sweep.state];
    let missed = (number + 1..sweeps.len()).find(|&n| sweeps[n].state == sweep.state).map_or(after, |n| f.sweeps[n]);
    let stride = sweep.columns.len();

    e.begin::<0>(f.sweeps[number]);
    let heads: Vec<Value> = f.heads.iter().map(|&head| e.builder.use_var(head)).collect();
    for (track, &head) in sweep.tracks.iter().zip(&heads) {
        for (place, &symbol) in track.carried.iter().enumerate() {
            let cell = e.ins().uload8(I64, unchecked(), head, track.offset(place));
            let differs = e.ins().icmp_imm_u(IntCC::NotEqual, cell, i64::from(symbol));
            e.leave_if(differs, (missed, &[]));
        }
    }
    let moving = sweep.tracks.iter().zip(heads.iter().copied()).filter(|(track, _)| track.direction != 0).collect();
    let vectors = Vectors { sweep, moving, span: 16 / stride * stride, edge: f.program.symbols as u8 };

    // Rounding the steps up spares a division, and at worst the sweep is entered again for the rest.
    let left = e.builder.use_var(f.left);
    let most = e.ins().ushr_imm_u(left, i64::from(sweep.steps.next_power_of_two().ilog2()));
    let most = times(e, most, stride as i64);
    let fitting = vectors.scan(e, most);
    let rounds = if stride.is_power_of_two() {
        e.ins().ushr_imm_u(fitting, i64::from(stride.ilog2()))
    } else {
        let reciprocal = e.word((u64::MAX / stride as u64 + 1) as i64);
        e.ins().umulhi(fitting, reciprocal)
    };
    let none = e.equals(rounds, 0);
    e.leave_if(none, (missed, &[]));
    let cells = times(e, rounds, stride as i64);
    vectors.write(e, cells);

    for ((track, &head), &variable) in sweep.tracks.iter().zip(&heads).zip(&f.heads) {
        if track.direction != 0 {
            let head = along(e, track, head, cells);
            e.builder.def_var(variable, head);
            for (place, &symbol) in track.carried.iter().enumerate() {
                let symbol = e.ins().iconst(I8, i64::from(symbol));
                e.store(symbol, head, track.offset(place));
            }
        }
    }
    let (steps, swept) = (times(e, rounds, sweep.steps.into()), e.load(f.frame, 8 * frame::SWEPT as i32));
    let (left, swept) = (e.ins().isub(left, steps), e.ins().iadd(swept, steps));
    e.builder.def_var(f.left, left);
    e.store(swept, f.frame, 8 * frame::SWEPT as i32);
    e.jump((after, &[]));
}

fn times(e: &mut Emitter, value: Value, factor: i64) -> Value {
    if factor == 1 {
        return value;
    }
    let factor = e.word(factor);
    e.ins().imul(value, factor)
}

/// The address `cells` further on from `head`.
fn along(e: &mut Emitter, track: &Track, head: Value, cells: Value) -> Value {
    if track.direction < 0 { e.ins().isub(head, cells) } else { e.ins().iadd(head, cells) }
}

impl Vectors<'_> {
    fn is_leftward(&self) -> bool {
        self.moving[0].0.direction < 0
    }

    /// The constant that holds `cell(n)` for the `n`th cell ahead.
    fn constant(&self, e: &mut Emitter, cell: impl Fn(usize) -> u8) -> Value {
        e.vector(std::array::from_fn(|lane| cell(if self.is_leftward() { 15 - lane } else { lane })))
    }

    /// What the `n`th cell ahead reads and writes on a moving tape, in the case of this number or else the last.
    fn cell(&self, n: usize, case: usize, tape: usize) -> (u8, u8) {
        let cases = &self.sweep.columns[n % self.sweep.columns.len()];
        cases[case.min(cases.len() - 1)][tape]
    }

    fn cases(&self) -> std::ops::Range<usize> {
        0..self.sweep.columns.iter().map(Vec::len).max().unwrap_or(0)
    }

    /// Turns a vector of a moving tape from the order in memory to that of the lanes, or back.
    fn turn(&self, e: &mut Emitter, tape: usize, vector: Value) -> Value {
        if (self.moving[tape].0.direction < 0) == self.is_leftward() {
            return vector;
        }
        let reversed = e.vector(std::array::from_fn(|lane| 15 - lane as u8));
        e.ins().swizzle(vector, reversed)
    }

    /// The address of the 16 cells that are `done` cells on from `place` of a moving tape.
    fn address(&self, e: &mut Emitter, tape: usize, place: usize, done: Value) -> (Value, i32) {
        let (track, head) = self.moving[tape];
        (along(e, track, head, done), track.offset(place) - if track.direction < 0 { 15 } else { 0 })
    }

    fn load(&self, e: &mut Emitter, tape: usize, place: usize, done: Value) -> Value {
        let (address, offset) = self.address(e, tape, place, done);
        let vector = e.ins().load(I8X16, unchecked(), address, offset);
        self.turn(e, tape, vector)
    }

    /// The lanes in which `cells`, one vector for each moving tape, are as a case reads them. Lanes past the span are
    /// compared with the margins' symbol.
    fn matching(&self, e: &mut Emitter, cells: &[Value], case: usize) -> Value {
        let mut all = None;
        for (tape, &cells) in cells.iter().enumerate() {
            let wanted = self.constant(e, |n| if n < self.span { self.cell(n, case, tape).0 } else { self.edge });
            let equal = e.ins().icmp(IntCC::Equal, cells, wanted);
            all = Some(all.map_or(equal, |all| e.ins().band(all, equal)));
        }
        all.expect("a track moves")
    }

    /// The number of cells that fit their columns, up to `most`.
    fn scan(&self, e: &mut Emitter, most: Value) -> Value {
        let (body, misfit, counted, zero) = (e.block(1), e.block(0), e.block(1), e.word(0));
        e.jump((body, &[zero]));
        e.hoist_constants();

        let [done] = e.begin(body);
        let tracks = self.moving.iter().enumerate();
        let cells: Vec<Value> =
            tracks.map(|(tape, (track, _))| self.load(e, tape, track.carried.len(), done)).collect();
        let fits = if let ([cells], [cases]) = (&cells[..], &self.sweep.columns[..]) {
            members(e, *cells, cases.iter().fold(ByteSet::default(), |set, case| set | ByteSet::single(case[0].0)))
        } else {
            let mut any = None;
            for case in self.cases() {
                let own = self.matching(e, &cells, case);
                any = Some(any.map_or(own, |any| e.ins().bor(any, own)));
            }
            any.expect("a column has a case")
        };
        let lanes = ((1 << self.span) - 1) << if self.is_leftward() { 16 - self.span } else { 0 };
        let fits = e.ins().vhigh_bits(I64, fits);
        let fits = if self.span < 16 { e.ins().band_imm_u(fits, lanes) } else { fits };
        let ends = e.ins().icmp_imm_u(IntCC::NotEqual, fits, lanes);
        e.leave_if(ends, (misfit, &[]));
        let next = e.plus(done, self.span as i64);
        let more = e.ins().icmp(IntCC::UnsignedLessThan, next, most);
        e.branch(more, (body, &[next]), (counted, &[most]));

        e.begin::<0>(misfit);
        let misfits = e.ins().bnot(fits);
        let ahead = if self.is_leftward() {
            let top = e.ins().ishl_imm_u(misfits, 48);
            e.ins().clz(top)
        } else {
            e.ins().ctz(misfits)
        };
        let fitting = e.ins().iadd(done, ahead);
        let fitting = e.ins().umin(fitting, most);
        e.jump((counted, &[fitting]));
        e.begin::<1>(counted)[0]
    }

    /// Writes the first `cells` cells of every moving tape that changes.
    fn write(&self, e: &mut Emitter, cells: Value) {
        let changes = |&tape: &usize| {
            let mut all = self.sweep.columns.iter().flatten();
            !self.moving[tape].0.carried.is_empty() || all.any(|case| case[tape].0 != case[tape].1)
        };
        let tapes: Vec<usize> = (0..self.moving.len()).filter(changes).collect();
        if tapes.is_empty() {
            return;
        }
        let (body, tail, zero, last) = (e.block(1), e.block(1), e.word(0), e.plus(cells, -16));
        let go_on = |e: &mut Emitter, done: Value, body: Block| {
            let whole = e.ins().icmp(IntCC::SignedLessThanOrEqual, done, last);
            e.branch(whole, (body, &[done]), (tail, &[done]));
        };
        go_on(e, zero, body);
        e.hoist_constants();

        let [done] = e.begin(body);
        self.write_vector(e, &tapes, done, None);
        let next = e.plus(done, self.span as i64);
        go_on(e, next, body);

        let [done] = e.begin(tail);
        let rest = e.ins().isub(cells, done);
        let rest = e.ins().ireduce(I8, rest);
        let (rest, places) = (e.ins().splat(I8X16, rest), self.constant(e, |n| n as u8));
        let wanted = e.ins().icmp(IntCC::SignedGreaterThan, rest, places);
        self.write_vector(e, &tapes, done, Some(wanted));
    }

    /// Writes one vector of each of `tapes`, or only its `wanted` lanes.
    fn write_vector(&self, e: &mut Emitter, tapes: &[usize], done: Value, wanted: Option<Value>) {
        let is_constant = |tape: usize| {
            self.sweep.columns.iter().all(|cases| cases.iter().all(|case| case[tape].1 == cases[0][tape].1))
        };
        // A constant also covers the lanes past the span, so it will not do while another tape's cases look at them.
        let is_fixed = |tape: usize| is_constant(tape) && (self.span == 16 || tapes.iter().copied().all(is_constant));
        let reads = wanted.is_some() || !tapes.iter().all(|&tape| is_fixed(tape));
        let old: Vec<Value> =
            (0..self.moving.len()).filter(|_| reads).map(|tape| self.load(e, tape, 0, done)).collect();
        for &tape in tapes {
            let mut new = if is_fixed(tape) { self.constant(e, |n| self.cell(n, 0, tape).1) } else { old[tape] };
            for case in self.cases().filter(|_| !is_fixed(tape)) {
                if (0..self.span).any(|n| self.cell(n, case, tape).0 != self.cell(n, case, tape).1) {
                    let written = self.constant(e, |n| self.cell(n, case, tape).1);
                    let matching = self.matching(e, &old, case);
                    new = e.ins().bitselect(matching, written, new);
                }
            }
            if let Some(wanted) = wanted {
                new = e.ins().bitselect(wanted, new, old[tape]);
            }
            let (new, (address, offset)) = (self.turn(e, tape, new), self.address(e, tape, 0, done));
            e.store(new, address, offset);
        }
    }
}
