//! Post's correspondence problem: is there a sequence of tiles whose tops and bottoms spell the same word?
//!
//! The question is undecidable, so there are three answers: a shortest solution, a proof that there is none, or unknown.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_tm::pcp::{Answer, Problem};
//!
//! let problem: Problem = "a/baa ab/aa bba/bb".parse()?;
//! assert_eq!(problem.solve(Budget::default()), Answer::Solved(vec![2, 1, 2, 0]));
//! # Ok::<(), kleene_tm::pcp::ParseError>(())
//! ```

mod counts;
mod search;
mod text;
mod trie;

use std::fmt;

use kleene_automata::{Budget, OverBudget};
use rustc_hash::FxHashMap;

pub use text::ParseError;

use crate::Symbol;

/// The top and the bottom.
type Tile = [Vec<Symbol>; 2];

/// A list of tiles, numbered from 0. In the modified problem, one of them must come first.
///
/// As text it is one `TOP/BOTTOM` a line, after a line `first: N` if it is modified. Each character is a symbol, unless
/// some side has spaces inside it; then spaces separate the symbols of all. `"…"` is always one symbol, and a side that
/// is empty may be written `ε`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    symbols: Vec<Box<str>>,
    tiles: Vec<Tile>,
    first: Option<usize>,
}

/// What is known of a problem.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Answer {
    /// A solution with the fewest tiles.
    Solved(Vec<usize>),
    /// There is none.
    Unsolvable(Proof),
    /// The budget ran out.
    Unknown {
        /// No solution has this many tiles or fewer.
        depth: usize,
        /// The limit that was passed.
        over: OverBudget,
    },
}

/// Why there is no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Proof {
    /// No tile that may come first has one side begin the other.
    NoFirstTile,
    /// No tile has one side end the other.
    NoLastTile,
    /// The same side is longer on every tile that can come first, or on every one that can come last, and no tile makes
    /// up for it.
    Length,
    /// The same holds of the sides' weights, if these symbols weigh so much and the others nothing.
    LetterCount(Vec<(String, i64)>),
    /// Building from the left, only finitely many overhangs might be made up, and none of them is.
    ExhaustedForwards,
    /// The same, building from the right.
    ExhaustedBackwards,
}

impl fmt::Display for Proof {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Proof::NoFirstTile => f.write_str("no tile can come first"),
            Proof::NoLastTile => f.write_str("no tile can come last"),
            Proof::Length => f.write_str("by length, one side always stays longer"),
            Proof::LetterCount(weights) => {
                let weights: Vec<_> = weights.iter().map(|(symbol, weight)| format!("{symbol} as {weight}")).collect();
                write!(f, "by letter count, the top always weighs more, counting {}", weights.join(", "))
            }
            Proof::ExhaustedForwards => f.write_str("the search from the left is exhausted"),
            Proof::ExhaustedBackwards => f.write_str("the search from the right is exhausted"),
        }
    }
}

impl Problem {
    /// The problem with these tops and bottoms, each a list of the names of symbols.
    pub fn new<Side: IntoIterator<Item: AsRef<str>>>(tiles: impl IntoIterator<Item = (Side, Side)>) -> Problem {
        let (mut symbols, mut numbers) = (Vec::new(), FxHashMap::<Box<str>, Symbol>::default());
        let mut number = |name: &str| {
            numbers.get(name).copied().unwrap_or_else(|| {
                numbers.insert(name.into(), symbols.len() as Symbol);
                symbols.push(name.into());
                symbols.len() as Symbol - 1
            })
        };
        let mut side = |side: Side| side.into_iter().map(|name| number(name.as_ref())).collect();
        let tiles = tiles.into_iter().map(|(top, bottom)| [side(top), side(bottom)]).collect();
        Problem { symbols, tiles, first: None }
    }

    /// The modified problem whose solutions start with `tile`, if there is such a tile.
    pub fn with_first(self, tile: usize) -> Option<Problem> {
        (tile < self.len()).then_some(Problem { first: Some(tile), ..self })
    }

