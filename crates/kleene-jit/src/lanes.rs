//! The kernel that breaks the chain of one dependent load a byte, by running eight such chains at once.

use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{InstBuilder, Value};
use kleene_automata::search::Folded;

use crate::code::{Code, Error, Listing};
use crate::emit::Emitter;

/// Runs a [`Folded`] DFA over a window of codes and records its state after each.
///
/// The window is cut into eight lanes that advance in step. All but the first start from a guess, and are then run
/// again from their true state until that meets the trace, which for most patterns is within a few bytes.
pub struct Lanes {
    code: Code,
    folded: Arc<Folded>,
    guess: u32,
}

const LANES: usize = 8;
/// Not a multiple of a large power of two, so that the lanes fall into different cache sets.
const LANE: usize = 528;
const UNROLL: usize = 2;

type Function = unsafe extern "C" fn(codes: *const u8, trace: *mut u32, first: u64, guess: u64);

impl Lanes {
    /// How many codes one run takes.
    pub const WINDOW: usize = LANES * LANE;

    /// Compiles the kernel for `folded`.
    ///
    /// # Errors
    /// If this machine cannot run generated code.
    pub fn compile(folded: Arc<Folded>, listing: Option<Listing>) -> Result<Lanes, Error> {
        let code = Code::compile(4, listing, |e| emit(e, &folded))?;
        let context = folded.table().search().decoder.context_before(b" ", 1);
        let guess = folded.enter(folded.table().starts()[context], context).expect("every start state has a row");
        Ok(Lanes { code, folded, guess })
    }

    /// Fills `trace[..len]` with the rows reached from the table's `state`, where the last symbol showed `context`.
    /// Returns false, having done nothing, if no search can be in that state there.
    pub fn run(
        &self,
        (state, context): (u32, usize),
        codes: &[u8; Lanes::WINDOW],
        len: usize,
        trace: &mut [u32; Lanes::WINDOW],
    ) -> bool {
        let Some(first) = self.folded.enter(state, context) else { return false };
        // SAFETY: `emit` made a function of this type. It reads `codes` and writes `trace`, exactly WINDOW of each.
        // `first` and `guess` are rows of `folded`, which is alive, and any code leads from a row to a row.
        unsafe {
            let function = std::mem::transmute::<*const u8, Function>(self.code.entry());
            function(codes.as_ptr(), trace.as_mut_ptr(), first.into(), self.guess.into());
        }
        let mut right = LANE;
        for seam in (LANE..len).step_by(LANE) {
            if seam >= right {
                right = seam + self.retrace(trace[seam - 1], &codes[seam..len], &mut trace[seam..]);
            }
        }
        true
    }

    /// Runs from `row` over `codes`, correcting `trace` until it agrees. Returns how many entries were wrong.
    #[inline]
    pub fn retrace(&self, mut row: u32, codes: &[u8], trace: &mut [u32]) -> usize {
        let wrong = |(&code, traced): (&u8, &mut u32)| {
            row = self.folded.next(row, code);
            std::mem::replace(traced, row) != row
        };
        codes.iter().zip(trace).map(wrong).take_while(|&wrong| wrong).count()
    }

    /// The automaton that is run.
    #[inline]
    pub fn folded(&self) -> &Folded {
        &self.folded
    }

    /// The size of the code and the folded table.
    pub fn bytes(&self) -> usize {
        self.code.bytes() + self.folded.bytes()
    }

    /// The listing asked for when compiling.
    pub fn listing(&self) -> Option<&str> {
        self.code.listing.as_deref()
    }
}

fn emit(e: &mut Emitter, folded: &Folded) {
    let [codes, trace, first, guess] = e.arguments[..] else { unreachable!("the kernel has four arguments") };
    // With narrow rows, a table of column addresses does the work of both the class lookup and the addition.
    let base = match folded.columns() {
        Some(columns) => e.data(columns.map(|column| column_address(folded.cells(), column)).into()),
        None => e.address(folded.cells()),
    };
    let stop = e.plus(codes, LANE as i64);
    let (body, done) = (e.block(2 + LANES), e.block(0));
    let start: Vec<Value> = [codes, trace, first].into_iter().chain([guess; LANES - 1]).collect();
    e.jump((body, &start));

    let mut carried: [Value; 2 + LANES] = e.begin(body);
    let [codes, trace, ref mut rows @ ..] = carried;
    for step in 0..UNROLL {
        for (lane, row) in rows.iter_mut().enumerate() {
            let offset = (lane * LANE + step) as i32;
            let code = e.ins().uload8(cranelift_codegen::ir::types::I64, crate::emit::unchecked(), codes, offset);
            let cell = if folded.columns().is_some() {
                let entry = e.element(base, code, 3);
                let column = e.load(entry, 0);
                e.element(column, *row, 2)
            } else {
                let index = e.ins().iadd(*row, code);
                e.element(base, index, 2)
            };
            *row = e.load32(cell, 0);
            e.store32(*row, trace, 4 * offset);
        }
    }
    carried[0] = e.plus(codes, UNROLL as i64);
    carried[1] = e.plus(trace, 4 * UNROLL as i64);
    let more = e.ins().icmp(IntCC::NotEqual, carried[0], stop);
    e.branch(more, (body, &carried), (done, &[]));
    e.begin::<0>(done);
    e.ins().return_(&[]);
}

/// The address from which a row's id, times four, leads to its cell in `column`.
pub(crate) fn column_address(cells: &[u32], column: u8) -> u64 {
    cells.as_ptr().expose_provenance() as u64 + 4 * u64::from(column)
}
