//! The questions that can be asked of some patterns.

use std::cell::{RefCell, RefMut};
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

use kleene_automata::search::{Goal, Hit, Partial};
use thread_local::ThreadLocal;

use crate::cache::Cache;
use crate::find::{Batch, Progress};
use crate::plan::Plan;
use crate::quick::{self, Quick};
use crate::{Config, Error, Explanation, Hits, Input, LineEnds, Listing, UNSET};

/// Some patterns, ready to search with. Matches are leftmost-first; of two patterns that match at one start, the earlier
/// wins.
///
/// Clones share everything. Each thread has scratch space of its own, so searches never wait for each other.
#[derive(Clone)]
pub struct Searcher(Arc<Shared>);

struct Shared {
    plan: Plan,
    caches: ThreadLocal<RefCell<Cache>>,
}

// No caller's code runs while a cache is borrowed, so a panic there cannot leave one half changed.
impl UnwindSafe for Searcher {}
impl RefUnwindSafe for Searcher {}

impl Searcher {
    /// Compiles `patterns`, of which there may be any number.
    ///
    /// # Errors
    /// If a pattern is malformed or too large, or the forced engine cannot take it.
    pub fn new<S: AsRef<str>>(patterns: &[S], config: &Config) -> Result<Searcher, Error> {
        Ok(Searcher(Arc::new(Shared { plan: Plan::new(patterns, config)?, caches: ThreadLocal::new() })))
    }

    #[inline]
    pub(crate) fn plan(&self) -> &Plan {
        &self.0.plan
    }

