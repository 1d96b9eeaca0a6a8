//! The words that a Turing machine accepts, found by running each, and those that an enumerator prints.

use std::{collections::BTreeSet, io::Write};

use anyhow::{Result, ensure};
use kleene_automata::finite::Word;
use kleene_syntax::Letter;
use kleene_tm::{Machine, Verdict};

use super::{Args, of_length, print, print_count};
use crate::{
    limits,
    progress::Progress,
    show::{self, quoted},
    source::{
        Reader, Source,
        machine::{brief_options, guess_letters, try_word},
        regular::all_words,
    },
    status::{OutOfBudget, warn},
};

/// With only `--limit`, the search ends after this many words, as the language may have no more.
const MOST_TRIED: usize = 100_000;

/// How many words without an answer are named.
const NAMED: usize = 10;

pub fn accepted(out: &mut impl Write, args: &Args, reader: &Reader, machine: &Machine) -> Result<()> {
    let longest = args.length.or(args.max_length);
    let why = "whether a Turing machine has more words is undecidable; give --max-length, --length or --limit";
    ensure!(longest.or(args.limit).is_some(), why);
    let letters = reader.input_letters(machine).unwrap_or_else(|| guess_letters(&[machine]));
    let candidates = match args.length {
        Some(length) => of_length(&letters, length, reader.limits.memory_budget())?,
        None => all_words(&letters),
    };
    let (progress, mut count, mut unknown) = (Progress::start(), 0, 0);
    for (tried, word) in candidates.words(longest.unwrap_or(usize::MAX)).enumerate() {
        if args.limit == Some(count) {
            break;
        }
        if longest.is_none() && (tried == MOST_TRIED || word.0.len() > MOST_TRIED.isqrt()) {
            return Err(OutOfBudget(format!("stopped after trying {tried} words; --max-length goes further")).into());
        }
        progress.show(|| format!("tried {tried} words, now of {} letters", word.0.len()));
        match try_word(machine, &word, reader.limits)?.verdict {
            Verdict::Accept | Verdict::Halt => {
                count += 1;
                if !args.count {
                    progress.erase();
                    print(out, args, &letters.spell(&word))?;
                    out.flush()?;
                }
            }
            Verdict::Unknown => {
                unknown += 1;
                if unknown <= NAMED {
                    progress.erase();
                    warn(format_args!("unknown: the run on {} did not end", quoted(&letters.spell(&word))));
                }
            }
            Verdict::Reject | Verdict::Loops => {}
        }
    }
    progress.erase();
    if unknown > 0 {
        let words = show::counted(&unknown.to_string(), "word");
        return Err(OutOfBudget(format!("{count} accepted, and {words} left undecided; raise --max-steps")).into());
    }
    if args.count { print_count(out, args, count.to_string()) } else { Ok(()) }
}

/// With `--limit`, the first words that it prints. They are sorted, and each is listed once.
pub fn printed(out: &mut impl Write, args: &Args, reader: &Reader, source: &Source, machine: &Machine) -> Result<()> {
    let input = source.input(machine, source.default_input.as_deref().unwrap_or_default(), &[]);
    let is_wanted =
        |length| args.length.is_none_or(|only| length == only) && args.max_length.is_none_or(|most| length <= most);
    let (mut words, mut bytes, mut limit) = (BTreeSet::new(), 0, None);
    let mut printed = machine.enumerate(&input, brief_options(reader.limits))?;
    while args.limit != Some(words.len()) {
        match printed.next() {
            Some(Ok(names)) if is_wanted(names.len()) => {
                if words.insert(Word(names.iter().map(|name| Letter::named(name)).collect())) {
                    bytes += (names.len() + 2) * size_of::<Letter>();
                    reader.budget.check(bytes, 0)?;
                }
            }
            Some(Ok(_)) => {}
            end => {
                limit = end.and_then(Result::err);
                break;
            }
        }
    }
    match args.count {
        true if limit.is_none() => print_count(out, args, words.len().to_string())?,
        true => {}
        false => words.iter().try_for_each(|word| print(out, args, &word.to_string()))?,
    }
    let open =
        |limit| format!("the enumerator may print more than these {}: {}", words.len(), limits::describe_run(limit));
    limit.map_or(Ok(()), |limit| Err(OutOfBudget(open(limit)).into()))
}
