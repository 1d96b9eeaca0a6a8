//! The kernel for Turing machines: a block of code for each state, with the heads in registers.
//!
//! There are no bounds checks. Each tape lies between margins of a symbol that no rule reads, so a head gets at most one
//! cell into a margin. The step budget is tested only by rules that go back to an earlier state, so the kernel returns
//! up to one step for each state early, and its caller takes the last steps. It also returns wherever it has no rule.
//!
//! Two kinds of loop take many steps without branching on the tape: a [`Sweep`] works on 16 cells at a time, and a
//! [`Pass`] on one.

mod decide;
mod frame;
mod function;
mod kernel;
mod pass;
mod program;
mod steps;
mod sweep;

pub use kernel::{Kernel, Steps};
pub use program::{Action, Case, Pass, Program, Rule, Sweep, Then, Track};
