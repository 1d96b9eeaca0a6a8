//! Every check, in the order of the stages.

use kleene_automata::Budget;
use kleene_automata::search::{Goal, SearchDfa};
use kleene_automata::verify::{self as proofs, Failure, Specification};

use super::outcome::{Outcome, Stage};
use super::searched::Searched;
use super::texts::Tally;
use super::{kernels, searches};
use crate::compiled::Compiled;
use crate::config::{Config, Engine, Kernel, Purpose};
use crate::error::Error;
use crate::strategy::Context;

/// Checks every stage of `pattern`, giving each check `budget`. The engine and kernel of `config` do not count.
///
/// # Errors
/// If the pattern is malformed, or its NFA is too large.
pub fn stages(pattern: &str, config: &Config, budget: Budget) -> Result<Vec<Stage>, Error> {
    let config = Config { engine: Engine::Auto, kernel: None, purpose: Purpose::Find, ..config.clone() };
    let context = &Compiled::new(&[pattern], &config)?.context;
    let source = &context.tiers.source;
    let goals = [Goal::Spans, Goal::Earliest].into_iter().chain(config.syntax.per_line.then_some(Goal::Lines));
    let dfas: Result<Vec<Searched>, String> = goals.map(|goal| Searched::new(source, goal, budget)).collect();

    // Where there is no DFA, the derivatives get no more room than it had.
    let room = if dfas.is_ok() { budget.bytes } else { budget.bytes.min(source.space.budget().bytes) };
    let within = Budget { bytes: room, steps: if room < budget.bytes { 16 * room as u64 } else { budget.steps } };
    let specification = Specification::new(&source.patterns[0].expr, &source.nfa, within);
    let specification = || specification.as_ref().map_err(|&over| Failure::from(over));
    let nfa = match (specification().and_then(Specification::nfa_against_expression), &dfas) {
        (Err(Failure::OverBudget(_)), Err(why)) if room < budget.bytes => Outcome::TooBig(why.clone()),
        (result, _) => proved(result, |pairs| {
            let states = source.nfa.states().len();
            format!("the NFA of {states} states matches and prefers as the expression's derivatives do ({pairs} pairs)")
        }),
    };

    let mut stages = vec![Stage { name: "nfa", outcome: nfa }];
    let mut stage = |name, check: &dyn Fn(&[Searched]) -> Outcome| {
        stages.push(Stage { name, outcome: dfas.as_deref().map_or_else(|why| Outcome::TooBig(why.clone()), check) });
    };
    stage("subsets", &|dfas| {
        proved(sum(dfas, |dfa| specification()?.dfa_against_nfa(&dfa.subsets)), |pairs| {
            let sizes = sizes(dfas, |dfa| &dfa.subsets);
            format!("the subset DFAs ({sizes}) report the ends and starts that the NFA does ({pairs} pairs)")
        })
    });
    stage("minimization", &|dfas| {
        proved(sum(dfas, |dfa| proofs::same_reports(&dfa.subsets, dfa.minimal(), budget)), |pairs| {
            let sizes = sizes(dfas, Searched::minimal);
            format!("the minimal DFAs ({sizes}) report what the subset DFAs do ({pairs} pairs)")
        })
    });
    stage("minimality", &|dfas| {
        proved(sum(dfas, |dfa| proofs::minimal(&dfa.minimal().dfa, budget)), |rounds| {
            format!("some text leads to each state, and some text tells any two apart ({rounds} rounds of refining)")
        })
    });
    stage("table", &|dfas| {
        proved(sum(dfas, |dfa| proofs::table(&dfa.dense.table, dfa.minimal())), |cells| {
            format!("every flag, start and transition is that of the minimal DFA ({cells} cells)")
        })
    });
    for (name, kernel) in [("branch", Kernel::Branch), ("skip", Kernel::Skip), ("lanes", Kernel::Lanes)] {
        stage(name, &|dfas| test_kernel(context, dfas, kernel).unwrap_or_else(Outcome::Failed));
    }
    stage("captures", &|_| kernels::captures(context, budget).unwrap_or_else(Outcome::Failed));
    stage("prefilter", &|dfas| searches::prefilter(context, &dfas[0]).unwrap_or_else(Outcome::Failed));
    stage("search", &|dfas| searches::engines(pattern, context, &dfas[0], budget).unwrap_or_else(Outcome::Failed));
    Ok(stages)
}

fn proved(result: Result<usize, Failure>, describe: impl FnOnce(usize) -> String) -> Outcome {
    result.map_or_else(Outcome::Failed, |count| Outcome::Proved(describe(count)))
}

fn sum(dfas: &[Searched], check: impl Fn(&Searched) -> Result<usize, Failure>) -> Result<usize, Failure> {
    dfas.iter().map(|dfa| check(dfa).map_err(|failure| dfa.blame(failure))).sum()
}

fn sizes(dfas: &[Searched], stage: impl Fn(&Searched) -> &SearchDfa) -> String {
    let size = |(index, dfa): (usize, &Searched)| {
        format!("{}{} for {}", stage(dfa).dfa.len(), if index == 0 { " states" } else { "" }, dfa.purpose())
    };
    dfas.iter().enumerate().map(size).collect::<Vec<_>>().join(", ")
}

fn test_kernel(context: &Context, dfas: &[Searched], kernel: Kernel) -> Result<Outcome, Failure> {
    let (mut tally, mut refusal) = (Tally::default(), None);
    for dfa in dfas {
        let search = dfa.minimal();
        let built = match search.dfa.starts().iter().all(|&start| search.is_final(start)) {
            true => Err("no text needs reading to know the answer".into()),
            false => dfa.texts().map(|_| kernels::alone(context, &dfa.dense, kernel))?,
        };
        match built {
            Ok(mut code) => kernels::scan(context, dfa, &mut code, &mut tally).map_err(|failure| dfa.blame(failure))?,
            Err(why) => refusal = Some((dfa.purpose(), why)),
        }
    }
    Ok(match refusal {
        Some((_, why)) if tally.texts == 0 => Outcome::Skipped(why),
        Some((purpose, why)) => Outcome::Tested(format!("{tally}; not the DFA for {purpose}, as {why}")),
        None => Outcome::Tested(tally.to_string()),
    })
}
