//! `kleene explain`: what becomes of a pattern at each stage, and how it will be searched for.

use std::io::{self, Write};

use kleene_regex::{Engine, Explanation, Kernel, Listing, Searcher};
use serde_json::json;

use crate::{
    pattern::{PatternFlags, failure},
    status::Status,
};

const EXAMPLES: &str = r"Examples:
  kleene explain '[a-z]+ing'
  kleene explain --lines -i 'error|timeout'
  kleene explain --emit asm '\d{3}-\d{4}'

Exit status: 0 done, 2 error, 3 the pattern is over its budget.";

/// Show a pattern's size at each stage, the plan for searching with it, and why
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
pub struct Args {
    /// A regular expression in Rust's syntax
    pattern: String,
    /// Print the generated code instead
    #[arg(long, value_name = "FORM")]
    emit: Option<Emit>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    /// Force an engine: auto, jit, dfa, lazy or nfa
    #[arg(long)]
    engine: Option<Engine>,
    /// Force one of the JIT's kernels: branch, skip or lanes
    #[arg(long, conflicts_with = "engine")]
    kernel: Option<Kernel>,
    /// Plan without literal prefilters
    #[arg(long)]
    no_prefilter: bool,
    #[command(flatten)]
    flags: PatternFlags,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Emit {
    /// Cranelift's intermediate representation
    Clif,
    /// Assembly for this machine
    Asm,
}

pub fn run(args: &Args) -> anyhow::Result<Status> {
    let mut config = args.flags.config();
    config.engine = args.engine.or(args.kernel.map(|_| Engine::Jit)).unwrap_or_default();
    config.kernel = args.kernel;
    config.prefilter = !args.no_prefilter;
    let searcher = Searcher::new(&[&args.pattern], &config).map_err(failure)?;

    let text = match args.emit {
        Some(emit) => {
            let (listing, form) = match emit {
                Emit::Clif => (Listing::Clif, "clif"),
                Emit::Asm => (Listing::Asm, "asm"),
            };
            let code = searcher.listing(listing).map_err(failure)?;
            match args.json {
                true => json!({"pattern": args.pattern, "emit": form, "code": code}).to_string(),
                false => code,
            }
        }
        None if args.json => as_json(&args.pattern, &searcher.explain()),
        None => as_text(&searcher.explain()),
    };
    writeln!(io::stdout(), "{}", text.trim_end())?;
    Ok(Status::Yes)
}

fn as_text(explanation: &Explanation) -> String {
    let facts = explanation.sections.iter().flat_map(|section| &section.facts);
    let width = facts.map(|(name, _)| name.chars().count()).max().unwrap_or(0);
    let hanging = format!("\n{:1$}", "", width + 4);
    let mut text = String::new();
    for section in &explanation.sections {
        text += &format!("{}\n", section.title);
        for (name, value) in &section.facts {
            text += &format!("  {name:width$}  {}\n", value.replace('\n', &hanging));
        }
        text.push('\n');
    }
    text
}

fn as_json(pattern: &str, explanation: &Explanation) -> String {
    let sections = explanation.sections.iter().map(|section| {
        let facts = section.facts.iter().map(|(name, value)| json!({"name": name, "value": value}));
        json!({"title": section.title, "facts": facts.collect::<Vec<_>>()})
    });
    json!({"pattern": pattern, "sections": sections.collect::<Vec<_>>()}).to_string()
}
