//! The macro engine: one tape, and far more steps than could be taken one by one.
//!
//! Three ideas build on each other. A macro machine takes blocks of cells for its symbols (`blocks`). On a run-length
//! tape (`runs`) it crosses a whole run of equal blocks in one chain step. And a stretch of such steps that only adds
//! constants to the exponents is proved once with variables (`prove`) and then applied any number of times at once
//! (`rule`). `simulator` puts them together for one block size, and `survey` chooses the size.
//!
//! Everything is exact. The heuristics only choose which size to use and where to try a proof, and they count work in
//! ticks, never in time, so that a run is the same on every computer.

mod affine;
mod blocks;
mod clock;
mod count;
mod prove;
mod rule;
mod runs;
mod simulator;
mod survey;

pub(crate) use self::simulator::{Simulator, Stop};
pub(crate) use self::survey::{CANDIDATES, Survey};

/// What the macro engine did in a run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Acceleration {
    /// The cells in a block, when it last ran.
    pub block_size: usize,
    /// The rules proved for that block size.
    pub rules_proved: u64,
    /// How often one of them was applied, for any number of rounds at once.
    pub rules_applied: u64,
}