    /// The tile that must come first.
    pub fn first(&self) -> Option<usize> {
        self.first
    }

    /// The number of tiles.
    pub fn len(&self) -> usize {
        self.tiles.len()
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.tiles.is_empty()
    }

    /// The top and the bottom of `tile`.
    ///
    /// # Panics
    /// If there is no such tile.
    pub fn tile(&self, tile: usize) -> (Vec<&str>, Vec<&str>) {
        let names = |side: &Vec<Symbol>| side.iter().map(|&symbol| &*self.symbols[symbol as usize]).collect();
        self.tiles[tile].each_ref().map(names).into()
    }

    /// Whether `sequence` is a solution.
    pub fn is_solution(&self, sequence: &[usize]) -> bool {
        let row = |side: usize| sequence.iter().flat_map(move |&tile| &self.tiles[tile][side]);
        sequence.first().is_some_and(|&tile| self.first.is_none_or(|first| first == tile))
            && sequence.iter().all(|&tile| tile < self.len())
            && row(0).eq(row(1))
    }

    /// Looks for a shortest solution, or a proof that there is none.
    pub fn solve(&self, budget: Budget) -> Answer {
        let fitting = |fits: fn(&[Symbol], &[Symbol]) -> bool| -> Vec<usize> {
            let fits = |[top, bottom]: &Tile| fits(top, bottom) || fits(bottom, top);
            (0..self.len()).filter(|&tile| fits(&self.tiles[tile])).collect()
        };
        let (mut firsts, lasts) = (fitting(<[_]>::starts_with), fitting(<[_]>::ends_with));
        firsts.retain(|&tile| self.first.is_none_or(|first| first == tile));
        if firsts.is_empty() {
            return Answer::Unsolvable(Proof::NoFirstTile);
        }
        if lasts.is_empty() {
            return Answer::Unsolvable(Proof::NoLastTile);
        }
        let mut is_usable = vec![true; self.len()];
        for weights in counts::weightings(self) {
            let is_level: Vec<bool> = self.tiles.iter().map(|tile| counts::excess(tile, &weights) == 0).collect();
            if [&firsts, &lasts].iter().any(|ends| ends.iter().all(|&tile| !is_level[tile])) {
                let named = self.symbols.iter().map(|name| name.to_string()).zip(weights.iter().copied());
                return Answer::Unsolvable(match weights.iter().all(|&weight| weight == weights[0]) {
                    true => Proof::Length,
                    false => Proof::LetterCount(named.filter(|&(_, weight)| weight != 0).collect()),
                });
            }
            is_usable.iter_mut().zip(is_level).for_each(|(is_usable, is_level)| *is_usable &= is_level);
        }
        search::search(self, &is_usable, budget)
    }

    /// A problem with no forced tile that is solvable exactly if this one is.
    ///
    /// A `*` goes before each symbol on top and after each below, so that only a marked copy of the first tile can open a
    /// solution, and a new last tile closes it. Tiles with nothing on them are left out.
    pub fn to_plain(&self) -> Problem {
        let Some(first) = self.first else { return self.clone() };
        let unused = |hint: &str| {
            let mut name = hint.to_owned();
            while self.symbols.iter().any(|symbol| **symbol == name) {
                name.push('\'');
            }
            name
        };
        let [open, star, close] = ["^", "*", "$"].map(unused);
        let starred = |tile: usize| -> (Vec<&str>, Vec<&str>) {
            let (top, bottom) = self.tile(tile);
            (top.iter().flat_map(|&s| [&*star, s]).collect(), bottom.iter().flat_map(|&s| [s, &*star]).collect())
        };
        let (top, bottom) = starred(first);
        let opening = ([vec![&*open], top].concat(), [vec![&*open, &*star], bottom].concat());
        let middle = (0..self.len()).map(starred).filter(|(top, bottom)| top.len() + bottom.len() > 0);
        Problem::new([opening].into_iter().chain(middle).chain([(vec![&*star, &*close], vec![&*close])]))
    }
}
