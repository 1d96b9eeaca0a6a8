//! The texts that generated code is tested on: a W-method suite for its DFA, in three forms.
//!
//! - *Bare*: a word that leads to a state, one more symbol, and a word that identifies the state reached. Code branches
//!   on bytes and not on symbols, so every byte of a symbol is tried.
//! - *Padded*: the same with room on both sides and the state's own loop taken many times, so that vector loops run and
//!   leave at every offset.
//! - *Packed*: padded words end to end, several windows long, so that they fall in every lane and across the seams.
//!
//! Where the whole suite would take too long, each transition gets only some of the identifying words.

use std::fmt;
use std::sync::Arc;

use kleene_automata::text::Decoder;
use kleene_automata::verify::{Failure, Suite, spellings};
use kleene_automata::{Budget, Dfa, OverBudget, Symbol};

pub(super) struct Texts {
    pub budget: Budget,
    approaches: Vec<Approach>,
    /// Each way to write a symbol, with how many separators go after it.
    letters: Vec<(Vec<u8>, usize)>,
    separators: Vec<Vec<u8>>,
    /// Whether each symbol is followed by every separator.
    complete: bool,
    /// Whether each symbol is written in every way.
    every_byte: bool,
}

/// The way to one state.
struct Approach {
    /// What stands before the search's start.
    context: Vec<u8>,
    word: Vec<u8>,
    /// The bytes on which the start state stays where it is, and those on which this one does.
    idle: Arc<[u8]>,
    stay: Vec<u8>,
}

/// One text, and where the search starts in it.
#[derive(Clone, Copy)]
pub(super) struct Text<'t> {
    pub bytes: &'t [u8],
    pub start: usize,
}

/// How often loops are taken: around the widths of vectors, and past the point where code hands a loop over.
const RUNS: [usize; 11] = [0, 1, 15, 16, 17, 2, 31, 33, 7, 64, 150];
const PADDING: usize = 48;
/// More than three windows of the lanes.
const PACKED: usize = 13 << 10;
/// What running a text costs apart from its length, in bytes; and the steps of the budget that go to a byte.
const OVERHEAD: usize = 200;
const STEPS_A_BYTE: u64 = 128;

impl Texts {
    pub fn new(dfa: &Dfa, decoder: &Decoder, budget: Budget) -> Result<Texts, OverBudget> {
        let transitions = dfa.len() * dfa.symbols();
        budget.check(0, (16 * OVERHEAD * transitions) as u64)?;
        let (suite, spellings) = (Suite::new(dfa, budget)?, spellings(decoder));
        let spell = |word: &[Symbol]| word.iter().flat_map(|&symbol| &spellings[symbol as usize][0]).copied().collect();
        let stay = |state| -> Vec<u8> {
            let stays = |&byte: &u8| dfa.next(state, decoder.byte_symbols()[usize::from(byte)].into()) == state;
            decoder.direct_bytes().iter().filter(stays).collect()
        };
        let idle: Vec<Arc<[u8]>> = dfa.starts().iter().map(|&start| stay(start).into()).collect();
        let approach = |(context, word): &(usize, Vec<Symbol>)| {
            let before = (0..=decoder.end()).rfind(|&symbol| decoder.context_behind(symbol) == *context);
            let state = dfa.run(dfa.starts()[*context], word.iter().copied());
            let idle = idle[*context].clone();
            Approach { context: spell(before.as_slice()), word: spell(word), idle, stay: stay(state) }
        };
        let approaches: Vec<Approach> = suite.cover.iter().map(approach).collect();
        let separators: Vec<Vec<u8>> = suite.separators.iter().map(|word| spell(word)).collect();

        let length = approaches.iter().map(|approach| approach.word.len()).sum::<usize>() / approaches.len()
            + separators.iter().map(Vec::len).sum::<usize>() / separators.len();
        budget.check(0, (16 * (OVERHEAD + length) * transitions) as u64)?;
        let room = usize::try_from(budget.steps / STEPS_A_BYTE).unwrap_or(usize::MAX) / (OVERHEAD + length);
        let (for_symbol, for_byte) =
            (room / transitions, room / (dfa.len() * spellings.iter().map(Vec::len).sum::<usize>()));
        let mut letters = Vec::new();
        for ways in spellings {
            let shares = [for_symbol.max(1)].into_iter().chain(std::iter::repeat(for_byte));
            letters.extend(ways.into_iter().zip(shares.map(|share| share.min(separators.len()))));
        }
        letters.retain(|letter| letter.1 > 0);
        let (complete, every_byte) = (for_symbol >= separators.len(), for_byte > 0);
        Ok(Texts { budget, approaches, letters, separators, complete, every_byte })
    }

