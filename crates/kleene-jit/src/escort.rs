//! The kernel for searches that take a doomed state along.
//!
//! A state is *doomed* at a position if no match follows from it there. A search that falls in with such a state can
//! end, in place of reading on in vain; `.*[^A-Z]|[A-Z]` on a run of capitals would otherwise read the whole run for
//! each letter. This kernel does the common case, of one doomed state and short rewinds, with both states in registers.
//! It only ever finishes whole searches. One that it cannot finish is left for its caller to begin again.

use std::mem::offset_of;
use std::sync::Arc;

use cranelift_codegen::ir::InstBuilder;
use cranelift_codegen::ir::condcodes::IntCC;
use kleene_automata::search::table::{MATCH, START, STOP};
use kleene_automata::search::{Cursor, Hit, Table};
use kleene_syntax::ByteSet;

use crate::code::{Code, Error, Listing};
use crate::emit::Emitter;
use crate::lanes::column_address;

/// The escorted find loop of a [`Table`] that is unanchored and cannot match the empty string.
pub struct Escorted {
    code: Code,
    table: Arc<Table>,
}

/// Where the next search begins, with the state that is doomed one byte later, and where its hit goes.
#[repr(C)]
struct Place {
    at: usize,
    doomed: u64,
    out: *mut Hit,
}

type Function = unsafe extern "C" fn(place: *mut Place, text: *const u8, limit: usize, out_end: *mut Hit);

impl Escorted {
    /// Compiles the kernel for `table`.
    ///
    /// # Errors
    /// If this machine cannot run generated code.
    pub fn compile(table: Arc<Table>, listing: Option<Listing>) -> Result<Escorted, Error> {
        Ok(Escorted { code: Code::compile(4, listing, |e| generate(e, &table))?, table })
    }

    /// Runs searches from `at` on, where `doomed` is doomed one byte later, until `hits` has `want`. Returns the same two
    /// for the search after the last.
    ///
    /// # Panics
    /// If `doomed` is not a state of the table, `at` is not inside the text and past its start, or `hits` is full.
    #[inline]
    pub fn run(&self, text: &[u8], at: usize, doomed: u32, hits: &mut Vec<Hit>, want: usize) -> (usize, u32) {
        assert!(self.table.contains(doomed) && (1..=text.len()).contains(&at) && hits.len() < want);
        let room = want - hits.len();
        hits.reserve(room);
        let std::ops::Range { start, end } = hits.spare_capacity_mut()[..room].as_mut_ptr_range();
        let mut place = Place { at, doomed: doomed.into(), out: start.cast() };
        // SAFETY: `generate` made a function of this type. It reads text from `at - 1` to below the limit, and the table
        // only through `doomed` and ids that come from the table. It writes whole hits, and returns at `out_end`.
        unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.code.entry());
            function(&mut place, text.as_ptr(), text.len(), end.cast());
            hits.set_len(hits.len() + place.out.offset_from_unsigned(start.cast::<Hit>()));
        }
        (place.at, place.doomed as u32)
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

