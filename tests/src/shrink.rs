//! Makes a failing case small enough to read.

use std::fmt::Write;
use std::ops::Range;
use std::time::{Duration, Instant};

use kleene_regex::syntax::Options;

use crate::case::is_boundary;
use crate::{Case, Failure, Probe, Tally, Variant, check};

const PATIENCE: Duration = Duration::from_secs(10);

/// Shrinks `case` for as long as it fails on the same setup, and describes what is left.
pub fn report(mut case: Case, mut failure: Failure) -> String {
    let deadline = Instant::now() + PATIENCE;
    let setup = failure.setup;
    shrink(&mut case, |candidate| {
        let again = (Instant::now() < deadline).then(|| check(candidate, &[setup], &mut Tally::default(), drop).err());
        let same_kind = again.flatten().filter(|again| again.at.is_some() == failure.at.is_some());
        same_kind.map(|again| failure = *again).is_some()
    });

    let mut text = format!("setup:    {setup}");
    if matches!(setup.variant, Variant::Switching | Variant::Cramped) {
        _ = write!(text, " (native after {}, small budget {})", case.native_after, case.small_budget);
    }
    for pattern in &case.patterns {
        _ = write!(text, "\npattern:  {pattern}");
    }
    let (options, defaults) = (format!("{:#?}", case.options), format!("{:#?}", Options::default()));
    let changed = options.lines().zip(defaults.lines()).filter(|(line, default)| line != default);
    _ = write!(text, "\noptions:  {:?}", case.goal);
    changed.for_each(|(line, _)| _ = write!(text, ", {}", line.trim().trim_end_matches(',')));
    if let Some((last, question)) = failure.at {
        case.probes[..=last].iter().for_each(|probe| _ = write!(text, "\nhaystack: {probe:?}"));
        _ = write!(text, "\nquestion: {question:?}");
    }
    text + "\nproblem:  " + &failure.problem
}

/// Applies every simplification after which `fails` still holds, until none is left.
fn shrink(case: &mut Case, mut fails: impl FnMut(&Case) -> bool) {
    loop {
        let before = format!("{case:?}");
        let mut attempt = |case: &mut Case, edit: &dyn Fn(&mut Case) -> bool| {
            let mut candidate = case.clone();
            let kept = edit(&mut candidate) && fails(&candidate);
            if kept {
                *case = candidate;
            }
            kept
        };
        each_stretch(case.probes.len(), |cut| attempt(case, &|c| remove(&mut c.probes, &cut)));
        each_stretch(case.patterns.len(), |cut| attempt(case, &|c| remove(&mut c.patterns, &cut)));
        for reset in RESETS {
            attempt(case, &|c| reset(&mut c.options));
        }
        for index in 0..case.probes.len() {
            let utf8 = case.options.utf8;
            let len = case.probes[index].haystack.len();
            each_stretch(len, |cut| attempt(case, &|c| cut_haystack(&mut c.probes[index], &cut, utf8)));
            attempt(case, &|c| std::mem::take(&mut c.probes[index].anchored));
        }
        for index in 0..case.patterns.len() {
            each_stretch(case.patterns[index].len(), |cut| {
                attempt(case, &|c| cut_pattern(&mut c.patterns[index], &cut))
            });
            // Syntax comes in runs of odd lengths and in pairs, which halving misses.
            for start in (0..case.patterns[index].len()).rev() {
                for len in (1..=24).rev() {
                    attempt(case, &|c| cut_pattern(&mut c.patterns[index], &(start..start + len)));
                }
                attempt(case, &|c| unwrap_group(&mut c.patterns[index], start));
            }
        }
        // A haystack that must stay long reads better as a run of one byte.
        for index in 0..case.probes.len() {
            let (utf8, len) = (case.options.utf8, case.probes[index].haystack.len());
            each_stretch(len, |cut| cut.len() >= 12 && attempt(case, &|c| blank(&mut c.probes[index], &cut, utf8)));
        }
        if format!("{case:?}") == before {
            return;
        }
    }
}

