//! Cases from seeds, a list of choices or a file, run in a child process.
//!
//! The child prints `@case` before each case, and shrinks a failure itself. If it dies or falls silent, the parent
//! runs that case again with every choice traced, and shrinks a crash with one process for each attempt.

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{env, fs, thread};

use anyhow::{Context, Result};
use kleene_tests::Tally;
use kleene_tests::fuzz::{self, Source, Target};

use super::{Args, Outcome};

/// How long a case that crashed or hung is given to show its choices.
const TRACING_TIME: Duration = Duration::from_secs(5);

/// Runs the cases that `args` name, from the seed `first` unless they name one, and prints any failure.
pub fn fuzz(target: &Target, args: &Args, first: u64, time: Duration) -> Result<Outcome> {
    let input = input(args)?;
    let source = |offset: u64| only_case(args, input.as_deref()).unwrap_or(Source::Seed(first.wrapping_add(offset)));
    let flags = |source: &Source| match &args.replay {
        Some(path) if matches!(source, Source::Bytes(_)) => vec!["--replay".into(), path.into()],
        _ => source.flags().split(' ').map(OsString::from).collect(),
    };
    let start = if let Source::Seed(_) = source(0) {
        eprintln!("fuzzing {} from seed {first} for up to {time:.1?}", target.name);
        let cases = args.cases.unwrap_or(u64::MAX);
        [format!("--seed={first}"), format!("--time={}", time.as_secs_f64()), format!("--cases={cases}")]
            .map(OsString::from)
            .into()
    } else {
        flags(&source(0))
    };
    let run = watch(target, start, args.timeout)?;
    run.lines.iter().for_each(|line| println!("{line}"));
    let last = source(run.cases.saturating_sub(1));
    if let End::Crashed(how) | End::Hung(how) = &run.end {
        let trace = |source: &Source| {
            watch(target, [flags(source), vec!["--trace".into()]].concat(), args.timeout.min(TRACING_TIME))
        };
        let mut traced = trace(&last)?;
        let mut command = format!("cargo xtask fuzz {} {}", target.name, flags(&last).join(" ".as_ref()).display());
        if let End::Crashed(_) = traced.end {
            let case = fuzz::reduce(traced.draws.clone(), target.fixed_choices(), |candidate| {
                trace(&Source::List(candidate))
                    .ok()
                    .filter(|run| matches!(run.end, End::Crashed(_)))
                    .map(|run| run.draws)
            });
            traced = trace(&Source::List(&case)).unwrap_or(traced);
            command = target.command(&case, &last);
        }
        let subject = if traced.subject.is_empty() { Source::List(&traced.draws).flags() } else { traced.subject };
        println!("{} {how}:\n{subject:.4000}\nto repeat: {command}", target.check_of(&last).name);
    }
    let reached: BTreeSet<_> = (0..run.cases).map(|offset| target.check_of(&source(offset)).name).collect();
    Ok(Outcome { cases: Some(run.cases), checks: Some(reached.len()), passed: matches!(run.end, End::Passed) })
}

/// Is the child process.
pub fn work(target: &Target, args: &Args) -> Result<()> {
    fuzz::silence_panics();
    if args.trace {
        fuzz::trace();
    }
    let (input, start, mut tally) = (input(args)?, Instant::now(), Tally::default());
    let only = only_case(args, input.as_deref());
    for offset in 0..if only.is_some() { 1 } else { args.cases.unwrap_or(u64::MAX) } {
        println!("@case");
        let source = only.unwrap_or(Source::Seed(args.seed.unwrap_or(0).wrapping_add(offset)));
        if let Err(report) = target.run(&source, &mut tally) {
            println!("{report}\n@failed");
            return Ok(());
        }
        if start.elapsed() >= args.time {
            break;
        }
    }
    if tally.cases > 0 {
        println!("{tally}");
    }
    println!("@passed");
    Ok(())
}

fn input(args: &Args) -> Result<Option<Vec<u8>>> {
    args.replay
        .as_ref()
        .map(|path| fs::read(path).with_context(|| format!("cannot read {}", path.display())))
        .transpose()
}

fn only_case<'a>(args: &'a Args, input: Option<&'a [u8]>) -> Option<Source<'a>> {
    args.case.as_deref().map(Source::List).or(input.map(Source::Bytes))
}

/// What a child process printed, and how it ended.
struct Run {
    cases: u64,
    draws: Vec<usize>,
    subject: String,
    lines: Vec<String>,
    end: End,
}

enum End {
    Passed,
    Failed,
    Crashed(String),
    Hung(String),
}

/// Runs a child to its end, or until it has been silent for `timeout` over a case.
fn watch(target: &Target, flags: Vec<OsString>, timeout: Duration) -> Result<Run> {
    let is_traced = flags.last().is_some_and(|flag| flag == "--trace");
    let mut child = Command::new(env::current_exe()?)
        .args(["fuzz", target.name, "--worker"])
        .args(flags)
        .stdout(Stdio::piped())
        .stderr(if is_traced { Stdio::null() } else { Stdio::inherit() })
        .spawn()
        .context("cannot start the fuzzing process")?;
    let output = BufReader::new(child.stdout.take().context("the fuzzing process has no output")?);
    let (sender, lines) = mpsc::channel();
    thread::spawn(move || output.lines().map_while(Result::ok).try_for_each(|line| sender.send(line)));
    let (mut cases, mut draws, mut subject, mut others, mut end) = (0, Vec::new(), String::new(), Vec::new(), None);
    loop {
        let line = match if cases == 0 { lines.recv().map_err(Into::into) } else { lines.recv_timeout(timeout) } {
            Ok(line) => line,
            Err(RecvTimeoutError::Disconnected) => break,
            Err(RecvTimeoutError::Timeout) => {
                child.kill()?;
                end = Some(End::Hung(format!("gave no answer in {timeout:?}")));
                break;
            }
        };
        match line.split_once(' ').unwrap_or((&line, "")) {
            ("@case", "") => cases += 1,
            ("@draw", choice) => draws.extend(choice.parse::<usize>()),
            ("@subject", text) => subject = text.replace('\0', "\n"),
            ("@passed", "") => end = Some(End::Passed),
            ("@failed", "") => end = Some(End::Failed),
            _ => others.push(line),
        }
    }
    let status = child.wait()?;
    let end = end.unwrap_or_else(|| End::Crashed(format!("crashed ({status})")));
    Ok(Run { cases, draws, subject, lines: others, end })
}
