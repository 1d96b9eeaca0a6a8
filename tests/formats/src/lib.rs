//! Generated checks of the files of grammars, pushdown automata and Turing machines.
//!
//! A model with awkward names is written in every format and read back. Kleene's own formats must give the same model.
//! Another tool's must refuse it or give one that behaves the same, apart from what its caveats say.

#![forbid(unsafe_code)]

mod grammars;
mod machines;
mod pdas;

use kleene_automata::Budget;
use kleene_choices::Choices;
use kleene_formats::{Format, Model};
use kleene_syntax::Letter;

pub use grammars::check_grammar;
pub use machines::check_machine;
pub use pdas::check_pda;

/// Names that mean something in one format or another, parted by `¦`.
const AWKWARD: &str = "a¦b¦S¦A¦0¦1¦Z¦z¦L¦R¦B¦_¦*¦#¦|¦ ¦,¦;¦:¦=¦(¦)¦[¦]¦{¦}¦<¦>¦\"¦'¦\\¦/¦-¦+¦?¦!¦~¦.¦%¦&¦ε¦λ¦∅¦→¦□¦⊔¦δ¦é¦₀¦😀¦\n¦\t¦\
    \u{A0}¦ab¦id¦eps¦S'¦S₀¦A1¦AB¦Z0¦aB¦NP¦a b¦ a¦a-b¦->¦::=¦<S>¦[a-z]¦[^a]¦[p,Z,q]¦[0.5]¦\" a¦(*¦*)¦//¦# no way¦...¦||¦halt¦\
    start¦kind¦accept¦blank¦null¦table¦init¦empty¦kleene¦ebnf¦P¦<<¦a\\¦#x41¦01";

/// Some distinct names: the first of `plain`, or awkward ones.
fn names(choices: &mut impl Choices, plain: &[&'static str]) -> Vec<&'static str> {
    let (awkward, is_awkward): (Vec<_>, _) = (AWKWARD.split('¦').collect(), choices.one_in(2));
    let mut names = Vec::new();
    for &plain in &plain[..choices.between(1, plain.len())] {
        let name = if is_awkward { choices.pick(&awkward) } else { plain };
        names.extend((!names.contains(&name)).then_some(name));
    }
    names
}

fn letters(choices: &mut impl Choices) -> Vec<Letter> {
    let mut letters: Vec<_> = names(choices, &["a", "b", "c"]).into_iter().map(Letter::named).collect();
    if choices.one_in(5) {
        letters.extend(Letter::parse_class(choices.pick(&["[a-c]", "[xz]", "[ \"\\]]", "[0-1A-B]"])));
    }
    letters
}

/// Up to `most` of `items`.
fn string<T: Clone>(choices: &mut impl Choices, items: &[T], most: usize) -> Vec<T> {
    (0..choices.between(0, most)).map(|_| items[choices.below(items.len())].clone()).collect()
}

/// Writes `model` in each format that takes it, reads it back, and lets `compare` judge that with the caveats.
fn each_format(
    model: &Model,
    others: &[Format],
    mut compare: impl FnMut(Format, Model, &str) -> Result<(), String>,
) -> Result<(), String> {
    for &format in [Format::Text, Format::Json].iter().chain(others) {
        let mut written = Vec::new();
        let outcome = match kleene_formats::write(model, None, format, &mut written) {
            Err(_) if written.is_empty() && others.contains(&format) => continue,
            outcome => outcome.and_then(|()| kleene_formats::read(&written, None, Budget::default())),
        };
        let caveats = kleene_formats::caveats(model, None, format).join("\n");
        let judged =
            outcome.map_err(|error| error.to_string()).and_then(|again| compare(format, again.model, &caveats));
        judged.map_err(|fault| {
            format!("{format}: {fault}\n{}\n{caveats}\n{model:?}", String::from_utf8_lossy(&written))
        })?;
    }
    Ok(())
}

fn same<T: PartialEq + std::fmt::Debug>(expected: T, found: T) -> Result<(), String> {
    if expected == found { Ok(()) } else { Err(format!("expected {expected:?}, found {found:?}")) }
}

#[cfg(test)]
fn run(check: fn(&mut kleene_choices::Seeded) -> Result<(), String>) {
    let fault = |seed| Some(format!("seed {seed}: {}", check(&mut kleene_choices::Seeded::new(seed)).err()?));
    let faults: Vec<_> = (0..600).filter_map(fault).collect();
    assert!(faults.is_empty(), "{} failed, such as\n{}", faults.len(), faults[..faults.len().min(6)].join("\n\n"));
}
