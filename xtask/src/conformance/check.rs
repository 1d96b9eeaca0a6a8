//! Checks one case under one setting, through `Searcher`; and what both routes compare.

use std::fmt::Debug;

use kleene_regex::{Config, Engine, Error, Hit, Input, Kernel, Purpose, Searcher, UNSET};

use super::case::{Case, Found, Kind};

/// One way to run every case.
pub struct Setting {
    pub name: String,
    pub engine: Engine,
    pub kernel: Option<Kernel>,
    pub prefilter: bool,
    /// `Auto` goes native at once, which it never would on haystacks this short.
    pub eager: bool,
}

/// Why a run is not a pass.
pub enum Fault {
    /// A forced engine or kernel said that it cannot take the pattern.
    Refused(String),
    Failed(String),
}

pub type Verdict = Result<(), Fault>;

/// Runs the case with its bounds and its anchoring.
pub fn searcher(case: &Case, setting: &Setting) -> Verdict {
    let mut config = Config {
        purpose: if case.kind == Kind::Set { Purpose::Set } else { Purpose::Find },
        engine: setting.engine,
        kernel: setting.kernel,
        prefilter: setting.prefilter,
        native_after: setting.eager.then_some(0),
        ..Config::default()
    };
    config.syntax.case_insensitive = case.case_insensitive;
    config.syntax.unicode = case.unicode;
    config.syntax.utf8 = case.utf8;
    config.syntax.line_terminator = case.line_terminator;
    let searcher = match Searcher::new(&case.patterns, &config) {
        Ok(searcher) => searcher,
        Err(Error::Syntax(_)) if !case.compiles => return Ok(()),
        Err(Error::Unsupported { reason, .. }) => return refused(setting, reason),
        Err(error) => return Err(Fault::Failed(error.to_string())),
    };
    same("compiles", true, case.compiles)?;

    let input = Input::new(&case.haystack).span(case.bounds.clone()).anchored(case.anchored);
    let exists = !case.matches.is_empty();
    same("is_match", searcher.is_match(input), exists)?;
    match case.kind {
        Kind::Set => {
            let mut matched = vec![false; case.patterns.len()];
            same("which", searcher.which(input, &mut matched), exists)?;
            patterns("which", case, (0..matched.len()).filter(|&pattern| matched[pattern]))
        }
        Kind::IsMatch => same("shortest_match", searcher.shortest_match(input).is_some(), exists),
        _ => leftmost(case, &searcher, input),
    }
}

fn leftmost(case: &Case, searcher: &Searcher, input: Input) -> Verdict {
    let span = |hit: Hit| Found { pattern: hit.pattern, groups: vec![Some((hit.start, hit.end))] };
    let with_groups = |hit: Hit, slots: &[usize]| {
        let pairs = slots.chunks(2).take(searcher.group_names(hit.pattern).len());
        let groups = pairs.map(|pair| (pair[0] != UNSET).then(|| (pair[0], pair[1]))).collect();
        Found { pattern: hit.pattern, groups }
    };
    spans("find", case, 1, searcher.find(input).map(span))?;
    spans("iter", case, case.match_limit, searcher.iter(input).map(span))?;
    count("iter.count", case, searcher.iter(input).count())?;
    let mut slots = vec![UNSET; searcher.slot_count()];
    let first = searcher.captures(input, &mut slots);
    groups("captures", case, 1, first.map(|hit| with_groups(hit, &slots)))?;
    let resolved = searcher.iter(input).map(|hit| {
        searcher.resolve(&case.haystack, hit, &mut slots);
        with_groups(hit, &slots)
    });
    groups("resolve", case, case.match_limit, resolved)
}

/// Only a forced engine may refuse.
pub fn refused(setting: &Setting, reason: String) -> Verdict {
    Err(if setting.engine == Engine::Auto { Fault::Failed(reason) } else { Fault::Refused(reason) })
}

pub fn same<T: Debug + PartialEq>(call: &str, got: T, expected: T) -> Verdict {
    if got == expected {
        return Ok(());
    }
    Err(Fault::Failed(format!("{call}: expected {expected:?}, got {got:?}")))
}

/// Compares the first `limit` matches by pattern and span.
pub fn spans(call: &str, case: &Case, limit: usize, got: impl IntoIterator<Item = Found>) -> Verdict {
    // One match too many is enough to fail, and ends an iterator that is stuck.
    let limit = limit.min(case.matches.len() + 1);
    let span = |found: &Found| (found.pattern, found.groups[0]);
    let got: Vec<_> = got.into_iter().take(limit).map(|found| span(&found)).collect();
    same(call, got, case.matches.iter().take(limit).map(span).collect())
}

/// Compares the first `limit` matches with all their groups, where the case lists groups.
pub fn groups(call: &str, case: &Case, limit: usize, got: impl IntoIterator<Item = Found>) -> Verdict {
    if case.matches.iter().all(|found| found.groups.len() == 1) {
        return spans(call, case, limit, got);
    }
    let limit = limit.min(case.matches.len() + 1);
    let got: Vec<_> = got.into_iter().take(limit).collect();
    same(call, got, case.matches.iter().take(limit).cloned().collect())
}

/// Compares the number of matches, as far as the case lists them.
pub fn count(call: &str, case: &Case, got: usize) -> Verdict {
    same(call, got.min(case.match_limit), case.matches.len().min(case.match_limit))
}

/// Compares the patterns that match, given in increasing order.
pub fn patterns(call: &str, case: &Case, got: impl IntoIterator<Item = usize>) -> Verdict {
    let mut expected: Vec<_> = case.matches.iter().map(|found| found.pattern).collect();
    expected.sort_unstable();
    expected.dedup();
    same(call, got.into_iter().collect(), expected)
}
