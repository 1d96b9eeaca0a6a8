//! The grammar with at most two symbols in each body.
//!
//! `A → X Y Z` becomes `A → [XY] Z` and `[XY] → X Y`, and rules that begin alike share their prefixes. A prefix has one
//! production, so the trees of the two grammars correspond one to one. The size is linear in the grammar's.
//!
//! A symbol is a *unit child* of a head if the head derives it alone in one step: by a unit rule, or because the other
//! symbol of the body is nullable. Only the cycles of that relation give a word infinitely many trees.

use kleene_automata::graph::Components;
use kleene_grammar::{Grammar, RuleId, Symbol};
use rustc_hash::FxHashMap;

use crate::lists::Lists;

/// The nonterminals under their own numbers, then the terminals, then the prefixes.
pub type Sym = u32;

/// No symbol, rule, rank or place.
pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub struct Production {
    pub head: Sym,
    /// [`NONE`] fills a body of fewer symbols from the right.
    pub body: [Sym; 2],
    /// The rule that it completes; [`NONE`] if its head is a prefix.
    pub rule: RuleId,
}

impl Production {
    pub fn symbols(&self) -> impl Iterator<Item = Sym> + use<> {
        self.body.into_iter().filter(|&symbol| symbol != NONE)
    }
}

#[derive(Debug)]
pub struct Binary {
    pub symbols: usize,
    pub nonterminals: u32,
    terminals: u32,
    /// By head, without those that derive no word.
    pub productions: Lists<Production>,
    /// For the first of two symbols: the second and the head, in order.
    pub by_left: Lists<(Sym, Sym)>,
    /// The heads that a symbol is a unit child of.
    pub unit_parents: Lists<Sym>,
    /// A nullable symbol has a production whose symbols all have lower ranks. Others have [`NONE`].
    pub empty_rank: Vec<u32>,
    /// The strongly connected component under the unit relation. A child's number is at most its parent's.
    pub component: Vec<u32>,
    pub members: Lists<Sym>,
    /// Whether a symbol derives itself.
    pub is_cyclic: Vec<bool>,
}

impl Binary {
    pub fn new(grammar: &Grammar) -> Binary {
        let (nonterminals, terminals) = (grammar.nonterminals().end, grammar.terminals().len() as u32);
        let (mut all, symbols) = cut(grammar);
        let productive = ranks(symbols, &all, nonterminals..nonterminals + terminals);
        all.retain(|production| production.symbols().all(|symbol| productive[symbol as usize] != NONE));
        let empty_rank = ranks(symbols, &all, 0..0);

        let mut pairs: Vec<_> =
            all.iter().filter(|p| p.body[1] != NONE).map(|p| (p.body[0], (p.body[1], p.head))).collect();
        pairs.sort_unstable();
        let vanishes = |symbol: Sym| symbol == NONE || empty_rank[symbol as usize] != NONE;
        let units = all.iter().flat_map(|&Production { head, body: [left, right], .. }| {
            let alone = [(left, right), (right, left)].into_iter();
            alone.filter(move |&(child, other)| child != NONE && vanishes(other)).map(move |(child, _)| (child, head))
        });
        let unit_parents = Lists::new(symbols, units.clone());
        let mut unit_children = vec![Vec::new(); symbols];
        units.for_each(|(child, head)| unit_children[head as usize].push(child));
        let component: Vec<u32> = Components::new(&unit_children).of.into_iter().map(|of| of as u32).collect();
        let is_cyclic = (0..symbols as Sym).map(|symbol| {
            unit_parents[symbol].iter().any(|&parent| component[parent as usize] == component[symbol as usize])
        });
        Binary {
            symbols,
            nonterminals,
            terminals,
            productions: Lists::new(symbols, all.iter().map(|&production| (production.head, production))),
            by_left: Lists::new(symbols, pairs),
            is_cyclic: is_cyclic.collect(),
            members: Lists::new(symbols, component.iter().copied().zip(0..)),
            unit_parents,
            empty_rank,
            component,
        }
    }

    #[inline(always)]
    pub fn is_terminal(&self, symbol: Sym) -> bool {
        symbol.wrapping_sub(self.nonterminals) < self.terminals
    }

    pub fn is_prefix(&self, symbol: Sym) -> bool {
        symbol >= self.nonterminals + self.terminals
    }

    pub fn is_nullable(&self, symbol: Sym) -> bool {
        self.empty_rank[symbol as usize] != NONE
    }
}

/// The productions, and the number of symbols.
fn cut(grammar: &Grammar) -> (Vec<Production>, usize) {
    let nonterminals = grammar.nonterminals().end;
    let number = |symbol: &Symbol| match *symbol {
        Symbol::Nonterminal(nonterminal) => nonterminal,
        Symbol::Terminal(terminal) => nonterminals + terminal,
    };
    let mut next = nonterminals + grammar.terminals().len() as u32;
    let (mut all, mut prefixes) = (Vec::with_capacity(grammar.rules().len() * 2), FxHashMap::default());
    for (rule, given) in (0..).zip(grammar.rules()) {
        let mut symbols = given.body.iter().map(number);
        let mut body = [symbols.next().unwrap_or(NONE), symbols.next().unwrap_or(NONE)];
        for symbol in symbols {
            let prefix = *prefixes.entry(body).or_insert_with(|| {
                all.push(Production { head: next, body, rule: NONE });
                next += 1;
                next - 1
            });
            body = [prefix, symbol];
        }
        all.push(Production { head: given.head, body, rule });
    }
    (all, next as usize)
}

/// The order in which symbols are found to derive a string of the `given` ones; [`NONE`] for those that do not.
fn ranks(symbols: usize, productions: &[Production], given: std::ops::Range<Sym>) -> Vec<u32> {
    let uses = (0..).zip(productions).flat_map(|(at, production)| production.symbols().map(move |symbol| (symbol, at)));
    let uses: Lists<usize> = Lists::new(symbols, uses);
    let mut waiting: Vec<u8> = productions.iter().map(|production| production.symbols().count() as u8).collect();
    let mut queue: Vec<Sym> = given.chain(productions.iter().filter(|p| p.body[0] == NONE).map(|p| p.head)).collect();
    let (mut ranks, mut rank) = (vec![NONE; symbols], 0);
    while let Some(&symbol) = queue.get(rank) {
        if ranks[symbol as usize] == NONE {
            ranks[symbol as usize] = rank as u32;
            for &at in &uses[symbol] {
                waiting[at] -= 1;
                queue.extend((waiting[at] == 0).then_some(productions[at].head));
            }
        }
        rank += 1;
    }
    ranks
}
