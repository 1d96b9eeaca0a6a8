//! Walking depth-first through the words of one length.
//!
//! For each place in the prefix there is a column of *goals*: a symbol that may begin there, with the place where it must
//! end for the whole word to have its length. A goal is made only if its symbol has a word that long, so there is no dead
//! end. All derivations of a prefix share their goals, as in Earley's algorithm, so each word comes once and in polynomial
//! time, however ambiguous it is.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use kleene_automata::Budget;
use kleene_automata::finite::{Letters, Word};
use kleene_syntax::Letter;
use rustc_hash::FxHashMap;

use super::lengths::Lengths;
use crate::{Built, Grammar, Meter};

const NONE: u32 = u32::MAX;

struct Goal {
    symbol: u32,
    end: usize,
    /// The latest of its links.
    link: u32,
    /// Its trees that end at the current place, up to 2.
    trees: u8,
}

/// What follows a goal: the `sibling` if there is one, and then the end of `parent`.
#[derive(Clone, Copy)]
struct Link {
    parent: u32,
    sibling: u32,
    weight: u8,
    next: u32,
}

struct Column {
    /// Where its goals and its links begin.
    goals: usize,
    links: usize,
    /// The terminals that can come here, in order, each with its goal.
    options: Vec<(u32, u32)>,
    /// The letters that are still to be tried, each with its terminal.
    untried: BinaryHeap<Reverse<(Letter, u32)>>,
}

pub(super) struct Walker {
    pub lengths: Lengths,
    pub meter: Meter,
    letters: Letters,
    /// Whether every character of a class is tried, or only the first.
    expand: bool,
    length: usize,
    goals: Vec<Goal>,
    links: Vec<Link>,
    columns: Vec<Column>,
    /// The goals of the newest column, by symbol and end.
    numbers: FxHashMap<(u32, usize), u32>,
    /// Whether the word is ε, and has not been given yet.
    at_empty_word: bool,
    pub word: Word,
    pub terminals: Vec<u32>,
}

impl Walker {
    pub fn new(grammar: &Grammar, expand: bool, budget: Budget) -> Walker {
        let (lengths, meter, letters) = (Lengths::new(grammar), Meter::new(budget), grammar.terminals.clone());
        let (goals, links, columns, numbers, word, terminals) = Default::default();
        let (length, at_empty_word) = (0, false);
        Walker {
            lengths,
            meter,
            letters,
            expand,
            length,
            goals,
            links,
            columns,
            numbers,
            at_empty_word,
            word,
            terminals,
        }
    }

    /// Starts on the words of this length, and says whether there may be any so long or longer.
    pub fn begin(&mut self, length: usize) -> Built<bool> {
        self.shorten(0);
        self.word.0.clear();
        self.terminals.clear();
        let reach = self.lengths.reach(length, &mut self.meter)?;
        (self.length, self.at_empty_word) = (length, length == 0 && reach == Some(true));
        if length > 0 && reach == Some(true) {
            self.numbers.clear();
            self.goal(self.lengths.start, length);
            self.predict(0, 0)?;
        }
        Ok(reach.is_some())
    }

    /// Goes to the next word of the length, and says whether there is one.
    pub fn advance(&mut self) -> Built<bool> {
        while let Some(place) = self.columns.len().checked_sub(1) {
            let untried = &mut self.columns[place].untried;
            let Some(Reverse((letter, terminal))) = untried.pop() else {
                self.shorten(place);
                continue;
            };
            if let (true, &Letter::Char(c), Letter::Class(class)) = (self.expand, &letter, self.letters.get(terminal)) {
                let later = &class.ranges()[class.ranges().partition_point(|range| range.1 <= c.into())..];
                let next =
                    later.iter().find_map(|range| (range.0.max(u32::from(c) + 1)..=range.1).find_map(char::from_u32));
                untried.extend(next.map(|next| Reverse((next.into(), terminal))));
            }
            self.word.0.truncate(place);
            self.word.0.push(letter);
            self.meter.spend(0, 32)?;
            self.read(terminal)?;
            if place + 1 == self.length {
                return Ok(true);
            }
        }
        Ok(std::mem::take(&mut self.at_empty_word))
    }

