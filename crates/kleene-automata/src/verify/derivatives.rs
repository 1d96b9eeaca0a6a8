//! Brzozowski's derivatives: the derivative of a language by a letter is what may follow that letter in its words.
//!
//! The derivatives of an expression are the states of a DFA for it. There are finitely many once unions and intersections
//! are kept as sets. With assertions, whether the empty word matches depends on the *gap* it stands in: the contexts on
//! its two sides. Recursion follows the nesting of the expression, which the parsers bound.

use kleene_syntax::Term;
use rustc_hash::FxHashMap;

use super::Failure;
use super::explore::{Work, explore};
use super::spelling::{Node, Spelled};
use crate::finite::{Automaton, Kind, Letters, Word};
use crate::numbered::Numbered;
use crate::{Budget, Symbol};

/// Decides that `automaton` is the minimal complete DFA of `term` over its own alphabet. Returns the number of pairs of a
/// derivative and a state that words lead to.
///
/// # Errors
/// A shortest word on which the two differ, a state that is not needed, or the limit that was passed.
pub fn term(term: &Term, automaton: &Automaton, budget: Budget) -> Result<usize, Failure> {
    if automaton.kind() != Kind::Dfa || !automaton.is_complete() {
        return Err(Failure::wrong("the automaton is not a complete DFA"));
    }
    let (letters, work) = (automaton.letters(), Work::new(budget));
    let outputs = automaton.states().map(|state| automaton.is_accepting(state).into()).collect();
    let next = automaton.edges().map(|edge| edge.2).collect();
    let dfa = crate::Dfa::new(letters.len(), next, outputs, automaton.starts().to_vec());

    let derivatives = std::cell::RefCell::new(Derivatives::new(&work));
    let start = derivatives.borrow_mut().of_term(term, letters);
    let pairs = explore(
        [(start, dfa.starts()[0])],
        letters.len(),
        &work,
        |&(re, state), letter| (derivatives.borrow_mut().derive(re, 0, letter), dfa.next(state, letter)),
        |&(re, state)| match (derivatives.borrow().is_nullable(re, 0), dfa.output(state) != 0) {
            (true, false) => Some("the DFA rejects a word of the expression"),
            (false, true) => Some("the DFA accepts a word that is not in the expression"),
            _ => None,
        },
        |_, word| letters.spell(&Word(word.iter().map(|&symbol| letters.get(symbol).least()).collect())).into(),
    )?;
    super::minimal(&dfa, budget).map(|_| pairs)
}

/// The number of an expression.
type Id = u32;
/// A set of gaps, as bits.
type Gaps = u128;

const NOTHING: Id = 0;
const EPSILON: Id = 1;

#[derive(Clone, PartialEq, Eq, Hash)]
enum Re {
    /// The empty word, in these gaps.
    Empty(Gaps),
    /// One of these letters, which are in order.
    Letters(Vec<Symbol>),
    Concat(Id, Id),
    Repeat(Id, u32, Option<u32>),
    Union(Vec<Id>),
    Intersection(Vec<Id>),
    Complement(Id),
}

/// Expressions, each kept once, and their derivatives.
pub(super) struct Derivatives<'m> {
    expressions: Numbered<Re>,
    nullable: Vec<Gaps>,
    known: FxHashMap<(Id, u32, Symbol), Id>,
    work: &'m Work,
}

