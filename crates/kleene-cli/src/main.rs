//! The kleene command: arguments and printing. Each verb has its own module.

#![forbid(unsafe_code)]

mod compare;
mod convert;
mod decide;
mod draw;
mod emit;
mod equiv;
mod explain;
mod grep;
mod info;
mod lambda;
mod limits;
mod manual;
mod op;
mod output;
mod parse;
mod pattern;
mod pcp;
mod progress;
mod run;
mod show;
mod source;
mod status;
mod subset;
mod text;
mod threads;
mod units;
mod verify;
mod words;

use std::{ffi::OsString, process::ExitCode};

use clap::{Parser, Subcommand};

const EXAMPLES: &str = r"Examples:
  kleene grep -n 'HTTP/1.1. 5\d\d' samples/access.log
  kleene explain '[a-z]+ing'
  kleene compare '[A-Za-z]{8,13}' samples/prose.txt
  kleene equiv samples/ends-in-ab.txt 're:[ab]*ab'
  kleene convert samples/ends-in-ab.txt --to min --steps
  kleene parse samples/expressions.txt 'a+a*a' --count --trees 2
  kleene run tm:1RB1LB_1LA1RZ

Exit status: 0 yes or done, 1 no, 2 error, 3 a budget ran out.";

/// Searches with regular expressions compiled to native code, and works with automata, grammars and Turing machines.
#[derive(Parser)]
#[command(name = "kleene", version, after_help = EXAMPLES)]
struct Cli {
    #[command(subcommand)]
    verb: Verb,
}

#[derive(Subcommand)]
enum Verb {
    /// Print the lines that match a pattern, with ripgrep's flags and output
    #[command(disable_help_flag = true)]
    Grep {
        #[arg(trailing_var_arg = true, allow_hyphen_values = true)]
        arguments: Vec<OsString>,
    },
    Explain(explain::Args),
    Compare(compare::Args),
    Verify(verify::Args),
    Run(run::Args),
    Parse(parse::Args),
    Info(info::Args),
    Equiv(equiv::Args),
    Subset(subset::Args),
    Op(op::Args),
    Convert(convert::Args),
    Words(words::Args),
    Draw(draw::Args),
    Pcp(pcp::Args),
    Lambda(lambda::Args),
    Manual(manual::Manual),
    Completions(manual::Completions),
}

fn main() -> ExitCode {
    // `grep` reads its own flags, whose order matters, and should not pay for setting up the others.
    let arguments: Vec<OsString> = std::env::args_os().skip(1).collect();
    let verb = match &arguments[..] {
        [verb, rest @ ..] if verb == "grep" => Verb::Grep { arguments: rest.to_vec() },
        [help, verb] if help == "help" && verb == "grep" => Verb::Grep { arguments: vec!["--help".into()] },
        _ => Cli::parse().verb,
    };
    status::conclude(match verb {
        Verb::Grep { arguments } => grep::run(arguments),
        Verb::Explain(args) => explain::run(&args),
        Verb::Compare(args) => compare::run(&args),
        Verb::Verify(args) => verify::run(&args),
        Verb::Run(args) => run::run(&args),
        Verb::Parse(args) => parse::run(&args),
        Verb::Info(args) => info::run(&args),
        Verb::Equiv(args) => equiv::run(&args),
        Verb::Subset(args) => subset::run(&args),
        Verb::Op(args) => op::run(&args),
        Verb::Convert(args) => convert::run(&args),
        Verb::Words(args) => words::run(&args),
        Verb::Draw(args) => draw::run(&args),
        Verb::Pcp(args) => pcp::run(&args),
        Verb::Lambda(args) => lambda::run(&args),
        Verb::Manual(args) => manual::manual(&args),
        Verb::Completions(args) => manual::completions(&args),
    })
}
