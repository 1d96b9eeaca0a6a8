//! The plan, for people.

use kleene_automata::search::Goal;

use crate::compiled::Compiled;
use crate::config::{Engine, Listing, Tiering};
use crate::engine::Dense;
use crate::engine::native::{Lanes, compile_captures};
use crate::error::Error;
use crate::plan::{Groups, Literals, Plan, Starts};
use crate::tier::{Schedule, Source, Tier, Tiers};

/// What [`Searcher::explain`](crate::Searcher::explain) found. The wording is for people, and may change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Explanation {
    /// One for each stage.
    pub sections: Vec<Section>,
}

/// The facts about one stage.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Section {
    /// The stage.
    pub title: String,
    /// Names and values.
    pub facts: Vec<(String, String)>,
}

impl Section {
    fn new(title: &str) -> Section {
        Section { title: title.into(), facts: Vec::new() }
    }

    fn fact(&mut self, name: &str, value: impl ToString) -> &mut Section {
        self.facts.push((name.into(), value.to_string()));
        self
    }
}

/// Builds every tier of `compiled`, and describes each.
pub(crate) fn explain(compiled: &Compiled) -> Explanation {
    let (plan, tiers) = (&compiled.context.plan, &*compiled.context.tiers);
    let mut sections = vec![pattern(&tiers.source), prefilter(plan, tiers)];
    if plan.facts.engine != Engine::Nfa {
        sections.extend(compiled.main_goals().map(|goal| automaton(plan, tiers, goal)));
    }
    sections.extend((plan.groups != Groups::Absent).then(|| groups(plan, tiers)));
    sections.push(summary(plan, &tiers.source));
    Explanation { sections }
}

pub(crate) fn listing(compiled: &Compiled, what: Listing) -> Result<String, Error> {
    let (tiers, source) = (&compiled.context.tiers, &compiled.context.tiers.source);
    let refused = |reason: &str| Error::Unsupported { engine: Engine::Jit, reason: reason.into() };
    let mut parts = Vec::new();
    for goal in compiled.main_goals() {
        let dfa = tiers.dfa(tiers.question(goal, false));
        let native = dfa.require_native(source).map_err(refused)?;
        let scan = native.listing(what).map_err(|reason| refused(&reason))?;
        parts.push(format!("; {}\n; scan kernel\n{scan}", title(goal)));
        if dfa.require_lanes(source).is_ok()
            && let Ok(lanes) = native.compile_lanes(source.config.native_size_limit, Some(what))
        {
            parts.push(format!("; lanes kernel\n{}", lanes.listing().unwrap_or_default()));
        }
    }
    if compiled.context.plan.groups != Groups::Absent
        && let Ok(tagged) = tiers.groups.require_table(source)
        && let Ok(code) = compile_captures(tagged, Some(what))
    {
        parts.push(format!("; captures kernel\n{}", code.listing().unwrap_or_default()));
    }
    Ok(parts.join("\n"))
}

fn title(goal: Goal) -> &'static str {
    match goal {
        Goal::Lines => "DFA for matching lines",
        Goal::All => "DFA for the set",
        _ => "DFA for matches",
    }
}

fn pattern(source: &Source) -> Section {
    let (nfa, mut nodes) = (&source.nfa, 0);
    source.patterns.iter().for_each(|pattern| pattern.expr.walk(&mut |_| nodes += 1));
    let lengths = match (nfa.lengths().min, nfa.lengths().max) {
        (min, usize::MAX) => format!("{min} bytes or more"),
        (min, max) if min == max => format!("{min} bytes"),
        (min, max) => format!("{min} to {max} bytes"),
    };
    let mut section = Section::new("Pattern");
    section
        .fact("expression nodes", nodes)
        .fact("match length", lengths)
        .fact("reads", nfa.decoder().encoding())
        .fact("symbols", nfa.decoder().alphabet().len())
        .fact("NFA states", nfa.states().len());
    section
}

fn prefilter(plan: &Plan, tiers: &Tiers) -> Section {
    let mut section = Section::new("Prefilter");
    if let Some(prefilter) = tiers.prefilter() {
        section.facts = prefilter.facts();
    }
    match plan.facts.literals {
        Literals::TurnedOff => section.fact("none", "turned off"),
        Literals::Needless => section.fact("none", "the search is anchored"),
        Literals::TooCommon => section.fact("none", "no part of every match is rare enough"),
        Literals::Factor | Literals::Whole => {
            section.fact("if it does not pay", "it is chosen again from a sample of the text, and paused while in debt")
        }
    };
    section
}

