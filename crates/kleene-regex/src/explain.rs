//! The plan, for people.

use kleene_automata::search::Goal;

use crate::engines::Dense;
use crate::native::NativeCaptures;
use crate::plan::Plan;
use crate::{Engine, Error};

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

/// A form in which generated code can be read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Listing {
    /// Cranelift's intermediate representation.
    Clif,
    /// The machine's instructions.
    Asm,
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

pub(crate) fn explain(plan: &Plan) -> Explanation {
    let mut sections = vec![pattern(plan), prefilter(plan)];
    if plan.config.engine != Engine::Nfa {
        sections.extend(plan.main_goals().map(|goal| automaton(plan, goal)));
    }
    sections.extend((plan.nfa.slots() > 2).then(|| groups(plan)));
    sections.push(summary(plan));
    Explanation { sections }
}

pub(crate) fn listing(plan: &Plan, what: Listing) -> Result<String, Error> {
    let refused = |reason: &String| Error::Unsupported { engine: Engine::Jit, reason: reason.clone() };
    let mut parts = Vec::new();
    for goal in plan.main_goals() {
        let program = plan.program(goal, false).1;
        let (dense, native) = (program.require_dense(plan).map_err(refused)?, program.require_native(plan));
        let text = native.map_err(refused)?.listing(plan, dense, what).map_err(|reason| refused(&reason))?;
        parts.push(format!("; {}\n{text}", title(goal)));
    }
    let tagged = (plan.nfa.slots() > 2).then(|| plan.groups.require(plan).ok()).flatten();
    parts.extend(tagged.and_then(|tagged| NativeCaptures::listing(&tagged.dfa, what).ok()));
    Ok(parts.join("\n"))
}

fn title(goal: Goal) -> &'static str {
    match goal {
        Goal::Lines => "DFA for matching lines",
        Goal::All => "DFA for the set",
        _ => "DFA for matches",
    }
}

fn pattern(plan: &Plan) -> Section {
    let (nfa, mut nodes) = (&plan.nfa, 0);
    plan.patterns.iter().for_each(|pattern| pattern.expr.walk(&mut |_| nodes += 1));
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

fn prefilter(plan: &Plan) -> Section {
    let mut section = Section::new("Prefilter");
    match plan.prefilter() {
        Some(prefilter) => {
            section.facts = prefilter.facts();
            section
                .fact("if it does not pay", "it is chosen again from a sample of the text, and paused while in debt");
        }
        None if !plan.config.prefilter => drop(section.fact("none", "turned off")),
        None if plan.nfa.is_anchored() => drop(section.fact("none", "the search is anchored")),
        None => drop(section.fact("none", "no part of every match is rare enough")),
    }
    section
}

fn automaton(plan: &Plan, goal: Goal) -> Section {
    let (program, mut section) = (plan.program(goal, false).1, Section::new(title(goal)));
    let dense = match program.require_dense(plan) {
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
    if matches!(plan.config.engine, Engine::Auto | Engine::Jit) {
        match program.require_native(plan) {
            Ok(native) => section.facts.extend(native.facts(plan, dense)),
            Err(why) => drop(section.fact("native code", format!("none: {why}"))),
        }
    }
    section
}

fn starts(plan: &Plan, dense: &Dense) -> &'static str {
    let search = dense.table.search();
    if plan.nfa.lengths().fixed().is_some() {
        "follow from the fixed length"
    } else if search.dfa.states().all(|state| !search.is_match(state) || search.report(state).dated) {
        "noted on the way"
    } else {
        "noted on the way, or found by a lazy backward scan where a later start can win"
    }
}

fn groups(plan: &Plan) -> Section {
    let mut section = Section::new("Groups");
    section.fact("groups", plan.nfa.slots() / 2 - 1);
    let tagged = match plan.config.engine {
        Engine::Nfa => Err("NFA simulation".into()),
        Engine::Lazy => Err("bounded backtracking".into()),
        _ => plan.groups.require(plan).map_err(|why| format!("bounded backtracking, as {why}")),
    };
    match tagged {
        Err(by) => drop(section.fact("found by", by)),
        Ok(tagged) => {
            let code = tagged.require_native(plan).map(|code| format!("{} bytes", code.bytes()));
            section
                .fact("tagged DFA states", tagged.dfa.dfa.len())
                .fact("extra registers", tagged.dfa.registers - tagged.dfa.slots)
                .fact("captures kernel", code.unwrap_or_else(|why| format!("none: {why}")));
        }
    }
    section
}

fn summary(plan: &Plan) -> Section {
    let search = match plan.config.engine {
        _ if plan.from_end => "backwards from the end of the haystack, where every match ends",
        _ if plan.strings().is_some() => {
            "the prefilter alone, since its strings are the matches; the DFA if it stops paying"
        }
        Engine::Auto => "the lazy DFA, then the table, then native code, each once the bytes scanned repay building it",
        Engine::Jit => "native code",
        Engine::Dfa => "the table",
        Engine::Lazy => "the lazy DFA",
        Engine::Nfa => "NFA simulation",
    };
    let mut section = Section::new("Plan");
    section
        .fact("engine", plan.config.engine)
        .fact("searches with", search)
        .fact(
            "one nearby match",
            if plan.literal.is_some() { "memmem in a short text" } else { "is tried for before any batch is set up" },
        )
        .fact("all matches", "come in batches; after a long overshoot, states known to fail end later searches early")
        .fact("tables and code", format!("{} of {} bytes", plan.allowance.spent(), plan.config.native_size_limit));
    section
}
