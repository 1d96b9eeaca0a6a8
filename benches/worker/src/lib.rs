//! The part of Kleene's benchmarks that runs in a timed process. It does not know Kleene.
#![forbid(unsafe_code)]

pub mod programs;
pub mod rival;
