//! The questions that can be asked of some patterns.

use std::fmt;
use std::sync::Arc;

use kleene_automata::search::{Goal, Hit, Partial};

use crate::compiled::Compiled;
use crate::config::{Config, Listing};
use crate::engine::{Batch, Progress};
use crate::error::Error;
use crate::explain::{self, Explanation};
use crate::input::{Input, UNSET};
use crate::iter::{Hits, LineEnds};
#[cfg(feature = "parallel")]
use crate::parallel::ParHits;
use crate::plan::{Groups, Plan};
use crate::strategy::{Context, Quick, groups, starts};

/// Some patterns, ready to search with. Matches are leftmost-first; of two patterns that match at one start, the earlier
/// wins.
///
/// Clones share everything. Each search that is running has scratch space of its own, so none waits for another.
#[derive(Clone)]
pub struct Searcher(Arc<Compiled>);

impl Searcher {
    /// Compiles `patterns`, of which there may be any number.
    ///
    /// # Errors
    /// If a pattern is malformed or too large, or the forced engine cannot take it.
    pub fn new<S: AsRef<str>>(patterns: &[S], config: &Config) -> Result<Searcher, Error> {
        Ok(Searcher(Arc::new(Compiled::new(patterns, config)?)))
    }

    /// How it searches, and why.
    #[inline]
    pub fn plan(&self) -> &Plan {
        &self.0.context.plan
    }

    #[inline]
    pub(crate) fn compiled(&self) -> &Compiled {
        &self.0
    }

    #[inline(always)]
    fn context(&self) -> &Context {
        &self.0.context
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
            match self.0.first(input.text, start, goal) {
                Quick::Found(hit) | Quick::Overshot(hit) => return Some(hit.into()),
                Quick::Absent => return None,
                Quick::From(at) => start = at,
            }
        }
        self.first_by_batch(Input { start, ..input }, goal)
    }

    #[inline(never)]
    fn first_by_batch(&self, input: Input, goal: Goal) -> Option<Hit> {
        let (context, input) = (self.context(), &self.context().narrow(input));
        if context.rules_out(input) {
            return None;
        }
        let scratch = &mut *context.scratch();
        let (mut hits, progress) = (std::mem::take(&mut scratch.hits), &mut Progress::new(input));
        hits.clear();
        self.0.fill(scratch, goal, &mut Batch { input, progress, hits: &mut hits, want: 1, utf8: false });
        let mut first = hits.first().copied();
        scratch.hits = hits;
        if goal == Goal::Spans {
            starts::find(context, Some(scratch), input.text, input.start, first.as_mut_slice());
        }
        first
    }

    /// All matches that do not overlap, from left to right. An empty match is not reported where another one ends.
    #[inline(always)]
    pub fn iter<'s, 'h>(&'s self, input: Input<'h>) -> Hits<'s, 'h> {
        Hits::new(&self.0, input, Goal::Spans)
    }

    /// As [`iter`](Searcher::iter) over all of `haystack`, with the work shared among the threads of the current rayon
    /// pool. A few chunks are searched at a time, so memory does not grow with the haystack.
    #[cfg(feature = "parallel")]
    pub fn par_iter<'s, 'h>(&'s self, haystack: &'h [u8]) -> ParHits<'s, 'h> {
        ParHits::new(&self.0, haystack, None)
    }

    /// As [`par_iter`](Searcher::par_iter), in chunks of `chunk` bytes.
    #[cfg(feature = "parallel")]
    pub fn par_iter_by<'s, 'h>(&'s self, haystack: &'h [u8], chunk: usize) -> ParHits<'s, 'h> {
        ParHits::new(&self.0, haystack, Some(chunk))
    }

    /// The offset just past each line of `text` that holds a match.
    ///
    /// # Panics
    /// Unless the patterns were read with `per_line`.
    pub fn line_ends<'s, 'h>(&'s self, text: &'h [u8]) -> LineEnds<'s, 'h> {
        assert!(self.context().config().syntax.per_line, "searching by line needs the per_line option");
        LineEnds(Hits::new(&self.0, Input::new(text), Goal::Lines))
    }

    /// The leftmost-first match, with its groups in `slots`: group `i` runs from slot `2i` to slot `2i + 1`. Without a
    /// match, every slot is [`UNSET`].
    ///
    /// # Panics
    /// If there are fewer than [`slot_count`](Searcher::slot_count) slots.
    #[inline]
    pub fn captures(&self, input: Input, slots: &mut [usize]) -> Option<Hit> {
        let context = self.context();
        // Where the start is given, the tagged DFA finds the match and its groups in one pass.
        let hit = match context.tiers.groups.table().filter(|_| input.anchored || self.is_anchored()) {
            Some(table) => {
                let input = context.narrow(input);
                if context.rules_out(&input) { None } else { groups::run_tagged(context, table, &input, slots) }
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
        match self.plan().groups {
            Groups::Absent => unset(slots),
            _ => groups::resolve(self.context(), &Input::new(haystack).span(hit.start..hit.end), slots),
        }
        (slots[0], slots[1]) = (hit.start, hit.end);
    }

    /// Sets `matched[i]` for each pattern `i` that matches anywhere, and says whether any does.
    ///
    /// # Panics
    /// If there are fewer flags than patterns.
    pub fn which(&self, input: Input, matched: &mut [bool]) -> bool {
        let (context, input) = (self.context(), &self.context().narrow(input));
        let matched = &mut matched[..self.pattern_count()];
        let (mut any, mut missing) = (false, matched.iter().filter(|&&flag| !flag).count());
        if !context.rules_out(input) {
            self.0.strategy.which(context, &mut context.scratch(), input, &mut |patterns| {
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
        kleene_automata::search::partial(self.context().nfa(), text)
    }

    /// How many patterns there are.
    pub fn pattern_count(&self) -> usize {
        self.plan().facts.patterns
    }

    /// Whether every match starts where the haystack does.
    #[inline]
    pub fn is_anchored(&self) -> bool {
        self.plan().facts.anchored_at_start
    }

    /// Two for each group of the pattern with the most.
    #[inline]
    pub fn slot_count(&self) -> usize {
        2 * (self.plan().facts.groups + 1)
    }

    /// The name, if any, of each group of a pattern, group 0 included.
    #[inline]
    pub fn group_names(&self, pattern: usize) -> &[Option<Box<str>>] {
        &self.context().tiers.source.patterns[pattern].group_names
    }

    /// How many groups take part in a match, group 0 included, if that is the same for every match.
    pub fn static_captures_len(&self) -> Option<usize> {
        let (first, rest) = self.context().tiers.source.patterns.split_first()?;
        first.static_groups.filter(|_| rest.iter().all(|pattern| pattern.static_groups == first.static_groups))
    }

    /// Whether any search has generated code by now.
    pub fn is_native(&self) -> bool {
        self.context().tiers.is_native()
    }

    /// The size of each stage, and the plan with its reasons. This builds every stage, apart from this searcher.
    pub fn explain(&self) -> Explanation {
        explain::explain(&self.0.fresh())
    }

    /// The generated kernels as text.
    ///
    /// # Errors
    /// If the patterns cannot be compiled to native code.
    pub fn listing(&self, what: Listing) -> Result<String, Error> {
        explain::listing(&self.0.fresh(), what)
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
        let (patterns, engine) = (self.pattern_count(), self.plan().facts.engine);
        f.debug_struct("Searcher").field("patterns", &patterns).field("engine", &engine).finish_non_exhaustive()
    }
}
