//! `kleene words`: listing, counting and sampling the words of a language.

mod context_free;
mod machine;

use std::{
    ffi::OsString,
    hash::{BuildHasher, RandomState},
    io::Write,
};

use anyhow::{Context, Result, ensure};
use kleene_automata::{
    Budget, OverBudget,
    finite::{Automaton, Letters},
};
use kleene_formats::Model;
use kleene_syntax::Term;
use serde_json::json;

use crate::{
    output,
    show::quoted,
    source::{Family, SourceFlags, context_free::small_automaton},
    status::{Status, warn},
};

const EXAMPLES: &str = r"Examples:
  kleene words samples/ends-in-ab.txt --max-length 4
  kleene words 're:[a-z]+\d' --limit 5
  kleene words samples/even-ones.txt --count --length 100
  kleene words 're:[A-Z][a-z]+[0-9]+' --sample 3 --length 8 --seed 1
  kleene words samples/ends-in-ab.txt --suite
  kleene words samples/anbn.txt --max-length 6
  kleene words samples/palindromes-tm.txt --max-length 3 --alphabet ab

Exit status: 0 done, 1 there is no word to sample, 2 error, 3 a budget ran out.";

const INFINITE: &str = "the language is infinite; give --max-length, --length or --limit";

/// List the words of a language in shortlex order, count them, draw some at random, or make a test suite
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// The machine or language
    source: OsString,
    /// Only the words of at most N letters
    #[arg(long, value_name = "N")]
    max_length: Option<usize>,
    /// Only the words of exactly N letters
    #[arg(long, value_name = "N", conflicts_with = "max_length")]
    length: Option<usize>,
    /// Stop after N words
    #[arg(long, value_name = "N", conflicts_with_all = ["count", "sample"])]
    limit: Option<usize>,
    /// Print how many words there are instead
    #[arg(long, conflicts_with = "sample")]
    count: bool,
    /// Draw K words of --length letters, each word as likely as any other
    #[arg(long, value_name = "K", requires = "length", conflicts_with = "max_length")]
    sample: Option<usize>,
    /// Draw the same words every time
    #[arg(long, value_name = "S", requires = "sample")]
    seed: Option<u64>,
    /// Print words that test another implementation (the W-method): accept or reject, a tab, the word as a JSON string
    #[arg(long, conflicts_with_all = ["max_length", "length", "limit", "count", "sample"])]
    suite: bool,
    /// Make the suite catch any wrong DFA with up to K more states than the minimal one [default: 0]
    #[arg(long, value_name = "K", requires = "suite")]
    extra_states: Option<usize>,
    /// Print one JSON object for each word, or for the count
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    flags: SourceFlags,
}

pub fn run(args: &Args) -> Result<Status> {
    let reader = args.flags.reader();
    let (source, budget) = (reader.read_only(&args.source)?, reader.budget);
    let (mut out, place) = (output::stdout(), source.place());
    let result = match &source.model {
        _ if source.family() == Family::Regular || args.suite || args.sample.is_some() => {
            regular(&mut out, args, reader.automaton(source)?, budget)
        }
        Model::Machine(machine) if machine.is_enumerator() => {
            machine::printed(&mut out, args, &reader, &source, machine).map(|()| Status::Yes)
        }
        Model::Machine(machine) => machine::accepted(&mut out, args, &reader, machine).map(|()| Status::Yes),
        _ => {
            let grammar = reader.grammar(source)?;
            // An automaton counts its words without listing them.
            match args.count.then(|| small_automaton(&grammar, budget)).flatten() {
                Some(automaton) => regular(&mut out, args, automaton, budget),
                None => context_free::words(&mut out, args, grammar, budget).context(place).map(|()| Status::Yes),
            }
        }
    };
    out.flush()?;
    result
}

fn regular(out: &mut impl Write, args: &Args, automaton: Automaton, budget: Budget) -> Result<Status> {
    if args.suite {
        suite(out, args, &automaton, budget)?;
    } else if args.count {
        print_count(out, args, count(args, &automaton, budget)?)?;
    } else if let (Some(samples), Some(length)) = (args.sample, args.length) {
        let census = automaton.census(length, budget)?;
        let mut random = split_mix(args.seed.unwrap_or_else(|| RandomState::new().hash_one(0)));
        for _ in 0..samples {
            let Some(word) = census.sample(length, &mut random) else {
                warn(format_args!("the language has no word of length {length}"));
                return Ok(Status::No);
            };
            print(out, args, &automaton.letters().spell(&word))?;
        }
    } else {
        list(out, args, automaton, budget)?;
    }
    Ok(Status::Yes)
}

fn list(out: &mut impl Write, args: &Args, mut automaton: Automaton, budget: Budget) -> Result<()> {
    let longest = args.length.or(args.max_length);
    ensure!(longest.or(args.limit).is_some() || automaton.pump_witness().is_none(), INFINITE);
    if let Some(length) = args.length {
        automaton = automaton.intersection(&of_length(automaton.letters(), length, budget)?, budget)?;
    }
    let mut words = automaton.words(longest.unwrap_or(usize::MAX)).take(args.limit.unwrap_or(usize::MAX));
    words.try_for_each(|word| print(out, args, &automaton.letters().spell(&word)))
}

/// All words of one length. There may be far too many shorter ones to pass over them one by one.
fn of_length(letters: &Letters, length: usize, budget: Budget) -> Result<Automaton, OverBudget> {
    budget.check(length.saturating_mul(size_of::<Term>()), 0)?;
    Automaton::from_term(&Term::Concat(vec![Term::Any; length]), Some(letters), budget)
}

fn suite(out: &mut impl Write, args: &Args, automaton: &Automaton, budget: Budget) -> Result<()> {
    for (word, accepted) in automaton.suite(args.extra_states.unwrap_or(0), budget)? {
        let (word, verdict) = (json!(automaton.letters().spell(&word)), if accepted { "accept" } else { "reject" });
        match args.json {
            true => writeln!(out, "{}", json!({"word": word, "verdict": verdict}))?,
            false => writeln!(out, "{verdict}\t{word}")?,
        }
    }
    Ok(())
}

fn print_count(out: &mut impl Write, args: &Args, count: String) -> Result<()> {
    Ok(writeln!(out, "{}", if args.json { json!({"count": count}).to_string() } else { count })?)
}

fn print(out: &mut impl Write, args: &Args, word: &str) -> Result<()> {
    match args.json {
        true => writeln!(out, "{}", json!({"word": word}))?,
        false if word.contains(['\n', '\r']) => writeln!(out, "{}", quoted(word))?,
        false => writeln!(out, "{word}")?,
    }
    Ok(())
}

/// A decimal number, or `infinite`.
fn count(args: &Args, automaton: &Automaton, budget: Budget) -> Result<String, OverBudget> {
    Ok(match (args.length, args.max_length) {
        (Some(length), _) => automaton.census(length, budget)?.count(length).to_string(),
        (_, Some(longest)) => automaton.census(longest, budget)?.total().to_string(),
        (_, None) => automaton.word_count(budget)?.map_or("infinite".into(), |count| count.to_string()),
    })
}

/// The SplitMix64 generator, so that a seed gives the same words on every machine.
fn split_mix(mut state: u64) -> impl FnMut() -> u64 {
    move || {
        state = state.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let z = (state ^ (state >> 30)).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let z = (z ^ (z >> 27)).wrapping_mul(0x94D0_49BB_1331_11EB);
        z ^ (z >> 31)
    }
}
