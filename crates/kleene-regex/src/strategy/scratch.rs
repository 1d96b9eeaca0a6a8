//! What one search at a time has to itself, and leaves for the next.

use kleene_automata::Nfa;
use kleene_automata::search::Hit;

use crate::engine::native::NativeScratch;
use crate::engine::{Backtracker, Lazy, LazyCache, Pike};
use crate::pool::Weigh;
use crate::prefilter::Payoff;
use crate::tier::{Question, Tiers};
use crate::work::Work;

/// Scratch space and statistics. Every part is made when first needed.
#[derive(Default)]
pub(crate) struct Scratch {
    pub dfas: DfaScratches,
    pub pike: Option<Box<Pike>>,
    pub groups: Option<Box<GroupScratch>>,
    pub payoff: Payoff,
    /// Text in which the prefilter has cost much, to choose a better one from.
    pub sample: Vec<u8>,
    /// Where hits go that the caller does not keep.
    pub hits: Vec<Hit>,
}

#[derive(Default)]
pub(crate) struct DfaScratches([Option<Box<DfaScratch>>; Question::COUNT]);

/// The part for one DFA.
pub(crate) struct DfaScratch {
    /// Dropped once there is a table.
    pub lazy: Option<LazyCache>,
    pub native: NativeScratch,
    pub work: Work,
}

/// The part for groups.
pub(crate) struct GroupScratch {
    pub backtracker: Backtracker,
    /// The tagged DFA's registers beyond the slots.
    pub spare: Vec<usize>,
    pub work: Work,
}

impl DfaScratches {
    #[inline]
    pub fn of(&mut self, tiers: &Tiers, question: Question) -> &mut DfaScratch {
        let make = || Box::new(DfaScratch { lazy: None, native: NativeScratch::default(), work: tiers.new_work() });
        self.0[question.index()].get_or_insert_with(make)
    }
}

/// The lazy DFA for `question`, whose states are kept in `slot`.
#[inline]
pub(super) fn lazy<'s>(slot: &'s mut Option<LazyCache>, tiers: &'s Tiers, question: Question) -> Lazy<'s> {
    let (nfa, limit) = (tiers.dfa(question).nfa(&tiers.source), tiers.source.config.dfa_size_limit);
    Lazy { nfa, cache: slot.get_or_insert_with(|| LazyCache::new(nfa, question.goal, question.anchored, limit)) }
}

#[inline]
pub(super) fn pike<'s>(slot: &'s mut Option<Box<Pike>>, nfa: &Nfa) -> &'s mut Pike {
    slot.get_or_insert_with(|| Box::new(Pike::new(nfa)))
}

impl Weigh for Scratch {
    fn bytes(&self) -> usize {
        let dfa = |dfa: &DfaScratch| dfa.lazy.as_ref().map_or(0, LazyCache::bytes) + dfa.native.bytes();
        self.dfas.0.iter().flatten().map(|own| dfa(own)).sum::<usize>()
            + self.pike.as_ref().map_or(0, |pike| pike.bytes())
            + self.groups.as_ref().map_or(0, |own| own.backtracker.bytes() + size_of_val(&*own.spare))
            + self.sample.capacity()
            + size_of::<Hit>() * self.hits.capacity()
    }
}
