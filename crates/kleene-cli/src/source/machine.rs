//! A source as a Turing machine, with its input, and a machine as a test of words.

use anyhow::{Context, Result, anyhow, bail};
use kleene_automata::{
    Budget,
    finite::{Letters, Word},
};
use kleene_formats::{Format, Model, starting_tapes};
use kleene_syntax::Letter;
use kleene_tm::{Input, Machine, Outcome, Read, RunOptions, Write, construct};

use super::{Family, Reader, Source, context_free};
use crate::{limits::Limits, status::warn};

/// The work that a machine gets for each of many words.
const WORK_FOR_A_WORD: u64 = 1_000_000;

impl Reader<'_> {
    pub fn machine(&self, source: Source) -> Result<Machine> {
        let place = source.place();
        let automaton = match (source.family(), source.model) {
            (_, Model::Machine(machine)) => return Ok(machine),
            (Family::Regular, model) => self.automaton(Source { model, ..source })?,
            (_, model) => {
                let grammar = self.grammar(Source { model, ..source })?;
                let why = "Kleene builds Turing machines for regular languages only; run and parse take this as it is";
                context_free::automaton(&grammar, self.budget)?.context(why).context(place.clone())?
            }
        };
        built(construct::from_automaton(&automaton, self.budget)).context(place)
    }

    /// The letters to try a machine on: `--alphabet`, or those that it declares.
    pub fn input_letters(&self, machine: &Machine) -> Option<Letters> {
        self.alphabet.cloned().or_else(|| Some(letters(machine, machine.input_symbols()?.iter().copied())))
    }
}

impl Source {
    /// The input of its machine, from a text for each tape in the conventions of its format.
    pub fn input(&self, machine: &Machine, first: &str, others: &[String]) -> Input {
        let texts: Vec<&str> = [first].into_iter().chain(others.iter().map(String::as_str)).collect();
        starting_tapes(machine, self.format.unwrap_or(Format::Text), &texts)
    }
}

/// A guess at the input alphabet of machines that declare none, with a note that says so. What a machine writes over
/// another symbol is likely a mark of its own, unless it is a digit.
pub fn guess_letters(machines: &[&Machine]) -> Letters {
    let guess = |machine: &&Machine| {
        let (mut is_read, mut is_mark) = (vec![false; machine.symbols().len()], vec![false; machine.symbols().len()]);
        for action in machine.transitions().iter().map(|transition| &transition.actions[0]) {
            if let Read::Symbol(symbol) = action.read {
                is_read[symbol as usize] = true;
            }
            if let Write::Symbol(symbol) = action.write {
                is_mark[symbol as usize] |=
                    action.read != Read::Symbol(symbol) && machine.symbol_name(symbol).parse::<u8>().is_err();
            }
        }
        let ends = [Some(Machine::BLANK), machine.left_marker(), machine.right_marker()];
        let all = || machine.symbols().filter(|&symbol| !ends.contains(&Some(symbol)));
        let likely = letters(machine, all().filter(|&symbol| is_read[symbol as usize] && !is_mark[symbol as usize]));
        // One sign of punctuation alone is a separator, and the machine then rewrites its real letters.
        let is_sign = |letter: &Letter| !letter.to_string().contains(char::is_alphanumeric);
        if likely.len() < 2 && likely.iter().all(is_sign) { letters(machine, all()) } else { likely }
    };
    let letters = machines.iter().map(guess).fold(Letters::default(), |all, some| all.union(&some));
    let shown = crate::show::printable(&letters.to_string());
    warn(format_args!("note: no input alphabet is declared; trying {{{shown}}}, which --alphabet changes"));
    letters
}

fn letters(machine: &Machine, symbols: impl Iterator<Item = kleene_tm::Symbol>) -> Letters {
    Letters::new(symbols.map(|symbol| Letter::named(machine.symbol_name(symbol))))
}

/// Runs a machine on one of many words.
pub fn try_word(machine: &Machine, word: &Word, limits: &Limits) -> Result<Outcome> {
    let input = Input::new([word.0.iter().map(Letter::to_string)]);
    Ok(machine.run(&input, brief_options(limits))?)
}

/// The limits of a run that is one of many, or is not expected to end.
pub fn brief_options(limits: &Limits) -> RunOptions<'static> {
    limits.run_options(WORK_FOR_A_WORD)
}

/// The machine of a binary code. Lines that begin with `#` are comments.
pub fn decode(text: &str, budget: Budget) -> Result<Model> {
    built(construct::decode(&code_lines(text).collect::<String>(), budget)).map(Model::Machine)
}

/// Whether a file is one line of binary code, which no other format allows.
pub fn is_code(bytes: &[u8]) -> bool {
    let is_binary = |line: &str| line.len() >= "010101010".len() && line.bytes().all(|byte| b"01".contains(&byte));
    matches!(bytes.iter().find(|byte| byte.is_ascii_graphic()), Some(b'0' | b'#'))
        && kleene_formats::decode(bytes).is_ok_and(|text| {
            let mut lines = code_lines(&text);
            lines.next().is_some_and(is_binary) && lines.next().is_none()
        })
}

fn code_lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().map(str::trim).filter(|line| !line.is_empty() && !line.starts_with('#'))
}

/// Lets a spent budget be recognised as one.
pub fn built<T>(result: Result<T, construct::Error>) -> Result<T> {
    match result {
        Ok(value) => Ok(value),
        Err(construct::Error::OverBudget(over)) => Err(anyhow!(over)),
        Err(other) => bail!("{other}"),
    }
}
