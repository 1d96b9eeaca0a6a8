//! Alphabets of letters, and words over them.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use kleene_syntax::{Class, Letter};

use crate::{Alphabet, Symbol};

/// An alphabet: letters that have no character in common, in order. A [`Symbol`] is an index into it.
///
/// ```
/// use kleene_automata::finite::Letters;
/// use kleene_syntax::Letter;
///
/// let letters = Letters::new([Letter::parse_class("[a-z]")?, Letter::Char('m'), Letter::named("if")]);
/// assert_eq!(letters.to_string(), "[a-ln-z], if, m");
/// for text in ["if m if", "if,m,if", "ifmif"] {
///     assert_eq!(letters.word(text).to_string(), "if m if");
/// }
/// # Ok::<(), kleene_syntax::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Letters(Arc<Inner>);

#[derive(Debug, Default, PartialEq, Eq)]
struct Inner {
    letters: Vec<Letter>,
    /// Every run of characters `(first, last, symbol)`, in order.
    runs: Vec<(u32, u32, Symbol)>,
    /// The bytes in the longest name of a token; 0 if there is none.
    longest_token: usize,
}

impl Letters {
    /// The alphabet of `letters`. Classes that overlap are cut into their common and their own parts.
    pub fn new(letters: impl IntoIterator<Item = Letter>) -> Letters {
        let mut letters: Vec<Letter> = letters.into_iter().collect();
        letters.sort_unstable();
        letters.dedup();
        if letters.iter().any(|letter| matches!(letter, Letter::Class(_))) {
            let sets: Vec<_> = letters.extract_if(.., |l| !matches!(l, Letter::Token(_))).map(|l| l.ranges()).collect();
            let partition = Alphabet::new(0x11_0000, &sets);
            let mut blocks = vec![None; partition.len()];
            sets.iter()
                .flat_map(|set| partition.symbols_of(set))
                .for_each(|block| blocks[block as usize] = Some(Vec::new()));
            for (first, last, block) in partition.intervals() {
                blocks[block as usize].iter_mut().for_each(|ranges| ranges.push((first, last)));
            }
            letters.extend(blocks.into_iter().flatten().filter_map(|ranges| Letter::of_class(Class::of(ranges))));
            letters.sort_unstable();
        }
        let numbered =
            |(symbol, letter): (Symbol, &Letter)| letter.ranges().into_iter().map(move |r| (r.0, r.1, symbol));
        let mut runs: Vec<_> = (0..).zip(&letters).flat_map(numbered).collect();
        runs.sort_unstable();
        let length = |letter: &Letter| if let Letter::Token(name) = letter { name.len().max(1) } else { 0 };
        let longest_token = letters.iter().map(length).max().unwrap_or(0);
        Letters(Arc::new(Inner { letters, runs, longest_token }))
    }

    /// The number of symbols.
    #[inline]
    pub fn len(&self) -> usize {
        self.0.letters.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.letters.is_empty()
    }

    /// The letter that `symbol` is.
    #[inline]
    pub fn get(&self, symbol: Symbol) -> &Letter {
        &self.0.letters[symbol as usize]
    }

