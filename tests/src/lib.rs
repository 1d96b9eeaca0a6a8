//! Generated checks, which the tests and the fuzzers share.
//!
//! A check draws one case from a source of [`Choices`], which is a seed in the tests and in `cargo xtask fuzz`, and
//! the fuzzer's bytes in `fuzz/`. One seed gives the same case everywhere, so any failure can be run again by itself.
//! [`fuzz`] lists every check, with those of the grammars and machines, and shrinks their failures.
//!
//! The check of the regex engines is at the top: [`Case::generate`] draws patterns and haystacks, [`check`] asks each
//! [`Setup`] what the `regex` crate is asked, and [`report`] shrinks a failure.
//!
//! ```
//! use kleene_tests::{Setup, Tally, check_seed};
//!
//! let mut tally = Tally::default();
//! check_seed(7, &Setup::all(), &mut tally).unwrap_or_else(|report| panic!("{report}"));
//! assert_eq!(tally.cases, 1);
//! ```

#![forbid(unsafe_code)]

pub mod automata;
mod case;
mod check;
pub mod formats;
pub mod fuzz;
mod haystack;
mod oracle;
mod panics;
mod pattern;
pub mod pieces;
mod question;
mod shrink;
mod watchdog;

use std::ops::Range;

pub use case::{Case, Goal, Probe, Size};
pub use check::{Failure, Runs, Setup, Tally, Variant, check};
pub use haystack::Haystacks;
pub use kleene_choices::{Choices, Recorded, Seeded};
use panics::on_case;
pub use shrink::report;
pub use watchdog::Watchdog;

/// Checks the regex case of one seed. The error is a shrunk failure and its seed. A hang ends the
/// process.
pub fn check_seed(seed: u64, setups: &[Setup], tally: &mut Tally) -> Result<(), String> {
    let case = Case::generate(&mut Seeded::new(seed));
    let repeat = format!("to repeat: `check_seed` with the seed {seed}");
    let watchdog = Watchdog::new(format!("{:?} of {:?}\n{repeat}", case.goal, case.patterns));
    check(&case, setups, tally, |setup| watchdog.starting(setup))
        .map_err(|failure| format!("{}\n{repeat}", report(case, *failure)))
}

/// What `check` returns for each of `seeds`.
///
/// # Panics
/// At the first failure.
pub fn for_seeds<T>(seeds: Range<u64>, check: fn(&mut Seeded) -> Result<T, String>) -> Vec<T> {
    let run = |seed| check(&mut Seeded::new(seed));
    seeds.map(|seed| run(seed).unwrap_or_else(|failure| panic!("seed {seed}: {failure}"))).collect()
}
