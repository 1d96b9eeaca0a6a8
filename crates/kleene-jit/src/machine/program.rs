//! What is compiled: a machine's rules and loops as plain data, and the check that code made from them is safe.

/// The most bits in the index of a pass's tables.
const INDEX_BITS: usize = 12;

/// A deterministic machine, or as much of one as is worth compiling.
#[derive(Clone, Debug)]
pub struct Program {
    /// The number of tapes, at most [`Kernel::MAX_TAPES`].
    pub tapes: usize,
    /// The number of symbols, which is also the symbol in the margins. Cells are bytes if it fits in one, and else `u32`.
    pub symbols: u32,
    /// The rules of each state.
    pub states: Vec<Vec<Rule>>,
    /// The sweeps. One that finds nothing to do hands on to the next of the same state.
    pub sweeps: Vec<Sweep>,
    /// The passes.
    pub passes: Vec<Pass>,
}

/// A transition.
#[derive(Clone, Debug)]
pub struct Rule {
    /// One action for each tape.
    pub actions: Vec<Action>,
    /// The state it enters.
    pub to: usize,
    /// What is tried there first.
    pub then: Then,
    /// How often it is taken, against the other rules.
    pub heat: u64,
}

/// What a rule does on one tape.
#[derive(Clone, Debug)]
pub struct Action {
    /// The symbols that it reads, in order.
    pub symbols: Vec<u32>,
    /// Whether it reads all other symbols instead.
    pub except: bool,
    /// The symbol that it writes, unless it keeps what is there.
    pub write: Option<u32>,
    /// The head's move: -1, 0 or 1.
    pub offset: i8,
}

impl Action {
    pub(super) fn reads(&self, symbol: u32) -> bool {
        self.symbols.binary_search(&symbol).is_ok() != self.except
    }
}

/// What follows a rule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Then {
    /// The next rule.
    Step,
    /// This sweep, which starts in the state entered.
    Sweep(usize),
    /// This pass, which holds the state entered.
    Pass(usize),
}

impl Program {
    pub(super) fn is_narrow(&self) -> bool {
        self.symbols <= u8::MAX.into()
    }

    /// Whether its code would keep every head within one cell of its tape, and write only symbols.
    pub(super) fn is_sound(&self) -> bool {
        let action = |action: &Action| {
            action.offset.unsigned_abs() <= 1
                && action.symbols.is_sorted()
                && action.symbols.iter().chain(&action.write).all(|&symbol| symbol < self.symbols)
        };
        let rule = |rule: &Rule| rule.actions.len() == self.tapes && rule.actions.iter().all(action);
        self.states.iter().flatten().all(rule)
            && self.sweeps.iter().all(|sweep| self.is_narrow() && sweep.is_sound(self))
            && self
                .passes
                .iter()
                .all(|pass| Pass::suits(self.tapes, self.symbols) && pass.states.len() <= Pass::MAX_STATES)
    }
}

/// A round of steps from a state back to it, in which each head moves by the number of columns or not at all.
///
/// Seen in the direction of its head, a round needs a tape to hold the track's `carried` cells, then one cell for each
/// column. It leaves the cells that the columns write, then the carried cells again.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Sweep {
    /// The state in which rounds start and end.
    pub state: usize,
    /// The steps in a round.
    pub steps: u32,
    /// One track for each tape. At least one moves.
    pub tracks: Vec<Track>,
    /// For each cell that a round advances, what the moving tapes may hold there. There is one case in each if a moving
    /// track carries cells.
    pub columns: Vec<Vec<Case>>,
}

/// What a sweep does on one tape.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Track {
    /// Where the head goes: -1, 0 or 1. One that stays is seen as facing right.
    pub direction: i8,
    /// The cells that travel with the head.
    pub carried: Vec<u8>,
    /// How many of them lie behind it.
    pub behind: usize,
}

/// For each moving tape, a symbol read and the one written.
pub type Case = Vec<(u8, u8)>;

impl Sweep {
    /// The most columns, and the most carried cells on a track.
    pub const MAX_CELLS: usize = 16;

    fn is_sound(&self, program: &Program) -> bool {
        let is_symbol = |&symbol: &u8| u32::from(symbol) < program.symbols;
        let moving = self.tracks.iter().filter(|track| track.direction != 0).count();
        let track = |track: &Track| {
            track.direction.unsigned_abs() <= 1
                && (track.behind..=Sweep::MAX_CELLS).contains(&track.carried.len())
                && track.carried.iter().all(is_symbol)
                && (track.direction == 0
                    || track.carried.is_empty()
                    || self.columns.iter().all(|cases| cases.len() == 1))
        };
        let case =
            |case: &Case| case.len() == moving && case.iter().all(|cell| is_symbol(&cell.0) && is_symbol(&cell.1));
        (self.steps > 0 && moving > 0 && self.tracks.len() == program.tapes && self.tracks.iter().all(track))
            && (1..=Sweep::MAX_CELLS).contains(&self.columns.len())
            && self.columns.iter().all(|cases| !cases.is_empty() && cases.iter().all(case))
    }
}

/// The rules among some states that all move the heads in the same way.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pass {
    /// The states, at most [`Pass::MAX_STATES`].
    pub states: Vec<usize>,
    /// The move on each tape.
    pub offsets: Vec<i8>,
}

impl Pass {
    /// The most states in a pass.
    pub const MAX_STATES: usize = 8;

    /// Whether a program of this size can have passes.
    pub fn suits(tapes: usize, symbols: u32) -> bool {
        symbols <= u8::MAX.into() && tapes * bits(symbols) <= INDEX_BITS
    }
}

/// The bits that hold any symbol, that of the margins too.
pub(super) fn bits(symbols: u32) -> usize {
    (u32::BITS - symbols.leading_zeros()) as usize
}
