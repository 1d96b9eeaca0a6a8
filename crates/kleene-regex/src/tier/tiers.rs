//! Everything that is built for some patterns after their NFA, and the decision to build more.

use std::sync::Arc;
use std::sync::atomic::AtomicI64;

use kleene_automata::search::Goal;

use super::builder::{self, Builder};
use super::dfa::{DfaTiers, Question, Rung};
use super::groups::GroupTiers;
use super::ladder::{Kind, Ladder, Next};
use super::source::{Effort, Schedule, Source, Tier};
use super::stage::Stage;
use crate::config::{Kernel, Tiering};
use crate::cost::{self, Cycles};
use crate::engine::Shift;
use crate::prefilter::Prefilter;
use crate::work::Work;

/// What the threads that search with some patterns share. It is kept in an `Arc`, so that a build can outlive the
/// search that began it.
pub(crate) struct Tiers {
    pub source: Source,
    dfas: [DfaTiers; Question::COUNT],
    pub groups: GroupTiers,
    /// The prefilter for the text that has been seen. It is refused if that text suits none.
    pub(super) studied: Stage<Prefilter>,
    /// How much more the candidates of glances may cost before a sample is taken; the maximum if none ever will be.
    pub(super) work_before_study: AtomicI64,
}

/// Names one ladder to a job that owns the tiers.
#[derive(Clone, Copy)]
enum Subject {
    Dfa(Question),
    Groups,
}

/// What the searches so far justify.
#[derive(Clone, Copy)]
struct Demand {
    work: Cycles,
    /// Whether the input in hand is long enough for the lanes.
    is_long: bool,
}

/// A step of a subset construction does not count following empty moves, which takes longer in a larger NFA. So a brief
/// attempt gets fewer steps: half of them at this many states.
pub(super) const BRIEF_NFA_STATES: usize = 64;

impl Tiers {
    pub fn new(source: Source) -> Arc<Tiers> {
        let (dfas, groups, studied) = (Question::all().map(DfaTiers::new), GroupTiers::default(), Stage::default());
        let work_before_study = AtomicI64::new(source.study_cost());
        Arc::new(Tiers { source, dfas, groups, studied, work_before_study })
    }

    /// The question whose DFA answers `goal`. Questions that have the same DFA share its tiers.
    #[inline(always)]
    pub fn question(&self, goal: Goal, anchored: bool) -> Question {
        let nfa = &self.source.nfa;
        // Where all matches are of one length, the first to end is the leftmost.
        let goal = if goal == Goal::Earliest && nfa.lengths().fixed().is_some() { Goal::Spans } else { goal };
        Question { goal, anchored: anchored && !nfa.is_anchored() }
    }

    #[inline(always)]
    pub fn dfa(&self, question: Question) -> &DfaTiers {
        &self.dfas[question.index()]
    }