    /// Gives `visit` every text, and notes them in `tally`.
    pub fn each(&self, tally: &mut Tally, mut visit: impl FnMut(Text) -> Result<(), Failure>) -> Result<(), Failure> {
        tally.thinned |= !self.complete;
        tally.some_bytes |= !self.every_byte;
        let mut visit = |text: Text| {
            tally.texts += 1;
            visit(text)
        };
        let (mut bytes, mut turn) = (Vec::new(), 0);
        for approach in &self.approaches {
            for (letter, share) in &self.letters {
                for _ in 0..*share {
                    turn += 1;
                    bytes.clear();
                    let parts = [&approach.context, &approach.word, letter, self.separator(turn)];
                    parts.into_iter().for_each(|part| bytes.extend_from_slice(part));
                    visit(Text { bytes: &bytes, start: approach.context.len() })?;
                }
            }
        }
        self.each_long(1, visit)
    }

    /// Gives `visit` one in `stride` of the padded texts, and those packed.
    pub fn each_long(&self, stride: usize, mut visit: impl FnMut(Text) -> Result<(), Failure>) -> Result<(), Failure> {
        let (mut bytes, mut packed) = (Vec::new(), Vec::new());
        for (turn, index) in (0..self.approaches.len() * self.letters.len()).step_by(stride).enumerate() {
            let (approach, letter) = (&self.approaches[index / self.letters.len()], index % self.letters.len());
            let run = |bytes: &mut Vec<u8>, of: &[u8], length| {
                bytes.extend((0..length).filter_map(|at: usize| of.get((turn + at).checked_rem(of.len())?)));
            };
            bytes.clone_from(&approach.context);
            run(&mut bytes, &approach.idle, turn % 67);
            bytes.extend(&approach.word);
            run(&mut bytes, &approach.stay, RUNS[turn % RUNS.len()]);
            bytes.extend(&self.letters[letter].0);
            bytes.extend(self.separator(turn));
            run(&mut bytes, if approach.idle.is_empty() { b"\n" } else { &approach.idle }, PADDING);
            visit(Text { bytes: &bytes, start: approach.context.len() })?;
            packed.extend(&bytes);
            if packed.len() >= PACKED {
                visit(Text { bytes: &packed, start: 0 })?;
                packed.clear();
            }
        }
        visit(Text { bytes: &packed.repeat(PACKED.div_ceil(packed.len().max(1))), start: 0 })
    }

    /// About how many bytes [`each_long`](Texts::each_long) gives in all, with a stride of one.
    pub fn long_bytes(&self) -> usize {
        2 * self.letters.len() * self.approaches.iter().map(|approach| approach.word.len() + 128).sum::<usize>()
    }

    fn separator(&self, turn: usize) -> &Vec<u8> {
        &self.separators[turn % self.separators.len()]
    }
}

/// What a kernel has been through.
#[derive(Default)]
pub(super) struct Tally {
    pub texts: usize,
    /// How many bytes the kernel itself moved over.
    pub bytes: usize,
    thinned: bool,
    some_bytes: bool,
}

impl fmt::Display for Tally {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let suite =
            if self.thinned { "every transition, with part of the W-method's endings" } else { "a W-method suite" };
        let letters = if self.some_bytes { "one byte of each symbol" } else { "every byte" };
        write!(f, "agrees with its DFA on {suite}, by {letters} ({} texts; it ran {} bytes)", self.texts, self.bytes)
    }
}
