//! The one list of targets and their checks.

use kleene_grammar_checks::{forms, operations, parser, pushdown, words};
use kleene_machine_checks::{acceleration, constructions, engines, lambda, pcp};

use super::{Check, Draws, Target, announce};
use crate::automata::{decisions, large, laws};
use crate::{Case, Choices, Failure, Setup, Size, Tally, check, formats, on_case, pieces, report};

macro_rules! checks {
    ($($check:path),* $(,)?) => {
        &[$(Check { name: stringify!($check), run: |draws, _| $check(draws).map(drop), explain: None }),*]
    };
}

/// Every target. Each has a binary of its name in `fuzz/`.
pub const TARGETS: &[Target] = &[
    Target {
        name: "regex",
        about: "every engine, kernel and prefilter against the regex crate",
        checks: &[Check {
            name: "check",
            run: |draws, tally| engines_agree(draws, tally).map_err(|(_, failure)| format!("{failure:?}")),
            explain: Some(|draws, tally| {
                engines_agree(draws, tally).map_err(|(case, failure)| report(*case, *failure))
            }),
        }],
    },
    Target {
        name: "pieces",
        about: "streaming, parallel and partial search against one-shot search",
        checks: checks![pieces::check_stream, pieces::check_parallel, pieces::check_partial],
    },
    Target {
        name: "minimize",
        about: "the minimizers and subset constructions against each other and naive ones",
        checks: checks![laws::check_minimizers, laws::check_conversions, large::check_dfa, large::check_nfa],
    },
    Target {
        name: "algebra",
        about: "operations and decisions on automata against their definitions and laws",
        checks: checks![
            laws::check_operations,
            laws::check_morphisms,
            laws::check_laws,
            laws::check_expressions,
            laws::check_terms,
            laws::check_whole_patterns,
            laws::check_matchers,
            laws::check_transducers,
            laws::check_working,
            decisions::check_witnesses,
            decisions::check_traces,
            decisions::check_words,
            decisions::check_pumping,
        ],
    },
    Target {
        name: "grammars",
        about: "grammar transformations, pushdown automata and CYK against naive parsers",
        checks: checks![
            forms::check_sets,
            forms::check_forms,
            forms::check_probabilities,
            operations::check_operations,
            operations::check_intersection,
            operations::check_regular,
            words::check_words,
            words::check_ambiguity,
            words::check_comparison,
            pushdown::check_machine,
            pushdown::check_grammar_machine,
            parser::check_short,
            parser::check_long,
        ],
    },
    Target {
        name: "machines",
        about: "the three Turing machine engines, loop detection and the search against a reference",
        checks: checks![
            engines::check_interpreter,
            engines::check_native,
            engines::check_sweeps,
            engines::check_long_runs,
            engines::check_trace,
            engines::check_determinism,
            engines::check_search,
            engines::check_enumerator,
            acceleration::check_macro,
            acceleration::check_rules,
            acceleration::check_far,
            acceleration::check_cycles,
        ],
    },
    Target {
        name: "constructions",
        about: "constructions on Turing machines against the machines they start from, and the PCP solver",
        checks: checks![
            constructions::check_single_tape,
            constructions::check_determinize,
            constructions::check_boolean,
            constructions::check_encoding,
            constructions::check_to_pcp,
            constructions::check_composition,
            constructions::check_from_automaton,
            pcp::check,
        ],
    },
    Target { name: "lambda", about: "lambda reduction against plain substitution", checks: checks![lambda::check] },
    Target {
        name: "formats",
        about: "every reader and parser on damaged input, and write-then-read",
        checks: checks![
            kleene_format_checks::check_grammar,
            kleene_format_checks::check_pda,
            kleene_format_checks::check_machine,
            formats::check_written,
            formats::check_damaged,
            formats::check_sample,
            formats::check_bytes,
            formats::check_regex,
            formats::check_math,
            formats::check_lambda,
        ],
    },
];

fn engines_agree(draws: &mut Draws, tally: &mut Tally) -> Result<(), (Box<Case>, Box<Failure>)> {
    // A full case takes as long as fifty small ones.
    let (size, setups) = (if draws.one_in(400) { Size::Full } else { Size::Small }, Setup::draw(draws));
    let case = Case::generate_with(draws, size);
    let starting = |setup| announce(&|| format!("{setup}: {case:?}"));
    check(&case, &setups, tally, starting).map_err(|failure| (Box::new(case), failure))
}

/// Targets that fail on purpose, one in each way, to show that the harness reports it.
pub const FAULTY: &[Target] = &[
    Target { name: "faulty-answer", about: "returns an error", checks: checks![Ok::<_, String>, answers_wrongly] },
    Target { name: "faulty-panic", about: "panics", checks: checks![panics] },
    Target { name: "faulty-crash", about: "aborts", checks: checks![crashes] },
    Target { name: "faulty-hang", about: "never ends", checks: checks![hangs] },
];

/// Calls `fault` on lists in which 500 or more comes right after an odd number. The least of them is `[1, 500]`.
fn with_fault(draws: &mut Draws, fault: fn() -> bool) -> Result<(), String> {
    let list: Vec<usize> = (0..draws.below(30)).map(|_| draws.below(1000)).collect();
    let holds = || list.windows(2).all(|pair| pair[0] & 1 == 0 || pair[1] < 500 || fault());
    on_case(|| format!("{list:?}"), holds)?.then_some(()).ok_or_else(|| format!("{list:?}"))
}

fn answers_wrongly(draws: &mut Draws) -> Result<(), String> {
    with_fault(draws, || false)
}

fn panics(draws: &mut Draws) -> Result<(), String> {
    with_fault(draws, || panic!("on purpose"))
}

fn crashes(draws: &mut Draws) -> Result<(), String> {
    with_fault(draws, || std::process::abort())
}

fn hangs(draws: &mut Draws) -> Result<(), String> {
    with_fault(draws, || {
        loop {
            std::thread::park()
        }
    })
}
