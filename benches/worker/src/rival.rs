//! The `regex` crate.

use anyhow::Result;

use crate::programs::{Outcome, Program};

/// Ten times the default, which refuses the largest rows.
pub const SIZE_LIMIT_BYTES: usize = 100 << 20;

/// Times one run of a program over the lines of `log`.
pub fn run_program(program: Program, log: &str) -> Result<Outcome> {
    let build = |pattern: &str| Ok(regex::RegexBuilder::new(pattern).size_limit(SIZE_LIMIT_BYTES).build()?);
    program.run(log, build, crate::search_with!(regex::Regex))
}