fn generate(e: &mut Emitter, table: &Table) {
    let [place, base, limit, out_end] = e.arguments[..] else { unreachable!("the kernel has four arguments") };
    let search = table.search();
    let columns = search.decoder.byte_symbols().map(|symbol| column_address(table.cells(), symbol));
    let columns = e.data(columns.into());
    // Until its first match a search only looks out for one. After it, it looks out for its end.
    let (begin, unmatched, matched, overshoot, emit) = (e.block(3), e.block(5), e.block(5), e.block(8), e.block(5));
    let leave = e.cold_block(0);

    // The address of the column for the byte at `at`, if that is inside the text and a symbol by itself.
    let column_at = |e: &mut Emitter, at| {
        let done = e.at_least(at, limit);
        e.leave_if(done, (leave, &[]));
        let byte = e.load8(base, at, 0);
        if search.decoder.direct_bytes() != ByteSet::ALL {
            let wide = e.has(byte, 0x80);
            e.leave_if(wide, (leave, &[]));
        }
        let entry = e.element(columns, byte, 3);
        e.load(entry, 0)
    };
    let next = |e: &mut Emitter, column, state| {
        let cell = e.element(column, state, 2);
        e.load32(cell, 0)
    };
    let note_start = |e: &mut Emitter, state, at, noted| {
        let starts = e.has(state, START);
        e.ins().select(starts, at, noted)
    };
    let fields = [offset_of!(Place, at), offset_of!(Place, doomed), offset_of!(Place, out)].map(|offset| offset as i32);
    let given = fields.map(|field| e.load(place, field));
    e.jump((begin, &given));

    // The doomed state holds one byte later, so the search takes its first step alone.
    let [at, doomed, out] = e.begin(begin);
    let starts = table.starts();
    let start = if starts.iter().all(|&start| start == starts[0]) {
        e.word(starts[0])
    } else {
        let (before, starts) = (e.load8(base, at, -1), e.address(table.starts_after()));
        let entry = e.element(starts, before, 2);
        let (start, known) = (e.load32(entry, 0), e.block(0));
        // `RESTART` is 0, and stands where it takes decoding to tell.
        e.branch(start, (known, &[]), (leave, &[]));
        e.begin::<0>(known);
        start
    };
    let column = column_at(e, at);
    let (state, after) = (next(e, column, start), e.plus(at, 1));
    e.jump((unmatched, &[after, state, doomed, at, out]));

    let [at, state, doomed, noted, out] = e.begin(unmatched);
    let column = column_at(e, at);
    let (state, doomed) = (next(e, column, state), next(e, column, doomed));
    let noted = note_start(e, state, at, noted);
    let is_match = e.has(state, MATCH);
    e.leave_if(is_match, (matched, &[at, state, doomed, noted, out]));
    // If either has stopped or they have met, there is no escort left or no match to come. Both are rare.
    let (either, met) = (e.ins().bor(state, doomed), e.ins().icmp(IntCC::Equal, state, doomed));
    e.leave_if(met, (leave, &[]));
    let (stopped, after) = (e.has(either, STOP), e.plus(at, 1));
    e.branch(stopped, (leave, &[]), (unmatched, &[after, state, doomed, noted, out]));

    // A match ends at `end`. If it stands, the next search inherits what is doomed now.
    let [end, state, doomed, noted, out] = e.begin(matched);
    let escort_ends = e.has(doomed, STOP);
    e.leave_if(escort_ends, (leave, &[]));
    let stopped = e.has(state, STOP);
    e.leave_if(stopped, (emit, &[end, state, doomed, noted, out]));
    let after = e.plus(end, 1);
    e.jump((overshoot, &[after, state, doomed, end, state, doomed, noted, out]));

    let [at, state, doomed, end, match_state, inherited, noted, out] = e.begin(overshoot);
    let column = column_at(e, at);
    let (state, doomed) = (next(e, column, state), next(e, column, doomed));
    // Once there is a match no new thread starts, so there is no position to note.
    let is_match = e.has(state, MATCH);
    e.leave_if(is_match, (matched, &[at, state, doomed, noted, out]));
    let met = e.ins().icmp(IntCC::Equal, state, doomed);
    e.leave_if(met, (emit, &[end, match_state, inherited, noted, out]));
    let stopped = e.has(state, STOP);
    e.leave_if(stopped, (emit, &[end, match_state, inherited, noted, out]));
    // A longer overshoot has found a second doomed state, which must not be forgotten.
    let (after, furthest) = (e.plus(at, 1), e.plus(end, Cursor::SHORT_REWIND as i64));
    let long = e.at_least(after, furthest);
    e.branch(long, (leave, &[]), (overshoot, &[after, state, doomed, end, match_state, inherited, noted, out]));

    let [end, match_state, doomed, noted, out] = e.begin(emit);
    let cells = e.address(table.cells());
    let row = e.element(cells, match_state, 2);
    let detail = e.load32(row, -4);
    let out = e.write_hit(out, detail, noted, end);
    let following = [end, doomed, out];
    following.into_iter().zip(fields).for_each(|(value, field)| e.store(value, place, field));
    let full = e.at_least(out, out_end);
    e.branch(full, (leave, &[]), (begin, &following));

    e.begin::<0>(leave);
    e.ins().return_(&[]);
}