/// Each puts one flag back to its default, and tells whether that changed it.
const RESETS: [fn(&mut Options) -> bool; 9] = [
    |options| std::mem::take(&mut options.case_insensitive),
    |options| std::mem::take(&mut options.multi_line),
    |options| std::mem::take(&mut options.dot_matches_new_line),
    |options| std::mem::take(&mut options.crlf),
    |options| std::mem::take(&mut options.swap_greed),
    |options| std::mem::take(&mut options.ignore_whitespace),
    |options| std::mem::take(&mut options.octal),
    |options| !std::mem::replace(&mut options.unicode, true),
    |options| std::mem::replace(&mut options.line_terminator, b'\n') != b'\n',
];

/// Offers stretches of `0..len`, from halves down to single items, back to front so that a removal moves no later one.
/// Stretches too fine to finish with are left to the next round, when less is left.
fn each_stretch<R>(len: usize, mut offer: impl FnMut(Range<usize>) -> R) {
    let mut size = len.next_power_of_two();
    while size > len / 256 {
        for start in (0..len).step_by(size).rev() {
            offer(start..len.min(start + size));
        }
        size /= 2;
    }
}

fn remove<T>(items: &mut Vec<T>, cut: &Range<usize>) -> bool {
    let cut = cut.start..cut.end.min(items.len());
    !cut.is_empty() && items.drain(cut).count() > 0
}

fn cut_pattern(pattern: &mut String, cut: &Range<usize>) -> bool {
    pattern.get(cut.clone()).is_some() && pattern.drain(cut.clone()).count() > 0
}

/// Removes the parentheses of the group that opens at `open`.
fn unwrap_group(pattern: &mut String, open: usize) -> bool {
    let Some(rest) = pattern.get(open..).filter(|rest| rest.starts_with('(')) else { return false };
    let opener = if rest.starts_with("(?") { rest.find([':', '>']).map_or(1, |at| at + 1) } else { 1 };
    let mut depth = 0;
    let close = rest.find(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth == 0
    });
    close.filter(|&close| close >= opener).is_some_and(|close| {
        pattern.remove(open + close);
        cut_pattern(pattern, &(open..open + opener))
    })
}

/// `cut` within the haystack and, in a `str`, widened to whole characters.
fn widen(probe: &Probe, cut: &Range<usize>, utf8: bool) -> Range<usize> {
    let len = probe.haystack.len();
    let fits = |at: &usize| !utf8 || is_boundary(&probe.haystack, *at);
    (0..=cut.start.min(len)).rfind(fits).unwrap_or(0)..(cut.end.min(len)..len).find(fits).unwrap_or(len)
}

fn cut_haystack(probe: &mut Probe, cut: &Range<usize>, utf8: bool) -> bool {
    let cut = widen(probe, cut, utf8);
    let moved = |at: usize| at - (at.clamp(cut.start, cut.end) - cut.start);
    probe.span = moved(probe.span.start)..moved(probe.span.end);
    remove(&mut probe.haystack, &cut)
}

fn blank(probe: &mut Probe, cut: &Range<usize>, utf8: bool) -> bool {
    let cut = widen(probe, cut, utf8);
    let changes = probe.haystack[cut.clone()].iter().any(|&byte| byte != b'~');
    probe.haystack[cut].fill(b'~');
    changes
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Goal;

    #[test]
    fn shrinking_keeps_only_the_cause() {
        let options = Options { multi_line: true, ..Options::default() };
        let mut case = Case::new(vec!["x+".into(), "(?:ab|(c*)é)z{2}".into()], options, Goal::Find);
        case.probes =
            ["none", &format!("{}中{}", "яa".repeat(900), "b".repeat(700))].map(|s| Probe::whole(s.into())).into();
        shrink(&mut case, |case| {
            let has_cause = |probe: &Probe| str::from_utf8(&probe.haystack).unwrap().contains('中');
            case.haystacks().is_some() && case.patterns.concat().contains("c*") && case.probes.iter().any(has_cause)
        });
        assert_eq!(case.patterns, ["c*"]);
        assert_eq!(format!("{:?}", case.probes), r#"[b"\xe4\xb8\xad" (3 bytes), span 0..3]"#);
        assert!(!case.options.multi_line);
    }
}
