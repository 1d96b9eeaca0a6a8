//! Testing what stands around the DFA: the prefilter before it, and whole searches with their starts and groups.

use kleene_automata::Budget;
use kleene_automata::verify::Failure;

use super::outcome::Outcome;
use super::searched::Searched;
use super::texts::{Tally, Text, Texts};
use super::walk::Walker;
use crate::config::{Config, Engine};
use crate::input::{Input, UNSET};
use crate::plan::Groups;
use crate::prefilter::{Candidate, Glance, Payoff, Prefilter, Sieve};
use crate::searcher::Searcher;
use crate::strategy::{Context, starts};

/// Tests the prefilter, if the plan has one.
pub(super) fn prefilter(context: &Context, dfa: &Searched) -> Result<Outcome, Failure> {
    let Some(prefilter) = context.tiers.prefilter() else { return Ok(Outcome::Skipped("the plan has none".into())) };
    let Tally { texts, bytes, .. } = leaps(context, dfa, prefilter)?;
    let what = if prefilter.is_exact() { "finds the DFA's first match" } else { "never passes the DFA's first match" };
    Ok(Outcome::Tested(format!("{what} in the kernels' suite ({texts} texts; it passed over {bytes} bytes)")))
}

/// Checks every way of asking `prefilter` where the first match of `dfa` can be.
pub(super) fn leaps(context: &Context, dfa: &Searched, prefilter: &Prefilter) -> Result<Tally, Failure> {
    let texts = dfa.texts()?;
    let mut walker = Walker::new(dfa.minimal(), false, texts.budget);
    let (mut tally, mut passed) = (Tally::default(), 0);
    texts.each(&mut tally, |text @ Text { bytes, start }| {
        let mut first = walker.first(text)?;
        starts::find(context, None, bytes, start, first.as_mut_slice());
        let (input, payoff) = (Input::new(bytes).span(start..bytes.len()), &mut Payoff::default());
        let leap = Sieve::new(Some(prefilter), payoff).and_then(|mut sieve| sieve.leap(&input, start, bytes.len()));
        passed += leap.unwrap_or(bytes.len()) - start;
        let glance = match prefilter.glance(bytes, start, &mut 0) {
            Glance::Match(hit) if Some(hit) != first => {
                return Err(text.fails(&format!("the prefilter takes {}..{} for the first match", hit.start, hit.end)));
            }
            Glance::Match(hit) => Some(hit.start),
            Glance::Candidate(Candidate { start: at, .. }) => Some(at),
            Glance::Absent => None,
        };
        let glance = glance.filter(|_| !prefilter.rules_out(&bytes[start..]));
        match first.filter(|hit| [leap, glance].iter().any(|at| at.is_none_or(|at| at > hit.start))) {
            Some(hit) => Err(text.fails(&format!("the prefilter passes the match at {}..{}", hit.start, hit.end))),
            None => Ok(()),
        }
    })?;
    tally.bytes = passed;
    Ok(tally)
}

/// Compares every engine that takes `pattern` with NFA simulation, on as many long texts as that has time for.
pub(super) fn engines(pattern: &str, context: &Context, dfa: &Searched, budget: Budget) -> Result<Outcome, Failure> {
    let searcher = |engine| Searcher::new(&[pattern], &Config { engine, ..context.config().clone() }).ok();
    let config = Config { engine: Engine::Nfa, prefilter: false, ..context.config().clone() };
    let plain = Searcher::new(&[pattern], &config).map_err(|error| Failure::wrong(error.to_string()))?;
    let engines = Engine::ALL.iter().filter(|&&engine| engine != Engine::Nfa);
    let others: Vec<(Engine, Searcher)> = engines.filter_map(|&engine| Some((engine, searcher(engine)?))).collect();

    // The texts of the tagged DFA take every way of setting a group.
    let tagged = (context.plan.groups != Groups::Absent)
        .then(|| context.tiers.groups.require_table(&context.tiers.source).ok())
        .flatten();
    let for_groups = tagged.map(|tagged| Texts::new(&tagged.dfa, &tagged.decoder, budget)).transpose()?;
    let room = (budget.steps / (8192 + 32 * context.nfa().states().len() as u64)).max(1);
    let (mut texts, mut matches) = (0, 0);
    for source in [dfa.texts()?].into_iter().chain(&for_groups) {
        source.each_long(1 + (source.long_bytes() as u64 / room) as usize, |text| {
            let expected = answers(&plain, text);
            (texts, matches) = (texts + 1, matches + expected.groups.len() / plain.slot_count());
            match others.iter().find(|(_, searcher)| answers(searcher, text) != expected) {
                Some((engine, _)) => Err(text.fails(&format!("the {engine} engine differs from NFA simulation"))),
                None => Ok(()),
            }
        })?;
    }
    let names = others.iter().map(|(engine, _)| engine.to_string()).collect::<Vec<_>>().join(", ");
    Ok(Outcome::Tested(format!(
        "engines {names} find the matches and groups that NFA simulation does ({texts} texts, {matches} matches)"
    )))
}

#[derive(PartialEq)]
struct Answers {
    is_match: bool,
    /// The slots of each match in turn.
    groups: Vec<usize>,
    line_ends: Option<Vec<usize>>,
}

fn answers(searcher: &Searcher, Text { bytes, start }: Text) -> Answers {
    let input = Input::new(bytes).span(start..bytes.len());
    let (mut groups, mut slots) = (Vec::new(), vec![UNSET; searcher.slot_count()]);
    for hit in searcher.iter(input) {
        searcher.resolve(bytes, hit, &mut slots);
        groups.extend(&slots);
    }
    let line_ends = searcher.compiled().context.config().syntax.per_line.then(|| searcher.line_ends(bytes).collect());
    Answers { is_match: searcher.is_match(input), groups, line_ends }
}
