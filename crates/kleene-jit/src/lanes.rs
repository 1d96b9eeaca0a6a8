//! The kernel that breaks the chain of one dependent load a byte, by running eight such chains at once.

use std::sync::Arc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{InstBuilder, Value};
use kleene_automata::search::{Folded, Strided};

use crate::code::{Code, Error, Listing};
use crate::emit::{Emitter, unchecked};

/// Runs a [`Folded`] DFA over a window of codes and records its state after each.
///
/// The window is cut into eight lanes that advance in step. All but the first start from a guess, and are then run
/// again from their true state until that meets the trace, which for most patterns is within a few bytes.
pub struct Lanes {
    code: Code,
    folded: Arc<Folded>,
    guess: u32,
    strided: Option<StridedLanes>,
}

/// The same for a [`Strided`] DFA: it runs over groups of four codes, and records a cell for each.
pub struct StridedLanes {
    code: Code,
    strided: Strided,
    guess: u32,
}

const LANES: usize = 8;
/// Not a multiple of a large power of two, so that the lanes fall into different cache sets.
const LANE_BYTES: usize = 528;
const UNROLL: usize = 2;

type Function = unsafe extern "C" fn(input: *const u8, trace: *mut u32, first: u64, guess: u64);

impl Lanes {
    /// How many codes one run takes.
    pub const WINDOW: usize = LANES * LANE_BYTES;

    /// Compiles the kernel for `folded`, and one for its `strided` form if that is given.
    ///
    /// # Errors
    /// If this machine cannot run generated code.
    pub fn compile(folded: Arc<Folded>, strided: Option<Strided>, listing: Option<Listing>) -> Result<Lanes, Error> {
        let (code, guess) = (Code::compile(4, listing, |e| generate(e, &folded))?, folded.likely_row());
        let compile = |strided: Strided| {
            let code = Code::compile(4, listing, |e| generate_strided(e, &strided))?;
            Ok(StridedLanes { code, guess: strided.enter(guess), strided })
        };
        Ok(Lanes { code, folded, guess, strided: strided.map(compile).transpose()? })
    }

    /// Fills `trace[..len]` with the rows reached from the row `first`.
    ///
    /// # Panics
    /// If `first` is not a row of the folded automaton.
    pub fn run(&self, first: u32, codes: &[u8; Lanes::WINDOW], len: usize, trace: &mut [u32; Lanes::WINDOW]) {
        assert!(self.folded.rows().binary_search(&first).is_ok());
        // SAFETY: `generate` made a function of this type. It reads `codes` and writes `trace`, exactly WINDOW of each.
        // `first` and `guess` are rows of `folded`, which is alive, and any code leads from a row to a row.
        unsafe { call(&self.code, codes.as_ptr(), trace.as_mut_ptr(), first, self.guess) };
        let seams = (LANE_BYTES..len).step_by(LANE_BYTES);
        mend_seams(seams, &mut trace[..len], |row, seam, rest| self.folded.retrace(row, &codes[seam..], rest));
    }

    /// The automaton that is run.
    #[inline]
    pub fn folded(&self) -> &Folded {
        &self.folded
    }

    /// The kernel that takes four codes a step, if there is one.
    #[inline]
    pub fn strided(&self) -> Option<&StridedLanes> {
        self.strided.as_ref()
    }

    /// Whether there is such a kernel.
    pub fn is_strided(&self) -> bool {
        self.strided.is_some()
    }

    /// The size of the code and its tables.
    pub fn bytes(&self) -> usize {
        let strided = self.strided.as_ref().map_or(0, |lanes| lanes.code.bytes() + lanes.strided.bytes());
        self.code.bytes() + self.folded.bytes() + strided
    }

    /// The listing asked for when compiling.
    pub fn listing(&self) -> Option<String> {
        let strided = self.strided.as_ref().and_then(|lanes| lanes.code.listing.as_ref());
        Some(
            self.code.listing.clone()?
                + &strided.map_or(String::new(), |code| format!("\n; four bytes a step\n{code}")),
        )
    }
}

impl StridedLanes {
    /// How many groups one run takes.
    pub const WINDOW: usize = Lanes::WINDOW / Strided::STRIDE;

