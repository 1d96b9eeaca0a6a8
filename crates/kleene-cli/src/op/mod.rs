//! `kleene op`: the operations under which a family of languages is closed.

mod context_free;
mod machine;

use std::{ffi::OsString, path::Path};

use anyhow::{Result, anyhow, bail, ensure};
use clap::ValueEnum;
use kleene_automata::finite::{Automaton, Letters, Word};
use kleene_formats::{Document, Model};
use kleene_syntax::Letter;

use crate::{
    emit::EmitFlags,
    show::quoted,
    source::{self, Family, Reader, Source, SourceFlags, alphabet, regular::sigma},
    status::{Status, warn},
};

const EXAMPLES: &str = r"Examples:
  kleene op intersection samples/ends-in-ab.txt 're:a.*'
  kleene op complement --alphabet abc 'math:(a+b)*' --format json
  kleene op homomorphism samples/even-ones.txt --map 0=ab --map 1=
  kleene op substitution 'math:ab' --map 'a=0*' --map 'b=re:[12]'
  kleene op reverse samples/ends-in-ab.txt | kleene convert - --to math
  kleene op intersection samples/anbn.txt 're:(aa)*b*'
  kleene op complement samples/palindromes-tm.txt | kleene run - ab

Exit status: 0 done, 2 error, 3 a budget ran out.";

/// Build the union, complement, reverse, … of languages, and print it as a source
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The operation
    name: Operation,
    /// Its operand
    a: OsString,
    /// Its second operand, if it has two
    b: Option<OsString>,
    /// What a letter stands for: a word, or for substitution a textbook expression or a source. Repeat it for
    /// each letter
    #[arg(long, value_name = "LETTER=IMAGE", allow_hyphen_values = true)]
    map: Vec<String>,
    #[command(flatten)]
    emit: EmitFlags,
    #[command(flatten)]
    flags: SourceFlags,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Operation {
    /// The words in A or B
    Union,
    /// The words in A and B
    Intersection,
    /// The words in A but not B
    Difference,
    /// The words in just one of A and B
    SymmetricDifference,
    /// A word of A, then a word of B
    #[value(alias = "concatenation")]
    Concat,
    /// What is left of A's words once a word of B is taken from the front
    LeftQuotient,
    /// What is left of A's words once a word of B is taken from the end
    RightQuotient,
    /// The words over Σ that are not in A
    Complement,
    /// Any number of A's words in a row
    Star,
    /// A's words backwards
    #[value(alias = "reversal")]
    Reverse,
    /// The beginnings of A's words
    Prefixes,
    /// The endings of A's words
    Suffixes,
    /// A's words with each letter replaced by its word in --map
    Homomorphism,
    /// The words over the letters of --map whose image is in A
    InverseHomomorphism,
    /// A's words with each letter replaced by any word of its language in --map
    #[value(alias = "substitute")]
    Substitution,
    /// The Turing machine A, and when it accepts or halts, B from where it stopped
    #[value(alias = "composition", alias = "sequence")]
    Compose,
}

pub fn run(args: &Args) -> Result<Status> {
    args.emit.format()?;
    let result = apply(args, &args.flags.reader())?;
    args.emit.emit(&Document::from(result), &[])?;
    Ok(Status::Yes)
}

fn apply(args: &Args, reader: &Reader) -> Result<Model> {
    use Operation::*;
    let name = args.name.to_possible_value().expect("no operation is hidden");
    let name = name.get_name();
    let is_binary = matches!(
        args.name,
        Union | Intersection | Difference | SymmetricDifference | Concat | LeftQuotient | RightQuotient | Compose
    );
    ensure!(is_binary == args.b.is_some(), "{name} takes {}", if is_binary { "two operands" } else { "one operand" });
    match matches!(args.name, Homomorphism | InverseHomomorphism | Substitution) {
        true => ensure!(!args.map.is_empty(), "{name} needs a --map for each letter, like --map a=xy"),
        false => ensure!(args.map.is_empty(), "{name} takes no --map"),
    }
    let map = parse_map(&args.map)?;
    let images = map.iter().filter(|_| args.name == Substitution).map(|(_, image)| image_source(image));
    let sources = reader.read_all(&[&args.a].into_iter().chain(&args.b).cloned().chain(images).collect::<Vec<_>>())?;
    match sources.iter().map(Source::family).max() {
        family if family == Some(Family::Turing) || args.name == Compose => {
            machine::apply(args.name, name, reader, sources)
        }
        Some(Family::ContextFree) => context_free::apply(args.name, reader, sources, &map),
        _ if args.name == Substitution => substitute(reader, sources, &map).map(Model::Automaton),
        _ => regular(args.name, reader, sources, &map).map(Model::Automaton),
    }
}

