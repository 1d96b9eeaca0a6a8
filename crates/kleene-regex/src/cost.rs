//! The cost model: what each thing that a search can do takes, in CPU cycles.
//!
//! Every choice between two ways, and every decision to build a faster engine, compares figures from this file. They
//! steer speed only, never an answer. Three words are used with them:
//!
//! - a *cost* is the cycles that something is expected to take;
//! - *work* is the cycles that searches have taken so far, added up from costs and never read off a clock;
//! - *credit* is the cycles that a shortcut has saved, less those that it has taken.
//!
//! `cargo xtask bench costs` measures the constants that name one of its rows, and prints each beside its measurement.
//! They are rounded, since machines differ by more than that. The file lies below the planner because the tiers and the
//! prefilters need it too.

/// A number of CPU cycles. Signed, as credit can be overdrawn.
pub type Cycles = i64;

/// Cycles for each byte of text, on average.
pub type CyclesPerByte = f32;

/// What the table interpreter takes for `bytes`.
#[inline(always)]
pub(crate) const fn of_bytes(bytes: usize) -> Cycles {
    (bytes as Cycles).wrapping_mul(TABLE_BYTE)
}

// Searching.

/// One byte in the table interpreter or the lazy DFA: a load that waits for the one before. Row `table byte`.
pub const TABLE_BYTE: Cycles = 5;
/// Entering and leaving an interpreter's loop or a vector scan, whose end mispredicts. Row `call`.
pub const CALL: Cycles = 40;
/// An interpreter's search of a line, apart from its bytes: scratch space, the start and the result. Row `short search`.
pub const SHORT_SEARCH: Cycles = 150;
/// The lazy DFA's making of one transition, and more for each thread in its target. Row `lazy transition`.
pub const LAZY_TRANSITION: Cycles = 600;
/// See [`LAZY_TRANSITION`].
pub const LAZY_THREAD: Cycles = 40;
/// One byte of a search that takes doomed states along, in an interpreter. Row `escorted byte`.
pub const ESCORTED_BYTE: Cycles = 60;
/// One byte of a match, when its groups are found by backtracking. Row `backtracking byte`.
pub const BACKTRACKING_BYTE: Cycles = 40;
/// One byte of a match, when its groups are found by the tagged DFA's table. Row `tagged byte`.
pub const TAGGED_BYTE: Cycles = 30;

// Building.

/// One step of a subset construction, as a `Budget` counts them, with its share of minimizing. Row `subset step`.
pub const SUBSET_STEP: Cycles = 10;
/// The table of a small DFA, or a small tagged DFA. No table is tried for less work than this. Row `small table`.
pub const SMALL_TABLE: Cycles = 500_000;
/// Compiling a scan kernel, and more for each state that gets a block of code. Rows `scan kernel` and `kernel state`.
pub const SCAN_KERNEL: Cycles = 1_300_000;
/// See [`SCAN_KERNEL`].
pub const KERNEL_STATE: Cycles = 200_000;
/// What the first kernel of a process takes besides, while Cranelift's own code is paged in. It is the time of
/// `kleene grep --engine jit` on an empty file, less that of `--engine dfa` and of the same kernels compiled warm.
pub const FIRST_KERNEL: Cycles = 5_000_000;
/// Compiling the lanes kernel, and more for each cell of the table that is folded for it. Row `lanes kernel`.
pub const LANES_KERNEL: Cycles = 1_000_000;
/// See [`LANES_KERNEL`].
pub const FOLDED_CELL: Cycles = 20;
/// Compiling a captures kernel, and more for each state of its tagged DFA. Rows `captures kernel` and `captures state`.
pub const CAPTURES_KERNEL: Cycles = 1_000_000;
/// See [`CAPTURES_KERNEL`].
pub const CAPTURES_STATE: Cycles = 200_000;
/// Choosing a prefilter from a sample of the text, and more for each of its strands. Rows `study` and `study strand`.
pub const STUDY: Cycles = 250_000;
/// See [`STUDY`].
pub const STUDY_STRAND: Cycles = 160_000;
/// Turning one state of an NFA round, by its count of instructions.
pub const REVERSED_STATE: Cycles = 30;

