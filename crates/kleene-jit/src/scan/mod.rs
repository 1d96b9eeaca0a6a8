//! The kernels that run a search one byte after another, find loop and all.

mod generate;
mod shape;

use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::Arc;

use kleene_automata::search::table::RESTART;
use kleene_automata::search::{Cursor, Hit, Table};

use crate::code::{Code, Error, Listing};
use generate::Request;
pub use shape::{Shape, Style};

/// A compiled [`Table`].
pub struct Scan {
    code: Code,
    table: Arc<Table>,
    /// The state in which a search from the very start begins.
    start_of_text: u32,
}

type Function = unsafe extern "C" fn(cursor: *mut Cursor, text: *const u8, limit: usize, request: *mut Request);

impl Scan {
    /// Compiles `table` in the given `shape`.
    ///
    /// # Errors
    /// If this machine cannot run generated code.
    pub fn compile(table: Arc<Table>, shape: &Shape, listing: Option<Listing>) -> Result<Scan, Error> {
        let start_of_text = table.starts()[table.search().decoder.context_before(&[], 0)];
        Ok(Scan { code: Code::compile(4, listing, |e| generate::generate(e, &table, shape))?, table, start_of_text })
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
        assert!(self.fits(cursor, text) && hits.len() < want);
        let room = want - hits.len();
        hits.reserve(room);
        // SAFETY: the cursor and the room were checked above, and the hits counted are initialised.
        unsafe {
            let found = self.call(cursor, text, mask, &mut hits.spare_capacity_mut()[..room]);
            hits.set_len(hits.len() + found);
        }
    }

    /// As [`run`](Scan::run) for one hit, which an anchored search never gives.
    ///
    /// # Panics
    /// If the cursor is not one of this table.
    #[inline]
    pub fn resume(&self, cursor: &mut Cursor, text: &[u8]) -> Option<Hit> {
        assert!(self.fits(cursor, text));
        // SAFETY: the cursor was checked above.
        unsafe { self.call_for_one(cursor, text) }
    }

    /// As [`run`](Scan::run) for one hit, in a new search over `span` of the text.
    ///
    /// # Panics
    /// If the span is not inside the text.
    #[inline(always)]
    pub fn first(&self, cursor: &mut Cursor, text: &[u8], span: Range<usize>) -> Option<Hit> {
        assert!(span.start <= span.end);
        let start = match text[..span.start].last() {
            None => self.start_of_text,
            Some(&byte) => match self.table.starts_after()[usize::from(byte)] {
                RESTART => self.table.starts()[self.table.search().decoder.context_before(text, span.start)],
                start => start,
            },
        };
        *cursor = Cursor::new(span.start, start);
        // SAFETY: the cursor is in a start state inside the text.
        unsafe { self.call_for_one(cursor, &text[..span.end]) }
    }

    /// Whether the cursor is inside the text, its states are this table's, and its match ends before it.
    #[inline]
    fn fits(&self, cursor: &Cursor, text: &[u8]) -> bool {
        let matched = || self.table.contains(cursor.match_state) && cursor.match_end < cursor.at;
        self.table.contains(cursor.state) && cursor.at <= text.len() && (cursor.match_state == 0 || matched())
    }

    /// # Safety
    /// The cursor [`fits`](Scan::fits).
    #[inline(always)]
    unsafe fn call_for_one(&self, cursor: &mut Cursor, text: &[u8]) -> Option<Hit> {
        let mut out = [MaybeUninit::uninit()];
        // SAFETY: the caller vouches for the cursor, and a hit that is counted is initialised.
        unsafe {
            // The kernel has just stored the fields one by one. A load of two at once would wait for both to reach the
            // cache, and a volatile read is one that the compiler leaves as it is.
            (self.call(cursor, text, 0, &mut out) == 1).then(|| {
                let Hit { start, end, pattern } = out[0].assume_init_ref();
                let [start, end, pattern] = [start, end, pattern].map(|field| std::ptr::read_volatile(field));
                Hit { start, end, pattern }
            })
        }
    }

    /// Runs the kernel, and returns how many hits it has written at the start of `out`.
    ///
    /// # Safety
    /// `out` is not empty. The cursor [`fits`](Scan::fits).
    #[inline(always)]
    unsafe fn call(&self, cursor: &mut Cursor, text: &[u8], mask: u32, out: &mut [MaybeUninit<Hit>]) -> usize {
        let Range { start, end } = out.as_mut_ptr_range();
        let mut request = Request { mask: mask.into(), out: start.cast(), out_end: end.cast() };
        // SAFETY: `generate` made a function of this type. It reads text only below the limit, and the table only through
        // state ids, which are the cursor's or come from the table. It writes whole hits, and returns at `out_end`.
        unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.code.entry());
            function(cursor, text.as_ptr(), text.len(), &mut request);
            request.out.offset_from_unsigned(start.cast::<Hit>())
        }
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
