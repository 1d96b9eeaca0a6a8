//! The fuzz targets, and how one case of a target is run, shrunk and reported.
//!
//! A case is the list of numbers that its generator drew, of which the first picks one of the target's checks. Whether
//! they came from a seed or from libFuzzer, that list repeats the case, and a smaller list is a smaller case.

mod draws;
mod reduce;
mod targets;

use std::fmt;
use std::sync::Once;

pub(crate) use draws::announce;
pub use draws::{Draws, Source, trace};
pub use reduce::reduce;
pub use targets::TARGETS;

use crate::panics::caught;
pub use crate::panics::silence_panics;
use crate::{Choices, Tally};

/// Checks of one subject, fuzzed together.
pub struct Target {
    /// Its name on the command line and in `fuzz/`.
    pub name: &'static str,
    /// What it compares.
    pub about: &'static str,
    /// Its checks. New ones go last, so that saved cases keep their meaning.
    pub checks: &'static [Check],
}

/// One generated check.
pub struct Check {
    /// The path of its function.
    pub name: &'static str,
    run: Run,
    /// The same check with a shrinker of its own, which has the last word on a failure.
    explain: Option<Run>,
}

/// Only the check of the regex engines has anything to add to the tally.
type Run = fn(&mut Draws, &mut Tally) -> Result<(), String>;

impl Target {
    /// The target of this name: one of [`TARGETS`], or one of the faulty ones that test the harness.
    pub fn named(name: &str) -> Option<&'static Target> {
        TARGETS.iter().chain(targets::FAULTY).find(|target| target.name == name)
    }

    /// Runs one case.
    ///
    /// # Errors
    /// The shrunk case, if it fails or panics.
    pub fn run(&self, source: &Source, tally: &mut Tally) -> Result<(), Report> {
        let (drawn, outcome) = self.attempt(source, tally, |check| check.run);
        let Err(mut failure) = outcome else { return Ok(()) };
        let case = reduce(drawn, self.fixed_choices(), |candidate| {
            let (drawn, outcome) = self.attempt(&Source::List(candidate), &mut Tally::default(), |check| check.run);
            outcome.is_err().then_some(drawn)
        });
        let shrunk = Source::List(&case);
        // A failure that depends on timing may not come again.
        if let Err(again) = self.attempt(&shrunk, &mut Tally::default(), |check| check.explain.unwrap_or(check.run)).1 {
            failure = again;
        }
        Err(Report { check: self.check_of(source).name, failure, command: self.command(&case, source) })
    }

    /// The check that a case belongs to.
    pub fn check_of(&self, source: &Source) -> &'static Check {
        self.pick(&mut Draws::new(source))
    }

    /// How many choices pick the check. Shrinking leaves them alone.
    pub fn fixed_choices(&self) -> usize {
        usize::from(self.checks.len() > 1)
    }

    /// The command that runs `case`, or the seed that it was shrunk from if it is still too long to type.
    pub fn command(&self, case: &[usize], origin: &Source) -> String {
        let listed = Source::List(case).flags();
        let flags = if listed.len() > 2000 && matches!(origin, Source::Seed(_)) { origin.flags() } else { listed };
        format!("cargo xtask fuzz {} {flags}", self.name)
    }

    fn pick(&self, draws: &mut Draws) -> &'static Check {
        &self.checks[if self.checks.len() > 1 { draws.below(self.checks.len()) } else { 0 }]
    }

    fn attempt(&self, source: &Source, tally: &mut Tally, way: fn(&Check) -> Run) -> (Vec<usize>, Result<(), String>) {
        let mut draws = Draws::new(source);
        let run = way(self.pick(&mut draws));
        let outcome = caught(|| run(&mut draws, tally)).flatten();
        (draws.finish(), outcome)
    }
}

/// A shrunk failure.
#[derive(Debug)]
pub struct Report {
    /// The name of the check.
    pub check: &'static str,
    /// The case in readable form, and what went wrong.
    pub failure: String,
    /// The command that repeats it.
    pub command: String,
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} failed:\n{}\nto repeat: {}", self.check, self.failure, self.command)
    }
}

/// The body of a libFuzzer target: runs the case that `input` spells, and aborts with a report if it fails.
///
/// # Panics
/// If there is no such target.
pub fn guided(name: &str, input: &[u8]) {
    static HOOK: Once = Once::new();
    let target = Target::named(name).expect("each binary is named after a target");
    HOOK.call_once(silence_panics);
    if let Err(report) = target.run(&Source::Bytes(input), &mut Tally::default()) {
        eprintln!("{report}");
        std::process::abort();
    }
}
