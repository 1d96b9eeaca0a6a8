//! Goes past sampling: decides that every small regex gets the right minimal DFA, and takes every kernel through every
//! transition.

mod shapes;

use std::collections::BTreeMap;
use std::process::ExitCode;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::time::Instant;

use anyhow::{Result, anyhow, bail, ensure};
use kleene_automata::finite::{Automaton, Letters};
use kleene_automata::search::{Goal, SearchDfa};
use kleene_automata::verify::{self, Specification};
use kleene_automata::{Budget, thompson};
use kleene_regex::verify::Outcome;
use kleene_regex::{Config, syntax};

use self::shapes::{Shape, Shapes};

/// Patterns that between them have every encoding, kind of loop, assertion and prefilter.
const PATTERNS: &[&str] = &[
    r"Sherlock",
    r"(?i)watson|holmes|wat",
    r"[a-z]+ing",
    r"[A-Za-z]{8,13}",
    r"(\w+)\s+(\w+)\s+(\d+)",
    r"\b(\w{5,})\b",
    r#""([^"\\]|\\.)*""#,
    r"([0-9]{1,3})\.([0-9]{1,3})\.[0-9]{1,3}",
    r"(?m)^ *(#|//)(.*)$",
    r"(?mR)^(a|b)*$",
    r"^([a-z]+)=(.*?);",
    r"(a|b)*a(a|b){5}",
    r"(a*?)(a|ab)(c|bcd)?",
    r"(?s)/\*(.*?)\*/",
    r".*[^A-Z]|[A-Z]",
    r"(?i)(привет)|мир+",
    r"(\p{Greek}+)\B\d\z",
    r"(?-u:([\x80-\xFF]+)\x00)",
    r"(?-u:\xFF)\b[a-c]",
    r"[a-z.]{2,6}@(gmx|web)\.de",
];
const KERNELS: [&str; 4] = ["branch", "skip", "lanes", "captures"];
/// After this many failures, more say nothing new.
const MOST_FAILURES: usize = 10;

