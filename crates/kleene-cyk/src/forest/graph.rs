//! The items that lie on some tree, in an order in which values can be computed for them.
//!
//! They are found from the root down. Each marks its splits in a row and a column, a word at a time, and only a new
//! mark leads to a new item. Afterwards the rank of a mark says which item it stands for, so an edge costs two
//! population counts and no memory. All empty spans count as one, at position 0.

use std::ops::Range;

use kleene_automata::Budget;
use kleene_grammar::RuleId;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::Item;
use super::lines::{Lines, Overlap};
use crate::binary::NONE;
use crate::bits::ones;
use crate::meter::Meter;
use crate::{Chart, Result, Stage};

/// The ways in which one production derives an item.
#[derive(Clone, Copy, Debug)]
pub struct Way {
    /// The rule that it completes, or [`NONE`].
    pub rule: RuleId,
    pub children: Children,
}

#[derive(Clone, Copy, Debug)]
pub enum Children {
    /// One way, with up to two children that have the item's span or none; [`NONE`] for the others.
    Beside([u32; 2]),
    /// One way for each split into two shorter spans.
    Split(Overlap),
}

/// An item, and where its ways are.
type Entry = (Item, Range<u32>);

pub struct Graph<'c> {
    pub chart: &'c Chart<'c>,
    budget: Budget,
    /// By length, start and component, so that children come first. An item's place here is its number.
    items: Vec<Entry>,
    ways: Vec<Way>,
    pub root: u32,
    /// For each word of the lines: its marks, and how many come before it.
    marks: Vec<(u64, u32)>,
    /// The item of each mark.
    marked: Vec<u32>,
    edges: u64,
}

/// The values computed so far that an item can depend on.
pub struct Known<'a, V> {
    shorter: &'a [V],
    /// Those of the same span, which are numbered from `first`.
    same: &'a [V],
    first: u32,
}

impl<V> Known<'_, V> {
    #[inline(always)]
    pub fn get(&self, item: u32) -> &V {
        self.shorter.get(item as usize).unwrap_or_else(|| &self.same[(item - self.first) as usize])
    }
}

/// The search from the root, in which items are numbered as they are met.
struct Search<'c> {
    lines: Lines<'c>,
    numbers: FxHashMap<Item, u32>,
    items: Vec<Entry>,
    ways: Vec<Way>,
    marks: Vec<u64>,
    /// The word, bit and item of each mark.
    marked: Vec<(u32, u32, u32)>,
    edges: u64,
}

impl<'c> Graph<'c> {
    pub fn new(chart: &'c Chart<'c>, root: Item, budget: Budget) -> Result<Graph<'c>> {
        let (numbers, lines) = (FxHashMap::default(), Lines::new(chart));
        let mut search =
            Search { lines, numbers, items: vec![], ways: vec![], marks: vec![], marked: vec![], edges: 0 };
        // Items and ways are numbered in 32 bits.
        let limit = Budget { bytes: budget.bytes.min((u32::MAX as usize).saturating_mul(4)), ..budget };
        search.number(root);
        let mut next = 0;
        while next < search.items.len() {
            search.expand(chart, next);
            let held = search.items.len() * 100 + search.ways.len() * 40 + search.marked.len() * 24;
            limit.check(held + 2 * search.lines.bytes(), search.lines.steps + search.edges)?;
            next += 1;
        }
        let Search { items, mut ways, marks, marked, edges, .. } = search;

