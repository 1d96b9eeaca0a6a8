//! Kleene's Cranelift backend: it owns executable memory and turns a minimal DFA into a kernel.
//!
//! One block of code for each state loses to a table interpreter whenever its branches are hard to predict, so there
//! are several kernels:
//!
//! - [`Scan`] runs the whole find loop one byte after another, as direct branches or as a table loop, with vector
//!   loops for the states that mostly stay where they are;
//! - [`Lanes`] runs eight stretches of text at once, with no branch on the text at all;
//! - [`Escorted`] runs the find loop where a guard against reading the same text over and over is needed;
//! - [`Captures`] runs a tagged DFA;
//! - [`machine::Kernel`] runs a Turing machine.
//!
//! Every kernel keeps its tables alive, checks what it is given, reads only inside the text, and frees its code when
//! dropped. Code is written to pages that are then made executable, never both at once. This crate does not choose
//! when to run what, and knows nothing of patterns or prefilters.
//!
//! The crate is empty, and has no dependencies, on targets other than 64-bit x86-64 and little-endian 64-bit AArch64.

#![cfg(all(
    target_pointer_width = "64",
    any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little"))
))]

mod captures;
mod code;
mod dispatch;
mod emit;
mod escort;
mod lanes;
pub mod machine;
mod scan;
mod skip;
#[cfg(test)]
mod tests;

pub use captures::Captures;
pub use code::{Error, Listing};
pub use escort::Escorted;
pub use lanes::{Lanes, StridedLanes, mend_seams};
pub use scan::{Scan, Shape, Style};
