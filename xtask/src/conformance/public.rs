//! Checks one case under one setting, through the `kleene` crate.

use kleene::Error;

use super::case::{Case, Found};
use super::check::{Fault, Setting, Verdict, count, groups, patterns, refused, same, spans};

/// Builds with the case's options, or returns the verdict. The four builders share no trait.
macro_rules! build {
    ($builder:expr, $case:ident, $setting:ident) => {{
        let built = $builder
            .case_insensitive($case.case_insensitive)
            .unicode($case.unicode)
            .line_terminator($case.line_terminator)
            .engine($setting.engine)
            .kernel($setting.kernel)
            .prefilter($setting.prefilter)
            .build();
        match built {
            Ok(built) => same("compiles", true, $case.compiles).map(|()| built)?,
            Err(Error::Syntax(_)) if !$case.compiles => return Ok(()),
            Err(Error::Unsupported { reason, .. }) => return refused($setting, reason),
            Err(error) => return Err(Fault::Failed(error.to_string())),
        }
    }};
}

macro_rules! check_regex {
    ($($api:ident)::+, $haystack:expr, $case:ident, $setting:ident) => {{
        use $($api)::+::{Captures, Match, RegexBuilder};
        let regex = build!(RegexBuilder::new(&$case.patterns[0]), $case, $setting);
        let (haystack, limit) = ($haystack, $case.match_limit);
        let span = |m: Match| Found { pattern: 0, groups: vec![Some((m.start(), m.end()))] };
        let with_groups = |captures: Captures| {
            let groups = captures.iter().map(|m| m.map(|m| (m.start(), m.end()))).collect();
            Found { pattern: 0, groups }
        };
        same("is_match", regex.is_match(haystack), !$case.matches.is_empty())?;
        spans("find", $case, 1, regex.find(haystack).map(span))?;
        spans("find_iter", $case, limit, regex.find_iter(haystack).map(span))?;
        count("find_iter.count", $case, regex.find_iter(haystack).count())?;
        groups("captures", $case, 1, regex.captures(haystack).map(with_groups))?;
        groups("captures_iter", $case, limit, regex.captures_iter(haystack).map(with_groups))
    }};
}

macro_rules! check_set {
    ($builder:ty, $haystack:expr, $case:ident, $setting:ident) => {{
        let set = build!(<$builder>::new(&$case.patterns), $case, $setting);
        same("is_match", set.is_match($haystack), !$case.matches.is_empty())?;
        patterns("matches", $case, set.matches($haystack))
    }};
}

/// Runs the case as an unanchored search with `Regex` or `bytes::Regex`.
pub fn regex(case: &Case, setting: &Setting) -> Verdict {
    if case.utf8 {
        check_regex!(kleene, text(case)?, case, setting)
    } else {
        check_regex!(kleene::bytes, &case.haystack[..], case, setting)
    }
}

/// Asks `RegexSet` or `bytes::RegexSet` which patterns match.
pub fn set(case: &Case, setting: &Setting) -> Verdict {
    if case.utf8 {
        check_set!(kleene::RegexSetBuilder, text(case)?, case, setting)
    } else {
        check_set!(kleene::bytes::RegexSetBuilder, &case.haystack, case, setting)
    }
}

fn text(case: &Case) -> Result<&str, Fault> {
    str::from_utf8(&case.haystack).map_err(|error| Fault::Failed(format!("the haystack: {error}")))
}
