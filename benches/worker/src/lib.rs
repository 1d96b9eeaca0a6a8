//! The part of Kleene's benchmarks that runs in a timed process.
//!
//! It does not know Kleene, and asks for no feature of `regex` beyond the defaults. Built alone,
//! its `regex-worker` is therefore `regex` as it ships. `kleene-bench` links the same code to time
//! every other engine.
#![forbid(unsafe_code)]

pub mod job;
pub mod matcher;
pub mod programs;
pub mod rival;
pub mod turns;

use anyhow::{Context, Result, bail};

/// The argument that makes a process run [`rival::check_features`] and exit.
pub const CHECK_FLAG: &str = "--check-regex";

/// Does a worker's part with the engines of `E`, if the first argument of the process asks for one.
pub fn serve<E: matcher::Timed>() -> Option<Result<()>> {
    let arguments: Vec<String> = std::env::args_os().skip(1).map(|arg| arg.to_string_lossy().into()).collect();
    match arguments.first()?.as_str() {
        turns::FLAG => Some(turns::serve::<E>()),
        programs::FLAG => Some(serve_program::<E>(&arguments[1..])),
        CHECK_FLAG => Some(rival::check_features()),
        _ => None,
    }
}

/// Runs one program. `arguments` are those after [`programs::FLAG`]; its outcome is printed as JSON.
fn serve_program<E: matcher::Timed>(arguments: &[String]) -> Result<()> {
    let [engine, program, file] = arguments else { bail!("usage: {} ENGINE PROGRAM FILE", programs::FLAG) };
    let log = std::fs::read_to_string(file).with_context(|| format!("cannot read {file}"))?;
    let outcome = engine.parse::<E>()?.run_program(program.parse()?, &log)?;
    println!("{}", serde_json::to_string(&outcome)?);
    Ok(())
}
