//! The code of a scan kernel.
//!
//! A state with code has two blocks, each taking the position: `enter` does what the state's flags ask and runs its
//! vector loop, and `step` reads one byte. Apart from the position, the search lives in the cursor, so that no block
//! has more than a few values to carry.

use std::mem::offset_of;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{Block, InstBuilder, Value};
use kleene_automata::StateId;
use kleene_automata::search::table::{self, IDLE, MATCH, RESTART, SKIP, START, STOP};
use kleene_automata::search::{Cursor, Goal, Hit, Table};
use kleene_syntax::ByteSet;

use super::shape::{Shape, Style};
use crate::dispatch::{dispatch, group_bytes};
use crate::emit::Emitter;
use crate::lanes::column_address;
use crate::skip::{Text, skip_run, skip_to_lead};

/// What the generated code is asked for.
#[repr(C)]
pub(super) struct Request {
    /// The flags of the states to return in, besides those that always stop.
    pub mask: u64,
    /// Where the next hit goes, and where there is no more room.
    pub out: *mut Hit,
    pub out_end: *mut Hit,
}

const AT: i32 = offset_of!(Cursor, at) as i32;
const NOTED: i32 = offset_of!(Cursor, noted) as i32;
const MATCH_END: i32 = offset_of!(Cursor, match_end) as i32;
const MATCH_STATE: i32 = offset_of!(Cursor, match_state) as i32;
const STATE: i32 = offset_of!(Cursor, state) as i32;
const MASK: i32 = offset_of!(Request, mask) as i32;
const OUT: i32 = offset_of!(Request, out) as i32;
const OUT_END: i32 = offset_of!(Request, out_end) as i32;

/// After this many bytes in one vector loop, the caller's wider vectors repay the return.
const HAND_OVER: i64 = 128;

#[derive(Clone, Copy)]
struct Blocks {
    enter: Block,
    step: Block,
}

struct Generator<'a, 'f> {
    e: &'a mut Emitter<'f>,
    table: &'a Table,
    shape: &'a Shape,
    cursor: Value,
    request: Value,
    text: Text,
    states: Vec<Option<Blocks>>,
    /// Whether matches are written out and the search restarted here.
    restarts: bool,
    /// (position, state): returns.
    exit: Block,
    /// (position, state): the table loop.
    walk: Block,
    /// (position, state): the search has ended.
    ended: Block,
    /// (end, detail): writes a hit and restarts.
    emit: Block,
    /// (position): the idle states' vector loop.
    lead: Block,
}

pub(super) fn generate(e: &mut Emitter, table: &Table, shape: &Shape) {
    let [cursor, base, limit, request] = e.arguments[..] else { unreachable!("the kernel has four arguments") };
    let search = table.search();
    let has_code = |state: StateId| {
        shape.style == Style::Branch
            || search.dfa.starts().contains(&state)
            || shape.loops.iter().any(|looping| looping.0 == state)
    };
    let states =
        search.dfa.states().map(|s| has_code(s).then(|| Blocks { enter: e.block(1), step: e.block(1) })).collect();
    let mut generator = Generator {
        table,
        shape,
        cursor,
        request,
        text: Text { base, limit },
        states,
        restarts: !search.anchored && !search.nullable && search.goal != Goal::All,
        exit: e.block(2),
        walk: e.block(2),
        ended: e.block(2),
        emit: e.block(2),
        lead: e.block(1),
        e,
    };
    generator.entry();
    for state in search.dfa.states() {
        if let Some(blocks) = generator.states[state as usize] {
            generator.enter(state, blocks);
            generator.step(state, blocks);
        }
    }
    if shape.style == Style::Skip {
        generator.walk();
    }
    generator.lead();
    generator.ended();
    generator.emit();
    generator.exit();
}