/// The most that a search may spend on building anything: a quarter of a millisecond at 3 GHz. This is a policy and no
/// measurement. It leaves estimates room to be four times out before a search is held up for a millisecond.
pub const BRIEF: Cycles = 750_000;
/// The work between two looks at whether a faster engine is due or has arrived. A look takes about as long as a
/// [`CALL`], so this keeps looking under a thousandth of the work.
pub const CHECK_INTERVAL: Cycles = 80_000;

// Prefilters.

/// A candidate at which no strand stands: a mispredicted branch and a comparison. Row `false candidate`.
pub const FALSE_CANDIDATE: Cycles = 30;
/// Reporting a strand that is a match by itself. Row `literal match`.
pub const LITERAL_MATCH: Cycles = 30;
/// Stopping a scan at a strand, running the engine from there, and starting the scan again. Row `true candidate`.
pub const TRUE_CANDIDATE: Cycles = 100;
/// Comparing one more strand at a candidate, or four more bytes of one: a load and a compare that predict.
pub const STRAND_TEST: Cycles = 5;

/// One probe that is a vector compare. Row `compare probe`.
pub const COMPARE_PROBE: CyclesPerByte = 0.02;
/// One probe that is two vector shuffles. Row `shuffle probe`.
pub const SHUFFLE_PROBE: CyclesPerByte = 0.06;
/// Two probes without vectors: two loads and two table look-ups, none waiting for another.
pub const SCALAR_PROBES: CyclesPerByte = 1.5;
/// The `aho-corasick` crate's search for a few strings, which has 128-bit vectors of its own.
pub const AHO_CORASICK: CyclesPerByte = 0.5;
/// Hashing one gram and testing its bit. A scan that steps by n bytes takes an nth of this a byte. Row `gram`.
pub const GRAM: CyclesPerByte = 1.7;
/// Making the 64-bit mask of one class, and one shift-and-AND step on it, by their counts of instructions.
pub const CLASS_MASK: Cycles = 6;
/// See [`CLASS_MASK`].
pub const MASK_STEP: Cycles = 2;

/// A text of up to this many bytes is searched as a line: without a batch, scratch space or prefetching, which take as
/// long to set up as a scan kernel does for about this much.
pub const LINE_BYTES: usize = 512;
/// The lanes run a whole window however little text is left, and that takes as long as the scan kernel does for about
/// this many bytes. Rows `lanes byte` and `table byte`.
pub const LANES_BREAK_EVEN_BYTES: usize = 1024;
/// One byte in the lanes kernel, with reading its trace. Row `lanes byte`.
pub const LANES_BYTE: CyclesPerByte = 1.5;
/// The lanes kernel at its very best, taking four bytes a step at 5 GHz, in nanoseconds a byte. This is the one figure
/// that is held against a clock: a scan kernel that is faster needs no trial against the lanes.
pub const FASTEST_LANES_NANOS: f32 = LANES_BYTE / 2.0 / 5.0;

/// What the choice among the factors of one pattern adds for whatever makes a scan slower. No scan is built to rank a
/// factor, so these stand in for the costs above. They were tuned together on the `rebar` and `own` suites, and only
/// their proportions matter.
pub(crate) mod penalty {
    use super::CyclesPerByte;

    /// One more strand among a few, which fills up a bucket of the probes; and among many, which are hashed.
    pub const STRAND: CyclesPerByte = 0.01;
    pub const HASHED_STRAND: CyclesPerByte = 0.001;
    /// A strand of one byte, which leaves a probe no choice. It falls off with the length.
    pub const SHORT: CyclesPerByte = 0.02;
    /// A strand that takes the scan by class masks.
    pub const CLASS_MASKS: CyclesPerByte = 0.15;
    /// A strand that is not the start of its match, and each byte before it, up to a most.
    pub const INNER: CyclesPerByte = 0.002;
    pub const WAY_BACK_BYTE: CyclesPerByte = 0.0005;
    pub const LONG_WAY_BACK: CyclesPerByte = 0.025;
    /// A way back without a bound, when many strands share it.
    pub const ENDLESS_WAY_BACK: CyclesPerByte = 0.02;
    /// A factor that is within this of the ideal ends the search for a better one.
    pub const NEGLIGIBLE: CyclesPerByte = 0.005;
}
