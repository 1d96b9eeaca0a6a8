//! What is right passes, and what has been spoiled is reported.

use super::*;

fn budget() -> Budget {
    Budget::bytes(32 << 20)
}

fn plan(pattern: &str) -> Plan {
    Plan::new(&[pattern], &Config::default()).unwrap()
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
        let kernels = if cfg!(feature = "jit") { kernels } else { "----" };
        assert_eq!(outcomes(pattern, config), format!("PPPPP{kernels}{prefilter}T"), "{pattern}");
    }
    let small = Config { native_size_limit: 1 << 20, ..Config::default() };
    assert_eq!(outcomes("[ab]*a[ab]{40}", &small), "?".repeat(11));
}

#[test]
fn the_prefilter_of_another_pattern_is_reported() {
    for (pattern, other) in [("[a-z]+@zq", "[a-y]+@zq"), ("zq[0-9]", "zq[0-8]"), ("zqx|zq", "zq|zqx")] {
        let (own, other) = (plan(pattern), plan(other));
        let dfa = Searched::new(&own, Goal::Spans, budget()).unwrap();
        assert!(searches::leaps(&own, &dfa, own.prefilter().unwrap()).is_ok(), "{pattern}");
        let verdict = searches::leaps(&own, &dfa, other.prefilter().unwrap());
        assert!(matches!(verdict, Err(Failure::Wrong { text: Some(_), .. })), "{pattern}");
    }
}

#[cfg(feature = "jit")]
#[test]
fn a_kernel_that_is_wrong_on_one_byte_is_reported() {
    // These DFAs are laid out alike, so the code of one runs with the table of the other.
    let (own, other) = (plan("x[b-m]+y"), plan("x[b-l]+y"));
    let [dfa, spoiled] = [&own, &other].map(|plan| Searched::new(plan, Goal::Spans, budget()).unwrap());
    assert_eq!(dfa.dense.table.cells(), spoiled.dense.table.cells());
    for &kernel in Kernel::ALL {
        let mut code = Alone::build(&other, &spoiled.dense, kernel).unwrap();
        let verdict = kernels::scan(&own, &dfa, &mut code, &mut Tally::default());
        assert!(matches!(verdict, Err(Failure::Wrong { text: Some(text), .. }) if text.contains(&b'm')), "{kernel}");
    }
}

#[cfg(feature = "jit")]
#[test]
fn a_kernel_with_one_wrong_transition_is_reported() {
    use kleene_automata::Dfa;
    use kleene_automata::search::Table;

    let plan = plan("abab");
    let dfa = Searched::new(&plan, Goal::Earliest, budget()).unwrap();
    let right = &dfa.minimal().dfa;
    let (a, b) = (dfa.minimal().decoder.at(b"a", 0).0, dfa.minimal().decoder.at(b"b", 0).0);
    // After `aba`, another `a` should still be the first letter of a match, and not the third.
    let (mut next, state): (Vec<u32>, _) =
        (right.states().flat_map(|state| right.row(state)).copied().collect(), right.run(0, [a, b, a]));
    next[state as usize * right.symbols() + a as usize] = right.run(0, [a, b]);
    let mut spoiled = dfa.minimal().clone();
    spoiled.dfa = Dfa::new(right.symbols(), next, right.states().map(|s| right.output(s)).collect(), vec![0]);
    let spoiled = Dense::new(Table::new(spoiled));
    for &kernel in Kernel::ALL {
        let mut code = Alone::build(&plan, &spoiled, kernel).unwrap();
        let verdict = kernels::scan(&plan, &dfa, &mut code, &mut Tally::default());
        assert!(matches!(verdict, Err(Failure::Wrong { text: Some(_), .. })), "{kernel}");
    }
}

#[cfg(feature = "jit")]
#[test]
fn a_captures_kernel_that_saves_elsewhere_is_reported() {
    let (own, other) = (plan("a(b+)cd"), plan("a(b+c)d"));
    let code = other.groups.require(&other).unwrap().require_native(&other).unwrap();
    let verdict = kernels::registers(&own.groups.require(&own).unwrap().dfa, code, budget());
    assert!(matches!(verdict, Err(Failure::Wrong { what, .. }) if what.contains("register")));
}