    /// Fills `trace[..len]` with the cells reached from the folded row `first`. Only the low byte of a group is read.
    ///
    /// # Panics
    /// If `first` is not a row of the folded automaton.
    pub fn run(&self, first: u32, groups: &[u32; Self::WINDOW], len: usize, trace: &mut [u32; Self::WINDOW]) {
        let (strided, first) = (&self.strided, self.strided.enter(first));
        // SAFETY: `generate_strided` made a function of this type. It reads `groups` and writes `trace`, exactly WINDOW
        // of each. `first` and `guess` lead to rows of `strided`, which is alive, and so does each cell of a row.
        unsafe { call(&self.code, groups.as_ptr().cast(), trace.as_mut_ptr(), first, self.guess) };
        let lane = LANE_BYTES / Strided::STRIDE;
        let seams = (lane..len).step_by(lane);
        mend_seams(seams, &mut trace[..len], |cell, seam, rest| strided.retrace(cell, &groups[seam..], rest));
    }

    /// The automaton that is run.
    #[inline]
    pub fn automaton(&self) -> &Strided {
        &self.strided
    }
}

/// # Safety
/// `code` is a [`Function`], and is safe to call with these.
unsafe fn call(code: &Code, input: *const u8, trace: *mut u32, first: u32, guess: u32) {
    // SAFETY: passed on from the caller.
    unsafe { std::mem::transmute::<*const u8, Function>(code.entry())(input, trace, first.into(), guess.into()) }
}

/// Corrects what each lane's wrong guess has put in `trace`, from each of the `seams` on, which are in order. `retrace` is
/// given the true state before a seam, the seam, and the trace from there, and returns how many entries it has changed.
#[inline]
pub fn mend_seams(
    seams: impl Iterator<Item = usize>,
    trace: &mut [u32],
    retrace: impl Fn(u32, usize, &mut [u32]) -> usize,
) {
    let mut right = 0;
    for seam in seams {
        // A correction that has run past this seam was made from the true state already.
        if seam >= right {
            right = seam + retrace(trace[seam - 1], seam, &mut trace[seam..]);
        }
    }
}

fn generate(e: &mut Emitter, folded: &Folded) {
    // With narrow rows, a table of column addresses does the work of both the class lookup and the addition.
    let base = match folded.columns() {
        Some(columns) => e.data(columns.map(|column| column_address(folded.cells(), column)).into()),
        None => e.address(folded.cells()),
    };
    generate_loop(e, 1, |e, row, code| {
        if folded.columns().is_some() {
            let entry = e.element(base, code, 3);
            let column = e.load(entry, 0);
            e.element(column, row, 2)
        } else {
            let index = e.ins().iadd(row, code);
            e.element(base, index, 2)
        }
    });
}

fn generate_strided(e: &mut Emitter, strided: &Strided) {
    let base = e.address(strided.cells());
    generate_loop(e, Strided::STRIDE, |e, cell, group| {
        let row = e.ins().band_imm_u(cell, i64::from(Strided::ROW_BITS));
        let index = e.ins().iadd(row, group);
        e.element(base, index, 2)
    });
}

/// The loop over a window, which reads a byte at every `stride`. `address` is given a lane's state and that byte, and
/// works out where the next state is stored.
fn generate_loop(e: &mut Emitter, stride: usize, address: impl Fn(&mut Emitter, Value, Value) -> Value) {
    let [input, trace, first, guess] = e.arguments[..] else { unreachable!("the kernel has four arguments") };
    let stop = e.plus(input, LANE_BYTES as i64);
    let (body, done) = (e.block(2 + LANES), e.block(0));
    let start: Vec<Value> = [input, trace, first].into_iter().chain([guess; LANES - 1]).collect();
    e.jump((body, &start));

    let mut carried: [Value; 2 + LANES] = e.begin(body);
    let [input, trace, ref mut states @ ..] = carried;
    for step in 0..UNROLL {
        for (lane, state) in states.iter_mut().enumerate() {
            let index = lane * LANE_BYTES / stride + step;
            let byte = e.ins().uload8(I64, unchecked(), input, (stride * index) as i32);
            let cell = address(e, *state, byte);
            *state = e.load32(cell, 0);
            e.store32(*state, trace, 4 * index as i32);
        }
    }
    carried[0] = e.plus(input, (stride * UNROLL) as i64);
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