    /// The fastest engine that there is for `question`.
    #[inline]
    pub fn rung(&self, question: Question) -> Rung<'_> {
        let dfa = self.dfa(question);
        if matches!(self.source.schedule, Schedule::AtOnce(_)) && dfa.native().is_none() {
            self.complete(dfa);
        }
        dfa.rung()
    }

    /// Whether any code has been generated.
    pub fn is_native(&self) -> bool {
        self.dfas.iter().any(|dfa| dfa.native().is_some()) || self.groups.code().is_some()
    }

    /// With a forced engine, builds all the tiers of `question`, or says why that cannot be done.
    pub fn force(&self, question: Question) -> Result<(), String> {
        let (dfa, source) = (self.dfa(question), &self.source);
        let Schedule::AtOnce(top) = source.schedule else { return Ok(()) };
        self.complete(dfa);
        dfa.require_table(source)?;
        if top == Tier::Native {
            dfa.require_native(source)?;
            if source.config.kernel == Some(Kernel::Lanes) {
                dfa.require_lanes(source).map_err(|why| format!("no lanes: {why}"))?;
            }
        }
        Ok(())
    }

    /// With a forced engine, builds whatever tiers the groups can have.
    pub fn force_groups(&self) {
        if matches!(self.source.schedule, Schedule::AtOnce(_)) {
            self.complete(&self.groups);
        }
    }

    /// Builds all that is pending, and returns when that is done.
    #[inline(never)]
    fn complete(&self, ladder: &(impl Ladder + Sync)) {
        let source = &self.source;
        if ladder.next(source).is_some() {
            // Only code generation needs a large stack.
            let tiering = if source.wants_code() { source.config.tiering } else { Tiering::Inline };
            builder::run_now(tiering, || {
                while ladder.next(source).is_some() {
                    ladder.build_next(source, Effort::Full);
                }
            });
        }
    }

    /// The record for a scratch space to keep of its work on one ladder.
    pub fn new_work(&self) -> Work {
        let bytes_as_work =
            |bytes: usize| Cycles::try_from(bytes).unwrap_or(Cycles::MAX).saturating_mul(cost::TABLE_BYTE);
        match self.source.schedule {
            Schedule::WhenRepaid(_) => {
                Work::checked_after(self.source.config.native_after.map_or(cost::CHECK_INTERVAL, bytes_as_work))
            }
            Schedule::Never | Schedule::AtOnce(_) => Work::unchecked(),
        }
    }

    /// Looks at the tiers of `question` for a search on `running` that is at `at` of `end`, and has the next one built
    /// if that is due.
    #[cold]
    pub fn check(self: &Arc<Self>, question: Question, running: Rung, work: &mut Work, at: usize, end: usize) -> Shift {
        let is_long = end.saturating_sub(at) >= cost::LANES_BREAK_EVEN_BYTES;
        self.climb(Subject::Dfa(question), Demand { work: work.check(at, end), is_long });
        // In this order, a tier that another thread publishes in between is not missed for good.
        let dfa = self.dfa(question);
        let is_complete = dfa.next(&self.source).is_none();
        if dfa.rung().height() > running.height() {
            return Shift::HandOver;
        }
        if is_complete {
            work.stop_checking();
        }
        Shift::Stay
    }

    /// As [`check`](Tiers::check) for the groups, which have no haystack to look ahead in.
    #[cold]
    pub fn check_groups(self: &Arc<Self>, work: &mut Work) {
        self.climb(Subject::Groups, Demand { work: work.check(0, 0), is_long: false });
        if self.groups.next(&self.source).is_none() {
            work.stop_checking();
        }
    }

    fn ladder(&self, subject: Subject) -> &(dyn Ladder + Sync) {
        match subject {
            Subject::Dfa(question) => self.dfa(question),
            Subject::Groups => &self.groups,
        }
    }

    /// Builds what `demand` justifies: here if that is brief, and else wherever the host allows.
    fn climb(self: &Arc<Self>, subject: Subject, demand: Demand) {
        let (source, ladder) = (&self.source, self.ladder(subject));
        if source.config.native_after.is_some() {
            let is_wanted = || ladder.next(source).is_some_and(|next| next.kind != Kind::Lanes || demand.is_long);
            if is_wanted() {
                builder::run_now(source.config.tiering, || {
                    while is_wanted() {
                        ladder.build_next(source, Effort::Full);
                    }
                });
            }
            return;
        }
        let due = |ladder| demand.justifies(ladder, source);
        if let Some(next) = due(ladder).filter(|next| next.kind == Kind::Table && next.attempts.are_none()) {
            let effort = cost::BRIEF / (1 + source.nfa.states().len() / BRIEF_NFA_STATES) as Cycles;
            next.attempts.note(effort);
            // In a very large NFA a single step is not brief.
            if effort >= cost::CHECK_INTERVAL {
                ladder.build_next(source, Effort::UpTo(effort));
            }
        }
        if source.config.tiering != Tiering::Brief
            && due(ladder).is_some()
            && let Some(builder) = Builder::claim()
        {
            let tiers = Arc::clone(self);
            let started = builder.run(source.config.tiering, move || {
                let (source, ladder) = (&tiers.source, tiers.ladder(subject));
                while let Some(next) = demand.justifies(ladder, source) {
                    next.attempts.note(demand.work);
                    ladder.build_next(source, Effort::UpTo(demand.work));
                }
            });
            if !started {
                due(ladder).inspect(|next| next.attempts.note(demand.work));
            }
        }
    }
}

impl Demand {
    /// The next stage of `ladder`, if it is due.
    fn justifies<'l>(self, ladder: &'l dyn Ladder, source: &Source) -> Option<Next<'l>> {
        let next = ladder.next(source)?;
        let is_of_use = next.kind != Kind::Lanes || self.is_long;
        (is_of_use && self.work >= next.cost && next.attempts.allow(self.work)).then_some(next)
    }
}
