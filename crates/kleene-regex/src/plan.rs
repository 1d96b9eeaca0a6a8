//! The planner: which mechanisms serve a pattern, and in what order they are tried.
//!
//! 1. A pattern that is just some strings is found by the prefilter alone.
//! 2. A pattern that must end where the haystack does is matched backwards from there.
//! 3. Everything else runs a DFA, behind the prefilter if there is one. Each question (is there a match, where, on which
//!    lines, of which patterns) has a DFA of its own, since the simpler questions have much smaller ones.
//! 4. A match's start comes from its fixed length, from the DFA's own record, or from a backward scan.
//! 5. Groups are worked out last, over the match alone.
//!
//! Only the NFA is built up front, unless an engine is forced; then only step 3 finds matches.

use std::sync::OnceLock;

use kleene_automata::search::{Goal, Hit, Statistics};
use kleene_automata::text::{Encoding, utf8};
use kleene_automata::{Nfa, thompson};
use kleene_syntax::{Expr, Look, Pattern};
use memchr::memmem;

use crate::cache::{self, Cache, ProgramCache};
use crate::captures::Groups;
use crate::engines::{Interpreted, Lazy, LazyCache, Pike};
use crate::find::{self, Batch, Doomed};
use crate::prefilter::{Gauge, Prefilter, Sieve};
use crate::program::{Allowance, Meter, Program};
use crate::{Config, Engine, Error, Input, Purpose, quick};

/// The DFAs a plan can have: each goal, unanchored and anchored.
pub(crate) const PROGRAMS: usize = 8;

/// How much text is studied, and in how many pieces if it is taken from a long haystack.
const SAMPLE: usize = 16 << 10;
const PIECES: usize = 8;

/// Everything about some patterns that threads share.
pub(crate) struct Plan {
    pub config: Config,
    pub patterns: Vec<Pattern>,
    pub nfa: Nfa,
    pub allowance: Allowance,
    pub groups: Groups,
    /// Whether to match backwards from the end of the haystack.
    pub from_end: bool,
    /// The pattern, if it is just one string. On a short text nothing beats `memmem`.
    pub literal: Option<Box<memmem::Finder<'static>>>,
    programs: [OnceLock<Box<Program>>; PROGRAMS],
    /// The prefilter for text in general, and the one for the text that has been seen.
    prefilter: OnceLock<Option<Prefilter>>,
    studied: OnceLock<Option<Prefilter>>,
    reverse: OnceLock<Nfa>,
}

/// Runs `$body` with `$automaton` as the highest tier that `$program` has reached, and `$refuel` as its way up.
macro_rules! on_best_tier {
    ($plan:expr, $program:expr, $own:expr, $end:expr, |$automaton:ident, $fuel:ident, $refuel:ident| $body:expr) => {{
        let ProgramCache { lazy, meter: Meter { fuel: $fuel, ledger }, native } = $own;
        if let Some((code, dense)) = $program.native().zip($program.dense()) {
            let ($automaton, $fuel) = (&mut code.runner($plan, dense, native), &mut { isize::MAX });
            let $refuel = |_| Some(isize::MAX);
            $body
        } else if let Some(dense) = $program.dense() {
            let $automaton = &mut Interpreted(dense);
            let $refuel = |at| $program.refuel($plan, true, ledger, at, $end);
            $body
        } else {
            let $automaton = &mut Lazy { nfa: &$plan.nfa, cache: cache::lazy(lazy, $plan, $program) };
            let $refuel = |at| $program.refuel($plan, false, ledger, at, $end);
            $body
        }
    }};
}

impl Plan {
    pub fn new<S: AsRef<str>>(patterns: &[S], config: &Config) -> Result<Plan, Error> {
        let patterns = kleene_syntax::parse(patterns, &config.syntax).map_err(Error::Syntax)?;
        let limit = config.size_limit;
        let nfa = thompson(&patterns, &config.syntax, limit).map_err(|_| Error::TooBig { limit })?;
        let plan = Plan::of(patterns, nfa, config.clone());
        for goal in plan.main_goals() {
            let refused = |reason: &String| Error::Unsupported { engine: config.engine, reason: reason.clone() };
            plan.force(plan.program(goal, false).1).map_err(refused)?;
        }
        Ok(plan)
    }

    fn of(patterns: Vec<Pattern>, nfa: Nfa, config: Config) -> Plan {
        let ends = matches!(&patterns[..], [only] if only.expr.requires(Look::End));
        let literal = match &patterns[..] {
            [Pattern { expr: Expr::Literal(bytes), .. }] if config.engine == Engine::Auto && config.prefilter => {
                (bytes.len() <= quick::SHORT).then(|| Box::new(memmem::Finder::new(bytes).into_owned()))
            }
            _ => None,
        };
        Plan {
            literal,
            from_end: config.engine == Engine::Auto && ends && !nfa.is_anchored(),
            allowance: Allowance::new(&config),
            config,
            patterns,
            nfa,
            groups: Groups::default(),
            programs: Default::default(),
            prefilter: OnceLock::new(),
            studied: OnceLock::new(),
            reverse: OnceLock::new(),
        }
    }

