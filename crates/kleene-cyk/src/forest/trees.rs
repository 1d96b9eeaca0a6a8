//! Listing trees one at a time, as an odometer over the choices of a leftmost derivation.
//!
//! The chart says which choices lead to a tree, so none is a dead end. Where symbols derive each other in a cycle, each
//! has a rank for each span: its distance from a way out. A choice that does not lower the rank is a *detour*. Every
//! item has a choice that is none, and only finitely many trees have a given number of detours, so they are listed by
//! that number.

use std::collections::hash_map::Entry;
use std::fmt;

use kleene_automata::{Budget, OverBudget};
use kleene_grammar::Tree;
use rustc_hash::FxHashMap;

use super::lines::Lines;
use super::{Family, Item, Node};
use crate::binary::{NONE, Production};
use crate::{Chart, Result};

/// The trees of a [`Forest`](crate::Forest). One too large for the budget is an error, and the last item.
pub struct Trees<'c>(pub(super) Derivations<'c>);

impl Iterator for Trees<'_> {
    type Item = std::result::Result<Tree, OverBudget>;

    fn next(&mut self) -> Option<Self::Item> {
        Some(self.0.advance()?.map(|()| self.0.tree()))
    }
}

impl fmt::Debug for Trees<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Trees").finish_non_exhaustive()
    }
}

#[derive(Clone, Copy, PartialEq)]
pub enum Depth {
    /// Only the root's own rule is chosen.
    OneRule,
    Whole,
}

/// A production by its place, and where its second symbol begins.
#[derive(Clone, Copy)]
struct Choice {
    production: u32,
    split: u32,
}

/// One step of the derivation, and how things stood before it.
#[derive(Clone, Copy)]
struct Frame {
    item: Item,
    choice: Choice,
    /// The items to its right, as a link.
    rest: u32,
    links: u32,
    detours: u32,
}

pub struct Derivations<'c> {
    chart: &'c Chart<'c>,
    lines: Lines<'c>,
    depth: Depth,
    budget: Budget,
    /// Nothing once the list has ended.
    root: Option<Item>,
    frames: Vec<Frame>,
    /// Lists of items still to be derived, which share their tails: an item and the next link, or [`NONE`].
    links: Vec<(Item, u32)>,
    ranks: FxHashMap<Item, u32>,
    /// The detours of the trees now being listed, and whether a choice was passed over for needing more.
    allowance: u32,
    has_more: bool,
}