fn automaton(plan: &Plan, tiers: &Tiers, goal: Goal) -> Section {
    let (dfa, source, mut section) = (tiers.dfa(tiers.question(goal, false)), &tiers.source, Section::new(title(goal)));
    let dense = match dfa.require_table(source) {
        Ok(dense) => dense,
        Err(why) => {
            section.fact("table", format!("none, so the lazy DFA runs: {why}"));
            return section;
        }
    };
    let search = dense.table.search();
    section
        .fact("subset states", search.states_before_minimizing)
        .fact("minimal states", search.dfa.len())
        .fact("table", format!("{} bytes", dense.bytes()));
    if goal == Goal::Spans {
        section.fact("match starts", starts(plan, dense));
    }
    if !matches!(plan.facts.engine, Engine::Auto | Engine::Jit) {
        return section;
    }
    match dfa.require_native(source) {
        Ok(native) => {
            section.facts.extend(native.facts());
            let runs = "with its table; runs on long inputs while it is the faster";
            let stride = |lanes: &Lanes| if lanes.is_strided() { ", four bytes a step" } else { "" };
            let lanes =
                dfa.require_lanes(source).map(|lanes| format!("{} bytes {runs}{}", lanes.bytes(), stride(lanes)));
            section.fact("lanes kernel", lanes.unwrap_or_else(|why| format!("none: {why}")))
        }
        Err(why) => section.fact("native code", format!("none: {why}")),
    };
    section
}

fn starts(plan: &Plan, dense: &Dense) -> &'static str {
    let search = dense.table.search();
    let always_noted = search.dfa.states().all(|state| !search.is_match(state) || search.report(state).start_known);
    match plan.starts {
        Starts::FixedLength(_) => "follow from the fixed length",
        Starts::BackwardScan if always_noted => "noted on the way",
        Starts::BackwardScan => "noted on the way, or found by a backward scan where a later start can win",
    }
}

fn groups(plan: &Plan, tiers: &Tiers) -> Section {
    let (source, mut section) = (&tiers.source, Section::new("Groups"));
    section.fact("groups", plan.facts.groups);
    let tagged = match (plan.groups, plan.schedule.choice) {
        (Groups::Simulation, _) => Err("NFA simulation".into()),
        (_, Schedule::Never) => Err("bounded backtracking".into()),
        _ => tiers.groups.require_table(source).map_err(|why| format!("bounded backtracking, as {why}")),
    };
    match tagged {
        Err(by) => section.fact("found by", by),
        Ok(tagged) => {
            let code = match plan.schedule.choice.top() {
                Some(Tier::Native) => tiers.groups.require_code(source),
                _ => Err(plan.schedule.why),
            };
            section
                .fact("tagged DFA states", tagged.dfa.len())
                .fact("extra registers", tagged.registers - tagged.slots)
                .fact(
                    "captures kernel",
                    code.map_or_else(|why| format!("none: {why}"), |c| format!("{} bytes", c.bytes())),
                )
        }
    };
    section
}

/// The plan itself.
fn summary(plan: &Plan, source: &Source) -> Section {
    let engines = match plan.schedule.choice {
        Schedule::Never if plan.facts.engine == Engine::Nfa => "NFA simulation",
        Schedule::Never => "the lazy DFA",
        Schedule::AtOnce(Tier::Table) => "the table",
        Schedule::AtOnce(Tier::Native) => "native code",
        Schedule::WhenRepaid(Tier::Table) => "the lazy DFA, then the table once the work done repays building it",
        Schedule::WhenRepaid(Tier::Native) => {
            "the lazy DFA, then the table, then native code, each once the work done repays building it"
        }
    };
    let passed_over: Vec<_> = plan.passed_over.iter().map(|other| format!("{}: {}", other.choice, other.why)).collect();
    let mut section = Section::new("Plan");
    section.fact("engine", plan.facts.engine).fact("strategy", plan.strategy.choice).fact("because", plan.strategy.why);
    if !passed_over.is_empty() {
        section.fact("passed over", passed_over.join("\n"));
    }
    section.fact("searches with", engines).fact("why", plan.schedule.why);
    if let Schedule::WhenRepaid(_) = plan.schedule.choice {
        let place = match plan.facts.tiering {
            Tiering::Background => "run on a short-lived thread, while searches go on",
            Tiering::Brief => "are left out",
            Tiering::Inline => "run in the search that has earned them",
        };
        section.fact("long builds", place);
    }
    section
        .fact("one nearby match", "is tried for before any batch is set up")
        .fact("all matches", "come in batches; after a long overshoot, states known to fail end later searches early")
        .fact("tables and code", format!("{} of {} bytes", source.space.used(), source.config.native_size_limit));
    section
}
