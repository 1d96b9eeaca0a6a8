//! Some patterns made ready to search with: read, planned, and handed to their strategy.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};

use kleene_automata::search::{Goal, Statistics};
use kleene_automata::{Nfa, thompson};
use kleene_syntax::Pattern;

use crate::config::{Config, Purpose};
use crate::cost::{self, Cycles};
use crate::engine::Batch;
use crate::error::Error;
use crate::plan::{Facts, Groups, Starts};
use crate::prefilter::Prefilter;
use crate::strategy::{self, Context, Quick, Scratch, Strategy};
use crate::tier::{Question, Source, Tiers};

/// What the clones of a searcher share.
pub(crate) struct Compiled {
    pub context: Context,
    pub strategy: Box<dyn Strategy>,
    pub lists: Lists,
    /// As [`Strategy::begins_with_glance`].
    begins_with_glance: bool,
}

/// When the matches of a line are asked for together, by [`Strategy::list`].
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lists {
    Never,
    /// Once some have been found close to each other.
    WhenDense,
    /// Then too, and from the start if the strategy [prefers](Strategy::prefers_lists) that.
    WhenPreferred,
}

// Scratch space that a panic may have left half changed is thrown away, and all else is only ever added to.
impl UnwindSafe for Compiled {}
impl RefUnwindSafe for Compiled {}

impl Compiled {
    pub fn new<S: AsRef<str>>(patterns: &[S], config: &Config) -> Result<Compiled, Error> {
        let patterns = kleene_syntax::parse(patterns, &config.syntax).map_err(Error::Syntax)?;
        let limit = config.size_limit;
        let nfa = thompson(&patterns, &config.syntax, limit).map_err(|_| Error::TooBig { limit })?;
        let compiled = Compiled::unprepared(patterns, nfa, config.clone());
        compiled.prepare()?;
        Ok(compiled)
    }

    /// The same patterns with no tier built.
    pub fn fresh(&self) -> Compiled {
        let source = &self.context.tiers.source;
        Compiled::unprepared(source.patterns.clone(), source.nfa.clone(), source.config.clone())
    }

    fn unprepared(patterns: Vec<Pattern>, nfa: Nfa, config: Config) -> Compiled {
        // The plan depends on the prefilter, and for a long list of words choosing one is too long a job for a search.
        let wants_prefilter = config.prefilter && !nfa.is_anchored();
        let prefilter =
            wants_prefilter.then(|| Prefilter::new(&patterns, &config.syntax, &Statistics::default())).flatten();
        let plan = strategy::plan(Facts::new(&patterns, &nfa, prefilter.as_ref(), &config));
        let tiers = Tiers::new(Source::new(patterns, nfa, config, plan.schedule.choice, prefilter));
        let context = Context::new(plan, tiers);
        let (strategy, facts) = (strategy::build(&context), &context.plan.facts);
        let lists = if facts.patterns != 1 || facts.lengths.min == 0 || facts.anchored_at_start {
            Lists::Never
        } else if facts.is_repeated_class || context.tiers.source.prefilter.is_none() {
            Lists::WhenPreferred
        } else {
            Lists::WhenDense
        };
        Compiled { begins_with_glance: strategy.begins_with_glance(), context, strategy, lists }
    }

    /// Builds what must not be left to a search: all the tiers of a forced engine, and the reverse of a large NFA.
    fn prepare(&self) -> Result<(), Error> {
        let Context { tiers, plan, .. } = &self.context;
        let Source { config, nfa, .. } = &tiers.source;
        for goal in self.main_goals() {
            let refused = |reason| Error::Unsupported { engine: config.engine, reason };
            tiers.force(tiers.question(goal, false)).map_err(refused)?;
        }
        // The lesser questions have DFAs that are no larger, so they are only refused a kernel that does not suit them.
        if config.purpose != Purpose::Find {
            let _ = tiers.force(tiers.question(Goal::Earliest, false));
        }
        if config.purpose == Purpose::Lexer {
            let _ = tiers.force(tiers.question(Goal::Spans, true));
        }
        if matches!(config.purpose, Purpose::Regex | Purpose::Lexer) && plan.groups != Groups::Absent {
            tiers.force_groups();
        }
        let reads_backwards = plan.starts == Starts::BackwardScan || plan.facts.anchored_at_end;
        if reads_backwards && cost::REVERSED_STATE * nfa.states().len() as Cycles > cost::BRIEF {
            tiers.dfa(Question::START).nfa(&tiers.source);
        }
        Ok(())
    }

    /// The questions that a forced engine may refuse.
    pub fn main_goals(&self) -> impl Iterator<Item = Goal> + use<> {
        let config = self.context.config();
        let first = if config.purpose == Purpose::Set { Goal::All } else { Goal::Spans };
        config.syntax.per_line.then_some(Goal::Lines).into_iter().chain([first])
    }

    /// As [`Strategy::first`], for any `start`.
    #[inline(always)]
    pub fn first(&self, text: &[u8], start: usize, goal: Goal) -> Quick {
        let Some(rest) = text.get(start..).filter(|rest| rest.len() >= self.context.plan.facts.lengths.min) else {
            return Quick::Absent;
        };
        if self.begins_with_glance && self.context.tiers.rules_out(rest) {
            return Quick::Absent;
        }
        self.strategy.first(&self.context, text, start, goal)
    }

    /// As [`Strategy::fill`].
    #[inline]
    pub fn fill(&self, scratch: &mut Scratch, goal: Goal, batch: &mut Batch) {
        self.strategy.fill(&self.context, scratch, goal, batch);
    }
}

impl fmt::Debug for Compiled {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Compiled").field("strategy", &self.context.plan.strategy.choice).finish_non_exhaustive()
    }
}
