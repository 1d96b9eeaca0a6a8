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
mod haystack;
mod oracle;
mod pattern;
mod question;
mod shrink;
mod watchdog;

pub use case::{Case, Goal, Probe};
pub use check::{Failure, Runs, Setup, Tally, Variant, check};
pub use haystack::Haystacks;
pub use kleene_choices::{Choices, Recorded, Seeded};
pub use shrink::report;
pub use watchdog::Watchdog;

/// Checks the case of one seed. The error is a shrunk failure and the command that repeats it. A hang ends the process.
pub fn check_seed(seed: u64, setups: &[Setup], tally: &mut Tally) -> Result<(), String> {
    check_and_report(Case::generate(&mut Seeded::new(seed)), setups, tally, &format!("--seed {seed} --cases 1"))
}

/// As [`check_seed`], for the case that a fuzzer's input describes and on every setup.
pub fn check_bytes(input: &[u8], tally: &mut Tally) -> Result<(), String> {
    check_and_report(Case::generate(&mut Recorded::new(input)), &Setup::all(), tally, "--replay INPUT_FILE")
}

fn check_and_report(case: Case, setups: &[Setup], tally: &mut Tally, flags: &str) -> Result<(), String> {
    let repeat = format!("to repeat: cargo xtask fuzz {flags}");
    let watchdog = Watchdog::new(format!("{:?} of {:?}\n{repeat}", case.goal, case.patterns));
    check(&case, setups, tally, |setup| watchdog.starting(setup))
        .map_err(|failure| format!("{}\n{repeat}", report(case, *failure)))
}
