//! Kleene's multitape Turing machines: interpreted, compiled and accelerated.

mod accel;
mod auto;
pub mod construct;
mod cycles;
mod enumerate;
mod flat;
mod input;
mod lookup;
mod machine;
pub mod pcp;
mod rebuild;
mod rows;
mod run;
mod search;
mod tape;
mod trace;

pub use accel::Acceleration;
pub use enumerate::Words;
pub use input::Input;
pub use lookup::Conflict;
pub use machine::{Acceptance, Action, Extent, Machine, MachineBuilder, Move, Read, Role, Symbol, Transition, Write};
pub use run::{Cycle, Engine, Limit, Outcome, Progress, RunError, RunOptions, Verdict};
pub use tape::{Configuration, Segment, Tape};
pub use trace::{Step, Trace};
