//! Generated cases through every engine. `cargo xtask fuzz` goes on from where these stop.

use kleene_regex::{Engine, Kernel};
use kleene_tests::{Case, Goal, Seeded, Setup, Tally, Variant, check_seed};

fn run(seeds: impl Iterator<Item = u64>, keep: impl Fn(&Setup) -> bool) -> (Vec<Setup>, Tally) {
    let setups: Vec<Setup> = Setup::all().into_iter().filter(keep).collect();
    let mut tally = Tally::default();
    for seed in seeds {
        check_seed(seed, &setups, &mut tally).unwrap_or_else(|report| panic!("\n{report}\n"));
    }
    println!("{tally}");
    assert!(tally.invalid + tally.too_large < tally.cases / 8, "too few cases are usable:\n{tally}");
    assert!(tally.matches > 20 * tally.cases, "the haystacks hardly match:\n{tally}");
    assert!(tally.overruled.len() < tally.cases / 10, "the oracle is not being asked properly:\n{tally}");
    (setups, tally)
}

/// Asserts that each setup refused at most `percent` of the cases, and that the JIT really made code for the others.
fn assert_taken(setups: &[Setup], tally: &Tally, percent: usize) {
    for &setup in setups {
        let runs = tally.runs(setup);
        assert!(100 * runs.refused <= percent * (runs.checked + runs.refused), "{setup} refuses too much:\n{tally}");
        let native = if setup.engine == Engine::Jit { runs.checked } else { 0 };
        assert!(setup.engine == Engine::Auto || runs.native == native, "{setup} is not that engine:\n{tally}");
    }
}

#[test]
fn interpreters_agree_with_regex() {
    let (setups, tally) = run(0..200, |setup| matches!(setup.engine, Engine::Nfa | Engine::Lazy | Engine::Dfa));
    assert_taken(&setups, &tally, 5);
}

#[test]
fn jit_agrees_with_regex() {
    let (setups, tally) = run(1000..1120, |setup| setup.engine == Engine::Jit && setup.variant == Variant::Plain);
    assert_taken(&setups, &tally, 5);
}

#[test]
fn the_scanning_kernels_agree_with_regex() {
    let (setups, tally) =
        run(2000..2080, |setup| matches!(setup.variant, Variant::Kernel(kernel) if kernel != Kernel::Lanes));
    assert_taken(&setups, &tally, 10);
}

#[test]
fn the_lanes_kernel_agrees_with_regex() {
    // Lanes are not meant for sets, empty matches or anchored patterns. Among the others, refusals must be rare.
    let meant = |&seed: &u64| {
        let case = Case::generate(&mut Seeded::new(seed));
        let moves_on = |pattern: &String| {
            let Ok(tree) = regex_syntax::ParserBuilder::new().utf8(false).build().parse(pattern) else { return false };
            let anchored = tree.properties().look_set_prefix().contains(regex_syntax::hir::Look::Start);
            tree.properties().minimum_len() != Some(0) && !anchored
        };
        case.goal != Goal::Set && case.patterns.iter().all(moves_on)
    };
    let (setups, tally) =
        run((4000..).filter(meant).take(100), |setup| setup.variant == Variant::Kernel(Kernel::Lanes));
    assert_taken(&setups, &tally, 10);
}

#[test]
fn auto_agrees_with_regex_before_and_after_going_native() {
    let (setups, tally) = run(3000..3120, |setup| setup.engine == Engine::Auto);
    assert_taken(&setups, &tally, 0);
    let runs = tally.runs(Setup { engine: Engine::Auto, variant: Variant::Switching, prefilter: false });
    assert!(runs.native > runs.checked / 4 && runs.native < runs.checked, "one side of the switch is missed:\n{tally}");
}
