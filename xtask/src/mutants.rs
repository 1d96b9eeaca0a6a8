//! `cargo xtask mutants`: spoils the core one change at a time with cargo-mutants, and counts what the tests catch.
//!
//! The mutants are made in a copy of the tree, so the checkout is never touched and one build serves them all.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::output;

/// Some of the code, and the tests that answer for it.
struct Area {
    name: &'static str,
    files: &'static [&'static str],
    /// Arguments of `cargo test --package`, cheapest first. A mutant meets only those before the first to catch it.
    judges: &'static [&'static str],
}

const AUTOMATA: &[&str] = &[
    "kleene-automata --lib",
    "kleene-tests --test=memory -- budgets::",
    "kleene-tests --test=automata",
    "kleene-tests --test=suite -- fuzz:: limits:: properties::",
];

const AREAS: &[Area] = &[
    Area {
        name: "determinization",
        files: &["kleene-automata/src/{determinize,subsets,finite/determinize,search/threads}.rs"],
        judges: AUTOMATA,
    },
    Area {
        name: "minimization",
        files: &["kleene-automata/src/{minimize/*,finite/minimize,finite/table_filling}.rs"],
        judges: AUTOMATA,
    },
    Area {
        name: "kernels",
        files: &["kleene-jit/src/{captures,dispatch,emit,escort,lanes,skip,scan/generate}.rs"],
        judges: &[
            "kleene-jit --lib",
            "kleene-regex --lib -- verify::",
            "kleene-tests --test=suite -- guard_pages:: properties::",
        ],
    },
    Area {
        name: "cyk",
        files: &["kleene-cyk/src/{binary,bits,chart,fill,tile}.rs"],
        judges: &[
            "kleene-cyk --lib",
            "kleene-grammar-checks --lib -- parser:: textbook::",
            "kleene-tests --test=memory -- budgets::",
        ],
    },
    Area {
        name: "steppers",
        files: &["kleene-tm/src/{flat/mod,flat/strip,flat/table,accel/blocks}.rs", "kleene-jit/src/machine/steps.rs"],
        judges: &["kleene-tm --lib", "kleene-machine-checks --lib -- engines:: acceleration::"],
    },
];

/// The options of `cargo xtask mutants`.
#[derive(clap::Args)]
pub struct Args {
    /// What to spoil [default: every area].
    #[arg(value_parser = AREAS.iter().map(|area| area.name).collect::<Vec<_>>())]
    areas: Vec<String>,
    /// How many mutants of each area to try, evenly spread over its list.
    #[arg(long, value_name = "N", default_value_t = 24)]
    sample: usize,
    /// Move the sample this far along the list, to get other mutants.
    #[arg(long, value_name = "N", default_value_t = 0)]
    offset: usize,
    /// Try only those of the sample whose names hold this text. May be given again.
    #[arg(long, value_name = "TEXT")]
    only: Vec<String>,
}

/// What became of some mutants. Those that do not compile are in neither field.
#[derive(Default)]
struct Tally {
    caught: usize,
    survivors: Vec<String>,
}

