//! The plan, and how it follows from the facts.

use super::facts::Facts;
use crate::config::{Engine, Tiering};
use crate::tier::{Schedule, Tier};

/// How some patterns are searched for, and why.
///
/// ```
/// use kleene_regex::{Config, Searcher};
///
/// let searcher = Searcher::new(&[r"\.(?:png|jpe?g)$"], &Config::default())?;
/// assert_eq!(searcher.plan().strategy.choice, "from the end");
/// assert_eq!(searcher.plan().strategy.why, "every match ends where the haystack does");
/// # Ok::<(), kleene_regex::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Plan {
    /// What it was made from.
    pub facts: Facts,
    /// The name of the strategy that finds the matches.
    pub strategy: Reasoned<&'static str>,
    /// The strategies that come before it in the list, each with why it does not apply.
    pub passed_over: Vec<Reasoned<&'static str>>,
    /// When faster engines are built.
    pub schedule: Reasoned<Schedule>,
    /// How a DFA's match gets its start.
    pub starts: Starts,
    /// How a match gets its groups.
    pub groups: Groups,
}

/// A decision with its reason. The wording is for people, and may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Reasoned<T> {
    /// What was decided.
    pub choice: T,
    /// Why.
    pub why: &'static str,
}

/// How a match gets its start, when the DFA has not noted it on the way.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Starts {
    /// Every match has this many bytes.
    FixedLength(usize),
    /// By a DFA of the reversed NFA, from the end of the match.
    BackwardScan,
}

/// How groups are worked out over a match that is known.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Groups {
    /// There are none.
    Absent,
    /// By NFA simulation.
    Simulation,
    /// By a tagged DFA if the schedule has built one; else by a bounded backtracker, or by NFA simulation where the
    /// match is too long for that.
    Fastest,
}

/// A strategy as the planner sees it.
#[derive(Clone, Copy)]
pub(crate) struct Candidate {
    pub name: &'static str,
    pub judge: fn(&Facts) -> Verdict,
}

/// Whether a strategy applies, and why.
pub(crate) enum Verdict {
    Takes(&'static str),
    Declines(&'static str),
}

impl Plan {
    /// # Panics
    /// If every candidate declines.
    pub(crate) fn new(facts: Facts, candidates: impl IntoIterator<Item = Candidate>) -> Plan {
        let mut passed_over = Vec::new();
        let taken = candidates.into_iter().find_map(|Candidate { name: choice, judge }| match judge(&facts) {
            Verdict::Takes(why) => Some(Reasoned { choice, why }),
            Verdict::Declines(why) => {
                passed_over.push(Reasoned { choice, why });
                None
            }
        });
        Plan {
            strategy: taken.expect("the last strategy takes any patterns"),
            passed_over,
            schedule: schedule(&facts),
            starts: facts.lengths.fixed().map_or(Starts::BackwardScan, Starts::FixedLength),
            groups: match facts.engine {
                _ if facts.groups == 0 => Groups::Absent,
                Engine::Nfa => Groups::Simulation,
                _ => Groups::Fastest,
            },
            facts,
        }
    }
}

fn schedule(facts: &Facts) -> Reasoned<Schedule> {
    const FORCED: &str = "the engine is forced";
    let (choice, why) = match facts.engine {
        Engine::Nfa | Engine::Lazy => (Schedule::Never, FORCED),
        Engine::Dfa => (Schedule::AtOnce(Tier::Table), FORCED),
        Engine::Jit => (Schedule::AtOnce(Tier::Native), FORCED),
        Engine::Auto if !facts.can_generate_code => (Schedule::WhenRepaid(Tier::Table), "this build generates no code"),
        Engine::Auto if facts.tiering == Tiering::Brief => {
            (Schedule::WhenRepaid(Tier::Table), "generating code would hold up a search")
        }
        Engine::Auto => (Schedule::WhenRepaid(Tier::Native), "nobody knows yet how much text will follow"),
    };
    Reasoned { choice, why }
}