impl<'c> Derivations<'c> {
    pub fn new(chart: &'c Chart<'c>, root: Option<Node>, depth: Depth, budget: Budget) -> Derivations<'c> {
        let (lines, root, ranks) = (Lines::new(chart), root.map(Item::from), FxHashMap::default());
        let (frames, links) = (Vec::new(), Vec::new());
        Derivations { chart, lines, depth, budget, root, frames, links, ranks, allowance: 0, has_more: false }
    }

    /// Moves on to the next derivation, if there is one.
    pub fn advance(&mut self) -> Option<Result<()>> {
        self.lines.steps = 0;
        let found = self.search(self.root?).transpose();
        if found != Some(Ok(())) {
            self.root = None;
        }
        found
    }

    fn search(&mut self, root: Item) -> Result<Option<()>> {
        let mut frame = self.frames.pop().map(Frame::moved_on).unwrap_or(self.frame(root, NONE, 0));
        loop {
            let held = self.frames.len() * size_of::<Frame>() + self.links.len() * 16 + self.ranks.len() * 20;
            self.budget.check(2 * held + self.lines.bytes(), self.lines.steps)?;
            frame = match self.choose(frame) {
                Some((NONE, detours)) if detours == self.allowance => return Ok(Some(())),
                Some((link, detours)) if link != NONE => {
                    let (item, rest) = self.links[link as usize];
                    self.frame(item, rest, detours)
                }
                _ => match self.frames.pop() {
                    Some(last) => last.moved_on(),
                    None if std::mem::take(&mut self.has_more) => {
                        self.allowance += 1;
                        self.links.clear();
                        self.frame(root, NONE, 0)
                    }
                    None => return Ok(None),
                },
            };
        }
    }

    fn frame(&self, item: Item, rest: u32, detours: u32) -> Frame {
        let choice = Choice { production: self.chart.binary().productions.range(item.symbol).start, split: 0 };
        Frame { item, choice, rest, links: self.links.len() as u32, detours }
    }

    /// Takes the first choice from the frame's own on that is allowed. Gives what is left to derive, and the detours.
    fn choose(&mut self, mut frame: Frame) -> Option<(u32, u32)> {
        let (binary, item) = (self.chart.binary(), frame.item);
        loop {
            frame.choice = self.first_choice(item, frame.choice)?;
            let is_detour = self.depth == Depth::Whole
                && binary.is_cyclic[item.symbol as usize]
                && self
                    .children(item, frame.choice)
                    .any(|child| self.is_twin(child, item) && self.rank(child) >= self.rank(item));
            if is_detour && frame.detours == self.allowance {
                self.has_more = true;
                frame = frame.moved_on();
                continue;
            }
            self.links.truncate(frame.links as usize);
            let mut link = frame.rest;
            for child in self.children(item, frame.choice).rev() {
                if binary.is_prefix(child.symbol) || self.depth == Depth::Whole && !binary.is_terminal(child.symbol) {
                    self.links.push((child, link));
                    link = self.links.len() as u32 - 1;
                }
            }
            self.frames.push(frame);
            return Some((link, frame.detours + u32::from(is_detour)));
        }
    }

    /// The first way to derive `item` that is not before `from`.
    fn first_choice(&mut self, item: Item, from: Choice) -> Option<Choice> {
        (from.production..self.chart.binary().productions.range(item.symbol).end).find_map(|production| {
            let least = if production == from.production { from.split } else { 0 };
            Some(Choice { production, split: self.first_split(item, self.production(production), least)? })
        })
    }

    fn first_split(&mut self, Item { start, end, .. }: Item, production: Production, least: u32) -> Option<u32> {
        let chart = self.chart;
        let derives = |symbol, start, end| {
            if symbol == NONE { start == end } else { chart.derives(symbol, start as usize, end as usize) }
        };
        let [left, right] = production.body;
        let fits =
            |split: u32| (split >= least && derives(left, start, split) && derives(right, split, end)).then_some(split);
        self.lines.steps += 16;
        let inside = || {
            let overlap = self.lines.splits([left, Some(right).filter(|&right| right != NONE)?], start, end)?;
            ((least / 64).saturating_sub(overlap.first)..overlap.len).find_map(|offset| {
                let base = (overlap.first + offset) * 64;
                let word = self.lines.common(overlap, offset) & u64::MAX << least.saturating_sub(base);
                (word != 0).then(|| base + word.trailing_zeros())
            })
        };
        fits(start).or_else(inside).or_else(|| fits(end))
    }

    fn production(&self, place: u32) -> Production {
        self.chart.binary().productions.all()[place as usize]
    }

    fn children(&self, item: Item, choice: Choice) -> impl DoubleEndedIterator<Item = Item> + use<> {
        let [left, right] = self.production(choice.production).body;
        let both =
            [Item { symbol: left, end: choice.split, ..item }, Item { symbol: right, start: choice.split, ..item }];
        both.into_iter().filter(|child| child.symbol != NONE)
    }

    /// Whether two items have the same span, and symbols that derive each other.
    fn is_twin(&self, a: Item, b: Item) -> bool {
        let component = &self.chart.binary().component;
        (a.start, a.end) == (b.start, b.end) && component[a.symbol as usize] == component[b.symbol as usize]
    }

    fn rank(&mut self, item: Item) -> u32 {
        let binary = self.chart.binary();
        if item.start == item.end {
            return binary.empty_rank[item.symbol as usize];
        }
        if !self.ranks.contains_key(&item) {
            let twins =
                binary.members[binary.component[item.symbol as usize]].iter().map(|&symbol| Item { symbol, ..item });
            let mut queue: Vec<(Item, u32)> =
                twins.filter(|&twin| self.has_way_out(twin)).map(|twin| (twin, 0)).collect();
            let mut next = 0;
            while let Some(&(twin, rank)) = queue.get(next) {
                if let Entry::Vacant(entry) = self.ranks.entry(twin) {
                    entry.insert(rank);
                    let parents = binary.unit_parents[twin.symbol].iter().map(|&symbol| Item { symbol, ..item });
                    queue.extend(parents.filter(|&parent| self.is_twin(parent, item)).map(|parent| (parent, rank + 1)));
                }
                next += 1;
            }
        }
        self.ranks[&item]
    }

    /// Whether `item` can be derived without a twin as a child.
    fn has_way_out(&mut self, item: Item) -> bool {
        let mut frame = self.frame(item, NONE, 0);
        while let Some(choice) = self.first_choice(item, frame.choice) {
            if !self.children(item, choice).any(|child| self.is_twin(child, item)) {
                return true;
            }
            frame = Frame { choice, ..frame }.moved_on();
        }
        false
    }

    fn tree(&self) -> Tree {
        let rules = self.frames.iter().map(|frame| self.production(frame.choice.production).rule);
        Tree::new(self.chart.parser.grammar(), rules.filter(|&rule| rule != NONE).collect())
            .expect("it is a derivation")
    }

    /// The derivation in hand, if its depth is one rule.
    pub fn family(&self) -> Family {
        let children = self.frames.iter().rev().flat_map(|frame| self.children(frame.item, frame.choice));
        let nodes = children.filter(|child| child.symbol < self.chart.binary().nonterminals);
        let node = |item: Item| Node { nonterminal: item.symbol, start: item.start as usize, end: item.end as usize };
        Family { rule: self.production(self.frames[0].choice.production).rule, children: nodes.map(node).collect() }
    }
}

impl Frame {
    /// The same frame, past its choice.
    fn moved_on(self) -> Frame {
        Frame { choice: Choice { split: self.choice.split + 1, ..self.choice }, ..self }
    }
}
