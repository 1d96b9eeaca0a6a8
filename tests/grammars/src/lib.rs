//! Generated checks of grammars, pushdown automata and the parser.

#![forbid(unsafe_code)]

pub mod forms;
pub mod generate;
pub mod naive;
pub mod operations;
pub mod parser;
pub mod pushdown;
pub mod words;

#[cfg(test)]
mod examples;
#[cfg(test)]
mod textbook;

/// Fails with both values if they differ.
fn same<T: PartialEq + std::fmt::Debug>(what: &str, found: T, expected: T) -> Result<(), String> {
    if found == expected { Ok(()) } else { Err(format!("{what}: found {found:?}, expected {expected:?}")) }
}

/// An error as a check's message.
fn text(error: impl std::fmt::Display) -> String {
    error.to_string()
}

#[cfg(test)]
fn for_seeds(count: u64, check: fn(&mut kleene_choices::Seeded) -> Result<(), String>) {
    for seed in 0..count {
        check(&mut kleene_choices::Seeded::new(seed)).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
    }
}
