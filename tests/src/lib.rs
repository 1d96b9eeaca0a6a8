//! Differential testing: generate patterns and haystacks, and ask every engine what the `regex` crate is asked.
//!
//! [`Case::generate`] draws a case from a source of [`Choices`], which is a seed in the tests and in
//! `cargo xtask fuzz`, and the fuzzer's bytes in `fuzz/`. [`check`] runs it through each [`Setup`], and [`report`]
//! shrinks a failure. One seed gives the same case everywhere, so any failure can be run again by itself.
//!
//! ```
//! use kleene_tests::{Setup, Tally, check_seed};
//!
//! let mut tally = Tally::default();
//! check_seed(7, &Setup::all(), &mut tally).unwrap_or_else(|report| panic!("{report}"));
//! assert_eq!(tally.cases, 1);
//! ```

#![forbid(unsafe_code)]

mod case;
mod check;
mod choices;
mod haystack;
mod oracle;
mod pattern;
mod question;
mod shrink;

pub use case::{Case, Goal, Probe};
pub use check::{Failure, Runs, Setup, Tally, Variant, check};
pub use choices::{Choices, Recorded, Seeded};
pub use haystack::Haystacks;
pub use shrink::report;

/// Checks the case of one seed. The error is a shrunk failure and the command that repeats it.
pub fn check_seed(seed: u64, setups: &[Setup], tally: &mut Tally) -> Result<(), String> {
    let case = Case::generate(&mut Seeded::new(seed));
    check(&case, setups, tally)
        .map_err(|failure| format!("{}\nto repeat: cargo xtask fuzz --seed {seed} --cases 1", report(case, *failure)))
}

/// Checks the case that a fuzzer's input describes, on every setup. The error is a shrunk failure.
pub fn check_bytes(input: &[u8], tally: &mut Tally) -> Result<(), String> {
    let case = Case::generate(&mut Recorded::new(input));
    check(&case, &Setup::all(), tally)
        .map_err(|failure| format!("{}\nto repeat: cargo xtask fuzz --replay INPUT_FILE", report(case, *failure)))
}