#[derive(clap::Args)]
pub struct Args {
    /// Check every regex of up to this many nodes. Each one more makes about seven times as many.
    #[arg(long, value_name = "NODES", default_value_t = 8, value_parser = clap::value_parser!(u8).range(1..=16))]
    size: u8,
    /// How many of them, evenly spread, also have their kernels tested.
    #[arg(long, value_name = "N", default_value_t = 100)]
    sample: u64,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let shapes = Shapes::up_to(args.size.into());
    let mut failures = exhaust(&shapes, args.size);
    failures.extend(kernels(PATTERNS, &shapes, args.sample));
    failures.iter().for_each(|failure| println!("FAILED {failure}"));
    println!("{}", if failures.is_empty() { "no failures" } else { "there are failures" });
    Ok(if failures.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Checks the DFAs of every shape, and returns the failures.
fn exhaust(shapes: &Shapes, size: u8) -> Vec<String> {
    let sigma = Letters::new(['a', 'b'].map(Into::into));
    let pass = |what: &str, parts: &str, check: &(dyn Fn(&Shape) -> Result<usize> + Sync)| {
        let (began, proved, states) = (Instant::now(), AtomicU64::new(0), AtomicUsize::new(0));
        let failures = in_parallel(shapes.count(), |number| {
            states.fetch_add(check(&shapes.get(number))?, Relaxed);
            proved.fetch_add(1, Relaxed);
            Ok(())
        });
        let (proved, states, count) = (proved.into_inner(), states.into_inner(), shapes.count());
        println!("{what}: {proved} of the {count} regexes of up to {size} nodes over {parts}");
        println!("  equivalent to their derivatives and minimal; {states} states, {:.1?}", began.elapsed());
        failures
    };
    let mut failures = pass("textbook DFAs", shapes::TEXTBOOK, &|shape| textbook(shape, &sigma));
    failures.extend(pass("search DFAs", shapes::RUST, &|shape| {
        let pattern = shape.rust();
        search(&pattern).map_err(|error| anyhow!("kleene verify '{pattern}': {error}"))
    }));
    failures
}

/// Returns the number of states.
fn textbook(shape: &Shape, sigma: &Letters) -> Result<usize> {
    let (term, budget) = (shape.textbook(), Budget::default());
    let minimal = Automaton::from_term(&term, Some(sigma), budget)?.minimize(budget)?;
    verify::term(&term, &minimal, budget).map_err(|failure| anyhow!("math:{term}: {failure}"))?;
    Ok(minimal.state_count())
}

/// Checks the DFA for the leftmost-first match and that for any match. Returns the number of their states.
fn search(pattern: &str) -> Result<usize> {
    let (config, budget) = (Config::default(), Budget::default());
    let patterns = syntax::parse(&[pattern], &config.syntax)?;
    let nfa = thompson(&patterns, &config.syntax, config.size_limit)?;
    let (specification, mut states) = (Specification::new(&patterns[0].expr, &nfa, budget)?, 0);
    for goal in [Goal::Spans, Goal::Earliest] {
        let search = SearchDfa::build(&nfa, goal, false, budget)?;
        specification.dfa_against_expression(&search)?;
        verify::minimal(&search.dfa, budget)?;
        states += search.dfa.len();
    }
    Ok(states)
}

/// Checks every stage of `listed`, also by line, and of a `sample` of the shapes. Returns the failures.
fn kernels(listed: &[&str], shapes: &Shapes, sample: u64) -> Vec<String> {
    let sample = sample.min(shapes.count());
    // Neighbouring numbers differ in their operators, so the offset keeps a stride from always picking the same ones.
    let stride = shapes.count() / sample.max(1);
    let sampled = (0..sample).map(|index| (shapes.get(index * stride + index * index % stride).rust(), false));
    let both_ways = listed.iter().flat_map(|&pattern| [false, true].map(|by_line| (pattern.to_owned(), by_line)));
    let cases: Vec<(String, bool)> = both_ways.chain(sampled).collect();

    let (began, tested) = (Instant::now(), Mutex::new(BTreeMap::new()));
    let mut failures = in_parallel(cases.len() as u64, |index| {
        let (pattern, by_line) = &cases[index as usize];
        let flag = if *by_line { "--lines " } else { "" };
        let names = stages(pattern, *by_line).map_err(|error| anyhow!("kleene verify {flag}'{pattern}': {error}"))?;
        let mut tested = tested.lock().expect("no thread panics while counting");
        names.into_iter().for_each(|name| *tested.entry(name).or_insert(0) += 1);
        Ok(())
    });
    let tested = tested.into_inner().expect("no thread panics while counting");
    println!("every stage: {} listed patterns, each also by line, and {sample} of those regexes", listed.len());
    let counts: Vec<String> = tested.iter().map(|(name, count)| format!("{name} {count}")).collect();
    println!("  passed their W-method suites: {}; {:.1?}", counts.join(", "), began.elapsed());
    let missed = KERNELS.into_iter().filter(|kernel| !tested.contains_key(kernel));
    failures.extend(missed.map(|kernel| format!("the {kernel} kernel never ran")));
    failures
}

/// The stages of `pattern` that were tested, if all went well.
fn stages(pattern: &str, by_line: bool) -> Result<Vec<&'static str>> {
    let mut config = Config::default();
    (config.syntax.utf8, config.syntax.per_line, config.syntax.multi_line) = (false, by_line, by_line);
    let mut tested = Vec::new();
    for stage in kleene_regex::verify::stages(pattern, &config, Budget::default())? {
        match stage.outcome {
            Outcome::Proved(_) => {}
            Outcome::Tested(_) => tested.push(stage.name),
            Outcome::Skipped(why) => ensure!(!["branch", "skip"].contains(&stage.name), "{}: {why}", stage.name),
            Outcome::Failed(failure) => bail!("{}: {failure}", stage.name),
            Outcome::TooBig(why) => bail!("{}: {why}", stage.name),
        }
    }
    Ok(tested)
}

/// Runs `check` on `0..count` on every core, and returns the first few failures.
fn in_parallel(count: u64, check: impl Fn(u64) -> Result<()> + Sync) -> Vec<String> {
    let (next, failed) = (AtomicU64::new(0), AtomicUsize::new(0));
    let work = || {
        let numbers = std::iter::repeat_with(|| next.fetch_add(1, Relaxed));
        let numbers = numbers.take_while(|&number| number < count && failed.load(Relaxed) < MOST_FAILURES);
        let failures = numbers.filter_map(|number| Some((number, check(number).err()?.to_string())));
        failures.inspect(|_| _ = failed.fetch_add(1, Relaxed)).collect::<Vec<_>>()
    };
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let mut failures: Vec<(u64, String)> = std::thread::scope(|scope| {
        let threads: Vec<_> = (0..cores).map(|_| scope.spawn(work)).collect();
        threads.into_iter().flat_map(|thread| thread.join().expect("a check has panicked")).collect()
    });
    failures.sort();
    failures.into_iter().map(|failure| failure.1).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn small_regexes_and_their_kernels_are_right() {
        let shapes = Shapes::up_to(5);
        assert_eq!(exhaust(&shapes, 5), [""; 0]);
        assert_eq!(kernels(&["(a+)b"], &shapes, 3), [""; 0]);
    }

    #[test]
    fn a_kernel_that_never_ran_is_a_failure() {
        assert_eq!(kernels(&["a*"], &Shapes::up_to(1), 0), ["the captures kernel never ran"]);
    }

    #[test]
    fn the_first_failures_are_kept_in_order() {
        let failures = in_parallel(u64::MAX / 2, |number| if number % 3 == 2 { bail!("{number}") } else { Ok(()) });
        assert_eq!(failures[..3], ["2", "5", "8"]);
    }
}