fn regular(operation: Operation, reader: &Reader, sources: Vec<Source>, map: &[(Letter, &str)]) -> Result<Automaton> {
    use Operation::*;
    let operands = reader.automata(sources)?;
    let (a, b, budget) = (&operands[0], &operands[operands.len() - 1], reader.budget);
    Ok(match operation {
        Union => a.union(b, budget)?,
        Intersection => a.intersection(b, budget)?,
        Difference => a.difference(b, budget)?,
        SymmetricDifference => a.symmetric_difference(b, budget)?,
        Concat => a.concat(b, budget)?,
        LeftQuotient => a.left_quotient(b, budget)?,
        RightQuotient => a.right_quotient(b, budget)?,
        Complement => a.complement(budget)?,
        Star => a.star(),
        Reverse => a.reverse(),
        Prefixes => a.prefixes(),
        Suffixes => a.suffixes(),
        Homomorphism => {
            warn_of_unused(map, a.letters());
            a.homomorphism(&images(map, |image| read_image(a.letters(), image)), budget)?
        }
        InverseHomomorphism => a.inverse_homomorphism(&images(map, |image| a.letters().word(image)), budget)?,
        Substitution | Compose => unreachable!("done before"),
    })
}

/// Each `--map` as its letter and the text after the `=`.
fn parse_map(entries: &[String]) -> Result<Vec<(Letter, &str)>> {
    let mut map: Vec<(Letter, &str)> = Vec::new();
    for entry in entries {
        // The letter may itself be `=`.
        let Some((at, _)) = entry.match_indices('=').find(|&(at, _)| at > 0) else {
            bail!("--map {}: write a letter, = and what it stands for, like a=xy", quoted(entry));
        };
        let name = Some(entry[..at].trim()).filter(|name| !name.is_empty()).unwrap_or(&entry[..at]);
        let (letter, image) = (alphabet::letter(name).map_err(|why| anyhow!("--map: {why}"))?, &entry[at + 1..]);
        let earlier = Letters::new(map.iter().map(|(letter, _)| letter.clone()));
        ensure!(earlier.symbols(&letter).is_empty(), "--map gives {} two images", quoted(name));
        if image.split(',').skip(1).any(|part| part.find('=').is_some_and(|at| at > 0)) {
            warn(format_args!("warning: all of {} is the image of one letter; repeat --map for each", quoted(image)));
        }
        map.push((letter, image));
    }
    Ok(map)
}

/// An image has tokens if the language has.
fn read_image(letters: &Letters, image: &str) -> Word {
    if letters.has_tokens() { Word(image.split_whitespace().map(Letter::named).collect()) } else { image.into() }
}

fn images(map: &[(Letter, &str)], read: impl Fn(&str) -> Word) -> Vec<(Letter, Word)> {
    let word = |image: &str| if matches!(image, "ε" | "λ") { Word::default() } else { read(image) };
    map.iter().map(|(letter, image)| (letter.clone(), word(image))).collect()
}

fn warn_of_unused(map: &[(Letter, &str)], letters: &Letters) {
    for (letter, _) in map.iter().filter(|(letter, _)| letters.symbols(letter).is_empty()) {
        warn(format_args!("warning: --map names {}, which is not in the alphabet", quoted(&letter.to_string())));
    }
}

/// `--alphabet` is that of the operand: the images may bring other letters.
fn substitute(reader: &Reader, sources: Vec<Source>, map: &[(Letter, &str)]) -> Result<Automaton> {
    let mut sources = sources.into_iter();
    let operand = reader.language(sources.next().expect("the operand is first"))?;
    let free = reader.without_alphabet();
    let images = sources.map(|source| free.language(source)).collect::<Result<Vec<_>>>()?;
    let sigma = sigma(images.iter().chain([&operand]));
    let operand = operand.into_automaton(&sigma, reader.budget)?;
    warn_of_unused(map, operand.letters());
    let mut languages = Vec::new();
    for ((letter, _), image) in map.iter().zip(images) {
        languages.push((letter.clone(), image.into_automaton(&sigma, reader.budget)?));
    }
    Ok(operand.substitute(&languages, reader.budget)?)
}

/// An image without a prefix is a file only if it looks like one, whatever files there are.
fn image_source(image: &str) -> OsString {
    let is_file = image == "-" || image.contains('/') || Path::new(image).extension().is_some();
    match image {
        _ if is_file || source::is_inline(image.as_ref()) => image.into(),
        "" => "math:ε".into(),
        _ => format!("math:{image}").into(),
    }
}