impl Generator<'_, '_> {
    fn entry(&mut self) {
        let (at, state) = (self.e.load(self.cursor, AT), self.e.load32(self.cursor, STATE));
        if self.shape.style == Style::Skip {
            return self.e.jump((self.walk, &[at, state]));
        }
        self.among(self.starts(), state, at, |blocks| blocks.step);
        let row = self.row(state);
        let number = self.e.load32(row, -8);
        let at = [at];
        let targets: Vec<_> = self.states.iter().flatten().map(|blocks| (blocks.step, &at[..])).collect();
        self.e.switch(number, &targets);
    }

    /// `at` is just past the symbol that led to `state`.
    fn enter(&mut self, state: StateId, blocks: Blocks) {
        let id = self.table.id(state);
        let [at] = self.e.begin(blocks.enter);
        if id & STOP != 0 {
            return self.stop(id, at);
        }
        if id & IDLE != 0 {
            let mask = self.e.load(self.request, MASK);
            let wanted = self.e.has(mask, IDLE);
            self.exit_if(wanted, at, id);
            if self.shape.lead.is_some() {
                return self.e.jump((self.lead, &[at]));
            }
        }
        let Some(&(_, stay)) = self.shape.loops.iter().find(|looping| looping.0 == state) else {
            self.act(id, at);
            return self.e.jump((blocks.step, &[at]));
        };
        let far = (id & SKIP != 0).then(|| self.e.plus(at, HAND_OVER));
        let limit = far.map_or(self.text.limit, |far| self.e.ins().umin(far, self.text.limit));
        let at = skip_run(self.e, Text { limit, ..self.text }, at, stay);
        self.act(id, at);
        if let Some(far) = far {
            let long = self.e.at_least(at, far);
            self.exit_if(long, at, id);
        }
        self.e.jump((blocks.step, &[at]));
    }

    fn stop(&mut self, id: u32, at: Value) {
        if self.restarts && id & MATCH != 0 {
            let (end, detail) = (self.e.plus(at, -1), self.e.word(table::detail(self.table.cells(), id)));
            return self.e.jump((self.emit, &[end, detail]));
        }
        self.act(id, at);
        let id = self.e.word(id);
        self.e.jump((self.ended, &[at, id]));
    }

    /// Does what the flags of `id` ask, for the symbol that ends at `at`.
    fn act(&mut self, id: u32, at: Value) {
        let symbol = self.e.plus(at, -1);
        if id & START != 0 {
            self.e.store(symbol, self.cursor, NOTED);
        }
        if id & MATCH != 0 {
            self.e.store(symbol, self.cursor, MATCH_END);
            let id = self.e.word(id);
            self.e.store32(id, self.cursor, MATCH_STATE);
        }
    }

    fn step(&mut self, state: StateId, blocks: Blocks) {
        let (search, id) = (self.table.search(), self.table.id(state));
        let [at] = self.e.begin(blocks.step);
        if self.shape.style == Style::Skip {
            let id = self.e.word(id);
            return self.e.jump((self.walk, &[at, id]));
        }
        let (leave, done) = (self.e.cold_block(0), self.e.at_least(at, self.text.limit));
        self.e.leave_if(done, (leave, &[]));
        let (byte, next) = (self.e.load8(self.text.base, at, 0), [self.e.plus(at, 1)]);
        let direct = search.decoder.direct_bytes();
        let arms = group_bytes(|byte| direct.contains(byte).then(|| search.next_by_byte(state, byte)));
        let block = |target: Option<StateId>| match target.and_then(|target| self.states[target as usize]) {
            Some(blocks) => (blocks.enter, &next[..]),
            None => (leave, &[][..]),
        };
        let arms = arms.into_iter().map(|(bytes, target)| (bytes, block(target))).collect();
        dispatch(self.e, byte, arms);
        self.e.begin::<0>(leave);
        let id = self.e.word(id);
        self.e.jump((self.exit, &[at, id]));
    }