    /// The letters, by symbol.
    pub fn iter(&self) -> std::slice::Iter<'_, Letter> {
        self.0.letters.iter()
    }

    /// Whether any letter is a token.
    pub fn has_tokens(&self) -> bool {
        self.0.longest_token > 0
    }

    /// The alphabet with the letters of both.
    pub fn union(&self, other: &Letters) -> Letters {
        if self == other { self.clone() } else { Letters::new(self.iter().chain(other.iter()).cloned()) }
    }

    /// The symbol of a character or a token, if it is in the alphabet; of a class, that of its first character.
    pub fn symbol(&self, letter: &Letter) -> Option<Symbol> {
        let Letter::Char(c) = letter.least() else {
            return self.0.letters.binary_search(letter).ok().map(|index| index as Symbol);
        };
        self.runs_from(c.into()).first().filter(|run| run.0 <= c.into()).map(|run| run.2)
    }

    /// The symbols that have something in common with `letter`, in order.
    pub fn symbols(&self, letter: &Letter) -> Vec<Symbol> {
        let Letter::Class(class) = letter else { return self.symbol(letter).into_iter().collect() };
        let meeting = |&(first, last): &(u32, u32)| self.runs_from(first).iter().take_while(move |run| run.0 <= last);
        let mut symbols: Vec<Symbol> = class.ranges().iter().flat_map(meeting).map(|run| run.2).collect();
        symbols.sort_unstable();
        symbols.dedup();
        symbols
    }

    fn runs_from(&self, code: u32) -> &[(u32, u32, Symbol)] {
        &self.0.runs[self.0.runs.partition_point(|run| run.1 < code)..]
    }

    pub(super) fn runs(&self) -> &[(u32, u32, Symbol)] {
        &self.0.runs
    }

    /// The least word with these symbols.
    pub(super) fn least_word(&self, symbols: impl IntoIterator<Item = Symbol>) -> Word {
        Word(symbols.into_iter().map(|symbol| self.get(symbol).least()).collect())
    }

    /// Reads a word: character by character, unless the alphabet has tokens. Then it is split at white space, and a part
    /// that is no letter is split at its commas, or failing that into the longest letters that fit.
    pub fn word(&self, text: &str) -> Word {
        if !self.has_tokens() {
            return text.into();
        }
        let all_known = |letters: &Vec<Letter>| !letters.is_empty() && letters.iter().all(|l| self.symbol(l).is_some());
        let read = |part: &str| {
            let by_commas = || part.split(',').filter(|name| !name.is_empty()).map(Letter::named).collect();
            let whole = vec![Letter::named(part)];
            if all_known(&whole) {
                whole
            } else {
                Some(by_commas()).filter(all_known).or_else(|| self.cut(part)).unwrap_or(whole)
            }
        };
        Word(text.split_whitespace().flat_map(read).collect())
    }

    /// `text` as letters, each the longest that it goes on with.
    fn cut(&self, mut text: &str) -> Option<Vec<Letter>> {
        let mut letters = Vec::new();
        while let Some(first) = text.chars().next() {
            let ends = text.char_indices().map(|(at, c)| at + c.len_utf8());
            let ends: Vec<usize> = ends.take_while(|&end| end <= self.0.longest_token.max(first.len_utf8())).collect();
            let end = ends.into_iter().rfind(|&end| self.symbol(&Letter::named(&text[..end])).is_some())?;
            letters.push(Letter::named(&text[..end]));
            text = &text[end..];
        }
        Some(letters)
    }

    /// Writes a word as [`word`](Letters::word) reads it.
    pub fn spell(&self, word: &Word) -> String {
        if self.has_tokens() { word.joined(" ") } else { word.to_string() }
    }
}

impl fmt::Display for Letters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Word(self.0.letters.clone()).joined(", "))
    }
}

/// A sequence of characters and tokens. Words are ordered shortlex: by length, then letter by letter.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Word(pub Vec<Letter>);

impl Word {
    fn joined(&self, between: &str) -> String {
        self.0.iter().map(Letter::to_string).collect::<Vec<_>>().join(between)
    }
}

impl From<&str> for Word {
    /// One letter for each character.
    fn from(text: &str) -> Word {
        Word(text.chars().map(Letter::Char).collect())
    }
}

impl Ord for Word {
    fn cmp(&self, other: &Word) -> Ordering {
        (self.0.len(), &self.0).cmp(&(other.0.len(), &other.0))
    }
}

impl PartialOrd for Word {
    fn partial_cmp(&self, other: &Word) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The letters side by side, or with spaces between if any is a token. The empty word is the empty string.
impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.joined(if self.0.iter().any(|letter| matches!(letter, Letter::Token(_))) { " " } else { "" }))
    }
}
