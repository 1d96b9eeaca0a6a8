//! Comparisons with a Turing machine, which can only be tests: each word in turn, each run within a budget.

use std::borrow::Cow;

use anyhow::{Result, ensure};
use kleene_automata::{
    OverBudget,
    finite::{Automaton, Letters, Witness, Word},
};
use kleene_cyk::Parser;
use kleene_syntax::Letter;
use kleene_tm::{Machine, Verdict};

use super::{Bound, Finding, How, Operand, Question};
use crate::{
    progress::Progress,
    show::{self, quoted},
    source::{
        Reader,
        machine::{guess_letters, try_word},
        regular::all_words,
    },
};

/// Without `--max-length`: the longest word, and how many words, after which no longer one is begun.
const LENGTH: usize = 10;
const WORDS: usize = 5000;

/// The search ends once this many runs have had no end.
const UNFINISHED: usize = 100;

enum Judge<'a> {
    Automaton(Cow<'a, Automaton>),
    Grammar(Box<Parser<'a>>),
    Machine(&'a Machine),
}

#[derive(PartialEq)]
enum Answer {
    In,
    Out,
    /// A machine with no notion of accepting halts, with this on its first tape.
    Leaves(Option<String>),
    Unknown,
}

pub fn compare(
    reader: &Reader,
    question: Question,
    pair: [&Operand; 2],
    named: Option<Letters>,
    bound: Bound,
) -> Result<Finding> {
    let machines: Vec<_> = pair
        .iter()
        .filter_map(|operand| if let Operand::Machine(machine) = operand { Some(machine) } else { None })
        .collect();
    let why = "an enumerator never says that a word is not in its language; list its words with `kleene words`";
    ensure!(!machines.iter().any(|machine| machine.is_enumerator()), why);
    let sigma = named.unwrap_or_else(|| guess_letters(&machines));
    let judges = [Judge::of(pair[0], &sigma, reader)?, Judge::of(pair[1], &sigma, reader)?];

    // The characters of a class that no machine names stand in for each other.
    let own =
        machines.iter().flat_map(|machine| machine.symbols().map(|symbol| Letter::named(machine.symbol_name(symbol))));
    let tried = Letters::new(sigma.iter().cloned().chain(own.filter(|letter| sigma.symbol(letter).is_some())));
    let everything = all_words(&Letters::new(tried.iter().map(Letter::least)));
    let length = bound.max_length.unwrap_or(LENGTH);
    // Only the words of the smaller language matter, and there may be finitely many.
    let (words, is_whole): (Box<dyn Iterator<Item = Result<Word, OverBudget>>>, _) = match (question, &judges[0]) {
        (Question::Subset, Judge::Automaton(automaton)) if automaton.pump_witness().is_none() => {
            (Box::new(automaton.words(usize::MAX).map(Ok)), true)
        }
        (Question::Subset, Judge::Grammar(parser)) => {
            let is_finite = parser.grammar().is_finite();
            (Box::new(parser.grammar().words(if is_finite { usize::MAX } else { length }, reader.budget)), is_finite)
        }
        _ => (Box::new(everything.words(length).map(Ok)), false),
    };

    let (progress, mut unfinished, mut stopped_at) = (Progress::start(), Vec::new(), None);
    for (count, word) in words.enumerate() {
        let word = word?;
        let has_had_enough = count >= WORDS && bound.max_length.is_none_or(|length| word.0.len() > length);
        if has_had_enough || unfinished.len() >= UNFINISHED {
            stopped_at = Some(word.0.len());
            break;
        }
        progress.show(|| format!("tried {count} words, now of {} letters", word.0.len()));
        let first = judges[0].ask(&word, reader)?;
        if question == Question::Subset && first == Answer::Out {
            continue;
        }
        match (first, judges[1].ask(&word, reader)?) {
            (Answer::Unknown, Answer::In | Answer::Leaves(_)) if question == Question::Subset => {}
            (Answer::Unknown, _) | (_, Answer::Unknown) => unfinished.push(word),
            (Answer::Leaves(a), Answer::Leaves(b)) if question == Question::Equal && a != b => {
                return Ok(Finding::Differs { word: sigma.spell(&word), how: How::Outputs([a, b]) });
            }
            (first, second) if (first == Answer::Out) != (second == Answer::Out) => {
                return Ok(Finding::decided(Some(Witness { word, in_first: second == Answer::Out }), &sigma));
            }
            _ => {}
        }
    }
    let searched = stopped_at.map_or(Some(length), |length| length.checked_sub(1));
    Ok(match unfinished.first() {
        None if is_whole && stopped_at.is_none() => Finding::Holds,
        None => {
            let why = "in general this is undecidable for Turing machines, and --max-length searches further".into();
            Finding::Open { searched, why }
        }
        Some(word) => {
            let (count, first) = (show::counted(&unfinished.len().to_string(), "word"), quoted(&sigma.spell(word)));
            Finding::Open { searched, why: format!("on {count}, first {first}, a run did not end; raise --max-steps") }
        }
    })
}

impl<'a> Judge<'a> {
    fn of(operand: &'a Operand, sigma: &Letters, reader: &Reader) -> Result<Judge<'a>> {
        Ok(match operand {
            Operand::Regular(language) => Judge::Automaton(language.automaton(sigma, reader.budget)?),
            Operand::ContextFree(grammar) => Judge::Grammar(Box::new(Parser::new(grammar))),
            Operand::Machine(machine) => Judge::Machine(machine),
        })
    }

    fn ask(&self, word: &Word, reader: &Reader) -> Result<Answer> {
        let accepts = match self {
            Judge::Automaton(automaton) => automaton.accepts(word),
            // Here `--max-steps` is for the machine.
            Judge::Grammar(parser) => parser.chart(word, reader.limits.memory_budget())?.accepts(),
            Judge::Machine(machine) => {
                let run = try_word(machine, word, reader.limits)?;
                match run.verdict {
                    Verdict::Halt => return Ok(Answer::Leaves(show::tape(&run, &run.configuration.tapes[0], 1 << 20))),
                    Verdict::Unknown => return Ok(Answer::Unknown),
                    verdict => verdict == Verdict::Accept,
                }
            }
        };
        Ok(if accepts { Answer::In } else { Answer::Out })
    }
}