    /// The table loop. It keeps the search in registers, and moves them conditionally rather than branch on a flag.
    fn walk(&mut self) {
        let (search, cursor) = (self.table.search(), self.cursor);
        let flags_used = search.dfa.states().fold(0, |flags, state| flags | self.table.id(state));
        let looping = self.shape.loops.iter().fold(0, |flags, looping| flags | self.table.id(looping.0) & SKIP);
        let always = STOP | looping | if self.shape.lead.is_some() { IDLE } else { 0 };
        let columns = search.decoder.byte_symbols().map(|symbol| column_address(self.table.cells(), symbol));
        let e = &mut *self.e;
        let (body, flagged, paused) = (e.block(5), e.block(5), e.block(5));

        let [at, state] = e.begin(self.walk);
        let (columns, mask) = (e.data(columns.into()), e.load(self.request, MASK));
        let mask = e.ins().band_imm_u(mask, i64::from(IDLE));
        let mask = e.ins().bor_imm_u(mask, i64::from(always));
        let search_state = [at, state, e.load(cursor, NOTED), e.load(cursor, MATCH_END), e.load32(cursor, MATCH_STATE)];
        let done = e.at_least(at, self.text.limit);
        e.branch(done, (self.exit, &[at, state]), (body, &search_state));

        let before @ [at, state, mut noted, mut match_end, mut match_state] = e.begin(body);
        let byte = e.load8(self.text.base, at, 0);
        if search.decoder.direct_bytes() != ByteSet::ALL {
            let wide = e.has(byte, 0x80);
            e.leave_if(wide, (paused, &before));
        }
        let entry = e.element(columns, byte, 3);
        let column = e.load(entry, 0);
        let cell = e.element(column, state, 2);
        let state = e.load32(cell, 0);
        if flags_used & START != 0 {
            let starts = e.has(state, START);
            noted = e.ins().select(starts, at, noted);
        }
        // Where every match stops the search, it is enough to look when it has stopped.
        let passing = search.dfa.states().any(|state| self.table.id(state) & (MATCH | STOP) == MATCH);
        let note_match = |e: &mut Emitter, at, state, match_end, match_state| {
            let matched = e.has(state, MATCH);
            (e.ins().select(matched, at, match_end), e.ins().select(matched, state, match_state))
        };
        if passing {
            (match_end, match_state) = note_match(e, at, state, match_end, match_state);
        }
        let after = [e.plus(at, 1), state, noted, match_end, match_state];
        let flag = e.ins().band(state, mask);
        e.leave_if(flag, (flagged, &after));
        let done = e.at_least(after[0], self.text.limit);
        e.branch(done, (paused, &after), (body, &after));

        let save = |e: &mut Emitter, noted, match_end, match_state| {
            e.store(noted, cursor, NOTED);
            e.store(match_end, cursor, MATCH_END);
            e.store32(match_state, cursor, MATCH_STATE);
        };
        let [at, state, noted, match_end, match_state] = e.begin(paused);
        save(e, noted, match_end, match_state);
        e.jump((self.exit, &[at, state]));

        let [at, state, noted, mut match_end, mut match_state] = e.begin(flagged);
        if !passing {
            let symbol = e.plus(at, -1);
            (match_end, match_state) = note_match(e, symbol, state, match_end, match_state);
        }
        save(e, noted, match_end, match_state);
        let stopped = e.has(state, STOP);
        e.leave_if(stopped, (self.ended, &[at, state]));
        let with_code = self.starts().into_iter().chain(self.shape.loops.iter().map(|looping| looping.0)).collect();
        self.among(with_code, state, at, |blocks| blocks.enter);
        self.e.jump((self.walk, &[at, state]));
    }

