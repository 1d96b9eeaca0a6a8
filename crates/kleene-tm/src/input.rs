//! What a run starts from: the words on the tapes, and the first configuration that they make with a machine.

use kleene_automata::NameIndex;
use kleene_automata::finite::Names;
use num_bigint::BigUint;
use rustc_hash::FxHashMap;

use crate::{Configuration, Extent, Machine, RunError, Symbol, Tape};

/// The words that the tapes start with, from cell 0, and where the heads start. Tapes without a word are blank.
///
/// Symbols are given by name, so one input serves any machine. A symbol that the machine does not have is numbered
/// after its own, and only wildcards read it.
///
/// ```
/// use kleene_tm::{Input, MachineBuilder};
///
/// let mut builder = MachineBuilder::new(1, "_");
/// let (start, _) = (builder.state("start"), builder.symbol("if"));
/// let input = Input::from_text(&builder.build(start), "ifx");
/// assert_eq!(input.word(0).collect::<Vec<_>>(), ["if", "x"]);
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Input {
    /// The distinct names, in order of appearance.
    names: Names,
    /// For each tape, indices into `names`.
    words: Vec<Vec<u32>>,
    heads: Vec<i64>,
}

impl Input {
    /// One word of symbol names for each tape.
    pub fn new<S: AsRef<str>>(words: impl IntoIterator<Item = impl IntoIterator<Item = S>>) -> Input {
        let (mut input, mut numbers) = (Input::default(), NameIndex::default());
        for word in words {
            let number = |name: S| numbers.number(&mut input.names, name.as_ref());
            input.words.push(word.into_iter().map(number).collect());
        }
        input
    }

    /// `text` on the first tape, cut as by [`Input::from_texts`].
    pub fn from_text(machine: &Machine, text: &str) -> Input {
        Input::from_texts(machine, &[text])
    }

    /// One text for each tape. Each character is a symbol, unless the machine has longer names: then the text is cut
    /// into its symbols, longer ones first, with as few unknown characters as can be, and white space that is no symbol
    /// only separates.
    pub fn from_texts(machine: &Machine, texts: &[impl AsRef<str>]) -> Input {
        Input::new(texts.iter().map(|text| cut(machine, text.as_ref())))
    }

    /// Starts the head of `tape`, counted from 0, on `cell` instead of cell 0.
    #[must_use]
    pub fn with_head(mut self, tape: usize, cell: i64) -> Input {
        self.heads.resize(self.heads.len().max(tape + 1), 0);
        self.heads[tape] = cell;
        self
    }

    /// The number of tapes that it says anything about.
    pub fn tapes(&self) -> usize {
        self.words.len().max(self.heads.len())
    }

    /// The names of the symbols on `tape`.
    pub fn word(&self, tape: usize) -> impl Iterator<Item = &str> {
        self.numbers(tape).iter().map(|&number| self.names.get(number))
    }

    /// The cell that the head of `tape` starts on.
    pub fn head(&self, tape: usize) -> i64 {
        self.heads.get(tape).copied().unwrap_or(0)
    }

    fn numbers(&self, tape: usize) -> &[u32] {
        self.words.get(tape).map_or(&[], Vec::as_slice)
    }
}

fn cut<'t>(machine: &Machine, text: &'t str) -> Vec<&'t str> {
    let names = || machine.symbols().map(|symbol| machine.symbol_name(symbol));
    // A long name for the blank alone, such as `blank`, does not change what a space means.
    let spaced = names().skip(1).any(|name| name.chars().nth(1).is_some());
    if !spaced && machine.symbol_name(Machine::BLANK).chars().nth(1).is_none() {
        return text.split_inclusive(|_| true).collect();
    }
    let known: rustc_hash::FxHashSet<&str> = names().collect();
    let mut lengths: Vec<usize> = names().map(str::len).filter(|&length| length > 0).collect();
    lengths.sort_unstable();
    lengths.dedup();
    // From each offset on: the fewest unknown characters, and the length of the first piece.
    let mut best = vec![(0, 0); text.len() + 1];
    for (at, character) in text.char_indices().rev() {
        best[at] = (best[at + character.len_utf8()].0 + 1, character.len_utf8());
        for &length in &lengths {
            if text.get(at..at + length).is_some_and(|piece| known.contains(piece)) && best[at + length].0 <= best[at].0
            {
                best[at] = (best[at + length].0, length);
            }
        }
    }
    let (mut pieces, mut at) = (Vec::new(), 0);
    while at < text.len() {
        let piece = &text[at..at + best[at].1];
        if !spaced || known.contains(piece) || !piece.trim().is_empty() {
            pieces.push(piece);
        }
        at += piece.len();
    }
    pieces
}

/// A machine with what its input adds to it. It holds for a whole run.
#[derive(Clone, Debug)]
pub(crate) struct Setup<'m> {
    pub machine: &'m Machine,
    /// The names of the machine's symbols, then of those that only the input has.
    pub symbols: Names,
    /// The leftmost cell of every tape, if there is one.
    pub first: Option<i64>,
    /// The rightmost cell of every tape, if there is one.
    pub last: Option<i64>,
}

impl<'m> Setup<'m> {
    /// The setup and the first configuration.
    pub fn new(machine: &'m Machine, input: &Input) -> Result<(Setup<'m>, Configuration), RunError> {
        if input.tapes() > machine.tapes() {
            return Err(RunError::TooManyWords { words: input.tapes(), tapes: machine.tapes() });
        }
        let mut symbols: Names = machine.symbols().map(|symbol| machine.symbol_name(symbol)).collect();
        let known: FxHashMap<&str, Symbol> = machine.symbols().map(|own| (machine.symbol_name(own), own)).collect();
        let number = |name| {
            known.get(name).copied().unwrap_or_else(|| {
                symbols.push(name);
                symbols.len() as Symbol - 1
            })
        };
        let numbers: Vec<Symbol> = input.names.iter().map(number).collect();

        let (left, right, length) = (machine.left_marker(), machine.right_marker(), input.numbers(0).len());
        let start = -i64::from(left.is_some());
        let first = (machine.extent() != Extent::TwoWay).then_some(start);
        let end = if right.is_some() { length } else { length.saturating_sub(1) };
        let last = (machine.extent() == Extent::Bounded).then_some(end as i64);
        let room = if right.is_some() { Some(length) } else { last.map(|_| end + 1) };
        let tape = |tape: usize| {
            let (word, head) = (input.numbers(tape), input.head(tape));
            if let Some(room) = room.filter(|&room| word.len() > room) {
                return Err(RunError::WordTooLong { tape, room });
            }
            if first.is_some_and(|first| head < first) || last.is_some_and(|last| head > last) {
                return Err(RunError::HeadOffTape { tape, cell: head });
            }
            let mut cells: Vec<Symbol> = left.into_iter().chain(word.iter().map(|&n| numbers[n as usize])).collect();
            if let Some(marker) = right {
                cells.resize(usize::from(left.is_some()) + length, Machine::BLANK);
                cells.push(marker);
            }
            Ok(Tape::from_cells(start, &cells, head))
        };
        let tapes = (0..machine.tapes()).map(tape).collect::<Result<_, _>>()?;
        let configuration = Configuration { steps: BigUint::ZERO, state: machine.start(), tapes };
        Ok((Setup { machine, symbols, first, last }, configuration))
    }
}
