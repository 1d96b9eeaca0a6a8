//! Kleene's multitape Turing machines: interpreted, compiled and accelerated.

mod accel;
mod auto;
pub mod construct;
mod cycles;
mod machine;
pub mod pcp;
mod tape;

pub use machine::{Acceptance, Action, Extent, Machine, MachineBuilder, Move, Read, Role, Symbol, Transition, Write};
pub use tape::{Configuration, Segment, Tape};
