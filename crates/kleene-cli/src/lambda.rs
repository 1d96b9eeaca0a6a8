//! `kleene lambda`: the normal form of a lambda term.

use std::{io::Write, path::Path};

use anyhow::{Result, anyhow};
use kleene_automata::OverBudget;
use kleene_lambda::{Order, PRELUDE, ParseError, Term};
use serde_json::json;

use crate::{
    limits::{self, Limits},
    output,
    status::{self, OutOfBudget, Place, Status},
    text,
};

const DEFAULT_STEPS: u64 = 100_000_000;
const DEFAULT_TRACED_STEPS: u64 = 1000;

const EXAMPLES: &str = r"Examples:
  kleene lambda '(\x. x y) (\z. z)'
  kleene lambda --trace --order applicative '(λx. x x) ((λy. y) z)'
  kleene lambda 'square = λn. mul n n; square 3'
  kleene lambda --json 'fact 3'

Exit status: 0 a normal form was reached, 2 error, 3 a budget ran out.";

/// Reduce a lambda term to its normal form
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, args_override_self = true)]
#[command(mut_arg("max_steps", |arg| arg.help("The β-steps that it may take [default: 1e8, or 1000 with --trace]")))]
pub struct Args {
    /// The term, after any definitions 'name = term;', or a file that holds it (- is standard input)
    #[arg(required_unless_present = "show_prelude")]
    term: Option<String>,
    /// Which redex to contract first
    #[arg(long, value_enum, default_value = "normal")]
    order: OrderFlag,
    /// Print the term after every step
    #[arg(long)]
    trace: bool,
    /// Leave names such as true, add and Y undefined
    #[arg(long)]
    no_prelude: bool,
    /// Print the definitions of those names
    #[arg(long, exclusive = true)]
    show_prelude: bool,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    limits: Limits,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum OrderFlag {
    /// The leftmost outermost
    Normal,
    /// The leftmost innermost
    Applicative,
}

pub fn run(args: &Args) -> Result<Status> {
    let mut out = output::stdout();
    let Some(argument) = &args.term else {
        out.write_all(PRELUDE.as_bytes())?;
        out.flush()?;
        return Ok(Status::Yes);
    };
    let term = read(argument, args)?;
    let order = match args.order {
        OrderFlag::Normal => Order::Normal,
        OrderFlag::Applicative => Order::Applicative,
    };
    let default = if args.trace { DEFAULT_TRACED_STEPS } else { DEFAULT_STEPS };
    let max_steps = args.limits.max_steps.as_ref().map_or(default, |steps| steps.saturated());
    let budget = args.limits.memory_budget();
    let result = term.normalize(order, max_steps, budget);
    let steps = result.as_ref().map_or_else(|unfinished| unfinished.steps, |normal| normal.steps);

    let mut object = json!({"normal_form": null, "steps": steps.to_string()});
    if args.trace {
        let (mut traced, mut bytes) = (Vec::new(), 0);
        for (step, term) in (0..=steps).zip([Ok(term.clone())].into_iter().chain(term.trace(order, budget))) {
            if args.json {
                traced.push(format!("{:#}", term?));
                bytes += traced.last().map_or(0, String::len);
                budget.check(bytes, 0)?;
            } else {
                writeln!(out, "# {step}: {}", term?)?;
            }
        }
        object["trace"] = traced.into();
    }
    match &result {
        Ok(normal) if args.json => {
            object["normal_form"] = format!("{:#}", normal.term).into();
            (object["numeral"], object["boolean"]) = (normal.term.numeral().into(), normal.term.boolean().into());
        }
        Ok(normal) => {
            let numeral = normal.term.numeral().map(|number| format!("; the numeral {number}"));
            let boolean = normal.term.boolean().map(|value| format!("; the boolean {value}"));
            let meanings: String = numeral.into_iter().chain(boolean).collect();
            writeln!(out, "{}\n# {steps} step{}{meanings}", normal.term, if steps == 1 { "" } else { "s" })?;
        }
        Err(_) => {}
    }
    if args.json {
        writeln!(out, "{object}")?;
    }
    out.flush()?;
    let Err(unfinished) = result else { return Ok(Status::Yes) };
    let advice = match unfinished.over {
        None => "raise the limit with --max-steps".into(),
        Some(OverBudget::Steps(_)) => "the terms are large; allow more work with --max-memory".into(),
        Some(over) => limits::describe(over),
    };
    Err(OutOfBudget(format!("no normal form after {steps} steps: {advice}")).into())
}

fn read(argument: &str, args: &Args) -> Result<Term> {
    let path = Path::new(argument);
    // No term has a / or a . unless it has a λ or a comment.
    let looks_like_path = argument.contains(['/', '.']) && !argument.contains(['\\', 'λ', '#', '(', ' ']);
    let (source, program) = match text::is_stdin(path) || path.is_file() || looks_like_path {
        true => (text::name(path), text::read_lines(path)?),
        false => ("<term>".into(), argument.into()),
    };
    let prelude = if args.no_prelude { "" } else { PRELUDE };
    let term = Term::parse(&program, prelude, args.limits.memory_budget()).map_err(|error| match error {
        ParseError::Syntax { line, column, cause, .. } => {
            let characters = program.lines().nth(line - 1).unwrap_or_default().chars();
            let skipped = column.saturating_sub(60);
            let shown: String =
                characters.skip(skipped).take(100).map(|c| if c.is_control() { ' ' } else { c }).collect();
            let caret = " ".repeat(column - 1 - skipped);
            anyhow!("column {column}: {cause}\n  {shown}\n  {caret}^").context(Place { source, line: Some(line) })
        }
        ParseError::OverBudget(over) => over.into(),
        error => error.into(),
    })?;
    // Textbooks write λx.xx for λx.x x.
    let bound: Vec<char> =
        program.split(['\\', 'λ']).skip(1).take(1000).filter_map(|rest| rest.chars().next()).collect();
    let is_run_together = |name: &&str| name.chars().count() > 1 && name.chars().all(|c| bound.contains(&c));
    if let Some(name) = term.free_variables().into_iter().find(is_run_together) {
        status::warn(format_args!("warning: {name} is one free variable; put spaces between variables to apply them"));
    }
    Ok(term)
}