    #[inline]
    pub(crate) fn cache(&self) -> RefMut<'_, Cache> {
        self.0.caches.get_or_default().borrow_mut()
    }

    /// Whether there is a match.
    #[inline]
    pub fn is_match(&self, input: Input) -> bool {
        self.shortest_match(input).is_some()
    }

    /// The end of some match, found as early as the engine can tell that there is one.
    #[inline]
    pub fn shortest_match(&self, input: Input) -> Option<usize> {
        self.first(input, Goal::Earliest).map(|hit| hit.end)
    }

    /// The leftmost-first match.
    #[inline]
    pub fn find(&self, input: Input) -> Option<Hit> {
        self.first(input, Goal::Spans)
    }

    #[inline(always)]
    fn first(&self, input: Input, goal: Goal) -> Option<Hit> {
        let mut start = input.start;
        if input.is_plain() {
            match quick::search(self, input.text, start, goal) {
                Quick::Found(hit) => return Some(hit),
                Quick::Absent => return None,
                Quick::From(at) => start = at,
            }
        }
        self.first_by_batch(Input { start, ..input }, goal)
    }

    #[inline(never)]
    fn first_by_batch(&self, input: Input, goal: Goal) -> Option<Hit> {
        let (plan, input) = (self.plan(), &self.plan().narrow(input));
        if plan.rules_out(input) {
            return None;
        }
        let cache = &mut *self.cache();
        let (mut hits, progress) = (std::mem::take(&mut cache.hits), &mut Progress::new(input));
        hits.clear();
        plan.fill(cache, goal, &mut Batch { input, progress, hits: &mut hits, want: 1, utf8: false });
        let mut first = hits.first().copied();
        cache.hits = hits;
        if goal == Goal::Spans {
            plan.date(cache, input.text, input.start, first.as_mut_slice());
        }
        first
    }

    /// All matches that do not overlap, from left to right. An empty match is not reported where another one ends.
    #[inline]
    pub fn iter<'s, 'h>(&'s self, input: Input<'h>) -> Hits<'s, 'h> {
        Hits::new(self, input, Goal::Spans)
    }

    /// The offset just past each line of `text` that holds a match.
    ///
    /// # Panics
    /// Unless the patterns were read with `per_line`.
    pub fn line_ends<'s, 'h>(&'s self, text: &'h [u8]) -> LineEnds<'s, 'h> {
        assert!(self.plan().config.syntax.per_line, "searching by line needs the per_line option");
        LineEnds(Hits::new(self, Input::new(text), Goal::Lines))
    }

    /// The leftmost-first match, with its groups in `slots`: group `i` runs from slot `2i` to slot `2i + 1`. Without a
    /// match, every slot is [`UNSET`].
    ///
    /// # Panics
    /// If there are fewer than [`slot_count`](Searcher::slot_count) slots.
    #[inline]
    pub fn captures(&self, input: Input, slots: &mut [usize]) -> Option<Hit> {
        let plan = self.plan();
        let hit = match plan.groups.compiled().filter(|_| input.anchored || plan.nfa.is_anchored()) {
            Some(compiled) => {
                let input = plan.narrow(input);
                if plan.rules_out(&input) { None } else { compiled.run(plan, &mut self.cache(), &input, slots) }
            }
            None => self.find(input).inspect(|&hit| self.resolve(input.text, hit, slots)),
        };
        if hit.is_none() {
            unset(slots);
        }
        hit
    }

    /// Puts the groups of `hit`, which a search of `haystack` found, in `slots`.
    ///
    /// # Panics
    /// If there are fewer than [`slot_count`](Searcher::slot_count) slots, or the hit lies outside the haystack.
    #[inline]
    pub fn resolve(&self, haystack: &[u8], hit: Hit, slots: &mut [usize]) {
        let plan = self.plan();
        if plan.nfa.slots() > 2 {
            plan.groups.resolve(plan, &mut self.cache(), &Input::new(haystack).span(hit.start..hit.end), slots);
        } else {
            unset(slots);
        }
        (slots[0], slots[1]) = (hit.start, hit.end);
    }

    /// Sets `matched[i]` for each pattern `i` that matches anywhere, and says whether any does.
    ///
    /// # Panics
    /// If there are fewer flags than patterns.
    pub fn which(&self, input: Input, matched: &mut [bool]) -> bool {
        let (plan, input) = (self.plan(), &self.plan().narrow(input));
        let matched = &mut matched[..self.pattern_count()];
        let (mut any, mut missing) = (false, matched.iter().filter(|&&flag| !flag).count());
        if !plan.rules_out(input) {
            plan.collect_patterns(&mut self.cache(), input, |patterns| {
                any = true;
                for &pattern in patterns {
                    missing -= usize::from(!std::mem::replace(&mut matched[pattern as usize], true));
                }
                missing > 0
            });
        }
        any
    }

    /// Whether some pattern matches all of `text`, or could if more were added.
    pub fn partial(&self, text: &[u8]) -> Partial {
        kleene_automata::search::partial(&self.plan().nfa, text)
    }

    /// How many patterns there are.
    pub fn pattern_count(&self) -> usize {
        self.plan().patterns.len()
    }

    /// Whether every match starts where the haystack does.
    #[inline]
    pub fn is_anchored(&self) -> bool {
        self.plan().nfa.is_anchored()
    }

    /// Two for each group of the pattern with the most.
    #[inline]
    pub fn slot_count(&self) -> usize {
        self.plan().nfa.slots()
    }

    /// The name, if any, of each group of a pattern, group 0 included.
    #[inline]
    pub fn group_names(&self, pattern: usize) -> &[Option<Box<str>>] {
        &self.plan().patterns[pattern].group_names
    }

    /// How many groups take part in a match, group 0 included, if that is the same for every match.
    pub fn static_captures_len(&self) -> Option<usize> {
        let (first, rest) = self.plan().patterns.split_first()?;
        first.static_groups.filter(|_| rest.iter().all(|pattern| pattern.static_groups == first.static_groups))
    }

    /// Whether any search has generated code by now.
    pub fn is_native(&self) -> bool {
        self.plan().allowance.has_code()
    }

    /// The size of each stage, and the plan with its reasons. This builds every stage, apart from this searcher.
    pub fn explain(&self) -> Explanation {
        crate::explain::explain(&self.plan().fresh())
    }

    /// The generated kernels as text.
    ///
    /// # Errors
    /// If the patterns cannot be compiled to native code.
    pub fn listing(&self, what: Listing) -> Result<String, Error> {
        crate::explain::listing(&self.plan().fresh(), what)
    }
}

/// Sets every slot to [`UNSET`], without a call when there are only the two of the whole match.
#[inline]
fn unset(slots: &mut [usize]) {
    match slots {
        [start, end] => (*start, *end) = (UNSET, UNSET),
        _ => slots.fill(UNSET),
    }
}

impl fmt::Debug for Searcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (patterns, engine) = (self.pattern_count(), self.plan().config.engine);
        f.debug_struct("Searcher").field("patterns", &patterns).field("engine", &engine).finish_non_exhaustive()
    }
}