    /// The same plan with nothing built beyond the NFA.
    pub fn fresh(&self) -> Plan {
        Plan::of(self.patterns.clone(), self.nfa.clone(), self.config.clone())
    }

    /// The questions that this plan was made for.
    pub fn main_goals(&self) -> impl Iterator<Item = Goal> + use<> {
        let first = if self.config.purpose == Purpose::Set { Goal::All } else { Goal::Spans };
        self.config.syntax.per_line.then_some(Goal::Lines).into_iter().chain([first])
    }

    /// Brings `program` to the tier of the forced engine.
    fn force<'p>(&self, program: &'p Program) -> Result<(), &'p String> {
        match self.config.engine {
            Engine::Dfa => program.require_dense(self).map(drop),
            Engine::Jit => program.require_native(self).map(drop),
            _ => Ok(()),
        }
    }

    /// The DFA for a question, and its index in a thread's cache.
    #[inline]
    pub fn program(&self, goal: Goal, anchored: bool) -> (usize, &Program) {
        let anchored = anchored && !self.nfa.is_anchored();
        let index = 2 * goal as usize + usize::from(anchored);
        let build = || {
            let program = Box::new(Program::new(goal, anchored));
            // The main questions were settled in `new`. Any other has a DFA that is no larger.
            let _ = self.force(&program);
            program
        };
        (index, self.programs[index].get_or_init(build))
    }

    /// The prefilter, if there is one worth running. An anchored search has no use for it.
    #[inline]
    pub fn prefilter(&self) -> Option<&Prefilter> {
        if let Some(Some(studied)) = self.studied.get() {
            return Some(studied);
        }
        let wanted = self.config.prefilter && !self.nfa.is_anchored();
        self.prefilter
            .get_or_init(|| wanted.then(|| Prefilter::new(&self.patterns, &Statistics::default())).flatten())
            .as_ref()
    }

    /// Plans the prefilter once more, from a sample of `text` and the texts after it, when its candidates have cost more
    /// than that does or `text` is vast. A guess at what is rare can be far out: in DNA, or in a log whose every line
    /// has the same words.
    #[inline]
    pub fn study(&self, gauge: &mut Gauge, text: &[u8]) {
        let due = |prefilter: &Prefilter| {
            gauge.spent.max(text.len() / 512) >= self.config.native_after.unwrap_or(prefilter.planning_cost())
        };
        if self.studied.get().is_none() && self.prefilter().is_some_and(due) {
            self.take_sample(gauge, text);
        }
    }

    #[cold]
    fn take_sample(&self, gauge: &mut Gauge, text: &[u8]) {
        let pieces = text.chunks(text.len().div_ceil(PIECES).max(1));
        gauge.sample.extend(pieces.flat_map(|piece| &piece[..piece.len().min(SAMPLE / PIECES)]));
        if gauge.sample.len() >= self.config.native_after.unwrap_or(SAMPLE).min(SAMPLE) {
            // Threads that race here each plan one, and none waits for another.
            let _ = self.studied.set(Prefilter::new(&self.patterns, &Statistics::of(&gauge.sample)));
            *gauge = Gauge::default();
        }
    }

    /// The prefilter, if what it finds are the matches themselves.
    #[inline]
    pub fn strings(&self) -> Option<&Prefilter> {
        self.prefilter().filter(|prefilter| prefilter.is_exact() && self.config.engine == Engine::Auto)
    }

    /// `input` with its bounds moved off the inside of characters where no match can start or end.
    #[inline]
    pub fn narrow<'h>(&self, mut input: Input<'h>) -> Input<'h> {
        if input.start > 0 && self.config.syntax.utf8 {
            input.start = find::char_boundary(&input, input.start);
        }
        if input.end < input.text.len() && self.nfa.decoder().encoding() == Encoding::Chars {
            let enclosing = utf8::enclosing_start(input.text, input.end);
            input.end = enclosing.filter(|&start| start >= input.start).unwrap_or(input.end);
        }
        input
    }

    /// Whether `input` is plainly too short, or in the wrong place, for a match.
    #[inline]
    pub fn rules_out(&self, input: &Input) -> bool {
        input.start + self.nfa.lengths().min.min(isize::MAX as usize) > input.end
            || input.start > 0 && self.nfa.is_anchored()
    }

    /// Adds hits to `batch` until it has some or the input is done. Starts may be left undated.
    #[inline]
    pub fn fill(&self, cache: &mut Cache, goal: Goal, batch: &mut Batch) {
        let input = batch.input;
        if self.from_end && !input.anchored && !input.open {
            return self.fill_from_end(cache, batch);
        }
        self.study(&mut cache.gauge, &input.text[..input.end]);
        if let Some(strings) = self.strings().filter(|_| !input.anchored) {
            strings.find_all(&mut cache.gauge, goal, batch);
            if !batch.hits.is_empty() || batch.progress.done {
                return;
            }
        }
        self.fill_by_engine(cache, goal, batch);
    }

    fn fill_by_engine(&self, cache: &mut Cache, goal: Goal, batch: &mut Batch) {
        let input = batch.input;
        let prefilter = self.prefilter().filter(|_| !input.anchored);
        if self.config.engine == Engine::Nfa {
            let pike = cache.pike.get_or_insert_with(|| Box::new(Pike::new(&self.nfa)));
            return find::simulate(pike, &self.nfa, goal, batch, Sieve::new(prefilter, &mut cache.gauge));
        }
        let (index, program) = self.program(goal, input.anchored);
        let own = &mut **cache.programs[index].get_or_insert_with(|| ProgramCache::new(self));
        while batch.hits.is_empty() && !batch.progress.done {
            // Doomed states only make sense to the tier that found them.
            let on_table = program.dense().is_some();
            if batch.progress.doomed.states.first().is_some_and(|state| (state.len() == 1) != on_table) {
                batch.progress.doomed = Doomed::default();
            }
            let sieve = Sieve::new(prefilter, &mut cache.gauge);
            on_best_tier!(self, program, &mut *own, input.end, |automaton, fuel, refuel| {
                find::drive(automaton, self.nfa.decoder(), batch, sieve, fuel, refuel)
            });
        }
    }

    fn fill_from_end(&self, cache: &mut Cache, batch: &mut Batch) {
        let Batch { input, progress, hits, .. } = batch;
        let start = find::match_start(self.reverse(cache), input.text, progress.at..input.end, false);
        let unreported = progress.last_end.replace(input.end) != Some(input.end);
        hits.extend(start.filter(|_| unreported).map(|start| Hit { start, end: input.end, pattern: 0 }));
        progress.done = true;
    }

    /// Finds the starts that the DFA left undated. No hit starts before `floor`.
    #[inline]
    pub fn date(&self, cache: &mut Cache, text: &[u8], mut floor: usize, hits: &mut [Hit]) {
        // Where an empty match was preferred and passed over, a longer one may start too, and must not be taken for this
        // one. Nothing is lost by leaving `floor` out: the DFA dates a match that starts where its search does.
        let (fixed, gap) = (self.nfa.lengths().fixed(), usize::from(self.nfa.lengths().min == 0));
        for hit in hits {
            if hit.start == Hit::UNDATED {
                let scan = || find::match_start(self.reverse(cache), text, floor + gap..hit.end, false);
                hit.start = fixed.map(|len| hit.end - len).or_else(scan).expect("a match has a start");
            }
            floor = hit.end;
        }
    }

    pub fn reverse<'a>(&'a self, cache: &'a mut Cache) -> Lazy<'a> {
        let nfa = self.reverse.get_or_init(|| self.nfa.reverse());
        let make = || Box::new(LazyCache::new(nfa, Goal::Longest, true, self.config.dfa_size_limit));
        Lazy { nfa, cache: cache.reverse.get_or_insert_with(make) }
    }

    /// Calls `found` with patterns that match, until it returns false.
    pub fn collect_patterns(&self, cache: &mut Cache, input: &Input, mut found: impl FnMut(&[u32]) -> bool) {
        let prefilter = self.prefilter().filter(|_| !input.anchored);
        if self.config.engine == Engine::Nfa {
            let pike = cache.pike.get_or_insert_with(|| Box::new(Pike::new(&self.nfa)));
            let (mut sieve, report) = (Sieve::new(prefilter, &mut cache.gauge), |hit: Hit, _: &[usize]| {
                found(&[hit.pattern as u32]);
            });
            return pike.search(&self.nfa, *input, (Goal::All, 2), sieve.as_mut(), &mut Doomed::default(), report);
        }
        let (index, program) = self.program(Goal::All, input.anchored);
        let own = &mut **cache.programs[index].get_or_insert_with(|| ProgramCache::new(self));
        while !on_best_tier!(self, program, &mut *own, input.end, |automaton, fuel, refuel| {
            let sieve = Sieve::new(prefilter, &mut cache.gauge);
            find::collect_patterns(automaton, self.nfa.decoder(), input, sieve, (fuel, refuel), &mut found)
        }) {}
    }
}
