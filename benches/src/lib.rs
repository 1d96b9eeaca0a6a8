//! Kleene's benchmarks. `docs/performance.md` gives the method.
//!
//! A [`job::Row`] is a piece of work with its right answer, and a [`matcher::Contender`] is an
//! engine. [`race`] gives each contender a [`worker`] process and times them in turns. The
//! [`suites`] choose rows and contenders, and turn the times into a [`report`].
#![deny(unsafe_code)]

pub mod klv;
pub mod matcher;
pub mod own;
mod process;
pub mod race;
pub mod rebar;
mod redux;
pub mod report;
pub mod suites;
pub mod text;
pub mod worker;

pub use kleene_bench_worker::job;
