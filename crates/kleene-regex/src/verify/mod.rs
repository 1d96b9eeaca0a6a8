//! Checks each stage that one pattern goes through against the one before.
//!
//! Automata can be compared on all texts at once, so those stages are proved, by [`kleene_automata::verify`]. Machine code
//! and vector scans can only be run, so they are tested, on texts that take every transition of the DFA.
//!
//! ```
//! use kleene_automata::Budget;
//! use kleene_regex::{Config, verify};
//!
//! let stages = verify::stages("[a-z]+ing", &Config::default(), Budget::default())?;
//! assert!(matches!(stages[0].outcome, verify::Outcome::Proved(_)));
//! assert!(!stages.iter().any(|stage| matches!(stage.outcome, verify::Outcome::Failed(_))));
//! # Ok::<(), kleene_regex::Error>(())
//! ```

mod kernels;
mod searches;
#[cfg(test)]
mod tests;
mod texts;
mod walk;

use kleene_automata::search::{Goal, SearchDfa};
pub use kleene_automata::verify::Failure;
use kleene_automata::verify::{self as proofs, Specification};
use kleene_automata::{Budget, OverBudget};

use self::texts::{Tally, Texts};
use crate::engines::Dense;
use crate::native::Alone;
use crate::plan::Plan;
use crate::{Config, Engine, Error, Kernel, Purpose};

/// What became of one check.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Stage {
    /// What was checked, in one word.
    pub name: &'static str,
    /// How it went.
    pub outcome: Outcome,
}

/// How a check went. The wording is for people, and may change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// What holds for every text, and how that was decided.
    Proved(String),
    /// What held on the texts tried, and which those were.
    Tested(String),
    /// Why this pattern has no such stage.
    Skipped(String),
    /// The stage is wrong, or the check outgrew its budget.
    Failed(Failure),
    /// What would outgrow [`Config::native_size_limit`], and so could not be checked.
    TooBig(String),
}

/// Checks every stage of `pattern`, giving each check `budget`. The engine and kernel of `config` do not count.
///
/// # Errors
/// If the pattern is malformed, or its NFA is too large.
pub fn stages(pattern: &str, config: &Config, budget: Budget) -> Result<Vec<Stage>, Error> {
    let config = Config { engine: Engine::Auto, kernel: None, purpose: Purpose::Find, ..config.clone() };
    let plan = &Plan::new(&[pattern], &config)?;
    let goals = [Goal::Spans, Goal::Earliest].into_iter().chain(config.syntax.per_line.then_some(Goal::Lines));
    let dfas: Result<Vec<Searched>, String> = goals.map(|goal| Searched::new(plan, goal, budget)).collect();

    // Where there is no DFA, the derivatives get no more room than it had.
    let room = if dfas.is_ok() { budget.bytes } else { budget.bytes.min(plan.allowance.budget().bytes) };
    let within = Budget { bytes: room, steps: if room < budget.bytes { 16 * room as u64 } else { budget.steps } };
    let specification = Specification::new(&plan.patterns[0].expr, &plan.nfa, within);
    let specification = || specification.as_ref().map_err(|&over| Failure::from(over));
    let nfa = match (specification().and_then(Specification::nfa_against_expression), &dfas) {
        (Err(Failure::OverBudget(_)), Err(why)) if room < budget.bytes => Outcome::TooBig(why.clone()),
        (result, _) => proved(result, |pairs| {
            let states = plan.nfa.states().len();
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
        stage(name, &|dfas| test_kernel(plan, dfas, kernel).unwrap_or_else(Outcome::Failed));
    }
    stage("captures", &|_| kernels::captures(plan, budget).unwrap_or_else(Outcome::Failed));
    stage("prefilter", &|dfas| searches::prefilter(plan, &dfas[0]).unwrap_or_else(Outcome::Failed));
    stage("search", &|dfas| searches::engines(pattern, plan, &dfas[0], budget).unwrap_or_else(Outcome::Failed));
    Ok(stages)
}

/// The DFA for one question, at each of its stages.
struct Searched {
    subsets: SearchDfa,
    dense: Dense,
    texts: Result<Texts, OverBudget>,
}

impl Searched {
    fn new(plan: &Plan, goal: Goal, budget: Budget) -> Result<Searched, String> {
        let (most, refusal) = (plan.allowance.budget(), |_| plan.allowance.refusal("its DFA"));
        let subsets = SearchDfa::unminimized(&plan.nfa, goal, false, most).map_err(refusal)?;
        let minimal = SearchDfa::build(&plan.nfa, goal, false, most).map_err(refusal)?;
        let texts = Texts::new(&minimal.dfa, &minimal.decoder, budget);
        Ok(Searched { subsets, dense: Dense::new(kleene_automata::search::Table::new(minimal)), texts })
    }

    fn minimal(&self) -> &SearchDfa {
        self.dense.table.search()
    }

    fn texts(&self) -> Result<&Texts, OverBudget> {
        self.texts.as_ref().map_err(|&over| over)
    }

    fn purpose(&self) -> &'static str {
        match self.subsets.goal {
            Goal::Earliest => "any match",
            Goal::Lines => "lines",
            _ => "matches",
        }
    }

    /// `failure`, saying which DFA it was.
    fn blame(&self, mut failure: Failure) -> Failure {
        if let Failure::Wrong { what, .. } = &mut failure {
            *what = format!("searching for {}, {what}", self.purpose());
        }
        failure
    }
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

fn test_kernel(plan: &Plan, dfas: &[Searched], kernel: Kernel) -> Result<Outcome, Failure> {
    let (mut tally, mut refusal) = (Tally::default(), None);
    for dfa in dfas {
        let search = dfa.minimal();
        let built = match search.dfa.starts().iter().all(|&start| search.is_final(start)) {
            true => Err("no text needs reading to know the answer".into()),
            false => dfa.texts().map(|_| Alone::build(plan, &dfa.dense, kernel))?,
        };
        match built {
            Ok(mut code) => kernels::scan(plan, dfa, &mut code, &mut tally).map_err(|failure| dfa.blame(failure))?,
            Err(why) => refusal = Some((dfa.purpose(), why)),
        }
    }
    Ok(match refusal {
        Some((_, why)) if tally.texts == 0 => Outcome::Skipped(why),
        Some((purpose, why)) => Outcome::Tested(format!("{tally}; not the DFA for {purpose}, as {why}")),
        None => Outcome::Tested(tally.to_string()),
    })
}