        let component = &chart.binary().component;
        let key = |(number, (item, _)): (u32, &(Item, _))| {
            (item.end - item.start, item.start, component[item.symbol as usize], number)
        };
        let mut order: Vec<_> = (0..).zip(&items).map(key).collect();
        order.sort_unstable();
        let mut numbers = vec![0; items.len()];
        (0..).zip(&order).for_each(|(number, key)| numbers[key.3 as usize] = number);
        for way in &mut ways {
            if let Children::Beside(children) = &mut way.children {
                *children = children.map(|child| numbers.get(child as usize).copied().unwrap_or(NONE));
            }
        }
        let with_rank =
            |before: &mut u32, word: u64| Some((word, std::mem::replace(before, *before + word.count_ones())));
        let marks: Vec<(u64, u32)> = marks.into_iter().scan(0, with_rank).collect();
        let mut by_rank = vec![0; marked.len()];
        for (word, bit, item) in marked {
            by_rank[rank(marks[word as usize], bit as usize)] = numbers[item as usize];
        }
        let items = order.iter().map(|key| items[key.3 as usize].clone()).collect();
        Ok(Graph { chart, budget, items, ways, root: numbers[0], marks, marked: by_rank, edges })
    }

    pub fn ways(&self, item: u32) -> &[Way] {
        let Range { start, end } = self.items[item as usize].1;
        &self.ways[start as usize..end as usize]
    }

    pub fn is_cyclic(&self, item: u32) -> bool {
        self.chart.binary().is_cyclic[self.items[item as usize].0.symbol as usize]
    }

    pub fn items(&self) -> Range<u32> {
        0..self.items.len() as u32
    }

    pub fn meter(&self) -> Meter {
        Meter::new(self.budget)
    }

    /// Visits the two children at each split, from left to right.
    #[inline(always)]
    pub fn for_each_split(&self, overlap: Overlap, mut visit: impl FnMut(u32, u32)) {
        let line = |at: u32| &self.marks[at as usize..(at + overlap.len) as usize];
        for (&row, &column) in line(overlap.row).iter().zip(line(overlap.column)) {
            for bit in ones(row.0 & column.0) {
                visit(self.marked[rank(row, bit)], self.marked[rank(column, bit)]);
            }
        }
    }

    /// A value for each item. `solve` gets the number of the first item of a group and fills in the group's values. A
    /// group is one item, or if that is cyclic, all that derive each other over its span.
    pub fn evaluate<V: Clone + Default + Send + Sync>(
        &self,
        solve: impl Fn(u32, &Known<V>, &mut [V]) -> Result<()> + Sync,
    ) -> Result<Vec<V>> {
        let component = |(item, _): &(Item, _)| self.chart.binary().component[item.symbol as usize];
        let mut values = vec![V::default(); self.items.len()];
        let mut done = 0;
        for level in self.items.chunk_by(|(a, _), (b, _)| a.end - a.start == b.end - b.start) {
            let (shorter, mut rest) = values.split_at_mut(done);
            let mut spans = Vec::new();
            for span in level.chunk_by(|(a, _), (b, _)| a.start == b.start) {
                spans.push((done as u32, span, rest.split_off_mut(..span.len()).expect("each item has a value")));
                done += span.len();
            }
            let solve_span = |(first, span, values): (u32, &[Entry], &mut [V])| {
                span.chunk_by(|a, b| component(a) == component(b)).try_fold(0, |at, group| {
                    let (same, values) = values.split_at_mut(at);
                    solve(first + at as u32, &Known { shorter, same, first }, &mut values[..group.len()])?;
                    Ok(at + group.len())
                })?;
                Ok(())
            };
            // Waking other threads costs as much as a few thousand edges.
            match level.len() as u64 * self.edges / self.items.len() as u64 > 4096 {
                true => spans.into_par_iter().try_for_each(solve_span)?,
                false => spans.into_iter().try_for_each(solve_span)?,
            }
            self.chart.parser.report(Stage::Forest, done as f64 / self.items.len() as f64);
        }
        Ok(values)
    }
}

#[inline(always)]
fn rank((word, before): (u64, u32), bit: usize) -> usize {
    (before + (word & !(u64::MAX << bit)).count_ones()) as usize
}

impl Search<'_> {
    fn number(&mut self, item: Item) -> u32 {
        let item = if item.start == item.end { Item { start: 0, end: 0, ..item } } else { item };
        *self.numbers.entry(item).or_insert_with(|| {
            self.items.push((item, 0..0));
            self.items.len() as u32 - 1
        })
    }

    /// Finds the ways to derive an item.
    fn expand(&mut self, chart: &Chart, number: usize) {
        let (item @ Item { symbol, start, end }, first) = (self.items[number].0, self.ways.len() as u32);
        if chart.binary().is_terminal(symbol) {
            self.ways.push(Way { rule: NONE, children: Children::Beside([NONE; 2]) });
        }
        for production in &chart.binary().productions[symbol] {
            let ([left, right], rule) = (production.body, production.rule);
            let children =
                |split| [Item { symbol: left, end: split, ..item }, Item { symbol: right, start: split, ..item }];
            let holds = |child: &Item| match child.symbol {
                NONE => child.start == child.end,
                symbol => chart.derives(symbol, child.start as usize, child.end as usize),
            };
            // The empty child is the cheaper one to ask about.
            let [at_start, at_end] = [children(start), children(end)];
            let first_is_empty = at_start.iter().all(holds).then_some(at_start);
            let second_is_empty = (start < end && at_end.iter().rev().all(holds)).then_some(at_end);
            for children in first_is_empty.into_iter().chain(second_is_empty) {
                let children = children.map(|child| if child.symbol == NONE { NONE } else { self.number(child) });
                self.ways.push(Way { rule, children: Children::Beside(children) });
            }
            if let Some(overlap) = (right != NONE).then(|| self.lines.splits([left, right], start, end)).flatten() {
                self.ways.push(Way { rule, children: Children::Split(overlap) });
                self.mark(overlap, children);
            }
        }
        self.items[number].1 = first..self.ways.len() as u32;
    }

    fn mark(&mut self, overlap: Overlap, children: impl Fn(u32) -> [Item; 2]) {
        self.marks.resize(self.lines.words.len(), 0);
        for offset in 0..overlap.len {
            let splits = self.lines.common(overlap, offset);
            self.edges += u64::from(splits.count_ones());
            for (side, word) in [overlap.row + offset, overlap.column + offset].into_iter().enumerate() {
                let new = splits & !self.marks[word as usize];
                self.marks[word as usize] |= new;
                for bit in ones(new).map(|bit| bit as u32) {
                    let item = self.number(children((overlap.first + offset) * 64 + bit)[side]);
                    self.marked.push((word, bit, item));
                }
            }
        }
    }
}
