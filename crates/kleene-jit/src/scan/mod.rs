//! The kernels that run a search one byte after another, find loop and all.

mod generate;
mod shape;

use std::sync::Arc;

use kleene_automata::search::{Cursor, Hit, Table};

use crate::code::{Code, Error, Listing};
pub use shape::{Shape, Style};

/// A compiled [`Table`].
pub struct Scan {
    code: Code,
    table: Arc<Table>,
}

/// What the generated code reads and writes, apart from the text.
#[repr(C)]
struct Frame {
    cursor: Cursor,
    /// The flags of the states to return in, besides those that always stop.
    mask: u64,
    /// Where the next hit goes, and where there is no more room.
    out: *mut Hit,
    out_end: *mut Hit,
}

type Function = unsafe extern "C" fn(frame: *mut Frame, text: *const u8, limit: usize);

impl Scan {
    /// Compiles `table` in the given `shape`.
    ///
    /// # Errors
    /// If this machine cannot run generated code.
    pub fn compile(table: Arc<Table>, shape: &Shape, listing: Option<Listing>) -> Result<Scan, Error> {
        Ok(Scan { code: Code::compile(3, listing, |e| generate::generate(e, &table, shape))?, table })
    }

    /// Advances `cursor` over `text`, and returns at the latest at its end.
    ///
    /// Unless the search is anchored or can match nothing, each match is added to `hits` and the search restarts, until
    /// there are `want` of them. It returns early:
    /// - in a state that has a flag in `mask`, or that stops and needs more than a short rewind;
    /// - before a byte that is not a symbol by itself;
    /// - with the state `RESTART`, when `hits` is full or the next start state takes decoding to find.
    ///
    /// # Panics
    /// If the cursor is not one of this table, or `hits` is already full.
    #[inline]
    pub fn run(&self, cursor: &mut Cursor, text: &[u8], mask: u32, hits: &mut Vec<Hit>, want: usize) {
        let pending = cursor.match_state != 0;
        assert!(self.table.contains(cursor.state) && cursor.at <= text.len() && hits.len() < want);
        assert!(!pending || self.table.contains(cursor.match_state) && cursor.match_end < cursor.at);
        let room = want - hits.len();
        hits.reserve(room);
        let std::ops::Range { start: out, end: out_end } = hits.spare_capacity_mut()[..room].as_mut_ptr_range();
        let mut frame = Frame { cursor: *cursor, mask: mask.into(), out: out.cast(), out_end: out_end.cast() };
        // SAFETY: `generate` made a function of this type. It reads text only below the limit, and the table only
        // through state ids, which were checked above or come from the table. It writes whole hits from `out` on, and
        // returns when it reaches `out_end`, so everything up to `frame.out` is initialised.
        unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.code.entry());
            function(&mut frame, text.as_ptr(), text.len());
            hits.set_len(hits.len() + frame.out.offset_from_unsigned(out.cast::<Hit>()));
        }
        *cursor = frame.cursor;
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