/// Prints the survivors and the counts, and fails if fewer than 90% of the viable mutants were caught.
pub fn run(args: &Args) -> Result<ExitCode> {
    ensure!(
        crate::cargo().args(["mutants", "--version"]).output().is_ok_and(|output| output.status.success()),
        "this needs cargo-mutants: `cargo install --locked cargo-mutants`"
    );
    let tree = copy_tree()?;
    let mut table = format!("{:<17}{:>9}{:>7}{:>8}{:>8}", "area", "mutants", "tried", "viable", "caught");
    let (mut caught, mut viable) = (0, 0);
    for area in AREAS.iter().filter(|area| args.areas.is_empty() || args.areas.iter().any(|name| name == area.name)) {
        let all = String::from_utf8(output(mutants(&tree, area).arg("--list"))?)?;
        let all: Vec<&str> = all.lines().collect();
        let wanted = |name: &&str| args.only.is_empty() || args.only.iter().any(|text| name.contains(text));
        let sample: Vec<String> =
            spread(all.len(), args.sample, args.offset).map(|at| all[at]).filter(wanted).map(str::to_owned).collect();
        let tried = sample.len();
        let mut tally = Tally { caught: 0, survivors: sample };
        for (number, judge) in area.judges.iter().enumerate() {
            try_survivors(&tree, area, judge, &tree.with_file_name(format!("{}-{number}", area.name)), &mut tally)?;
        }
        tally.survivors.iter().for_each(|name| println!("survived: {name}"));
        let compiled = tally.caught + tally.survivors.len();
        table += &format!("\n{:<17}{:>9}{tried:>7}{compiled:>8}{:>8}", area.name, all.len(), tally.caught);
        (caught, viable) = (caught + tally.caught, viable + compiled);
    }
    ensure!(viable > 0, "no mutant was tried that compiles");
    println!("\n{table}\n\n{caught} of {viable} caught: {:.1}%", 100.0 * caught as f64 / viable as f64);
    Ok(if 10 * caught >= 9 * viable { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// The places of `wanted` items out of `len`, at even distances.
fn spread(len: usize, wanted: usize, offset: usize) -> impl Iterator<Item = usize> {
    let count = wanted.min(len);
    (0..count).map(move |i| (i * len / count + offset % len) % len)
}

/// Brings the copy up to date, leaving alone what has not changed so that it is not built again.
fn copy_tree() -> Result<PathBuf> {
    let tree = crate::root().join("target/mutants/tree");
    let list = ["ls-files", "-z", "--cached", "--others", "--exclude-standard"];
    let names = String::from_utf8(output(Command::new("git").current_dir(crate::root()).args(list))?)?;
    let record = tree.with_extension("files");
    for name in fs::read_to_string(&record).unwrap_or_default().split_terminator('\0') {
        if !crate::root().join(name).exists() && tree.join(name).exists() {
            fs::remove_file(tree.join(name)).with_context(|| format!("cannot remove the copy of {name}"))?;
        }
    }
    for name in names.split_terminator('\0') {
        let (Ok(content), copy) = (fs::read(crate::root().join(name)), tree.join(name)) else { continue };
        if fs::read(&copy).ok().as_ref() != Some(&content) {
            fs::create_dir_all(copy.parent().unwrap_or(&tree))?;
            fs::write(&copy, content).with_context(|| format!("cannot write {}", copy.display()))?;
        }
    }
    fs::write(record, names)?;
    Ok(tree)
}

fn cargo_in(tree: &Path) -> Command {
    let mut command = crate::cargo();
    command.current_dir(tree).env("CARGO_TARGET_DIR", tree.join("target")).env("CARGO_PROFILE_DEV_DEBUG", "false");
    command
}

fn mutants(tree: &Path, area: &Area) -> Command {
    let mut command = cargo_in(tree);
    command.args(["mutants", "--workspace", "--no-shuffle", "--colors=never"]);
    // What is handed to `black_box` only warms the cache, and no test could tell.
    command.arg("--skip-calls=black_box");
    command.args(area.files.iter().map(|files| format!("--file=crates/{files}")));
    command
}

/// Runs the tests of `judge` on each survivor, with the logs going to `logs`. A mutant that hangs them is caught.
fn try_survivors(tree: &Path, area: &Area, judge: &str, logs: &Path, tally: &mut Tally) -> Result<()> {
    if tally.survivors.is_empty() {
        return Ok(());
    }
    let [package, target, filter @ ..] = &judge.split(' ').collect::<Vec<_>>()[..] else { unreachable!("{judge}") };
    let test =
        |rest: &[&str]| output(cargo_in(tree).args(["test", "--quiet", "--package", package, target]).args(rest));
    test(&["--no-run"])?;
    let start = Instant::now();
    test(filter).context("the tests fail without any mutant")?;
    let timeout = 4 * start.elapsed().as_secs() + 15;

    let mut command = mutants(tree, area);
    command.args(["--in-place", "--baseline=skip", "--caught", "--unviable", "--test-package", package]);
    command.args([format!("--cargo-arg={target}"), format!("--timeout={timeout}")]).arg("--output").arg(logs);
    command.args(tally.survivors.iter().map(|name| format!("--re=^{}$", kleene::escape(name))));
    let status = command.arg("--").args(filter).status()?;
    // It exits with 2 if a mutant was missed, and 3 if one hung.
    ensure!(matches!(status.code(), Some(0 | 2 | 3)), "cargo-mutants failed ({status})");

    // `--re` lets through every mutant that deletes a field, so only the names that were asked for are counted.
    let list = |name: &str| fs::read_to_string(logs.join("mutants.out").join(name));
    let (caught, unviable) = (list("caught.txt")? + &list("timeout.txt")?, list("unviable.txt")?);
    let holds = |list: &str, name: &str| list.lines().any(|line| line == name);
    tally.caught += tally.survivors.iter().filter(|name| holds(&caught, name)).count();
    tally.survivors.retain(|name| !holds(&caught, name) && !holds(&unviable, name));
    Ok(())
}

#[test]
fn a_sample_is_spread_evenly_and_repeats_nothing() {
    let places = |len, wanted, offset| spread(len, wanted, offset).collect::<Vec<_>>();
    assert_eq!(places(10, 4, 0), [0, 2, 5, 7]);
    assert_eq!(places(10, 4, 3), [3, 5, 8, 0]);
    assert_eq!(places(3, 24, 0), [0, 1, 2]);
    assert_eq!(places(0, 24, 1), [0; 0]);
}