    fn lead(&mut self) {
        let Some(print) = &self.shape.lead else { return };
        let [from] = self.e.begin(self.lead);
        let (found, near_end) = (self.e.block(1), self.e.block(1));
        skip_to_lead(self.e, self.text, from, print, found, near_end);

        // Too little is left for the probes, as in most lines. What begins no match at all is still passed over.
        let [at] = self.e.begin(near_end);
        let (search, starts) = (self.table.search(), self.starts());
        let stays_idle = |&byte: &u8| starts.iter().all(|&start| search.is_idle(search.next_by_byte(start, byte)));
        let at = skip_run(self.e, self.text, at, search.decoder.direct_bytes().iter().filter(stays_idle).collect());
        self.e.jump((found, &[at]));

        let [at] = self.e.begin(found);
        self.restart(at, |blocks| blocks.step);
    }

    fn ended(&mut self) {
        let [at, state] = self.e.begin(self.ended);
        if !self.restarts {
            return self.e.jump((self.exit, &[at, state]));
        }
        let (end, match_state) = (self.e.load(self.cursor, MATCH_END), self.e.load32(self.cursor, MATCH_STATE));
        let unmatched = self.e.equals(match_state, 0);
        self.e.leave_if(unmatched, (self.exit, &[at, state]));
        let rewind = self.e.ins().isub(at, end);
        let long = self.e.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, rewind, Cursor::SHORT_REWIND as i64);
        self.e.leave_if(long, (self.exit, &[at, state]));
        let row = self.row(match_state);
        let detail = self.e.load32(row, -4);
        self.e.jump((self.emit, &[end, detail]));
    }

    fn emit(&mut self) {
        if !self.restarts {
            return;
        }
        let (e, cursor) = (&mut *self.e, self.cursor);
        let [end, detail] = e.begin(self.emit);
        let (out, noted) = (e.load(self.request, OUT), e.load(cursor, NOTED));
        let (out, out_end, none) = (e.write_hit(out, detail, noted, end), e.load(self.request, OUT_END), e.word(0));
        e.store(out, self.request, OUT);
        e.store32(none, cursor, MATCH_STATE);
        let full = e.at_least(out, out_end);
        self.exit_if(full, end, RESTART);
        self.restart(end, |blocks| blocks.enter);
    }

    /// Begins a search at `at`.
    fn restart(&mut self, at: Value, block: fn(Blocks) -> Block) {
        self.e.store(at, self.cursor, NOTED);
        let starts = self.starts();
        if let [only] = starts[..] {
            let blocks = self.states[only as usize].expect("start states have code");
            return self.e.jump((block(blocks), &[at]));
        }
        let first = self.e.equals(at, 0);
        self.exit_if(first, at, RESTART);
        let (byte, table) = (self.e.load8(self.text.base, at, -1), self.e.address(self.table.starts_after()));
        let entry = self.e.element(table, byte, 2);
        let state = self.e.load32(entry, 0);
        self.among(starts, state, at, block);
        self.e.jump((self.exit, &[at, state]));
    }

    fn exit(&mut self) {
        let [at, state] = self.e.begin(self.exit);
        self.e.store(at, self.cursor, AT);
        self.e.store32(state, self.cursor, STATE);
        self.e.ins().return_(&[]);
    }

    fn exit_if(&mut self, condition: Value, at: Value, id: u32) {
        let id = self.e.word(id);
        self.e.leave_if(condition, (self.exit, &[at, id]));
    }

    /// Leaves for the block of whichever of `candidates` has the id `state`, if one has.
    fn among(&mut self, candidates: Vec<StateId>, state: Value, at: Value, block: fn(Blocks) -> Block) {
        for candidate in candidates {
            if let Some(blocks) = self.states[candidate as usize] {
                let same = self.e.equals(state, self.table.id(candidate));
                self.e.leave_if(same, (block(blocks), &[at]));
            }
        }
    }

    fn starts(&self) -> Vec<StateId> {
        let mut starts = self.table.search().dfa.starts().to_vec();
        starts.sort_unstable();
        starts.dedup();
        starts
    }

    /// The address of the row with the id `state`.
    fn row(&mut self, state: Value) -> Value {
        let cells = self.e.address(self.table.cells());
        self.e.element(cells, state, 2)
    }
}
