//! Building and driving generated code.
//!
//! Every DFA gets a scan kernel. Where it can be folded it can also get the lanes kernel, whose speed does not depend on
//! the text, and on long inputs the two are timed against each other.

#[cfg(feature = "finite")]
mod alone;
#[cfg(target_arch = "x86_64")]
mod groups;
mod kernels;
mod line;
mod rows;
mod runner;
mod trace;
mod transcode;
mod trial;
mod window;

#[cfg(feature = "finite")]
pub(crate) use alone::Alone;
pub(crate) use kernels::{Native, compile_captures};
pub(crate) use kleene_jit::{Captures, Lanes};
pub(crate) use runner::{NativeScratch, runner};
