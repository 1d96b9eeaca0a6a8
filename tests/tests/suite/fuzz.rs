//! The list of fuzz targets, and the cases that they once failed on.

use std::fs;
use std::path::Path;

use kleene_regex::{Config, Engine, Searcher};
use kleene_tests::fuzz::{Source, TARGETS, Target};
use kleene_tests::{Setup, Tally, Variant};

fn run(target: &Target, source: Source) {
    target.run(&source, &mut Tally::default()).unwrap_or_else(|report| panic!("\n{report}\n"));
}

#[test]
fn any_bytes_make_a_case() {
    for target in TARGETS {
        let mut tally = Tally::default();
        for input in [&[][..], &[1; 40], &[0xFF; 60], b"a fuzzer starts from anything at all"] {
            target.run(&Source::Bytes(input), &mut tally).unwrap_or_else(|report| panic!("\n{report}\n"));
        }
        assert!(target.name != "regex" || tally.answers > 0);
    }
}

#[test]
fn a_few_seconds_of_the_regex_target_reach_every_strategy_tier_and_kernel() {
    let (target, mut tally) = (Target::named("regex").unwrap(), Tally::default());
    for seed in 0..1500 {
        target.run(&Source::Seed(seed), &mut tally).unwrap_or_else(|report| panic!("\n{report}\n"));
    }
    for setup in Setup::all() {
        let (runs, is_native) = (tally.runs(setup), setup.engine == Engine::Jit || setup.variant == Variant::Switching);
        assert!(runs.checked >= 5 && (!is_native || runs.native >= 5), "{setup}:\n{tally}");
    }
    let expected = 4 + usize::from(Searcher::new(&["a"], &Config::default()).unwrap().plan().facts.has_wide_vectors);
    assert_eq!(tally.strategies.values().filter(|&&cases| cases >= 5).count(), expected, "{:?}", tally.strategies);
}

#[test]
fn every_check_has_a_least_case() {
    for target in TARGETS {
        (0..target.checks.len()).for_each(|check| run(target, Source::List(&[check])));
    }
}

#[test]
fn every_target_has_its_guided_binary() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../fuzz");
    let manifest = fs::read_to_string(folder.join("Cargo.toml")).unwrap();
    assert_eq!(manifest.matches("[[bin]]").count(), TARGETS.len());
    for Target { name, .. } in TARGETS {
        let path = format!("fuzz_targets/{name}.rs");
        assert!(manifest.contains(&format!("name = \"{name}\"\npath = \"{path}\"")), "{name}");
        assert!(fs::read_to_string(folder.join(path)).unwrap().contains(&format!("guided(\"{name}\"")), "{name}");
    }
}

#[test]
fn every_check_of_grammars_and_machines_is_in_a_target() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let mut pending = vec![root.join("grammars/src"), root.join("machines/src")];
    let mut defined = 0;
    while let Some(path) = pending.pop() {
        match fs::read_dir(&path) {
            Ok(entries) => pending.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => {
                let text = fs::read_to_string(&path).unwrap();
                defined += text.lines().filter(|it| it.starts_with("pub fn check") && it.contains("Choices")).count();
            }
        }
    }
    let listed = ["grammars", "machines", "constructions", "lambda"].map(|it| Target::named(it).unwrap().checks.len());
    assert_eq!(listed.iter().sum::<usize>(), defined);
}
