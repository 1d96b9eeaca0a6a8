//! Builds the benchmarks in release, with every peer that builds, and runs them.

use std::io::BufRead;
use std::path::PathBuf;
use std::process::{Command, ExitCode, Stdio};

use anyhow::{Context, Result, ensure};

/// The cargo features that each link one rival.
const PEERS: [&str; 3] = ["kleene-benches/gearley", "kleene-benches/pcre2", "kleene-benches/resharp"];

#[derive(clap::Args)]
pub struct Args {
    /// The suites to run [default: all; rebar only with --data].
    #[arg(value_name = "SUITE", value_parser = ["criterion", "programs", "rebar", "engines", "own", "native", "stalls", "costs", "parallel", "grep", "automata", "parsing", "machines"])]
    suites: Vec<String>,
    /// The folder that holds `rebar/` and `corpus/`, or `rebar/` itself.
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Run only the rows whose name this matches.
    #[arg(long, value_name = "REGEX", conflicts_with = "write")]
    filter: Option<String>,
    /// The columns of programs, rebar, engines and own: kleene, kleene-{jit,dfa,lazy,nfa},
    /// kleene-{branch,skip,lanes}, regex, regex-8m, dense, pcre2, resharp, hyperscan.
    #[arg(long, value_name = "A,B")]
    engines: Option<String>,
    /// Fewer and shorter rounds, and less text for programs and grep.
    #[arg(long)]
    quick: bool,
    /// Rewrite the tables and charts in docs/performance/.
    #[arg(long)]
    write: bool,
}

pub fn run(args: &Args) -> Result<ExitCode> {
    let wants = |suite: &str| args.suites.is_empty() || args.suites.iter().any(|s| s == suite);
    let tables: Vec<_> = args.suites.iter().filter(|suite| *suite != "criterion").collect();
    let mut passed = true;
    if args.suites.is_empty() || !tables.is_empty() {
        let mut command = Command::new(build_with_peers(["grep", "automata", "parsing"].into_iter().any(wants))?);
        command.args(tables);
        if ["programs", "rebar", "engines", "own", "native"].into_iter().any(wants) {
            command.arg("--regex-worker").arg(build_regex_worker()?);
        }
        command.args(args.data.iter().flat_map(|dir| ["--data".as_ref(), dir.as_os_str()]));
        command.args(args.filter.iter().map(|filter| format!("--filter={filter}")));
        command.args(args.engines.iter().map(|engines| format!("--engines={engines}")));
        command.args(args.quick.then_some("--quick"));
        if args.write {
            command.arg("--write").arg(crate::root().join("docs/performance"));
        }
        match command.status().context("cannot start kleene-bench")?.code() {
            Some(0) => {}
            Some(1) => passed = false,
            _ => return Ok(ExitCode::from(2)),
        }
    }
    if wants("criterion") {
        let mut command = crate::cargo();
        command.args(["bench", "--workspace", "--bench", "search", "--"]);
        command.args(args.quick.then_some("--quick"));
        // The group keeps a filter that starts with `-` from being read as an option.
        command.args(args.filter.iter().map(|filter| format!("(?:{filter})")));
        passed &= command.status().context("cannot start cargo")?.success();
    }
    Ok(if passed { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

/// Builds `kleene-bench` with as many peers as will build. It reports the others as skipped.
fn build_with_peers(with_cli: bool) -> Result<PathBuf> {
    if let Ok(path) = build(&PEERS, with_cli) {
        return Ok(path);
    }
    eprintln!("the build failed: trying without the peers, then with each alone");
    let bare = build(&[], with_cli)?;
    // A failed build leaves the last good executable in place.
    Ok(PEERS.iter().find_map(|peer| build(&[peer], with_cli).ok()).unwrap_or(bare))
}

/// Selects the whole workspace so that dependencies get the same features, and so are built
/// once, whichever executables are wanted.
fn build(features: &[&str], with_cli: bool) -> Result<PathBuf> {
    let mut command = crate::cargo();
    command.args(["build", "--release", "--workspace", "--bin", "kleene-bench"]);
    if with_cli {
        command.args(["--bin", "kleene"]);
    }
    executable(command.args(["--features", &features.join(",")]), "kleene-bench")
}

/// Selects one package alone. Beside the others, Cargo would give `regex` their features too.
fn build_regex_worker() -> Result<PathBuf> {
    executable(crate::cargo().args(["build", "--release", "--package", "kleene-bench-worker"]), "regex-worker")
}

/// Runs a build, and returns where it put the executable called `name`.
fn executable(command: &mut Command, name: &str) -> Result<PathBuf> {
    command.arg("--message-format=json-render-diagnostics");
    let output = command.stderr(Stdio::inherit()).output().context("cannot start cargo")?;
    ensure!(output.status.success(), "the benchmarks do not build");
    let messages = output.stdout.lines().map_while(Result::ok);
    messages
        .filter_map(|line| serde_json::from_str::<serde_json::Value>(&line).ok())
        .filter(|message| message["target"]["name"] == name)
        .find_map(|message| message["executable"].as_str().map(PathBuf::from))
        .with_context(|| format!("cargo did not say where {name} is"))
}