    /// Whether these terminals, as many as the length, are a word. What they share with the last ones is not read again.
    pub fn contains(&mut self, terminals: &[u32]) -> Built<bool> {
        if self.columns.is_empty() {
            return Ok(self.at_empty_word);
        }
        let shared =
            self.terminals.iter().zip(terminals).take_while(|(a, b)| a == b).count().min(self.columns.len() - 1);
        self.shorten(shared + 1);
        for &terminal in &terminals[shared..] {
            if !self.read(terminal)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the current word has more than one tree.
    pub fn is_ambiguous(&mut self) -> Built<bool> {
        let Some(goal) = self.terminals.last().and_then(|&last| self.option(last)) else {
            return Ok(self.lengths.empty_trees > 1);
        };
        Ok(self.complete(goal)? > 1)
    }

    fn option(&self, terminal: u32) -> Option<u32> {
        let options = &self.columns.last()?.options;
        options.binary_search_by_key(&terminal, |option| option.0).ok().map(|at| options[at].1)
    }

    fn shorten(&mut self, columns: usize) {
        if let Some(first) = self.columns.get(columns) {
            self.goals.truncate(first.goals);
            self.links.truncate(first.links);
            self.columns.truncate(columns);
        }
    }

    /// Puts `terminal` at the last column if it can come there, and adds the next column unless the word is whole.
    fn read(&mut self, terminal: u32) -> Built<bool> {
        self.terminals.truncate(self.columns.len() - 1);
        let Some(goal) = self.option(terminal) else { return Ok(false) };
        self.terminals.push(terminal);
        if self.terminals.len() < self.length {
            let (goals, links) = (self.goals.len(), self.links.len());
            self.numbers.clear();
            self.complete(goal)?;
            self.predict(goals, links)?;
        }
        Ok(true)
    }

    /// The goal of the newest column, made if there is none.
    fn goal(&mut self, symbol: u32, end: usize) -> usize {
        let goal = *self.numbers.entry((symbol, end)).or_insert(self.goals.len() as u32) as usize;
        if goal == self.goals.len() {
            self.goals.push(Goal { symbol, end, link: NONE, trees: 0 });
        }
        goal
    }

    fn link(&mut self, symbol: u32, end: usize, parent: u32, sibling: u32, weight: u8) {
        let goal = self.goal(symbol, end);
        let next = std::mem::replace(&mut self.goals[goal].link, self.links.len() as u32);
        self.links.push(Link { parent, sibling, weight, next });
    }

    /// Ends a terminal's goal and all that end with it, and makes their siblings goals. Returns the trees of the root.
    fn complete(&mut self, goal: u32) -> Built<u8> {
        let (mut todo, mut ended, mut work) = (vec![(goal, 1)], Vec::new(), 1);
        while let Some((goal, more)) = todo.pop() {
            let Goal { trees, link: mut next, .. } = self.goals[goal as usize];
            let more = u8::min(more, 2 - trees);
            if more == 0 {
                continue;
            }
            self.goals[goal as usize].trees += more;
            ended.push(goal);
            while let Some(&link) = self.links.get(next as usize) {
                let weight = (more * link.weight).min(2);
                match link.sibling {
                    NONE => todo.push((link.parent, weight)),
                    sibling => self.link(sibling, self.goals[link.parent as usize].end, link.parent, NONE, weight),
                }
                (next, work) = (link.next, work + 1);
            }
        }
        let trees = self.goals[0].trees;
        ended.iter().for_each(|&goal| self.goals[goal as usize].trees = 0);
        self.meter.spend(0, 64 + 16 * work).map(|()| trees)
    }

    /// Makes a column of the goals from `goals` on, with all that they can begin with.
    fn predict(&mut self, goals: usize, links: usize) -> Built<()> {
        let (place, mut next) = (self.columns.len(), goals);
        let (mut options, mut children) = (Vec::new(), Vec::new());
        while let Some(&Goal { symbol, end, .. }) = self.goals.get(next) {
            let (lengths, mut work) = (&self.lengths, 1 + self.lengths.units[symbol as usize].len());
            options.extend((symbol < lengths.terminals).then_some((symbol, next as u32)));
            let units = lengths.units[symbol as usize].iter().filter(|unit| lengths.has(unit.0, end - place));
            children.extend(units.map(|&(child, weight)| (child, end, NONE, weight)));
            for &(left, right) in &lengths.pairs[symbol as usize] {
                let splits = lengths.splits((left, right), end - place).inspect(|_| work += 1).flatten();
                children.extend(splits.map(|part| (left, place + part, right, 1)));
                work += 1;
            }
            self.meter.spend(0, 32 + 4 * work + 16 * children.len())?;
            self.meter.afford(64 * self.goals.len() + 32 * self.links.len() + 256 * place)?;
            children
                .drain(..)
                .for_each(|(child, end, sibling, weight)| self.link(child, end, next as u32, sibling, weight));
            next += 1;
        }
        options.sort_unstable();
        let untried =
            options.iter().map(|&(terminal, _)| Reverse((self.letters.get(terminal).least(), terminal))).collect();
        self.columns.push(Column { goals, links, options, untried });
        self.meter.spend(0, 128)
    }
}
