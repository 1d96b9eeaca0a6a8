//! What is right passes, and what has been spoiled is reported.

use kleene_automata::Budget;
use kleene_automata::search::Goal;

use super::searched::Searched;
use super::*;
use crate::compiled::Compiled;
use crate::config::Config;
use crate::strategy::Context;
#[cfg(native)]
use {super::texts::Tally, crate::config::Kernel};

fn budget() -> Budget {
    Budget::bytes(32 << 20)
}

fn context(pattern: &str) -> Context {
    Compiled::new(&[pattern], &Config::default()).unwrap().context
}

fn searched(context: &Context, goal: Goal) -> Searched {
    Searched::new(&context.tiers.source, goal, budget()).unwrap()
}

/// A letter for how each stage went.
fn outcomes(pattern: &str, config: &Config) -> String {
    let letter = |stage: Stage| match stage.outcome {
        Outcome::Proved(_) => 'P',
        Outcome::Tested(_) => 'T',
        Outcome::Skipped(_) => '-',
        Outcome::TooBig(_) | Outcome::Failed(Failure::OverBudget(_)) => '?',
        Outcome::Failed(failure) => panic!("{pattern}: {}: {failure}", stage.name),
    };
    stages(pattern, config, budget()).unwrap().into_iter().map(letter).collect()
}

#[test]
fn each_stage_that_applies_is_checked() {
    let mut lines = Config::default();
    (lines.syntax.per_line, lines.syntax.utf8) = (true, false);
    for (pattern, config, kernels, prefilter) in [
        (r"(\w+)@zq\b", &Config::default(), "TTTT", 'T'),
        (r"^(a|é)*", &Config::default(), "TT-T", '-'),
        (r"x*$", &lines, "TTT-", '-'),
    ] {
        let kernels = if cfg!(native) { kernels } else { "----" };
        assert_eq!(outcomes(pattern, config), format!("PPPPP{kernels}{prefilter}T"), "{pattern}");
    }
    let small = Config { native_size_limit: 1 << 20, ..Config::default() };
    assert_eq!(outcomes("[ab]*a[ab]{40}", &small), "?".repeat(11));
}

#[test]
fn the_prefilter_of_another_pattern_is_reported() {
    for (pattern, other) in [("[a-z]+@zq", "[a-y]+@zq"), ("zq[0-9]", "zq[0-8]"), ("zqx|zq", "zq|zqx")] {
        let (own, other) = (context(pattern), context(other));
        let dfa = searched(&own, Goal::Spans);
        assert!(searches::leaps(&own, &dfa, own.tiers.prefilter().unwrap()).is_ok(), "{pattern}");
        let verdict = searches::leaps(&own, &dfa, other.tiers.prefilter().unwrap());
        assert!(matches!(verdict, Err(Failure::Wrong { text: Some(_), .. })), "{pattern}");
    }
}

#[cfg(native)]
#[test]
fn a_kernel_that_is_wrong_on_one_byte_is_reported() {
    // These DFAs are laid out alike, so the code of one runs with the table of the other.
    let (own, other) = (context("x[b-m]+y"), context("x[b-l]+y"));
    let [dfa, spoiled] = [&own, &other].map(|context| searched(context, Goal::Spans));
    assert_eq!(dfa.dense.table.cells(), spoiled.dense.table.cells());
    for &kernel in Kernel::ALL {
        let mut code = kernels::alone(&other, &spoiled.dense, kernel).unwrap();
        let verdict = kernels::scan(&own, &dfa, &mut code, &mut Tally::default());
        assert!(matches!(verdict, Err(Failure::Wrong { text: Some(text), .. }) if text.contains(&b'm')), "{kernel}");
    }
}

#[cfg(native)]
#[test]
fn a_kernel_with_one_wrong_transition_is_reported() {
    use kleene_automata::Dfa;
    use kleene_automata::search::Table;

    let context = context("abab");
    let dfa = searched(&context, Goal::Earliest);
    let right = &dfa.minimal().dfa;
    let (a, b) = (dfa.minimal().decoder.at(b"a", 0).0, dfa.minimal().decoder.at(b"b", 0).0);
    // After `aba`, another `a` should still be the first letter of a match, and not the third.
    let (mut next, state): (Vec<u32>, _) =
        (right.states().flat_map(|state| right.row(state)).copied().collect(), right.run(0, [a, b, a]));
    next[state as usize * right.symbols() + a as usize] = right.run(0, [a, b]);
    let mut spoiled = dfa.minimal().clone();
    spoiled.dfa = Dfa::new(right.symbols(), next, right.states().map(|s| right.output(s)).collect(), vec![0]);
    let spoiled = std::sync::Arc::new(crate::engine::Dense::new(Table::new(spoiled)));
    for &kernel in Kernel::ALL {
        let mut code = kernels::alone(&context, &spoiled, kernel).unwrap();
        let verdict = kernels::scan(&context, &dfa, &mut code, &mut Tally::default());
        assert!(matches!(verdict, Err(Failure::Wrong { text: Some(_), .. })), "{kernel}");
    }
}

#[cfg(native)]
#[test]
fn a_captures_kernel_that_saves_elsewhere_is_reported() {
    let (own, other) = (context("a(b+)cd"), context("a(b+c)d"));
    let code = other.tiers.groups.require_code(&other.tiers.source).unwrap();
    let verdict = kernels::registers(own.tiers.groups.require_table(&own.tiers.source).unwrap(), code, budget());
    assert!(matches!(verdict, Err(Failure::Wrong { what, .. }) if what.contains("register")));
}