impl<'m> Derivatives<'m> {
    pub fn new(work: &'m Work) -> Derivatives<'m> {
        let (expressions, known) = (Numbered::new(), FxHashMap::default());
        let mut derivatives = Derivatives { expressions, nullable: Vec::new(), known, work };
        derivatives.add(Re::Empty(0));
        derivatives.add(Re::Empty(Gaps::MAX));
        derivatives
    }

    /// Whether `re` matches the empty word in `gap`.
    pub fn is_nullable(&self, re: Id, gap: u32) -> bool {
        self.nullable[re as usize] >> gap & 1 != 0
    }

    /// The derivative of `re` by `letter`, which follows `gap`; nothing if that is plainly the empty language.
    pub fn follow(&mut self, re: Id, gap: u32, letter: Symbol) -> Option<Id> {
        Some(self.derive(re, gap, letter)).filter(|&derivative| derivative != NOTHING)
    }

    fn derive(&mut self, re: Id, gap: u32, letter: Symbol) -> Id {
        self.work.spend(0, 16);
        if let Some(&known) = self.known.get(&(re, gap, letter)) {
            return known;
        }
        // The caller checks the budget before it trusts the result.
        if self.work.check().is_err() {
            return NOTHING;
        }
        let derive_each = |this: &mut Self, subs: Vec<Id>| -> Vec<Id> {
            subs.into_iter().map(|sub| this.derive(sub, gap, letter)).collect()
        };
        let derivative = match self.expressions.values[re as usize].clone() {
            Re::Empty(_) => NOTHING,
            Re::Letters(letters) => letters.binary_search(&letter).map_or(NOTHING, |_| EPSILON),
            Re::Concat(..) => self.derive_concat(re, gap, letter),
            Re::Repeat(sub, min, max) => {
                // Any number of copies may be spent on the empty word first.
                let min = if self.is_nullable(sub, gap) { 0 } else { min.saturating_sub(1) };
                let (first, rest) = (self.derive(sub, gap, letter), self.repeat(sub, min, max.map(|max| max - 1)));
                self.concat(first, rest)
            }
            Re::Union(subs) => {
                let subs = derive_each(self, subs);
                self.union(subs)
            }
            Re::Intersection(subs) => {
                let subs = derive_each(self, subs);
                self.intersection(subs)
            }
            Re::Complement(sub) => {
                let sub = self.derive(sub, gap, letter);
                self.add(Re::Complement(sub))
            }
        };
        self.work.spend(48, 64);
        self.known.insert((re, gap, letter), derivative);
        derivative
    }

    /// The letter belongs to the first part, or to a later one if all before that are empty.
    fn derive_concat(&mut self, mut re: Id, gap: u32, letter: Symbol) -> Id {
        let mut ways = Vec::new();
        while let Re::Concat(first, rest) = self.expressions.values[re as usize] {
            let derivative = self.derive(first, gap, letter);
            ways.push(self.concat(derivative, rest));
            re = if self.is_nullable(first, gap) { rest } else { NOTHING };
        }
        ways.push(self.derive(re, gap, letter));
        self.union(ways)
    }

    fn of_term(&mut self, term: &Term, letters: &Letters) -> Id {
        let subs: Vec<Id> = term.children().iter().map(|sub| self.of_term(sub, letters)).collect();
        match term {
            Term::Nothing => NOTHING,
            Term::Epsilon => EPSILON,
            Term::Any => self.add(Re::Letters((0..letters.len() as Symbol).collect())),
            Term::Letter(letter) => self.add(Re::Letters(letters.symbols(letter))),
            Term::Union(_) => self.union(subs),
            Term::Concat(_) => self.sequence(&subs),
            Term::Star(_) => self.repeat(subs[0], 0, None),
            Term::Plus(_) => self.repeat(subs[0], 1, None),
            Term::Intersection(_) => self.intersection(subs),
            Term::Complement(_) => self.add(Re::Complement(subs[0])),
        }
    }

    pub fn of_pattern(&mut self, pattern: &Spelled) -> Id {
        let mut ids: Vec<Id> = Vec::new();
        for node in &pattern.nodes {
            let of = |subs: &[u32]| -> Vec<Id> { subs.iter().map(|&sub| ids[sub as usize]).collect() };
            let id = match *node {
                Node::Set(set) => self.add(Re::Letters(pattern.sets[set as usize].clone())),
                Node::Look(look) => {
                    let gaps = (0..pattern.gaps()).filter(|&gap| pattern.holds(look, gap));
                    self.add(Re::Empty(gaps.map(|gap| 1 << gap).sum()))
                }
                Node::Concat(ref subs) => self.sequence(&of(subs)),
                Node::Union(ref subs) => self.union(of(subs)),
                Node::Repeat { sub, min, max, .. } => self.repeat(ids[sub as usize], min, max),
            };
            ids.push(id);
        }
        ids[ids.len() - 1]
    }

    fn sequence(&mut self, subs: &[Id]) -> Id {
        subs.iter().rev().fold(EPSILON, |rest, &first| self.concat(first, rest))
    }

    fn concat(&mut self, first: Id, rest: Id) -> Id {
        match (first, rest) {
            (NOTHING, _) | (_, NOTHING) => NOTHING,
            (EPSILON, only) | (only, EPSILON) => only,
            _ => self.add(Re::Concat(first, rest)),
        }
    }

    fn repeat(&mut self, sub: Id, min: u32, max: Option<u32>) -> Id {
        if max == Some(0) { EPSILON } else { self.add(Re::Repeat(sub, min, max)) }
    }

    fn union(&mut self, subs: Vec<Id>) -> Id {
        let mut members = self.members(subs, |re| if let Re::Union(inner) = re { Some(inner) } else { None });
        members.retain(|&member| member != NOTHING);
        match members[..] {
            [] => NOTHING,
            [only] => only,
            _ => self.add(Re::Union(members)),
        }
    }

    fn intersection(&mut self, subs: Vec<Id>) -> Id {
        let members = self.members(subs, |re| if let Re::Intersection(inner) = re { Some(inner) } else { None });
        match members[..] {
            [only] | [only @ NOTHING, ..] => only,
            _ => self.add(Re::Intersection(members)),
        }
    }

    /// `subs` as a set, with those that have `inner` members replaced by them.
    fn members(&self, subs: Vec<Id>, inner: impl Fn(&Re) -> Option<&Vec<Id>>) -> Vec<Id> {
        let mut members = Vec::with_capacity(subs.len());
        for sub in subs {
            members.extend(inner(&self.expressions.values[sub as usize]).map_or(&[sub][..], Vec::as_slice));
        }
        self.work.spend(0, 16 * members.len());
        members.sort_unstable();
        members.dedup();
        members
    }

    fn add(&mut self, re: Re) -> Id {
        let of = |sub: &Id| self.nullable[*sub as usize];
        let (nullable, listed) = match &re {
            Re::Empty(gaps) => (*gaps, 0),
            Re::Letters(letters) => (0, letters.len()),
            Re::Concat(first, rest) => (of(first) & of(rest), 0),
            Re::Repeat(_, 0, _) => (Gaps::MAX, 0),
            Re::Repeat(sub, ..) => (of(sub), 0),
            Re::Union(subs) => (subs.iter().fold(0, |gaps, sub| gaps | of(sub)), subs.len()),
            Re::Intersection(subs) => (subs.iter().fold(Gaps::MAX, |gaps, sub| gaps & of(sub)), subs.len()),
            Re::Complement(sub) => (!of(sub), 0),
        };
        let (id, new) = self.expressions.number(re);
        if new {
            self.nullable.push(nullable);
            self.work.spend(Numbered::<Re>::BYTES + 32 + 12 * listed, 128);
        }
        id
    }
}
